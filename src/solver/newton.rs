//! Newton-Raphson on the energy, and linear solves with the Jacobian at its solution.

use super::system::System;
use super::{Counts, Model, Tolerance, line_search};
use crate::error::Result;
use crate::grid::Linearisation;
use crate::lanes::Buffer;

const TOLERANCE: f64 = 1e-7;
/// Tight enough for small differences between two solutions. Rounding may put it out of reach.
const AIM: f64 = 1e-9;
/// Linear solves at the solution give derivatives, for which this many times the tolerance will do.
const LINEAR_SLACK: f64 = 50.0;
const MOST_STEPS: usize = 400;
/// An iteration that takes this many steps may be held back by a single-precision factor.
const SUSPECT_STEPS: usize = 50;
/// A factorisation is kept while each step is at most this share of the one before...
const GOOD_RATE: f64 = 0.6;
/// ...and for this many steps, each of which adds a BFGS correction to it.
const MOST_CORRECTIONS: usize = 10;

/// A step, the change of the residual that it caused, and the inverse of their product.
struct Correction {
    step: Buffer,
    change: Buffer,
    weight: f64,
}

pub(crate) struct Newton<'m> {
    system: System<'m>,
    /// The last solution, and the start of the next solve.
    pub potentials: Buffer,
    /// The size of the last step, in the energy norm, as a share of the solution's.
    tolerance: f64,
    /// Past the tolerance, steps go on toward this size for as long as they need no factorisation.
    aim: f64,
    /// A step of this size will do too, if it changes the flux linkages by no larger a share.
    loose: f64,
    /// Of linear solves at the solution.
    pub linear_tolerance: f64,
    residual: Buffer,
    step: Buffer,
    scratch: [Buffer; 2],
    corrections: Vec<Correction>,
    corrected: usize,
}

