//! The means over a turn at one pair of d and q currents, by solving the field.

use crate::error::Result;
use crate::field::Solver;
use crate::machine::{Drive, Machine};
use crate::solver::Model;
use crate::study::demagnetisation::{Demagnetisation, Probe};
use crate::study::losses::{self, IronLoss, Terms};
use crate::study::rotation::rotate;
use crate::study::sheet::repeat::Repeat;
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

/// Takes the currents in turn at each position, there and back, so that the slopes at one predict the next.
pub(super) fn solve(model: &Model, repeat: &Repeat, currents: &[Complex64]) -> Result<Vec<Point>> {
    let mut solver = Solver::new(model);
    let machine = model.machine();
    let count = losses::positions(machine, repeat);
    let with_losses = losses::has_coefficients(machine);
    let mut points = vec![Point::default(); currents.len()];
    let mut samples = vec![vec![Vec::new(); count]; currents.len()];
    let (mut trends, mut last) = ([model.vector(), model.vector()], currents[0]);
    let mut order: Vec<_> = (0..currents.len()).collect();
    for (step, position) in positions(repeat, count).into_iter().enumerate() {
        for &index in &order {
            let (current, point) = (currents[index], &mut points[index]);
            solver.start().add(current.re - last.re, &trends[0]);
            solver.start().add(current.im - last.im, &trends[1]);
            last = current;
            let solution = solver.solve(&drive(current).at(machine, position))?;
            point.flux += park(machine, position, solution.flux_linkages()) / count as f64;
            for (axis, unit) in [Complex64::ONE, Complex64::I].into_iter().enumerate() {
                solver.slope.copy_from_slice(&trends[axis]);
                let slopes = solver.flux_slopes(0.0, &drive(unit).at(machine, position).currents)?;
                trends[axis].copy_from_slice(&solver.slope);
                point.slopes[axis] += park(machine, position, slopes) / count as f64;
            }
            if with_losses {
                samples[index][step] = solution.iron_samples();
            }
            if step == 0 {
                point.warnings = solution.warnings();
            }
        }
        order.reverse();
    }
    for (point, samples) in points.iter_mut().zip(samples) {
        point.iron_loss = IronLoss::of(machine, repeat, &samples).sum();
    }
    Ok(points)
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
