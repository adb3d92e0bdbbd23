//! The d axis of a rotor from its iron alone: the axis along which flux passes least easily.
//!
//! Barriers and salient poles call for opposite rules of thumb, so this solves a coarse network of reluctances.

use super::drawing::Kind;
use super::rings::{Ring, radii};
use crate::shape::Point;
use std::f64::consts::{PI, TAU};

const COLUMNS: usize = 36;
const ROWS: usize = 24;
/// The reluctivity of iron, which is low enough for any barrier to tell.
const IRON: f64 = 0.01;

/// `face` is the radius at the air gap. The result is within a pole pitch, and good to a few per cent of that.
pub(super) fn d_axis(rings: &[Ring], face: f64, poles: usize) -> f64 {
    let network = Network::new(rings, face, TAU / poles as f64);
    let phase = |column: usize| PI * (column as f64 + 0.5) / COLUMNS as f64;
    let [cosine, sine] = [f64::cos, f64::sin].map(|wave| std::array::from_fn(|column| wave(phase(column))));
    let [from_cosine, from_sine] = [&cosine, &sine].map(|potentials| network.fluxes(potentials));
    let linked = |potentials: &[f64; COLUMNS], fluxes: &[f64; COLUMNS]| -> f64 {
        potentials.iter().zip(fluxes).map(|(potential, flux)| potential * flux).sum()
    };
    // The permeance varies with twice the electrical angle, and is greatest at this one's phase.
    let swing =
        Point::new(linked(&cosine, &from_cosine) - linked(&sine, &from_sine), 2.0 * linked(&sine, &from_cosine));
    (-swing).arg() / poles as f64
}

/// One pole pitch in cells, with the first row at the gap.
struct Network {
    reluctivities: [[f64; COLUMNS]; ROWS],
    /// A cell's depth over its width.
    aspect: f64,
}

impl Network {
    fn new(rings: &[Ring], face: f64, pitch: f64) -> Self {
        const SAMPLES: usize = 4;
        let [inner, outer] = radii(rings);
        let back = if face - inner > outer - face { inner.max(0.2 * face) } else { outer };
        let depth = (back / face).ln().clamp(-1.5 * pitch, 1.5 * pitch);
        let reluctivity = |row: usize, column: usize| {
            let place = |cell: usize, sample: usize| cell as f64 + (sample as f64 + 0.5) / SAMPLES as f64;
            let is_iron = |sample: &usize| {
                let radius = face * (depth * place(row, sample / SAMPLES) / ROWS as f64).exp();
                let ring = &rings[rings.partition_point(|ring| ring.radii[1] < radius).min(rings.len() - 1)];
                ring.kind_at(pitch * place(column, sample % SAMPLES) / COLUMNS as f64) == Kind::Iron
            };
            1.0 + IRON - (0..SAMPLES * SAMPLES).filter(is_iron).count() as f64 / (SAMPLES * SAMPLES) as f64
        };
        let reluctivities = std::array::from_fn(|row| std::array::from_fn(|column| reluctivity(row, column)));
        Self { reluctivities, aspect: depth.abs() / ROWS as f64 / (pitch / COLUMNS as f64) }
    }

    /// The flux into each column from magnetic potentials across a thin gap, by over-relaxation.
    fn fluxes(&self, at_gap: &[f64; COLUMNS]) -> [f64; COLUMNS] {
        const SWEEPS: usize = 600;
        const OVER_RELAXATION: f64 = 1.9;
        let gap_permeance = |column: usize| 2.0 / (self.reluctivities[0][column] + 0.5) / self.aspect;
        let mut potentials = [[0.0; COLUMNS]; ROWS];
        for cell in (0..ROWS * COLUMNS).cycle().take(SWEEPS * ROWS * COLUMNS) {
            let (row, column) = (cell / COLUMNS, cell % COLUMNS);
            let between = |other_row: usize, other_column: usize| {
                2.0 / (self.reluctivities[row][column] + self.reluctivities[other_row][other_column])
            };
            let (mut pull, mut permeance) = (0.0, 0.0);
            let mut link = |to: f64, through: f64| (pull, permeance) = (pull + to * through, permeance + through);
            for beside in [(column + 1) % COLUMNS, (column + COLUMNS - 1) % COLUMNS] {
                // The next pole is reversed.
                let sign = if beside.abs_diff(column) == 1 { 1.0 } else { -1.0 };
                link(sign * potentials[row][beside], between(row, beside) * self.aspect);
            }
            for other in [row.wrapping_sub(1), row + 1].into_iter().filter(|&other| other < ROWS) {
                link(potentials[other][column], between(other, column) / self.aspect);
            }
            if row == 0 {
                link(at_gap[column], gap_permeance(column));
            }
            potentials[row][column] += OVER_RELAXATION * (pull / permeance - potentials[row][column]);
        }
        std::array::from_fn(|column| (at_gap[column] - potentials[0][column]) * gap_permeance(column))
    }
}
