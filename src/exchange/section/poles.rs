//! The poles of a rotor: from its magnetisation, or else from its shape.

use super::drawing::{Direction, Drawing, Fill, Kind, Magnet};
use super::rings::{Ring, Section, has, median_ring, radii};
use super::{saliency, wrapped};
use crate::layout::Symmetry;
use crate::shape::{Face, Point, dot};
use std::f64::consts::{PI, TAU};

const MOST_PAIRS: usize = crate::files::limits::POLES / 2;

#[derive(Clone, Copy)]
pub(crate) struct Poles {
    pub count: usize,
    /// The d axis: the centre of one whose flux points outward.
    pub angle: f64,
}

/// A rotor's rings, and the radius at which it meets the gap.
#[derive(Clone, Copy)]
pub(super) struct Rotor<'a> {
    pub rings: &'a [Ring],
    pub face: f64,
}

/// At most `count` rings, spread evenly over the sum of `weight`.
fn spread(rings: &[Ring], count: usize, weight: impl Fn(&Ring) -> f64) -> Vec<&Ring> {
    let step = rings.iter().map(&weight).sum::<f64>() / count as f64;
    let (mut passed, mut chosen) = (0.5 * step, Vec::new());
    for ring in rings.iter().filter(|_| step > 0.0) {
        passed += weight(ring);
        while passed >= step {
            chosen.push(ring);
            passed -= step;
        }
    }
    chosen
}

impl Rotor<'_> {
    fn is_inner(&self) -> bool {
        let [inner, outer] = radii(self.rings);
        self.face - inner > outer - self.face
    }

    /// From the lowest strong harmonic of the magnetisation.
    pub fn magnetised_poles(&self, section: &Section) -> Poles {
        const SAMPLES: f64 = 2880.0;
        let mut sums = vec![Point::ZERO; MOST_PAIRS];
        for ring in spread(self.rings, 3, |ring| ring.weight() * ring.angle(Kind::Magnet)) {
            let share = 1.0 / ring.angle(Kind::Magnet);
            for piece in ring.of(Kind::Magnet) {
                let count = (piece.width() / TAU * SAMPLES).ceil().max(4.0);
                for angle in piece.samples(count as usize) {
                    let along = section.magnetisation(piece, ring.radius(), angle) * share * piece.width() / count;
                    // The tangential part strengthens the field on one side of the ring and weakens it on the other.
                    let (mut term, step) = (if self.is_inner() { along } else { along.conj() }, Point::cis(angle));
                    for sum in &mut sums {
                        term *= step;
                        *sum += term;
                    }
                }
            }
        }
        let strongest = sums.iter().map(|sum| sum.norm()).fold(0.0, f64::max);
        let index = sums.iter().position(|sum| sum.norm() >= 0.4 * strongest).unwrap_or(0);
        self.centred(Poles { count: 2 * (index + 1), angle: sums[index].arg() / (index + 1) as f64 }, 1e-3)
    }

    /// The kind whose shapes show the poles, and the rings in which to look.
    fn telling(&self) -> (Kind, Vec<&Ring>) {
        const RINGS: usize = 16;
        if let Some(kind) = [Kind::Magnet, Kind::Faint].into_iter().find(|&kind| has(self.rings, kind))
            && self.rings.iter().any(|ring| !ring.breaks_in(kind).is_empty())
        {
            return (kind, spread(self.rings, RINGS, |ring| ring.weight() * ring.angle(kind)));
        }
        // Keyways and bolt holes lie deep, and count for little.
        let nearness = |ring: &Ring| (ring.radius() / self.face).min(self.face / ring.radius()).powi(6);
        let contrast = |ring: &Ring| (ring.angle(Kind::Iron) * (TAU - ring.angle(Kind::Iron)) - 1e-2).max(0.0);
        (Kind::Iron, spread(self.rings, RINGS, |ring| ring.weight() * nearness(ring) * contrast(ring)))
    }

    /// How often the shape repeats around the circle. `None` for a round rotor.
    pub fn repeats(&self) -> Option<usize> {
        let (kind, rings) = self.telling();
        let most = rings.iter().map(|ring| ring.breaks_in(kind).len()).max().unwrap_or(0).min(2 * MOST_PAIRS);
        if most == 0 {
            // A full ring of magnets shows its poles only by its cuts.
            return has(self.rings, Kind::Magnet)
                .then(|| median_ring(self.rings, Kind::Magnet).of(Kind::Magnet).count());
        }
        let power = |order| rings.iter().map(|ring| (ring.harmonic(kind, order) / ring.weight()).norm_sqr()).sum();
        let powers: Vec<f64> = (1..=2 * most).map(power).collect();
        let explained = |count: usize| powers.iter().skip(count - 1).step_by(count).sum::<f64>();
        (2..=most).rev().find(|&count| explained(count) > 0.9 * explained(1))
    }

    /// With the d axis where the shape puts it, and either polarity.
    pub fn shaped_poles(&self, count: usize) -> Poles {
        let pitch = TAU / count as f64;
        let (kind, rings) = self.telling();
        let is_beside_iron = |ring: &&Ring| ring.angle(Kind::Iron) > 0.01 * TAU;
        if kind == Kind::Iron && rings.is_empty() {
            let angle =
                has(self.rings, Kind::Magnet).then(|| median_ring(self.rings, Kind::Magnet).of(Kind::Magnet).next());
            return Poles { count, angle: angle.flatten().map_or(0.0, |piece| piece.middle()) };
        } else if kind != Kind::Iron && !rings.iter().any(is_beside_iron) {
            let sum: Point = rings.iter().map(|ring| ring.harmonic(kind, count)).sum();
            return Poles { count, angle: wrapped(sum.arg() / count as f64, pitch) };
        }
        self.centred(Poles { count, angle: saliency::d_axis(self.rings, self.face, count) }, 0.05)
    }

    /// Moves the axis onto the shape's mirror line, if one lies within a `share` of the pitch.
    fn centred(&self, poles: Poles, share: f64) -> Poles {
        let pitch = TAU / poles.count as f64;
        let (kind, rings) = self.telling();
        // Squares add up whichever sign each ring has.
        let sum: Point = rings.iter().map(|ring| (ring.harmonic(kind, poles.count) / ring.weight()).powi(2)).sum();
        let miss = wrapped(sum.arg() / 2.0 / poles.count as f64 - poles.angle, pitch / 2.0);
        let is_near = sum.norm() > 1e-4 && miss.abs() < share * pitch;
        Poles { angle: poles.angle + if is_near { miss } else { 0.0 }, ..poles }
    }
}

