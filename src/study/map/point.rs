//! The means over a turn at one pair of d and q currents, by solving the field.

use crate::error::Result;
use crate::field::Solver;
use crate::machine::{Drive, Machine};
use crate::solver::Model;
use crate::study::demagnetisation::{Demagnetisation, Probe};
use crate::study::losses::{self, IronLoss, Terms};
use crate::study::repeat::Repeat;
use crate::study::rotation::rotate;
use num_complex::Complex64;
use std::f64::consts::SQRT_2;

#[derive(Clone, Debug, Default)]
pub(super) struct Point {
    pub flux: Complex64,
    /// The flux linkage's derivatives to the d and the q current.
    pub slopes: [Complex64; 2],
    pub iron_loss: Terms,
    pub warnings: Vec<String>,
}

pub(super) fn drive(current: Complex64) -> Drive {
    Drive::sinusoidal(current.norm() / SQRT_2, (-current.re).atan2(current.im))
}

/// The phases' values as `d + i q`, of the same amplitude.
fn park(machine: &Machine, position: f64, values: Vec<f64>) -> Complex64 {
    let pole_pairs = machine.poles / 2;
    let axes = machine.winding.axes(pole_pairs).into_iter().map(|axis| axis - pole_pairs as f64 * position);
    let sum: Complex64 = axes.zip(values).map(|(axis, value)| value * Complex64::cis(axis)).sum();
    sum * 2.0 / machine.winding.phases as f64
}

/// Takes each current through the repeat, there and back, so that every solve starts near the last.
pub(super) fn solve(model: &Model, repeat: &Repeat, currents: &[Complex64]) -> Result<Vec<Point>> {
    let (machine, mut solver) = (model.machine(), Solver::new(model));
    let with_losses = losses::has_coefficients(machine);
    let mut positions: Vec<_> = positions(repeat, losses::positions(machine, repeat)).into_iter().enumerate().collect();
    let count = positions.len();
    // The field's slopes to the d current, the q current and the position: each is the start of the next.
    let mut trends = [(); 3].map(|()| model.vector());
    let mut last = 0.0;
    let point = |&current: &Complex64| {
        let (mut point, mut samples) = (Point::default(), vec![Vec::new(); count]);
        for &(step, position) in &positions {
            solver.start().add(position - last, &trends[2]);
            last = position;
            let solution = solver.solve(&drive(current).at(machine, position))?;
            let mut slopes = |trend: usize, position_rate: f64, current_rates: Vec<f64>| -> Result<Complex64> {
                solver.slope.copy_from_slice(&trends[trend]);
                let slopes = solver.flux_slopes(position_rate, &current_rates)?;
                trends[trend].copy_from_slice(&solver.slope);
                Ok(park(machine, position, slopes) / count as f64)
            };
            point.flux += park(machine, position, solution.flux_linkages()) / count as f64;
            point.slopes[0] += slopes(0, 0.0, drive(Complex64::ONE).at(machine, position).currents)?;
            point.slopes[1] += slopes(1, 0.0, drive(Complex64::I).at(machine, position).currents)?;
            if model.saturates() {
                slopes(2, 1.0, drive(current).slopes(machine, position))?;
            }
            if with_losses {
                samples[step] = solution.iron_samples();
            }
            if step == 0 {
                point.warnings = solution.warnings();
            }
        }
        positions.reverse();
        Ok(Point { iron_loss: IronLoss::of(machine, repeat, &samples).sum(), ..point })
    };
    currents.iter().map(point).collect()
}

fn positions(repeat: &Repeat, count: usize) -> Vec<f64> {
    (0..count).map(|step| repeat.angle * step as f64 / count as f64).collect()
}

/// The mean of the torque on the rotor, which owes nothing to the flux linkages or to the map's positions.
pub(super) fn torque(model: &Model, repeat: &Repeat, current: Complex64) -> Result<f64> {
    let count = (2 * losses::positions(model.machine(), repeat)).max(6 * repeat.periods) + 1;
    let torques = rotate(model, &drive(current), &positions(repeat, count), |_, step| Ok(step.solution.torque()))?;
    Ok(torques.iter().sum::<f64>() / count as f64)
}

pub(super) fn demagnetisation(model: &Model, repeat: &Repeat, current: Complex64) -> Result<Vec<Demagnetisation>> {
    let machine = model.machine();
    let probes = rotate(model, &drive(current), &positions(repeat, losses::positions(machine, repeat)), |_, step| {
        Ok(Probe::of(machine, &step.solution.field()?, step.solution.excitation().position))
    })?;
    Ok(Demagnetisation::of(machine, repeat, &probes))
}
