//! Exact derivatives to the permeability of each iron part, by adjoint solves.

use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::layout::Part;
use crate::solver::Model;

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
            let b = sample.br.hypot(sample.bt).max(1e-30);
            let (strength, slope) = iron.response(b);
            // H falls as 1 / s, but for the share of the flux that the insulation carries.
            let relief = sample.area * strength / b * (1.0 - insulation * slope);
            for (sum, adjoint) in sums.iter_mut().zip(&adjoints) {
                *sum += relief * (sample.br * adjoint[index].br + sample.bt * adjoint[index].bt);
            }
        }
        found.push(Derivative { part: *part, torque: sums.remove(0), flux_linkages: sums });
    }
    found.sort_by(|a, b| b.torque.abs().total_cmp(&a.torque.abs()));
    Ok(found)
}
