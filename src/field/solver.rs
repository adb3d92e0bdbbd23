//! Solves a model for one excitation after another.

use super::Solution;
use crate::error::{Error, Place, Result};
use crate::grid::Linearisation;
use crate::lanes::Buffer;
use crate::machine::Excitation;
use crate::solver::{Counts, Model, Newton, Tolerance};

/// The working memory of one thread. Each solve starts from the one before, so a series of nearby
/// positions or currents is much faster than the first.
pub struct Solver<'m> {
    model: &'m Model,
    newton: Newton<'m>,
    load: Buffer,
    /// The potentials' derivative that was last asked for, and the start of the next.
    pub(crate) slope: Buffer,
    /// The position of the last solve, unless it failed.
    solved: Option<f64>,
}

impl<'m> Solver<'m> {
    /// A solver that starts from no field.
    pub fn new(model: &'m Model) -> Self {
        Self { model, newton: Newton::new(model), load: model.vector(), slope: model.vector(), solved: None }
    }

    /// Solves the field.
    ///
    /// # Errors
    /// If there is not one finite current for each phase, or Newton's method does not converge.
    pub fn solve(&mut self, excitation: &Excitation) -> Result<Solution<'m>> {
        self.solved = None;
        self.model.context.check_cancelled()?;
        self.check(excitation.position, &excitation.currents)?;
        self.model.load(&excitation.currents, excitation.magnets, &mut self.load);
        let iterations = self.newton.solve(excitation.position, &self.load)?;
        self.solved = Some(excitation.position);
        Ok(Solution::new(self.model, excitation.clone(), self.newton.potentials.clone(), iterations))
    }

    /// The exact rate of change of each phase's flux linkage at the last solution, while the position
    /// and the currents change at these rates. Rates in time give the EMF; a position rate of zero and
    /// a rate of 1 in one current give incremental inductances.
    ///
    /// # Errors
    /// If nothing has been solved, or there is not one finite rate for each phase.
    pub fn flux_slopes(&mut self, position_rate: f64, current_rates: &[f64]) -> Result<Vec<f64>> {
        self.position()?;
        self.check(position_rate, current_rates)?;
        self.model.load(current_rates, false, &mut self.load);
        if position_rate != 0.0 {
            self.newton.add_slope(-position_rate, &mut self.load);
        }
        self.newton.solve_tangent(&self.load, &mut self.slope)?;
        Ok(self.model.flux_linkages(&self.slope, current_rates))
    }

    /// The same for a change of the currents alone, to three or four digits. Their error is of the second order in the field's.
    pub(crate) fn rough_flux_slopes(&mut self, current_rates: &[f64]) -> Result<Vec<f64>> {
        self.slack_flux_slopes(20.0, 0.0, current_rates)
    }

    /// The same along a rotation, to the one digit that the prediction of the next position needs.
    pub(crate) fn guessed_flux_slopes(&mut self, current_rates: &[f64]) -> Result<Vec<f64>> {
        self.slack_flux_slopes(400.0, 1.0, current_rates)
    }

    fn slack_flux_slopes(&mut self, slack: f64, position_rate: f64, current_rates: &[f64]) -> Result<Vec<f64>> {
        let usual = self.newton.linear_tolerance;
        self.newton.linear_tolerance = slack * usual;
        let slopes = self.flux_slopes(position_rate, current_rates);
        self.newton.linear_tolerance = usual;
        slopes
    }

    /// The work done so far.
    pub fn counts(&self) -> Counts {
        self.newton.counts()
    }

    /// Stops each solve once its error is small against what the accuracy promises, and no later.
    pub(crate) fn set_tolerance(&mut self, tolerance: Tolerance) {
        self.newton.set_tolerance(tolerance);
    }

    /// The potentials from which the next solve starts.
    pub(crate) fn start(&mut self) -> &mut Buffer {
        &mut self.newton.potentials
    }

    /// Starts the next solve from the field of one of the model's trials, if one is near.
    pub(crate) fn start_from_trial(&mut self, excitation: &Excitation) {
        if let Some(start) = self.model.start_for(excitation) {
            self.newton.potentials.copy_from_slice(start);
        }
    }

    /// The field of one ampere in each phase, with the permeability frozen at the last solution. Such fields add up.
    pub(crate) fn frozen(&mut self) -> Result<Vec<Solution<'m>>> {
        let (position, phases) = (self.position()?, self.model.layout().winding.phases);
        let unit = |phase: usize| -> Vec<f64> { (0..phases).map(|other| f64::from(other == phase)).collect() };
        let mut fields = vec![self.model.vector(); phases];
        for (phase, load) in fields.iter_mut().enumerate() {
            self.model.load(&unit(phase), false, load);
        }
        self.newton.solve_frozen(&mut fields)?;
        let solution = |(phase, potentials)| {
            Solution::new(self.model, Excitation { position, currents: unit(phase), magnets: false }, potentials, 1)
        };
        Ok(fields.into_iter().enumerate().map(solution).collect())
    }

    /// The adjoint fields of the last solution: the torque's, then each phase's flux linkage's.
    /// Each is the Jacobian's inverse times that output's derivative to the potentials.
    pub(crate) fn adjoints(&mut self) -> Result<Vec<Buffer>> {
        self.position()?;
        self.newton.relinearise(Linearisation::Tangent)?;
        let (model, phases) = (self.model, self.model.layout().winding.phases);
        (0..=phases)
            .map(|output| {
                match output.checked_sub(1) {
                    Some(phase) => model.linkage_load(phase, &mut self.load),
                    None => self.newton.torque_load(&mut self.load),
                }
                let mut adjoint = model.vector();
                self.newton.solve_tangent(&self.load, &mut adjoint).map(|()| adjoint)
            })
            .collect()
    }

    fn position(&self) -> Result<f64> {
        self.solved.ok_or_else(|| Error::input(Place::default(), "there is no solution yet", "call `solve` first"))
    }

    fn check(&self, position: f64, currents: &[f64]) -> Result<()> {
        // Beyond this a position has too few digits left to place the rotor against the gap.
        const FARTHEST: f64 = 1e6;
        let phases = self.model.layout().winding.phases;
        if currents.len() != phases || !currents.iter().all(|current| current.is_finite()) {
            let cure = format!("give one finite number for each of the {phases} phases");
            return Err(Error::input(Place::named("currents"), format!("{currents:?} do not fit the winding"), cure));
        }
        if position.is_nan() || position.abs() > FARTHEST {
            let cure = format!("give an angle within {FARTHEST} radians of zero");
            return Err(Error::input(Place::named("position"), format!("{position} is out of range"), cure));
        }
        Ok(())
    }
}
