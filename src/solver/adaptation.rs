//! Builds a model. The meshes of drawn bodies start coarse, and are refined where trial solves find an error.
//!
//! The trials follow from the geometry alone, so one model serves all positions and currents, and its waveforms are
//! smooth. They use a low order, which costs a fraction of the model's own and finds the same places.

use super::estimate::{self, Adjoint, OUTPUTS};
use super::model::{Blueprint, too_large};
use super::{Accuracy, Model, Newton, Settings};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::grid::{Side, Triangulation};
use crate::layout::Layout;
use crate::machine::{Drive, Excitation, Machine};
use crate::material::{MU0, Permeability};
use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

const MOST_ROUNDS: usize = 6;
/// The sides that hold this share of the error are divided in one round, at most.
const MOST_SHARE: f64 = 0.85;
/// Dividing a side removes about this share of its error.
const RELIEF: f64 = 0.65;
/// Of Newton's method in a trial: an estimate needs two digits.
const TOLERANCE: f64 = 2e-4;

/// As shares of a cogging period. With their mirror images, they lie evenly through it.
const IDLE_POSITIONS: [f64; 2] = [0.13, 0.37];
/// A load's rms amperes for each metre round the gap, its current angle in degrees, and its position as above.
/// The first is a usual rating, and the second saturates any steel.
const LOADS: [(f64, f64, f64); 2] = [(30e3, 20.0, 0.62), (150e3, 45.0, 0.9)];
/// Cogging that is less than this share of the usual torque is judged against that share.
const LEAST_COGGING: f64 = 0.004;
/// And torque against this share of what the flux linkage and the current could give.
const LEAST_TORQUE: f64 = 0.03;

impl Model {
    /// Builds the model, which takes longer than a position of a rotation: keep it for all solves.
    ///
    /// # Errors
    /// If a setting is out of range, or the problem would be larger than the stated limits.
    pub fn new(machine: &Machine, settings: impl Into<Settings>) -> Result<Self> {
        Self::in_context(machine, settings, &Context::default())
    }

    /// Like [`Model::new`]. All solves of this model report to `context`, and end when it is cancelled.
    pub fn in_context(machine: &Machine, settings: impl Into<Settings>, context: &Context) -> Result<Self> {
        context.check_cancelled()?;
        machine.note_inputs(context);
        let (settings, layout) = (settings.into(), Layout::new(machine));
        settings.rules()?;
        if settings.cells.is_some() && layout.stator().drawing.is_some() {
            let problem = "a drawn stator has no rows and columns of cells";
            return Err(Error::input(Place::option("cells"), problem, "use option `density` to refine its mesh"));
        }
        let mut blueprint = Blueprint { machine: machine.clone(), meshes: Vec::new(), layout, settings };
        for (index, body) in blueprint.layout.bodies.iter().enumerate() {
            let first = |drawing: &Arc<_>| {
                let mesh = Triangulation::new(body, drawing, &blueprint.site(index), settings.coarseness());
                mesh.map(Arc::new).ok_or_else(|| unmeshable(machine, body.kind.key()))
            };
            let mesh = body.drawing.as_ref().map(first).transpose()?;
            blueprint.meshes.push(mesh);
        }
        if blueprint.meshes.iter().any(Option::is_some) {
            adapt(&mut blueprint, context)?;
        }
        Self::of(blueprint, context)
    }
}

fn unmeshable(machine: &Machine, body: &str) -> Error {
    Error::input(
        Place::named(&machine.name),
        format!("the drawing of [{body}] is too intricate to mesh"),
        "draw arcs as arcs, widen or close the finest details, and give a `repeat` that divides the slots or poles",
    )
}

fn adapt(blueprint: &mut Blueprint, context: &Context) -> Result<()> {
    let (trials, settings) = (trials(blueprint), blueprint.settings);
    for _ in 0..MOST_ROUNDS {
        let trial_model = Model::of(Blueprint { settings: Accuracy::Draft.into(), ..blueprint.clone() }, context)?;
        let sides = worst_sides(&estimates(&trial_model, &trials, settings)?);
        if sides.is_empty() {
            break;
        }
        for (body, mesh) in blueprint.meshes.iter_mut().enumerate() {
            let mut own = sides.iter().filter(|(other, _)| *other == body).map(|&(_, side)| side).peekable();
            if let (Some(mesh), Some(_)) = (mesh, own.peek()) {
                *mesh = Arc::new(mesh.refined(own).ok_or_else(|| too_large(&blueprint.machine))?);
            }
        }
    }
    Ok(())
}

/// In an order in which each starts from one that is near. Without magnets, the flux linkage shows the slots' leakage.
fn trials(Blueprint { machine, layout, .. }: &Blueprint) -> Vec<Excitation> {
    let period = TAU / num_integer::lcm(machine.slots(), machine.poles) as f64;
    let conductors = (machine.slots() * layout.winding.layout.len()) as f64 * layout.winding.turns_per_path();
    let circumference = TAU * layout.gaps().map(|[inner, _]| inner).fold(0.0, f64::max);
    let idle = IDLE_POSITIONS.into_iter().filter(|_| machine.has_magnets()).map(|position| (0.0, 0.0, position));
    let saturates = layout.irons.iter().any(|(_, iron)| matches!(iron, Permeability::Curve(_)));
    let trial = |(loading, angle, position): (f64, f64, f64)| {
        Drive::sinusoidal(loading * circumference / conductors, angle.to_radians()).at(machine, position * period)
    };
    let currents_alone = machine.has_magnets().then(|| Excitation { magnets: false, ..trial(LOADS[0]) });
    let loads = LOADS.into_iter().take(if saturates { LOADS.len() } else { 1 });
    currents_alone.into_iter().chain(idle.chain(loads).map(trial)).collect()
}

