//! A machine's data sheet. Only what the wanted figures need is solved.

mod curves;
mod figures;
mod idle;
mod load;
mod losses;
mod pressure;
mod sampling;
mod sections;
mod signals;
mod skew;
mod snapshot;
mod stack;
mod verify;
mod waveform;

pub(crate) use crate::machine::Skew;
pub(crate) use curves::{Curves, TorquePoint};
pub(crate) use figures::{Figures, keys};
pub(crate) use idle::Idle;
pub(crate) use load::Load;
pub(crate) use pressure::PressureWave;
pub(crate) use snapshot::Snapshot;
pub(crate) use stack::{Force, line_voltage};
pub(crate) use verify::Verification;
pub(crate) use waveform::Waveform;

use crate::error::{Place, Result};
use crate::layout::Symmetry;
use crate::machine::{Circuit, Machine, Operation};
use crate::solver::Model;
use sampling::Sampler;
use stack::Stack;

/// A piece of work that some figures depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Need {
    Cogging,
    Idle,
    CurrentsForce,
    IdealIron,
    /// The run under load, in which all of the following are read.
    Load,
    Split,
    Apparent,
    Incremental,
    Sections,
    Losses,
    Magnets,
    Pressure,
}

/// The waveforms behind the figures. What was not needed is `None`.
pub(crate) struct Sheet<'m> {
    pub machine: &'m Machine,
    pub circuit: Circuit,
    pub operation: Operation,
    pub skew: Option<Skew>,
    pub cogging: Option<Waveform>,
    pub idle: Option<Idle>,
    pub load: Option<Load>,
    /// With the magnets' remanence set to zero.
    pub currents_force: Option<Force>,
    ideal_iron_torque: Option<f64>,
    pub warnings: Vec<String>,
}

/// The figures with the `wanted` [`keys`], in that order. A figure does not depend on which others are wanted.
pub(crate) fn figures(model: &Model, operation: &Operation, skew: Option<Skew>, wanted: &[&str]) -> Result<Figures> {
    Ok(Sheet::with(model, operation, skew, &figures::needs(wanted))?.figures(wanted))
}

impl<'m> Sheet<'m> {
    /// Everything that the figures need, and the radial pressure if that is wanted too.
    pub fn whole(model: &'m Model, operation: &Operation, skew: Option<Skew>, pressure: bool) -> Result<Self> {
        let mut needs = figures::needs(&keys().collect::<Vec<_>>());
        needs.extend(pressure.then_some(Need::Pressure));
        Self::with(model, operation, skew, &needs)
    }

    fn with(model: &'m Model, operation: &Operation, skew: Option<Skew>, needs: &[Need]) -> Result<Self> {
        let machine = model.machine();
        skew.map_or(Ok(()), |skew| {
            skew.check(machine.poles, |key| Place::named(format!("--{}", key.replace('_', "-"))))
        })?;
        let skew = skew.or(machine.skew);
        let sampler = Sampler::new(model);
        let wants = |need| needs.contains(&need);
        // Without currents, the run under load serves as the idle one, and its torque is the cogging.
        let shared = operation.current == 0.0 && wants(Need::Load);

        let without_currents = || -> Result<_> {
            let loaded = shared.then(|| load::idling(&sampler, needs)).transpose()?;
            let alone = (wants(Need::Idle) && !shared).then(|| idle::run(&sampler)).transpose()?;
            let run = loaded.or(alone);
            let cogging =
                (wants(Need::Cogging) || shared).then(|| idle::cogging(&sampler, run.as_ref())).transpose()?;
            let factor = |cycles| skew.map_or(1.0, |skew| skew.factor(cycles)).into();
            Ok((
                cogging.map(|wave| wave.filtered(factor).cleaned(sampler.torque_noise())),
                run.map(|run| Stack::uniform(skew, run)),
            ))
        };
        let with_currents =
            || (wants(Need::Load) && !shared).then(|| load::stack(&sampler, operation, skew, needs, true)).transpose();
        let comparisons = || -> Result<_> {
            let force = wants(Need::CurrentsForce).then(|| load::currents_force(&sampler, operation, skew));
            let ideal = wants(Need::IdealIron).then(|| curves::ideal_iron_torque(model, operation, skew));
            Ok((force.transpose()?, ideal.transpose()?.flatten()))
        };
        let (loaded, (idle, compared)) = rayon::join(with_currents, || rayon::join(without_currents, comparisons));
        let (loaded, (cogging, idle), (currents_force, ideal_iron_torque)) = (loaded?, idle?, compared?);

        let load = loaded.as_ref().or(idle.as_ref().filter(|_| shared));
        let load = load.map(|stack| Load::new(&sampler, operation, stack, needs, cogging.as_ref().filter(|_| shared)));
        Ok(Self {
            machine,
            circuit: machine.circuit(),
            operation: operation.clone(),
            skew,
            cogging,
            idle: idle.map(|stack| Idle::new(machine, &stack)),
            load,
            currents_force,
            ideal_iron_torque,
            warnings: sampler.warnings(),
        })
    }
}

/// Whether the rotor can be pulled to one side. Where a sector repeats, the pulls cancel.
pub(crate) fn is_lopsided(machine: &Machine) -> bool {
    Symmetry::of(machine).copies == 1
}
