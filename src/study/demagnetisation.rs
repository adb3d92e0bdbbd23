//! How near the magnets come to their knee.

use crate::field::Field;
use crate::layout::{Body, BodyKind, Magnet};
use crate::shape::{Curve, Face, Point};
use crate::solver::Model;
use crate::study::repeat::Repeat;
use num_integer::gcd;
use std::cmp::Ordering;
use std::f64::consts::TAU;

/// Columns of sample points across a pole. None is on a magnet's edge, whose corners are singular.
const ACROSS: f64 = 24.0;
/// Lobatto's depths and weights, with the outer two just inside the faces, where B is lowest.
const THROUGH: [(f64, f64); 5] = [(0.01, 0.05), (0.1727, 0.2722), (0.5, 0.3556), (0.8273, 0.2722), (0.99, 0.05)];

/// The fewest columns across a drawn magnet.
const FEWEST_COLUMNS: f64 = 6.0;

/// A place in a magnet of a rotor's first period.
#[derive(Clone, Copy)]
struct Site {
    radius: f64,
    angle: f64,
    /// The radial and the tangential part of the magnetisation's direction.
    direction: [f64; 2],
    area: f64,
}

/// Where the magnets are checked, for each rotor that has any.
pub(crate) struct MagnetSites<'m> {
    model: &'m Model,
    rotors: Vec<(&'m Body, Vec<Site>)>,
}

/// B along the magnetisation at one position: by rotor, then by period and site.
#[derive(Clone, Debug)]
pub(crate) struct Probe(Vec<Vec<f64>>);

impl<'m> MagnetSites<'m> {
    pub fn new(model: &'m Model) -> Self {
        let of_body = |body: &'m Body| {
            let magnets = body.pieces().into_iter().filter_map(|piece| Some((piece.fill.magnet()?, piece.face)));
            let sites: Vec<Site> = magnets.flat_map(|(magnet, face)| sites(body, magnet, &face)).collect();
            (!sites.is_empty()).then_some((body, sites))
        };
        Self { model, rotors: model.layout().bodies.iter().filter_map(of_body).collect() }
    }

    pub fn probe(&self, field: &Field, position: f64) -> Probe {
        let of_rotor = |(body, sites): &(&Body, Vec<Site>)| {
            let mut values = Vec::new();
            for period in 0..body.pitches / self.model.layout().symmetry.copies {
                let polarity = if (period * body.span).is_multiple_of(2) { 1.0 } else { -1.0 };
                for &Site { radius, angle, direction: [radial, tangential], .. } in sites {
                    let b = field.at(radius, angle + period as f64 * body.pitch() + position);
                    values.push(polarity * (radial * b.br + tangential * b.bt));
                }
            }
            values
        };
        Probe(self.rotors.iter().map(of_rotor).collect())
    }

    /// One for each rotor, from probes at even steps over one repeat.
    pub fn check(&self, repeat: &Repeat, probes: &[Probe]) -> Vec<Demagnetisation> {
        let machine = self.model.machine();
        let check = |(index, (body, sites)): (usize, &(&Body, Vec<Site>))| {
            let (_, rotor) = machine.rotors().find(|(kind, _)| *kind == body.kind)?;
            let material = rotor.material.as_ref()?;
            // In later repeats, a period meets what the others of its set meet in this one.
            let sets =
                gcd(repeat.shift(machine, body.kind).unsigned_abs() as usize, probes[0].0[index].len() / sites.len());
            let mut worst = vec![f64::INFINITY; sets * sites.len()];
            for (place, &value) in probes.iter().flat_map(|probe| probe.0[index].iter().enumerate()) {
                let least = &mut worst[place % (sets * sites.len())];
                *least = least.min(value);
            }
            let area_below = |limit: f64| {
                let below = worst.iter().zip(sites.iter().cycle()).filter(|(value, _)| **value < limit);
                below.fold(0.0, |sum, (_, site)| sum + site.area)
            };
            Some(Demagnetisation {
                rotor: body.kind,
                lowest: worst.iter().copied().fold(f64::INFINITY, f64::min),
                knee: material.knee,
                share_below_knee: material.knee.map(|knee| area_below(knee) / area_below(f64::INFINITY)),
                temperature: material.temperature,
            })
        };
        self.rotors.iter().enumerate().filter_map(check).collect()
    }
}

