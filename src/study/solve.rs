//! One rotor position.

use super::options::{SolveOptions, SolvedPoint};
use crate::context::Context;
use crate::error::Result;
use crate::field::GapField;
use crate::machine::Machine;
use crate::solver::{Model, Modeller};
use serde::Serialize;

/// The torque, force, flux linkages and gap field at one position.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solved {
    #[serde(skip)]
    pub(crate) name: String,
    /// The rotor's angle.
    pub position_deg: f64,
    /// On the rotor, counter-clockwise.
    pub torque_nm: f64,
    /// On the rotor, as x and y in the stator's frame.
    pub force_n: [f64; 2],
    /// Of each phase.
    pub flux_linkage_wb: Vec<f64>,
    /// Of each phase, at this instant.
    pub phase_currents_a: Vec<f64>,
    /// The inner gap first.
    pub gaps: Vec<GapSamples>,
    /// Absent at order 1, which has no estimate.
    pub estimated_errors: Option<EstimatedErrors>,
    /// The size of the problem, and the work that it took.
    pub solver: Effort,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
}

/// How far the grid may have put a solution from the exact one. The true error is seldom three times as large.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct EstimatedErrors {
    /// Of the torque.
    pub torque_nm: f64,
    /// Of any phase's flux linkage.
    pub flux_linkage_wb: f64,
}

impl EstimatedErrors {
    pub(super) fn of(model: &Model) -> Option<Self> {
        model.errors().map(|errors| Self { torque_nm: errors.torque, flux_linkage_wb: errors.flux_linkage })
    }
}

/// The flux density in the middle of a gap, at 0, 1 ... 359 degrees.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GapSamples {
    /// The gap's mean radius.
    pub radius_mm: f64,
    /// Outward.
    pub br_t: Vec<f64>,
    /// Counter-clockwise.
    pub bt_t: Vec<f64>,
}

/// The size of a problem, and the work that it took.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Effort {
    /// The unknown potentials.
    pub unknowns: usize,
    /// The steps of Newton's method.
    pub newton_iterations: usize,
    /// Of the Jacobian.
    pub factorisations: usize,
    /// How often the solved sector fits the circle.
    pub sectors: usize,
}

/// Solves one position.
///
/// ```
/// use fluxgap::study::{SolveOptions, solve};
/// use fluxgap::{Context, Machine};
///
/// let mut options = SolveOptions::default();
/// options.position = Some(10.0);
/// options.sources.operating.current = Some(56.4);
/// options.sources.operating.current_angle = Some(30.0);
/// let solved = solve(&Machine::read("machines/servo-12s10p.toml")?, &options, &Context::default())?;
/// assert!((solved.torque_nm - 23.33).abs() < 0.07);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn solve(machine: &Machine, options: &SolveOptions, context: &Context) -> Result<Solved> {
    let model = Modeller::new(machine, options.settings, context)?.serving(&[options.trial(machine)?])?;
    let SolvedPoint { solver, solution, operation, warnings } = options.solve(&model)?;
    let sample = |gap: GapField| {
        let (br_t, bt_t) = gap.sample(360);
        GapSamples { radius_mm: gap.radius * 1e3, br_t, bt_t }
    };
    Ok(Solved {
        name: machine.name().into(),
        position_deg: options.position(machine),
        torque_nm: solution.torque(),
        force_n: solution.force(),
        flux_linkage_wb: solution.flux_linkages(),
        phase_currents_a: solution.excitation().currents.clone(),
        gaps: solution.gaps().map(sample).collect(),
        estimated_errors: EstimatedErrors::of(&model),
        solver: Effort {
            unknowns: model.unknowns(),
            newton_iterations: solution.iterations(),
            factorisations: solver.counts().factorisations,
            sectors: model.symmetry.copies,
        },
        notes: operation.current_note().into_iter().chain(machine.slice_note()).collect(),
        warnings,
    })
}
