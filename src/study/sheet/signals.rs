//! What is read from the field at one position.

use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::machine::Machine;
use crate::material::MU0;
use crate::solver::Model;
use crate::study::repeat::Repeat;
use crate::study::rotation::Step;
use crate::study::waveform::transform;
use num_complex::Complex64;
use rustfft::FftDirection;

/// Values that a symmetry carries to other positions. Those that were not asked for are zero or empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Signals {
    pub torque: f64,
    pub force: Complex64,
    pub linkages: Vec<f64>,
    /// The derivatives of the flux linkages to the position, along the drive.
    pub slopes: Vec<f64>,
    /// The amplitude of Br's working harmonic in the first gap.
    pub gap_fundamental: f64,
    /// The torques of the magnets alone and of the currents alone, at frozen permeability.
    pub lone_torques: [f64; 2],
    /// The inductance matrix at frozen permeability, row by row.
    pub apparent: Vec<f64>,
    pub incremental: Vec<f64>,
    /// For each gap, the amplitudes of the radial pressure by space order.
    pub pressures: Vec<Vec<Complex64>>,
}

/// The signals that cost extra.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Probes {
    pub split: bool,
    pub apparent: bool,
    pub incremental: bool,
    pub pressure: bool,
}

impl Signals {
    pub fn read(model: &Model, solver: &mut Solver, step: &Step, probes: Probes) -> Result<Self> {
        let solution = &step.solution;
        let [x, y] = solution.force();
        let pole_pairs = model.machine().poles / 2;
        let working = solution.gap(0).harmonics().find(|&(order, ..)| order == pole_pairs);
        let mut signals = Self {
            torque: solution.torque(),
            force: Complex64::new(x, y),
            linkages: solution.flux_linkages(),
            slopes: step.flux_slopes.clone(),
            gap_fundamental: working.map_or(0.0, |(_, br, _)| br.norm()),
            ..Self::default()
        };
        let phases = signals.linkages.len();
        let units = || (0..phases).map(|phase| (0..phases).map(|k| f64::from(k == phase)).collect::<Vec<f64>>());
        if probes.incremental {
            for unit in units() {
                solver.slope.fill(0.0);
                signals.incremental.extend(solver.rough_flux_slopes(&unit)?);
            }
        }
        let frozen = if probes.split || probes.apparent { solver.frozen()? } else { Vec::new() };
        if probes.split {
            let [of_magnets, of_currents] = solution.split(&frozen);
            // Without magnets, their share is only what Newton's method has left.
            let cogging = if model.machine().has_magnets() { of_magnets.torque() } else { 0.0 };
            signals.lone_torques = [cogging, of_currents.torque()];
        }
        if probes.apparent {
            signals.apparent = frozen.iter().flat_map(|field| field.flux_linkages()).collect();
        }
        if probes.pressure {
            let gaps = model.layout().gaps().enumerate();
            signals.pressures =
                gaps.map(|(gap, radii)| pressure_by_space_order(model.machine(), solution, gap, radii)).collect();
        }
        Ok(signals)
    }

    /// The signals at the position to which a symmetry carries these. A mirror takes only those of no load.
    pub fn moved(&self, repeat: &Repeat, slots: usize) -> Self {
        let turn = repeat.turn(slots);
        let hand = if repeat.mirror { -1.0 } else { 1.0 };
        let by_pair = |matrix: &[f64]| {
            let (mut moved, phases) = (matrix.to_vec(), repeat.phases.len());
            for (row, &(image, wound)) in matrix.chunks(phases).zip(&repeat.phases) {
                moved[image * phases..][..phases].copy_from_slice(&repeat.by_phase(row, wound));
            }
            moved
        };
        let turned = |orders: &Vec<Complex64>| {
            orders.iter().enumerate().map(|(order, wave)| wave * Complex64::cis(-(order as f64) * turn)).collect()
        };
        Self {
            torque: hand * self.torque,
            force: Complex64::new(self.force.re, hand * self.force.im) * Complex64::cis(turn),
            linkages: repeat.by_phase(&self.linkages, hand * repeat.sign),
            slopes: repeat.by_phase(&self.slopes, repeat.sign),
            gap_fundamental: self.gap_fundamental,
            lone_torques: self.lone_torques,
            apparent: by_pair(&self.apparent),
            incremental: by_pair(&self.incremental),
            pressures: self.pressures.iter().map(turned).collect(),
        }
    }
}

/// The Maxwell stress (Br^2 - Bt^2) / (2 mu0) at mid-gap, up to the order of twice the slots or poles.
fn pressure_by_space_order(machine: &Machine, solution: &Solution, gap: usize, radii: [f64; 2]) -> Vec<Complex64> {
    let highest = 2 * machine.poles.max(machine.stator.slots);
    // A harmonic falls by exp(-order x gap / 2 radius) toward the middle, so none that counts is aliased.
    let count = ((16.0 * radii[1] / (radii[1] - radii[0])) as usize + 4 * highest).next_power_of_two();
    let (br, bt) = solution.gap(gap).sample(count);
    let mut orders: Vec<Complex64> = br.iter().zip(bt).map(|(r, t)| ((r * r - t * t) / (2.0 * MU0)).into()).collect();
    transform(&mut orders, FftDirection::Forward);
    let scale = |order: usize| if order == 0 { 1.0 } else { 2.0 } / count as f64;
    (0..=highest).map(|order| orders[order] * scale(order)).collect()
}