/// In columns through the magnet: along a drawn one's parallel magnetisation, and otherwise along radii.
fn sites(body: &Body, magnet: Magnet, face: &Face) -> Vec<Site> {
    let direction = magnet.direction.filter(|_| body.drawing.is_some());
    let frame = Point::cis(direction.unwrap_or(face.inside.arg()));
    let across = |point: Point| if direction.is_some() { (point / frame).im } else { (point / frame).arg() };
    let outline = face.outline.polygon(0.02);
    let first = outline.iter().map(|&point| across(point)).fold(f64::INFINITY, f64::min);
    let last = outline.iter().map(|&point| across(point)).fold(f64::NEG_INFINITY, f64::max);
    // The length of one unit across, at a radius.
    let metric = |radius: f64| if direction.is_some() { 1.0 } else { radius };
    let middle = face.inside.norm();
    let poles = (last - first) * metric(middle) / middle / TAU * (body.pitches * body.span) as f64;
    let columns =
        (ACROSS * poles - 1e-6).ceil().clamp(if body.drawing.is_some() { FEWEST_COLUMNS } else { 2.0 }, 2.0 * ACROSS);
    let (width, reach) = ((last - first) / columns, 1.01 * face.radii().end());
    let corners: Vec<Point> = face.corners().collect();

    let mut sites = Vec::new();
    for place in (0..columns as u32).map(|column| first + (f64::from(column) + 0.5) * width) {
        let column = match direction {
            Some(_) => Curve::line(frame * Point::new(-reach, place), frame * Point::new(reach, place)),
            None => Curve::line(Point::ZERO, frame * Point::from_polar(reach, place)),
        };
        for chord in chords(face, column) {
            for (depth, weight) in THROUGH {
                let point = chord.at(depth);
                let (radius, angle) = point.to_polar();
                if corners.iter().all(|corner| (corner - point).norm() > 0.4 * width * metric(radius)) {
                    let direction = Magnet { remanence: magnet.remanence.signum(), ..magnet }.remanence_at(angle);
                    sites.push(Site {
                        radius,
                        angle,
                        direction,
                        area: weight * chord.length() * width * metric(radius),
                    });
                }
            }
        }
    }
    sites
}

/// The parts of a straight line that lie in a face.
fn chords(face: &Face, line: Curve) -> Vec<Curve> {
    let hair = 1e-9 * line.length();
    let mut ends: Vec<Point> =
        face.curves().flat_map(|curve| curve.crossings(&line, hair)).chain([line.from]).collect();
    ends.sort_by(|a, b| (a - line.from).norm().total_cmp(&(b - line.from).norm()));
    let parts = ends.windows(2).map(|pair| Curve::line(pair[0], pair[1]));
    parts.filter(|part| part.length() > 1e3 * hair && face.contains(part.at(0.5))).collect()
}

/// The worst that one rotor's magnets meet in a turn.
#[derive(Clone, Debug)]
pub(crate) struct Demagnetisation {
    pub rotor: BodyKind,
    /// The lowest B along the magnetisation.
    pub lowest: f64,
    pub knee: Option<f64>,
    /// The share of the magnets' volume that is below the knee at some position.
    pub share_below_knee: Option<f64>,
    /// In degrees Celsius.
    pub temperature: f64,
}

impl Demagnetisation {
    /// For each rotor, the worst of the slices along the shaft.
    pub fn worst_of_each(slices: impl IntoIterator<Item = Vec<Self>>) -> Vec<Self> {
        let worse = |(a, b): (Self, Self)| if a.compare(&b).is_ge() { a } else { b };
        slices.into_iter().reduce(|a, b| a.into_iter().zip(b).map(worse).collect()).unwrap_or_default()
    }

    /// The greater has more of its magnets below the knee, or else comes nearer to it.
    pub fn compare(&self, other: &Self) -> Ordering {
        let share = |check: &Self| check.share_below_knee.unwrap_or(0.0);
        let margin = |check: &Self| check.lowest - check.knee.unwrap_or(0.0);
        share(self).total_cmp(&share(other)).then(margin(other).total_cmp(&margin(self)))
    }

    /// Without a knee, a field that is reversed is still worth a word.
    pub fn warning(&self) -> Option<String> {
        let Self { lowest, temperature, .. } = self;
        let fall =
            format!("B along the magnetisation falls to {lowest:.2} T in the {}", self.rotor.key().replace('_', " "));
        match self.knee.zip(self.share_below_knee) {
            Some((knee, share)) => (share > 0.0).then(|| {
                format!(
                    "demagnetisation: {fall}, and {:.1} % of the magnet goes below the knee of {knee:.2} T at \
                     {temperature} °C; the results assume unharmed magnets",
                    100.0 * share
                )
            }),
            None => (*lowest < 0.0).then(|| format!("{fall}; give the magnets' `knee` to check for demagnetisation")),
        }
    }
}
