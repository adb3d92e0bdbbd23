//! Solves the trials on one grid, and finds the edges that it should divide.

use super::estimate::{Estimator, Spot};
use super::model::Tried;
use super::scales::Finding;
use super::verdict::Verdict;
use super::{Model, Newton, Tolerance, Trial};
use crate::error::{Error, Result};
use crate::grid::Mark;
use crate::lanes::Buffer;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Of the adjoints, in the energy norm: an estimate needs one digit.
const ADJOINT_TOLERANCE: f64 = 0.01;

pub(super) struct Examination {
    pub tried: Vec<Tried>,
    /// For each body, the edges to divide, and whether its back may stay shut.
    pub marks: Vec<BTreeSet<Mark>>,
    pub is_shut: Vec<bool>,
    /// The figure that is furthest beyond its promise, and how many times that its error is.
    pub breach: Option<(&'static str, f64)>,
}

/// `guesses` are the trials' fields on the grid before, if there are any. An error may be the `allowed` share of its promise.
pub(super) fn examine(model: &Model, trials: &[Trial], guesses: &[Buffer], allowed: f64) -> Result<Examination> {
    let (estimator, settings) = (Estimator::new(model), model.settings());
    let starts: Vec<_> = trials.iter().enumerate().map(|(index, trial)| (trial, guesses.get(index))).collect();
    model.require_memory(trials.len().min(rayon::current_num_threads()))?;
    // Only trials without current lie near enough to start from each other.
    let chains = starts.par_chunk_by(|(first, _), (second, _)| first.is_idle() && second.is_idle());
    let chains: Vec<Result<Vec<Finding>>> = chains.map(|chain| solve_chain(model, &estimator, chain)).collect();
    let findings: Vec<Finding> = chains.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();

    let verdict = Verdict::new(model, &estimator.spots, &findings, settings.accuracy.promise());
    let (mut marks, mut is_shut) = (vec![BTreeSet::new(); model.pitches.len()], model.blueprint.is_shut.clone());
    for Spot { body, mark, .. } in verdict.worst_spots(allowed).into_iter().map(|spot| estimator.spots[spot]) {
        let is_uniform = settings.cells.is_some() && !model.layout().bodies[body].turns_with_rotor;
        marks[body].extend(mark.filter(|_| !is_uniform));
        is_shut[body] &= mark.is_some();
    }
    if findings.len() < trials.len() {
        // Nothing is known of the leak in a trial that failed.
        is_shut.fill(false);
    }
    let results = findings.into_iter().zip(&verdict.errors);
    let tried =
        results.map(|(Finding { trial, potentials, .. }, &errors)| Tried { trial: trial.clone(), potentials, errors });
    Ok(Examination { tried: tried.collect(), marks, is_shut, breach: verdict.breach() })
}

fn solve_chain<'t>(
    model: &Model,
    estimator: &Estimator,
    chain: &[(&'t Trial, Option<&Buffer>)],
) -> Result<Vec<Finding<'t>>> {
    let (mut newton, mut load, mut findings) = (Newton::new(model), model.vector(), Vec::new());
    for &(trial, guess) in chain {
        let excitation = &trial.excitation;
        newton.set_tolerance(if trial.is_idle() { Tolerance::Tight } else { Tolerance::Loose });
        newton.linear_tolerance = ADJOINT_TOLERANCE;
        model.load(&excitation.currents, excitation.magnets, &mut load);
        let mut solve = || {
            if let Some(guess) = guess {
                newton.start_near(excitation.position, &load, guess)?;
            }
            newton.solve(excitation.position, &load)?;
            estimator.surplus(&mut newton, trial)
        };
        let surplus = match solve() {
            // The study may never ask for such a load. If it does, its own solve says so.
            Err(Error::NotConverged { .. }) => continue,
            surplus => surplus?,
        };
        let linkages = model.flux_linkages(&newton.potentials, &excitation.currents);
        findings.push(Finding { trial, potentials: newton.potentials.clone(), linkages, surplus });
    }
    Ok(findings)
}
