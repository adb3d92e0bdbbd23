//! Solves what the wanted figures need, side by side.

use super::curves;
use super::idle::{self, Idle};
use super::load::{self, Load};
use super::models::Models;
use super::need::Need;
use super::sampling::Sampler;
use super::stack::{Force, Stack};
use crate::error::Result;
use crate::machine::{Circuit, Machine, Operation, Skew};
use crate::study::dq::{Averager, Detail, ShortCircuit, Surge, check_winding, dq_current};
use crate::study::losses::{Coils, left_out};
use crate::study::mass::Masses;
use crate::study::waveform::Waveform;
use std::collections::BTreeSet;

/// The waveforms behind the figures. What was not needed is `None`.
pub(crate) struct Sheet {
    pub machine: Machine,
    pub circuit: Circuit,
    pub coils: Coils,
    pub masses: Masses,
    pub operation: Operation,
    pub skew: Option<Skew>,
    pub cogging: Option<Waveform>,
    pub idle: Option<Idle>,
    pub load: Option<Load>,
    /// With the magnets' remanence set to zero.
    pub currents_force: Option<Force>,
    pub ideal_iron_torque: Option<f64>,
    pub short_circuit: Option<ShortCircuit>,
    pub surge: Option<Surge>,
    pub warnings: Vec<String>,
}

impl Sheet {
    pub(super) fn new(models: Models, operation: &Operation, skew: Option<Skew>, needs: &[Need]) -> Result<Self> {
        let Models { machine, layout, .. } = models;
        let (circuit, coils) = (machine.circuit(), Coils::of(machine, layout));
        let wants = |need| needs.contains(&need);
        // Without currents, the run under load serves as the idle one, and its torque is the cogging.
        let shared = operation.current == 0.0 && wants(Need::Load);
        let (idling, loading) = (models.idle.map(Sampler::new), models.loaded.map(Sampler::new));

        let without_currents = || -> Result<_> {
            let Some(sampler) = &idling else { return Ok((None, None)) };
            let loaded = shared.then(|| load::idling(sampler, needs)).transpose()?;
            let alone = (wants(Need::Idle) && !shared).then(|| idle::run(sampler)).transpose()?;
            let run = loaded.or(alone);
            let cogging = (wants(Need::Cogging) || shared).then(|| idle::cogging(sampler, run.as_ref())).transpose()?;
            let factor = |cycles| skew.map_or(1.0, |skew| skew.factor(cycles)).into();
            let cogging = cogging.map(|wave| wave.filtered(factor).cleaned(sampler.torque_noise()));
            Ok((cogging, run.map(|run| Stack::uniform(skew, run))))
        };
        let with_currents = || {
            let sampler = loading.as_ref().filter(|_| wants(Need::Load) && !shared);
            sampler.map(|sampler| load::stack(sampler, operation, skew, needs, true)).transpose()
        };
        let comparisons = || -> Result<_> {
            let Some(sampler) = &loading else { return Ok((None, None)) };
            let force = wants(Need::CurrentsForce).then(|| load::currents_force(sampler, operation, skew));
            let ideal = wants(Need::IdealIron).then(|| curves::ideal_iron_torque(sampler.model, operation, skew));
            Ok((force.transpose()?, ideal.transpose()?.flatten()))
        };
        let faults = || -> Result<_> {
            let is_wanted = (wants(Need::ShortCircuit) || wants(Need::Surge)) && check_winding(&circuit).is_ok();
            let Some(model) = models.loaded.filter(|_| is_wanted) else { return Ok((None, None)) };
            let averager = Averager::new(model, skew, Detail::Flux);
            let (before, speed) = (dq_current(operation.current, operation.current_angle), operation.speed);
            let steady = wants(Need::ShortCircuit).then(|| ShortCircuit::new(&averager, speed, coils.ohms));
            let surge = wants(Need::Surge).then(|| Surge::new(&averager, before, speed, coils.ohms));
            Ok((steady.transpose()?, surge.transpose()?))
        };
        let ((loaded, faults), (idle, compared)) =
            rayon::join(|| rayon::join(with_currents, faults), || rayon::join(without_currents, comparisons));
        let (loaded, (cogging, idle), (currents_force, ideal_iron_torque)) = (loaded?, idle?, compared?);
        let (short_circuit, surge) = faults?;

        let stack = loaded.as_ref().or(idle.as_ref().filter(|_| shared));
        let cogging_as_torque = cogging.as_ref().filter(|_| shared);
        let sampled = stack.zip(loading.as_ref());
        let load = sampled.map(|(stack, by)| Load::new(by, operation, coils.ohms, stack, needs, cogging_as_torque));
        let warnings: BTreeSet<String> = idling.iter().chain(&loading).flat_map(Sampler::warnings).collect();
        let mut warnings = Vec::from_iter(warnings);
        if let Some(surge) = &surge {
            let harm = surge.magnets.iter().filter_map(|magnets| magnets.warning());
            let new: Vec<_> =
                surge.warnings.iter().cloned().chain(harm).filter(|text| !warnings.contains(text)).collect();
            warnings.extend(new.iter().map(|text| format!("at the peak of a short circuit, {text}")));
        }
        Ok(Self {
            machine: machine.clone(),
            masses: Masses::of(machine, layout, &coils),
            circuit,
            coils,
            operation: operation.clone(),
            skew,
            cogging,
            idle: idle.map(|stack| Idle::new(machine, &stack)),
            load,
            currents_force,
            ideal_iron_torque,
            short_circuit,
            surge,
            warnings,
        })
    }

    /// What the figures assume and leave out.
    pub fn assumptions(&self) -> Vec<String> {
        let mut notes = vec![format!("Resistance: {}.", self.coils.basis), left_out(&self.machine)];
        if self.machine.winding.copper.end_turn_inductance.is_none() {
            notes.push("The end turns' inductance is estimated, and counts only in that between terminals.".into());
        }
        notes
    }

    pub(super) fn torque(&self) -> Option<f64> {
        Some(self.load.as_ref()?.torque.mean())
    }

    /// `None` where ideal iron would close the bridges of a drawn rotor, and leave no torque to compare.
    pub(super) fn torque_with_ideal_iron(&self) -> Option<f64> {
        const SHORTED: f64 = 0.5;
        let is_drawn = self.machine.rotors().any(|(_, rotor)| rotor.form.drawing().is_some());
        let is_shorted = |ideal: f64| is_drawn && self.torque().is_some_and(|real| ideal.abs() < SHORTED * real.abs());
        self.ideal_iron_torque.or(self.torque()).filter(|&ideal| !is_shorted(ideal))
    }
}
