//! Exact derivatives to the permeability of each iron part, by adjoint solves.

use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::layout::Part;
use crate::machine::Drive;
use crate::material::Permeability;
use crate::solver::Model;
use crate::study::losses;
use crate::study::repeat::Repeat;
use crate::study::rotation::rotate;
use std::collections::BTreeMap;

/// To ln s, where the steel of one part has H(B) / s.
#[derive(Clone, Debug)]
pub(crate) struct Derivative {
    pub part: Part,
    pub torque: f64,
    pub flux_linkages: Vec<f64>,
}

/// For each part at the solver's last solution, that with the largest effect on the torque first.
pub(crate) fn derivatives(model: &Model, solver: &mut Solver, solution: &Solution) -> Result<Vec<Derivative>> {
    let samples = solution.iron_samples();
    let adjoints: Vec<_> = solver.adjoints()?.iter().map(|adjoint| solution.samples_of(adjoint)).collect();
    let mut found = Vec::new();
    for (part, iron) in &model.layout().irons {
        let insulation = 1.0 - part.iron(model.machine()).stacking_factor;
        let mut sums = vec![0.0; adjoints.len()];
        for (index, sample) in samples.iter().enumerate().filter(|(_, sample)| sample.part == *part) {
            let relief = sample.area * relief(iron, insulation, sample.br.hypot(sample.bt));
            for (sum, adjoint) in sums.iter_mut().zip(&adjoints) {
                *sum += relief * (sample.br * adjoint[index].br + sample.bt * adjoint[index].bt);
            }
        }
        found.push(Derivative { part: *part, torque: sums.remove(0), flux_linkages: sums });
    }
    found.sort_by(|a, b| b.torque.abs().total_cmp(&a.torque.abs()));
    Ok(found)
}

/// What multiplies the product of B and an adjoint's B, at a flux density `b`. H falls as 1 / s, but for the share of
/// the flux that the insulation carries.
pub(super) fn relief(iron: &Permeability, insulation: f64, b: f64) -> f64 {
    let b = b.max(1e-30);
    let (strength, slope) = iron.response(b);
    strength / b * (1.0 - insulation * slope)
}

/// Each part's derivative of the mean torque over a turn.
pub(super) fn of_mean_torque(model: &Model, drive: &Drive) -> Result<BTreeMap<Part, f64>> {
    let repeat = Repeat::of(model.machine(), drive);
    let count = (2 * losses::positions(model.machine(), &repeat)).max(4 * repeat.periods) + 1;
    let positions: Vec<f64> = (0..count).map(|step| repeat.angle * step as f64 / count as f64).collect();
    let steps = rotate(model, drive, &positions, |solver, step| derivatives(model, solver, &step.solution))?;
    let mut means = BTreeMap::new();
    for derivative in steps.into_iter().flatten() {
        *means.entry(derivative.part).or_default() += derivative.torque / count as f64;
    }
    Ok(means)
}