impl Drawing {
    pub fn lacks_directions(&self) -> bool {
        self.areas
            .iter()
            .filter_map(|area| self.magnet(area.fill))
            .any(|magnet| matches!(magnet.direction, Direction::Unknown))
    }

    /// With each magnet magnetised across its longest side, so that it feeds the nearest pole.
    /// `stator` is a radius within the stator.
    pub fn magnetised(&self, poles: Poles, stator: f64) -> Self {
        let antiperiodic = self.sector.copies > 1 && poles.count / self.sector.copies % 2 == 1;
        let mut drawing = Self { sector: Symmetry { antiperiodic, ..self.sector }, ..self.clone() };
        for area in &mut drawing.areas {
            let Some(magnet) = self.magnet(area.fill) else { continue };
            let at = area.face.inside;
            let electrical = (poles.count / 2) as f64 * (at.arg() - poles.angle);
            let field = at * Point::cis(if at.norm() < stator { -electrical } else { electrical });
            let direction = match across(&area.face) {
                None if electrical.cos() > 0.0 => Direction::Outward,
                None => Direction::Inward,
                Some(normal) => Direction::Fixed(normal.arg() + if dot(normal, field) < 0.0 { PI } else { 0.0 }),
            };
            area.fill = drawing.fills.len();
            drawing.fills.push(Fill::Magnet(Magnet { direction, ..magnet.clone() }));
        }
        drawing
    }
}

/// The normal of a face's longest side; `None` where that is an arc around the axis.
fn across(face: &Face) -> Option<Point> {
    let longest = face.outline.0.iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let is_concentric = longest.centre().is_some_and(|centre| centre.norm() < 1e-3 * longest.from.norm());
    (!is_concentric).then(|| longest.chord() * Point::I)
}
