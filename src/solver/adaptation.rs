//! Builds models. A grid starts coarse, and is refined where trial solves find an error.
//!
//! A model is tried on a few solves of the study that it will serve, and then keeps its grid, so waveforms are smooth.

use super::backs::worth_shutting;
use super::examination::{Examination, examine};
use super::model::{Blueprint, too_large};
use super::settings::Demand;
use super::transfer::Transfer;
use super::trial::Trial;
use super::{Model, Settings};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::grid::{Grid, Mark};
use crate::layout::{Body, Layout};
use crate::machine::Machine;
use rayon::prelude::*;
use std::collections::BTreeSet;

const MOST_ROUNDS: usize = 12;
/// The share of its promise that an estimate may reach. That leaves room for a true error of three times the estimate,
/// and keeps the jump small where a slight change of the machine changes the grid.
const ALLOWED: f64 = 0.28;
/// Where all studies share one grid, a drawn body's is refined at this order at most.
const HIGHEST_TRIAL_ORDER: usize = 3;
/// The error falls by at least this much with each order above that.
const GAIN_OF_AN_ORDER: f64 = 3.0;

/// Makes models of one machine, each for the solves of one study.
pub(crate) struct Modeller {
    /// It has grids only where all studies share them.
    blueprint: Blueprint,
    pub context: Context,
}

impl Model {
    /// Builds a model that keeps the promise at any position and current. That takes as long as dozens of positions of a
    /// rotation: keep it for all solves.
    ///
    /// # Errors
    /// If a setting is out of range, or the problem would be larger than the stated limits.
    pub fn new(machine: &Machine, settings: impl Into<Settings>) -> Result<Self> {
        Self::in_context(machine, settings, &Context::default())
    }

    /// Like [`Model::new`]. All solves of this model report to `context`, and end when it is cancelled.
    pub fn in_context(machine: &Machine, settings: impl Into<Settings>, context: &Context) -> Result<Self> {
        let modeller = Modeller::new(machine, settings.into(), context)?;
        let is_tried = modeller.blueprint.settings.has_one_grid();
        let trials = if is_tried { Vec::new() } else { Trial::general(machine, modeller.layout()) };
        modeller.showing(&trials)
    }
}

impl Modeller {
    pub fn new(machine: &Machine, settings: Settings, context: &Context) -> Result<Self> {
        context.check_cancelled()?;
        machine.note_inputs(context);
        settings.check()?;
        let layout = Layout::new(machine);
        if settings.cells.is_some() && layout.stator().drawing.is_some() {
            let problem = "a drawn stator has no rows and columns of cells";
            return Err(Error::input(Place::option("cells"), problem, "use option `density` to refine its mesh"));
        }
        let is_shut = vec![false; layout.bodies.len()];
        let blueprint = Blueprint { machine: machine.clone(), layout, settings, order: 0, grids: Vec::new(), is_shut };
        let mut modeller = Self { blueprint, context: context.clone() };
        if settings.has_one_grid() {
            modeller.blueprint = modeller.shared_blueprint()?;
        }
        Ok(modeller)
    }

    pub fn machine(&self) -> &Machine {
        &self.blueprint.machine
    }

    pub fn layout(&self) -> &Layout {
        &self.blueprint.layout
    }

    pub fn settings(&self) -> Settings {
        self.blueprint.settings
    }

    fn has_drawing(&self) -> bool {
        self.layout().bodies.iter().any(|body| body.drawing.is_some())
    }

    /// A model that keeps the promise in these trials, and in solves like them.
    pub fn serving(&self, trials: &[Trial]) -> Result<Model> {
        self.build(trials.iter().map(Trial::demand).max().unwrap_or(Demand::TorqueUnderLoad), trials)
    }

    /// The same, with cells that are small enough for the field at any point.
    pub fn showing(&self, trials: &[Trial]) -> Result<Model> {
        self.build(Demand::FieldAnywhere, trials)
    }

    fn build(&self, demand: Demand, trials: &[Trial]) -> Result<Model> {
        let settings = self.settings();
        if !settings.has_one_grid() {
            return self.adapt(self.first_blueprint(demand)?, trials, ALLOWED * settings.leeway());
        }
        // A grid that all studies share changes only to save the promise.
        self.adapt(self.blueprint.clone(), trials, if settings.keeps_promise() { 1.0 } else { f64::INFINITY })
    }