/// The error of one output at each side of each body, as a share of what is allowed in all.
type Estimate = BTreeMap<(usize, Side), f64>;

/// What turns a side's estimate at the trials' order into its error at an accuracy's own.
#[derive(Clone, Copy)]
struct Weights {
    /// At a singular corner the error falls only as a power of the order, and the next order finds little of it.
    at_corner: f64,
    elsewhere: f64,
}

impl Weights {
    fn of(accuracy: Accuracy) -> Self {
        let (at_corner, elsewhere) = match accuracy {
            Accuracy::Draft => (5.0, 1.7),
            Accuracy::Standard => (1.6, 0.25),
            Accuracy::Fine => (0.75, 0.06),
        };
        Self { at_corner, elsewhere }
    }
}

/// What one trial found.
struct Finding {
    is_idle: bool,
    has_magnets: bool,
    torque: f64,
    /// The torque that its flux linkages and currents would give at right angles.
    most_torque: f64,
    /// In N m, and as a share of the flux linkages.
    errors: BTreeMap<(usize, Side), [f64; OUTPUTS]>,
}

fn estimates(model: &Model, trials: &[Excitation], settings: Settings) -> Result<Vec<Estimate>> {
    let mut newton = Newton::new(model);
    newton.stop_at(TOLERANCE, 0.0);
    let (mut findings, weights) = (Vec::new(), Weights::of(settings.accuracy));
    for trial in trials {
        model.context.check_cancelled()?;
        match examine(model, &mut newton, trial, weights) {
            // The user may never ask for such a load. If they do, their own solve says so.
            Err(Error::NotConverged { .. }) => {}
            finding => findings.push(finding?),
        }
    }
    let load_scale = |finding: &Finding| finding.torque.abs().max(LEAST_TORQUE * finding.most_torque);
    let usual_torque = findings.iter().find(|finding| !finding.is_idle && finding.has_magnets).map_or(0.0, load_scale);
    let idle_torques = findings.iter().filter(|finding| finding.is_idle).map(|finding| finding.torque.abs());
    let cogging = idle_torques.fold(LEAST_COGGING * usual_torque, f64::max);

    let allowed = settings.allowed_errors();
    let mut estimates = Vec::new();
    for finding in &findings {
        let torque = if finding.is_idle {
            allowed.cogging * cogging
        } else {
            allowed.torque * load_scale(finding).max(usual_torque)
        };
        for (output, limit) in [torque, allowed.flux_linkage].into_iter().enumerate().filter(|(_, limit)| *limit > 0.0)
        {
            estimates.push(finding.errors.iter().map(|(&side, errors)| (side, errors[output] / limit)).collect());
        }
    }
    Ok(estimates)
}

fn examine(model: &Model, newton: &mut Newton, trial: &Excitation, weights: Weights) -> Result<Finding> {
    let scale = model.layout().length * model.symmetry.copies as f64 / MU0;
    let mut load = model.vector();
    model.load(&trial.currents, trial.magnets, &mut load);
    newton.solve(trial.position, &load)?;
    let linkages = model.flux_linkages(&newton.potentials, &trial.currents);
    let square = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();

    // The torque is the gap energy's derivative to the position, which is quadratic in the potentials.
    load.fill(0.0);
    newton.add_slope(-scale, &mut load);
    let torque = load.dot(&newton.potentials) / 2.0;
    let mut of_torque = Adjoint { potentials: model.vector(), currents: vec![0.0; linkages.len()] };
    newton.solve_tangent(&load, &mut of_torque.potentials)?;

    let weight = scale / square(&linkages).max(1e-100);
    let mut of_flux =
        Adjoint { potentials: model.vector(), currents: linkages.iter().map(|linkage| weight * linkage).collect() };
    model.load(&of_flux.currents, false, &mut load);
    newton.solve_tangent(&load, &mut of_flux.potentials)?;

    let (adjoints, mut errors) = ([of_torque, of_flux], BTreeMap::new());
    for (body, (pitch, mesh)) in model.pitches.iter().zip(model.meshes()).enumerate() {
        let Some(mesh) = mesh else { continue };
        for (side, shares) in estimate::errors(model, (pitch, mesh), trial, &newton.potentials, &adjoints) {
            let weight = if mesh.ends_at_corner(side) { weights.at_corner } else { weights.elsewhere };
            let sums: &mut [f64; OUTPUTS] = errors.entry((body, mesh.original(side))).or_default();
            sums.iter_mut().zip(shares).for_each(|(sum, share)| *sum += weight * share.abs());
        }
    }
    let most_torque = (model.machine().poles / 2) as f64 * (square(&linkages) * square(&trial.currents)).sqrt();
    Ok(Finding { is_idle: square(&trial.currents) == 0.0, has_magnets: trial.magnets, torque, most_torque, errors })
}

/// The fewest sides whose division should bring each estimate within what is allowed.
fn worst_sides(estimates: &[Estimate]) -> Vec<(usize, Side)> {
    /// Of what is allowed: the aim lies below it, so that the next round is the last.
    const AIM: f64 = 0.8;
    let mut chosen = Vec::new();
    for estimate in estimates {
        let total: f64 = estimate.values().sum();
        let mut wanted = if total > 1.0 { ((total - AIM) / RELIEF).min(MOST_SHARE * total) } else { 0.0 };
        let mut sides: Vec<_> = estimate.iter().collect();
        sides.sort_by(|a, b| b.1.total_cmp(a.1));
        for (&side, error) in sides {
            if wanted <= 0.0 {
                break;
            }
            chosen.push(side);
            wanted -= error;
        }
    }
    chosen
}
