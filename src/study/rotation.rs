//! The rotor turned through many positions, on all threads.

use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::lanes::Buffer;
use crate::machine::Drive;
use crate::solver::{Model, Tolerance};
use rayon::prelude::*;

/// Positions are solved in runs, each of which starts cold. The runs do not depend on the number of
/// threads, so neither do the results. They are about this long, and there are two at least.
const RUN: usize = 60;
const SHORTEST_RUN: usize = 4;
/// Over a step of more electrical radians than this, the field's trend says nothing.
const LONGEST_EXTRAPOLATION: f64 = 0.35;

/// One position of a rotation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step<'m> {
    /// The field there.
    pub solution: Solution<'m>,
    /// The exact derivative of each phase's flux linkage to the position, in Wb/rad, with the currents
    /// following the drive. Times the speed in rad/s, it is the EMF.
    pub flux_slopes: Vec<f64>,
}

/// Solves each of `positions`, in radians, and collects what `read` takes from it.
///
/// Each solve starts from a prediction by the positions before it, so order them along the turn.
///
/// # Errors
/// Those of [`Solver::solve`] and of `read`, for the first position that fails.
pub fn rotate<'m, T: Send>(
    model: &'m Model,
    drive: &Drive,
    positions: &[f64],
    read: impl Fn(&mut Solver<'m>, &Step<'m>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    rotate_within(Tolerance::Loose, model, drive, positions, read)
}

/// The same with another tolerance under load.
pub(crate) fn rotate_within<'m, T: Send>(
    tolerance: Tolerance,
    model: &'m Model,
    drive: &Drive,
    positions: &[f64],
    read: impl Fn(&mut Solver<'m>, &Step<'m>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    model.context.expect(positions.len());
    let runs = positions.len().div_ceil(RUN).max(2).next_power_of_two();
    let solve_run = |run: &[f64]| -> Result<Vec<T>> {
        let mut walk = Walk::new(model, tolerance);
        let solve = |&position: &f64| {
            let step = walk.step(drive, position)?;
            read(&mut walk.solver, &step)
        };
        run.iter().map(solve).collect()
    };
    let length = positions.len().div_ceil(runs).max(SHORTEST_RUN);
    model.require_memory(positions.len().div_ceil(length).min(rayon::current_num_threads()))?;
    let runs: Vec<Result<Vec<T>>> = positions.par_chunks(length).with_max_len(1).map(solve_run).collect();
    Ok(runs.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Solves one position after another, each from a prediction by the last. Every study's positions pass through here.
pub(crate) struct Walk<'m> {
    model: &'m Model,
    /// At the last step's solution.
    pub solver: Solver<'m>,
    trend: Trend,
    /// If it is rough, the steps' slopes are mere guesses. If not, positions without current get the tight one.
    tolerance: Tolerance,
}

impl<'m> Walk<'m> {
    pub fn new(model: &'m Model, tolerance: Tolerance) -> Self {
        Self { model, solver: Solver::new(model), trend: Trend::new(model), tolerance }
    }

    pub fn step(&mut self, drive: &Drive, position: f64) -> Result<Step<'m>> {
        let Self { model, solver, trend, tolerance } = self;
        let excitation = drive.at(model.machine(), position);
        let is_rough = *tolerance == Tolerance::Rough;
        let is_cogging = !is_rough && excitation.currents.iter().all(|&current| current == 0.0);
        solver.set_tolerance(if is_cogging { Tolerance::Tight } else { *tolerance });
        trend.predict(position, solver);
        if trend.last.is_none() {
            solver.start_from_trial(&excitation);
        }
        let solution = solver.solve(&excitation)?;
        trend.predict_slope(position, &solution.potentials, &mut solver.slope);
        let rates = drive.slopes(model.machine(), position);
        let flux_slopes = if is_rough { solver.guessed_flux_slopes(&rates) } else { solver.flux_slopes(1.0, &rates) }?;
        trend.record(position, &solution.potentials, &solver.slope);
        model.context.advance(1);
        // What the caller asks of the solver next is not known.
        solver.set_tolerance(Tolerance::Tight);
        Ok(Step { solution, flux_slopes })
    }
}

/// The last solution and its slope.
///
/// The start follows that slope alone. A higher order overshoots where a tip saturates, which costs more than it gains.
struct Trend {
    last: Option<f64>,
    potentials: Buffer,
    slope: Buffer,
    /// Zero for linear iron, which needs no start.
    longest_step: f64,
}

impl Trend {
    fn new(model: &Model) -> Self {
        let longest_step = LONGEST_EXTRAPOLATION / (model.machine().poles / 2) as f64;
        let longest_step = if model.saturates() { longest_step } else { 0.0 };
        Self { last: None, potentials: model.vector(), slope: model.vector(), longest_step }
    }

    fn record(&mut self, position: f64, potentials: &Buffer, slope: &Buffer) {
        if self.longest_step > 0.0 {
            self.last = Some(position);
            self.potentials.copy_from_slice(potentials);
            self.slope.copy_from_slice(slope);
        }
    }

    fn step_to(&self, position: f64) -> Option<f64> {
        self.last.map(|last| position - last).filter(|step| step.abs() <= self.longest_step)
    }

    fn predict(&self, position: f64, solver: &mut Solver) {
        solver.start().copy_from_slice(&self.potentials);
        if let Some(step) = self.step_to(position) {
            solver.start().add(step, &self.slope);
        }
    }

    /// By the trapezoidal rule, the mean of two slopes is that of the chord between them.
    fn predict_slope(&self, position: f64, potentials: &Buffer, slope: &mut Buffer) {
        slope.copy_from_slice(&self.slope);
        if let Some(step) = self.step_to(position).filter(|step| step.abs() > 1e-3 * self.longest_step) {
            slope.blend(-1.0, 2.0 / step, potentials);
            slope.add(-2.0 / step, &self.potentials);
        }
    }
}
