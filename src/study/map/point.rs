//! The means over a turn at one pair of d and q currents, by solving the field.

use crate::error::Result;
use crate::field::Solver;
use crate::machine::Drive;
use crate::solver::Model;
use crate::study::demagnetisation::{Demagnetisation, Probe};
use crate::study::losses::{self, IronLoss, Terms};
use crate::study::sheet::repeat::Repeat;
use num_complex::Complex64;
use std::f64::consts::SQRT_2;

#[derive(Clone, Debug, Default)]
pub(super) struct Point {
    pub flux: Complex64,
    /// The flux linkage's derivatives to the d and the q current.
    pub slopes: [Complex64; 2],
    pub iron_loss: Terms,
}

/// Solves point after point, each from the last one's field.
pub(super) struct Sampler<'m> {
    model: &'m Model,
    solver: Solver<'m>,
    repeat: &'m Repeat,
    /// Whether the next point runs through its positions backward, starting where the last one ended.
    backward: bool,
    pub warnings: Vec<String>,
}

pub(super) fn drive(current: Complex64) -> Drive {
    Drive::sinusoidal(current.norm() / SQRT_2, (-current.re).atan2(current.im))
}

impl<'m> Sampler<'m> {
    pub fn new(model: &'m Model, repeat: &'m Repeat) -> Self {
        Self { model, solver: Solver::new(model), repeat, backward: false, warnings: Vec::new() }
    }

    pub fn point(&mut self, current: Complex64) -> Result<Point> {
        let machine = self.model.machine();
        let count = losses::positions(machine, self.repeat);
        let with_losses = losses::has_coefficients(machine);
        let axes = machine.winding.axes(machine.poles / 2);
        let (mut point, mut samples) = (Point::default(), vec![Vec::new(); count]);
        for step in 0..count {
            let step = if self.backward { count - 1 - step } else { step };
            let position = self.repeat.angle * step as f64 / count as f64;
            // Each phase's axis as the rotor sees it.
            let phases: Vec<_> =
                axes.iter().map(|axis| Complex64::cis(axis - (machine.poles / 2) as f64 * position)).collect();
            let share_of_mean = |values: Vec<f64>| {
                phases.iter().zip(values).map(|(phase, value)| phase * value).sum::<Complex64>() * 2.0
                    / (phases.len() * count) as f64
            };
            let solution = self.solver.solve(&drive(current).at(machine, position))?;
            point.flux += share_of_mean(solution.flux_linkages());
            for (slope, unit) in point.slopes.iter_mut().zip([Complex64::ONE, Complex64::I]) {
                *slope += share_of_mean(self.solver.flux_slopes(0.0, &drive(unit).at(machine, position).currents)?);
            }
            if with_losses {
                samples[step] = solution.iron_samples();
            }
            self.warnings.extend(solution.warnings());
        }
        self.backward = !self.backward;
        point.iron_loss = IronLoss::of(machine, self.repeat, &samples).sum();
        Ok(point)
    }

    /// The mean of the torque on the rotor, which owes nothing to the flux linkages or to the map's positions.
    pub fn torque(&mut self, current: Complex64) -> Result<f64> {
        let machine = self.model.machine();
        let count = (2 * losses::positions(machine, self.repeat)).max(8 * self.repeat.periods) + 1;
        let torque = |step: usize| {
            let position = self.repeat.angle * step as f64 / count as f64;
            Ok(self.solver.solve(&drive(current).at(machine, position))?.torque() / count as f64)
        };
        (0..count).map(torque).sum()
    }

    pub fn demagnetisation(&mut self, current: Complex64) -> Result<Vec<Demagnetisation>> {
        let machine = self.model.machine();
        let count = losses::positions(machine, self.repeat);
        let probe = |step: usize| {
            let position = self.repeat.angle * step as f64 / count as f64;
            Ok(Probe::of(machine, &self.solver.solve(&drive(current).at(machine, position))?.field()?, position))
        };
        Ok(Demagnetisation::of(machine, self.repeat, &(0..count).map(probe).collect::<Result<Vec<_>>>()?))
    }
}
