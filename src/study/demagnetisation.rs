//! How near the magnets come to their knee.

use crate::field::Field;
use crate::layout::{Fill, Layout, Magnet, Part};
use crate::machine::Machine;
use crate::study::repeat::Repeat;
use std::cmp::Ordering;

/// Columns of sample points across a pole. None is on a magnet's edge, whose corners are singular.
const ACROSS: f64 = 24.0;
/// Lobatto's depths and weights, with the outer two just inside the faces, where B is lowest.
const THROUGH: [(f64, f64); 5] = [(0.01, 0.05), (0.1727, 0.2722), (0.5, 0.3556), (0.8273, 0.2722), (0.99, 0.05)];

/// At one position, by rotor, pole and sample point: B along the magnetisation, and the point's area.
#[derive(Clone, Debug)]
pub(crate) struct Probe(Vec<Vec<Vec<(f64, f64)>>>);

impl Probe {
    pub fn of(machine: &Machine, field: &Field, position: f64) -> Self {
        let layout = Layout::new(machine);
        let poles = (machine.poles / layout.symmetry.copies) as i64;
        let rotors = layout.bodies.iter().filter(|body| body.turns_with_rotor).map(|rotor| {
            let pole = |pole: i64| {
                let mut points = Vec::new();
                for layer in &rotor.layers {
                    for (walls, fill) in rotor.spans(layer, pole) {
                        let Fill::Magnet(magnet) = fill else { continue };
                        let angles = walls.map(|wall| wall.0[0]);
                        let columns = (ACROSS * (angles[1] - angles[0]) / rotor.pitch() - 1e-6).ceil().max(2.0);
                        points.extend(piece(field, position, magnet, layer.radii, angles, columns as u32));
                    }
                }
                points
            };
            (0..poles).map(pole).collect()
        });
        Self(rotors.collect())
    }
}

fn piece(
    field: &Field,
    position: f64,
    magnet: Magnet,
    radii: [f64; 2],
    angles: [f64; 2],
    columns: u32,
) -> Vec<(f64, f64)> {
    let (thickness, width) = (radii[1] - radii[0], (angles[1] - angles[0]) / f64::from(columns));
    let direction = Magnet { remanence: magnet.remanence.signum(), ..magnet };
    let point = |column: u32, (depth, weight): (f64, f64)| {
        let (radius, angle) = (radii[0] + depth * thickness, angles[0] + (f64::from(column) + 0.5) * width);
        let ([radial, tangential], b) = (direction.remanence_at(angle), field.at(radius, angle + position));
        (radial * b.br + tangential * b.bt, weight * thickness * radius * width)
    };
    (0..columns).flat_map(|column| THROUGH.map(|through| point(column, through))).collect()
}

/// The worst that one rotor's magnets meet in a turn.
#[derive(Clone, Debug)]
pub(crate) struct Demagnetisation {
    pub rotor: Part,
    /// The lowest B along the magnetisation.
    pub lowest: f64,
    pub knee: Option<f64>,
    /// The share of the magnets' volume that is below the knee at some position.
    pub share_below_knee: Option<f64>,
    /// In degrees Celsius.
    pub temperature: f64,
}

impl Demagnetisation {
    /// One for each rotor, from probes at even steps over one repeat.
    pub fn of(machine: &Machine, repeat: &Repeat, probes: &[Probe]) -> Vec<Self> {
        let rotors = [(Part::InnerRotor, &machine.inner_rotor), (Part::OuterRotor, &machine.outer_rotor)];
        let rotors = rotors.into_iter().filter_map(|(part, rotor)| Some((part, rotor.as_ref()?)));
        let rotors =
            rotors.enumerate().filter_map(|(index, (part, rotor))| Some((index, (part, rotor.material.as_ref()?))));
        let check = rotors.map(|(index, (rotor, magnets))| {
            let poles = &probes[0].0[index];
            // In later repeats, a pole meets what the others of its set meet in this one.
            let sets = num_integer::gcd(repeat.poles(machine).unsigned_abs() as usize, poles.len());
            let mut worst = poles[..sets].to_vec();
            for (pole, points) in probes.iter().flat_map(|probe| probe.0[index].iter().enumerate()) {
                worst[pole % sets].iter_mut().zip(points).for_each(|(worst, point)| worst.0 = worst.0.min(point.0));
            }
            let worst = worst.concat();
            let area_below = |b: f64| worst.iter().filter(|point| point.0 < b).fold(0.0, |sum, point| sum + point.1);
            Self {
                rotor,
                lowest: worst.iter().map(|point| point.0).fold(f64::INFINITY, f64::min),
                knee: magnets.knee,
                share_below_knee: magnets.knee.map(|knee| area_below(knee) / area_below(f64::INFINITY)),
                temperature: magnets.temperature,
            }
        });
        check.collect()
    }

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
        let fall = format!(
            "B along the magnetisation falls to {lowest:.2} T in the {}",
            if self.rotor == Part::InnerRotor { "inner rotor" } else { "outer rotor" }
        );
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