impl<'m> Newton<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            system: System::new(model),
            potentials: model.vector(),
            tolerance: TOLERANCE,
            aim: AIM,
            loose: 0.0,
            linear_tolerance: LINEAR_SLACK * TOLERANCE,
            residual: model.vector(),
            step: model.vector(),
            scratch: [model.vector(), model.vector()],
            corrections: Vec::new(),
            corrected: 0,
        }
    }

    pub fn counts(&self) -> Counts {
        self.system.counts
    }

    /// Ends each solve as soon as a step is within the tight tolerance, or within this one in the flux linkages too.
    pub fn set_tolerance(&mut self, tolerance: Tolerance) {
        let settings = self.system.model.settings();
        let tight = settings.last_step(Tolerance::Tight);
        (self.tolerance, self.aim, self.loose) = (tight, tight, settings.last_step(tolerance));
        self.linear_tolerance = LINEAR_SLACK * tight;
    }

    /// Solves for `load` at a position, and returns the number of steps.
    pub fn solve(&mut self, position: f64, load: &Buffer) -> Result<usize> {
        self.system.turn_to(position)?;
        let unloaded = load.iter().all(|&value| value == 0.0);
        let outcome =
            if self.system.model.saturates() && !unloaded { self.iterate(load) } else { self.solve_linear(load) };
        match outcome {
            Ok(steps) if self.potentials.dot(&self.potentials).is_finite() => {
                self.system.counts.newton_steps += steps;
                Ok(steps)
            }
            failure => {
                // Nothing of a failed solve may reach the next.
                self.potentials.fill(0.0);
                self.system.factorised = false;
                Err(self.system.not_converged(failure.unwrap_or(MOST_STEPS)))
            }
        }
    }

    /// Takes as the next start the field that `load` has in iron linearised at `guess`, which need hold only in that iron.
    pub fn start_near(&mut self, position: f64, load: &Buffer, guess: &Buffer) -> Result<()> {
        self.system.turn_to(position)?;
        self.system.evaluate(Linearisation::Tangent, guess, load, &mut self.residual);
        self.system.multiply(guess, &mut self.potentials);
        self.potentials.add(-1.0, &self.residual);
        self.factorise()?;
        self.system.solve(&mut self.potentials);
        Ok(())
    }

    fn solve_linear(&mut self, load: &Buffer) -> Result<usize> {
        let model = self.system.model;
        if model.saturates() || self.system.counts.factorisations == 0 {
            self.potentials.fill(0.0);
            self.system.evaluate(Linearisation::Tangent, &self.potentials, load, &mut self.residual);
        }
        if model.saturates() || !self.system.factorised {
            self.factorise()?;
        }
        self.potentials.copy_from_slice(load);
        self.system.solve(&mut self.potentials);
        Ok(1)
    }

    fn iterate(&mut self, load: &Buffer) -> Result<usize> {
        // A start that is worse than none comes from quite another load.
        self.system.evaluate(Linearisation::Tangent, &self.potentials, load, &mut self.residual);
        if self.potentials.dot(&self.residual) > self.potentials.dot(load) {
            self.potentials.fill(0.0);
            self.system.evaluate(Linearisation::Tangent, &self.potentials, load, &mut self.residual);
        }
        let (mut last_fall, mut converged) = (0.0, false);
        for steps in 1..=MOST_STEPS {
            self.sharpen(steps)?;
            let reuse = last_fall > 0.0 && self.corrected < MOST_CORRECTIONS;
            let mut fall = if reuse { self.direction() } else { f64::INFINITY };
            if fall > GOOD_RATE * GOOD_RATE * last_fall {
                if converged {
                    return Ok(steps);
                }
                self.factorise()?;
                fall = self.direction();
            }
            if fall.is_nan() {
                break;
            }
            let size = self.potentials.dot(load);
            if fall <= self.aim.powi(2) * size || self.is_loosely_done(fall, size) {
                self.potentials.add(-1.0, &self.step);
                if self.tolerance > TOLERANCE {
                    // So long a last step may still move a tip's permeability, on which the EMF depends.
                    self.system.evaluate(Linearisation::Tangent, &self.potentials, load, &mut self.residual);
                }
                return Ok(steps);
            }
            converged = fall <= self.tolerance.powi(2) * size;
            self.advance(fall, load);
            last_fall = fall;
        }
        Err(self.system.not_converged(MOST_STEPS))
    }

    /// The magnets hold most of the energy, so a step that is small in energy may be large in the flux linkages.
    fn is_loosely_done(&self, fall: f64, size: f64) -> bool {
        let model = self.system.model;
        fall <= self.loose.powi(2) * size
            && model.peak_linkage(&self.step) <= self.loose * model.peak_linkage(&self.potentials)
    }

    fn factorise(&mut self) -> Result<()> {
        self.corrected = 0;
        self.system.factorise()
    }

    /// Changes to a double-precision factor once an iteration drags on, and says whether it did.
    fn sharpen(&mut self, steps: usize) -> Result<bool> {
        let due = steps == SUSPECT_STEPS && !self.system.exact;
        if due {
            self.corrected = 0;
            self.system.factorise_exactly()?;
        }
        Ok(due)
    }

    /// Sets the step from the residual, and returns the energy's rate of fall along it.
    fn direction(&mut self) -> f64 {
        self.step.copy_from_slice(&self.residual);
        self.precondition();
        self.step.dot(&self.residual)
    }

    /// Applies the inverse of the factorised matrix, with its corrections, to the step.
    fn precondition(&mut self) {
        let (corrections, mut shares) = (&self.corrections[..self.corrected], [0.0; MOST_CORRECTIONS]);
        for (correction, share) in corrections.iter().zip(&mut shares).rev() {
            *share = correction.weight * correction.step.dot(&self.step);
            self.step.add(-*share, &correction.change);
        }
        self.system.solve(&mut self.step);
        for (correction, share) in corrections.iter().zip(shares) {
            self.step.add(share - correction.weight * correction.change.dot(&self.step), &correction.step);
        }
    }

    /// Moves along the step as far as the line search says.
    fn advance(&mut self, fall: f64, load: &Buffer) {
        let Self { system, potentials, residual, step, .. } = self;
        if self.corrections.len() == self.corrected {
            self.corrections.push(Correction {
                step: system.model.vector(),
                change: system.model.vector(),
                weight: 0.0,
            });
        }
        let correction = &mut self.corrections[self.corrected];
        correction.change.copy_from_slice(residual);
        let mut reached = 0.0;
        let length = line_search::search(fall, |length| {
            potentials.add(reached - length, step);
            reached = length;
            system.evaluate(Linearisation::Tangent, potentials, load, residual);
            step.dot(residual)
        });
        correction.change.add(-1.0, residual);
        correction.step.blend(0.0, length, step);
        let curvature = correction.step.dot(&correction.change);
        correction.weight = 1.0 / curvature;
        self.corrected += usize::from(curvature > 0.0);
    }

    /// Adds `factor` times the residual's derivative to the position to `out`.
    pub fn add_slope(&self, factor: f64, out: &mut Buffer) {
        self.system.add_slope(factor, &self.potentials, out);
    }

    /// The same for other potentials than the solution's.
    pub fn add_slope_at(&self, potentials: &Buffer, factor: f64, out: &mut Buffer) {
        self.system.add_slope(factor, potentials, out);
    }

    /// Sets `load` to the derivative of the torque to the potentials, at the last solution.
    pub fn torque_load(&self, load: &mut Buffer) {
        load.fill(0.0);
        self.add_slope(-self.system.model.energy_scale(), load);
    }

    /// Sets `product` to the Jacobian at the last solution times `potentials`.
    pub fn multiply(&mut self, potentials: &Buffer, product: &mut Buffer) {
        self.system.multiply(potentials, product);
    }

    /// Solves with the linearisation at the last solution, starting from what `x` holds.
    ///
    /// The factorisation may be some steps old and has single precision, so it preconditions conjugate gradients.
    pub fn solve_tangent(&mut self, load: &Buffer, x: &mut Buffer) -> Result<()> {
        if !self.system.factorised {
            self.factorise()?;
        }
        if !self.system.model.saturates() || load.iter().all(|&value| value == 0.0) {
            x.copy_from_slice(load);
            self.system.solve(x);
            return Ok(());
        }
        if x.iter().all(|&value| value == 0.0) {
            self.residual.copy_from_slice(load);
        } else {
            self.system.multiply(x, &mut self.residual);
            self.residual.blend(-1.0, 1.0, load);
        }
        let mut last_fall = f64::INFINITY;
        for steps in 1..=MOST_STEPS {
            if self.sharpen(steps)? {
                last_fall = f64::INFINITY;
            }
            let fall = self.direction();
            if fall <= self.linear_tolerance.powi(2) * x.dot(load) {
                x.add(1.0, &self.step);
                return Ok(());
            }
            let [along, product] = &mut self.scratch;
            along.blend(fall / last_fall, 1.0, &self.step);
            self.system.multiply(along, product);
            let length = fall / along.dot(product);
            x.add(length, along);
            self.residual.add(-length, product);
            last_fall = fall;
        }
        self.scratch[0].fill(0.0);
        x.fill(0.0);
        Err(self.system.not_converged(MOST_STEPS))
    }

    /// Turns each load into its potentials, with the permeability frozen at the last solution.
    pub fn solve_frozen(&mut self, loads: &mut [Buffer]) -> Result<()> {
        let saturates = self.system.model.saturates();
        if saturates {
            self.relinearise(Linearisation::Secant)?;
        }
        for load in loads {
            let sources = std::mem::replace(load, self.system.model.vector());
            self.solve_tangent(&sources, load)?;
        }
        if saturates {
            // The next solve is most often at another position, and factorises anew.
            self.system.evaluate(Linearisation::Tangent, &self.potentials, &self.step, &mut self.residual);
            self.system.factorised = false;
        }
        Ok(())
    }

    /// Linearises at the solution itself, and factorises that as a preconditioner.
    pub fn relinearise(&mut self, linearisation: Linearisation) -> Result<()> {
        self.system.evaluate(linearisation, &self.potentials, &self.step, &mut self.residual);
        self.factorise()
    }
}
