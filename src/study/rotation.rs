//! The rotor turned through many positions, on all threads.

use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::lanes::Buffer;
use crate::machine::Drive;
use crate::solver::Model;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Positions are solved in runs, each of which starts cold. The runs do not depend on the number of
/// threads, so neither do the results. They are about this long, and there are two at least.
const RUN: usize = 60;
const SHORTEST_RUN: usize = 4;
/// Over a step of more electrical radians than this, the field's trend says nothing.
const LONGEST_EXTRAPOLATION: f64 = 0.35;

/// The positions solved and the positions asked for, by all rotations of this process.
static PROGRESS: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];

pub(crate) fn progress() -> (usize, usize) {
    (PROGRESS[0].load(Relaxed), PROGRESS[1].load(Relaxed))
}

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
    PROGRESS[1].fetch_add(positions.len(), Relaxed);
    let runs = positions.len().div_ceil(RUN).max(2).next_power_of_two();
    let solve_run = |run: &[f64]| -> Result<Vec<T>> {
        let (mut solver, mut trend) = (Solver::new(model), Trend::new(model));
        solver.hasten();
        let solve = |&position: &f64| {
            trend.predict(position, &mut solver);
            let solution = solver.solve(&drive.at(model.machine(), position))?;
            let flux_slopes = solver.flux_slopes(1.0, &drive.slopes(model.machine(), position))?;
            trend.record(position, &solution.potentials, &solver.slope);
            PROGRESS[0].fetch_add(1, Relaxed);
            read(&mut solver, &Step { solution, flux_slopes })
        };
        run.iter().map(solve).collect()
    };
    let length = positions.len().div_ceil(runs).max(SHORTEST_RUN);
    let runs: Vec<Result<Vec<T>>> = positions.par_chunks(length).with_max_len(1).map(solve_run).collect();
    Ok(runs.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// The last two solutions and their slopes, the newest first.
struct Trend {
    known: Vec<(f64, Buffer, Buffer)>,
    /// Zero for linear iron, which needs no start.
    longest_step: f64,
}

impl Trend {
    fn new(model: &Model) -> Self {
        let longest_step = LONGEST_EXTRAPOLATION / (model.machine().poles / 2) as f64;
        Self { known: Vec::new(), longest_step: if model.saturates() { longest_step } else { 0.0 } }
    }

    fn record(&mut self, position: f64, potentials: &Buffer, slope: &Buffer) {
        if self.longest_step > 0.0 {
            self.known.truncate(1);
            self.known.insert(0, (position, potentials.clone(), slope.clone()));
        }
    }

    fn predict(&self, position: f64, solver: &mut Solver) {
        let Some((last, potentials, slope)) = self.known.first() else { return };
        let step = position - last;
        solver.start().copy_from_slice(potentials);
        solver.slope.copy_from_slice(slope);
        if step.abs() > self.longest_step {
            return;
        }
        solver.start().add(step, slope);
        // The second derivative is the change of the slope.
        if let Some((before, _, earlier)) =
            self.known.get(1).filter(|(before, ..)| step.abs() < 2.0 * (last - before).abs())
        {
            let ahead = step / (last - before);
            solver.start().add(step * ahead / 2.0, slope);
            solver.start().add(-step * ahead / 2.0, earlier);
            solver.slope.blend(1.0 + ahead, -ahead, earlier);
        }
    }
}