    fn first_blueprint(&self, demand: Demand) -> Result<Blueprint> {
        let Blueprint { machine, layout, settings, .. } = &self.blueprint;
        let start = settings.start(demand, self.has_drawing());
        let grid = |(index, body): (usize, &Body)| {
            let refusal =
                || if body.drawing.is_some() { unmeshable(machine, body.kind.key()) } else { too_large(machine) };
            Grid::new(body, &self.blueprint.site(index), &start.rules).ok_or_else(refusal)
        };
        // Collected whole, so that the error is the first body's on any number of threads.
        let grids: Vec<Result<Grid>> = layout.bodies.par_iter().enumerate().map(grid).collect();
        let grids = grids.into_iter().collect::<Result<_>>()?;
        let mut blueprint = Blueprint { order: start.order, grids, ..self.blueprint.clone() };
        if demand != Demand::FieldAnywhere {
            blueprint.is_shut = worth_shutting(layout);
        }
        Ok(blueprint)
    }

    /// The rules of a polar grid are fine enough as they are, but those of a drawn body know too little of it.
    fn shared_blueprint(&self) -> Result<Blueprint> {
        let (first, settings) = (self.first_blueprint(Demand::FieldAnywhere)?, self.settings());
        if !self.has_drawing() {
            return Ok(first);
        }
        let (final_order, own) = (first.order, settings.accuracy.order());
        let order = own.min(HIGHEST_TRIAL_ORDER);
        let allowed = ALLOWED * settings.leeway() * GAIN_OF_AN_ORDER.powi((own - order) as i32);
        let model =
            self.adapt(Blueprint { order, ..first }, &Trial::general(self.machine(), self.layout()), allowed)?;
        Ok(Blueprint { order: final_order, ..model.blueprint })
    }

    /// Refines until each estimate is within the `allowed` share of its promise, or until a limit is met.
    fn adapt(&self, blueprint: Blueprint, trials: &[Trial], allowed: f64) -> Result<Model> {
        let (mut model, mut guesses) = (Model::of(blueprint, &self.context)?, Vec::new());
        if trials.is_empty() || model.stencil.order == 1 {
            return Ok(model);
        }
        for round in 1.. {
            let Examination { tried, marks, is_shut, breach } = examine(&model, trials, &guesses, allowed)?;
            model.tried = tried;
            let finer = if round < MOST_ROUNDS { self.refined(&model, &marks, is_shut)? } else { None };
            let Some(finer) = finer else {
                model.shortfall = breach.filter(|_| self.settings().keeps_promise()).map(shortfall);
                break;
            };
            if model.saturates() && model.tried.len() == trials.len() {
                let transfer = Transfer::new(&model, &finer);
                guesses = model.tried.iter().map(|tried| transfer.carry(&tried.potentials)).collect();
            } else {
                guesses.clear();
            }
            model = finer;
        }
        Ok(model)
    }

    /// `None` where nothing is marked or can be divided, or where the finer model would be too large.
    fn refined(&self, model: &Model, marks: &[BTreeSet<Mark>], is_shut: Vec<bool>) -> Result<Option<Model>> {
        if marks.iter().all(BTreeSet::is_empty) && is_shut == model.blueprint.is_shut {
            return Ok(None);
        }
        let refine = |(grid, marks): (&Grid, &BTreeSet<Mark>)| {
            if marks.is_empty() { Some(grid.clone()) } else { grid.refined(marks) }
        };
        let Some(grids) = model.blueprint.grids.par_iter().zip(marks).map(refine).collect() else { return Ok(None) };
        match Model::of(Blueprint { grids, is_shut, ..model.blueprint.clone() }, &self.context) {
            Err(Error::Input { .. }) => Ok(None),
            finer => Ok(Some(finer?).filter(|finer| finer.unknowns() != model.unknowns())),
        }
    }
}

fn shortfall((figure, ratio): (&str, f64)) -> String {
    format!(
        "the grid reached its limits, and the error of the {figure} is estimated at {ratio:.1} times what the accuracy promises"
    )
}

fn unmeshable(machine: &Machine, body: &str) -> Error {
    Error::input(
        Place::named(&machine.name),
        format!("the drawing of [{body}] is too intricate to mesh"),
        "draw arcs as arcs, widen or close the finest details, and give a `repeat` that divides the slots or poles",
    )
}
