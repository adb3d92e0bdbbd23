//! The machine at its operating point.

use super::pressure::{self, PressureWave};
use super::sampling::{Plan, Run, Sampler};
use super::sections::{self, Sections};
use super::signals::{Probes, Signals};
use super::skew::Slices;
use super::stack::{Force, Stack};
use super::waveform::Waveform;
use super::{Need, idle};
use crate::error::Result;
use crate::field::{IronSample, Solution};
use crate::layout::Part;
use crate::machine::Skew;
use crate::machine::{Machine, Operation};
use crate::study::demagnetisation::{Demagnetisation, Probe};
use crate::study::losses::{Terms, has_coefficients, resistance};
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_2, TAU};

/// Waveforms over an electrical period. What was not needed is `None` or empty.
pub(crate) struct Load {
    pub torque: Waveform,
    pub force: Force,
    pub currents: Vec<Waveform>,
    /// From the star point to each terminal.
    pub voltages: Vec<Waveform>,
    pub split: Option<Split>,
    pub apparent: Option<Inductances>,
    pub incremental: Option<Inductances>,
    /// The highest mean over a section of each iron part, or 0 where the machine has no such part.
    pub(super) flux_densities: [f64; 5],
    pub pressure: Vec<PressureWave>,
    /// At the operating speed, for each part that has loss coefficients.
    pub iron_losses: Vec<(Part, Terms)>,
    /// For each rotor.
    pub magnets: Vec<Demagnetisation>,
}

/// At the permeability of the loaded machine, so that the three add up to its torque.
pub(crate) struct Split {
    /// Of the magnets alone.
    pub cogging: Waveform,
    /// Between the magnets and the currents.
    pub magnet: Waveform,
    /// Of the currents alone.
    pub reluctance: Waveform,
}

pub(crate) struct Inductances {
    /// Means over the position.
    pub dq: [f64; 2],
    /// From the first phase to each phase, itself included.
    pub first_row: Vec<Waveform>,
}

/// What is read at the solved positions only, because symmetry would add nothing to it.
#[derive(Default)]
pub(super) struct Reading {
    flux_densities: [f64; 5],
    pub iron: Vec<IronSample>,
    pub magnets: Option<Probe>,
}

impl Load {
    /// Without currents the torque is the `cogging`, which has finer steps of its own.
    pub(super) fn new(
        sampler: &Sampler,
        operation: &Operation,
        stack: &Stack<Reading>,
        needs: &[Need],
        cogging: Option<&Waveform>,
    ) -> Self {
        let machine = sampler.machine();
        let noise = sampler.torque_noise();
        let torque = cogging.cloned().unwrap_or_else(|| stack.wave(|signals| signals.torque).cleaned(noise));
        let split = || {
            let lone = |index: usize| stack.wave(|signals| signals.lone_torques[index]).cleaned(noise);
            let (cogging, reluctance) = match cogging {
                Some(cogging) => (cogging.clone(), cogging.clone().scaled(0.0)),
                None => (lone(0), lone(1)),
            };
            Split {
                magnet: torque.clone().plus(-1.0, &cogging).plus(-1.0, &reluctance).cleaned(noise),
                cogging,
                reluctance,
            }
        };
        let currents = currents(machine, operation);
        let resistance = resistance(machine).ohms;
        let slopes = stack.phases(|signals| &signals.slopes).into_iter();
        let voltages =
            slopes.zip(&currents).map(|(slope, i)| slope.scaled(operation.speed).plus(resistance, i)).collect();
        let readings = || stack.slices.iter().flat_map(|slice| &slice.run.readings);
        let flux_densities =
            std::array::from_fn(|part| readings().map(|at| at.flux_densities[part]).fold(0.0, f64::max));
        sampler.warn(sections::beyond_steel(sampler.model, flux_densities));
        let wants = |need| needs.contains(&need);
        let magnets = super::losses::magnets(machine, stack);
        sampler.warn(magnets.iter().filter_map(Demagnetisation::warning));
        Self {
            iron_losses: super::losses::iron(machine, stack, operation.speed),
            magnets,
            split: wants(Need::Split).then(split),
            torque,
            force: stack.force(machine),
            currents,
            voltages,
            apparent: wants(Need::Apparent).then(|| Inductances::new(machine, stack, |at| &at.apparent)),
            incremental: wants(Need::Incremental).then(|| Inductances::new(machine, stack, |at| &at.incremental)),
            flux_densities,
            pressure: pressure::waves(stack),
        }
    }

    /// The active over the apparent power of the fundamentals.
    pub fn power_factor(&self) -> f64 {
        let powers = self.voltages.iter().zip(&self.currents).map(|(v, i)| v.harmonic(1) * i.harmonic(1).conj());
        let (active, apparent) = powers.fold((0.0, 0.0), |(p, s), power| (p + power.re, s + power.norm()));
        active / apparent
    }
}

impl Inductances {
    fn new(machine: &Machine, stack: &Stack<Reading>, matrix: impl Fn(&Signals) -> &[f64]) -> Self {
        let (pole_pairs, phases) = (machine.poles / 2, machine.winding.phases);
        let axes = machine.circuit().axes;
        let along = |lead: f64| {
            let energy = |signals: &Signals, position: f64| {
                let unit: Vec<f64> =
                    axes.iter().map(|axis| (pole_pairs as f64 * position + lead - axis).cos()).collect();
                let linked = |row: &[f64]| row.iter().zip(&unit).map(|(l, i)| l * i).sum::<f64>();
                matrix(signals).chunks(phases).zip(&unit).map(|(row, i)| linked(row) * i).sum()
            };
            stack.wave_at(energy).mean() * 2.0 / phases as f64
        };
        Self { dq: [0.0, FRAC_PI_2].map(along), first_row: stack.phases(matrix) }
    }
}

pub(super) fn highest_order(operation: &Operation) -> u32 {
    operation.harmonics.iter().map(|&(order, ..)| order).fold(1, u32::max)
}

pub(super) fn currents(machine: &Machine, operation: &Operation) -> Vec<Waveform> {
    let (period, steps) = (2.0 * TAU / machine.poles as f64, 2 * highest_order(operation) + 2);
    let drive = operation.drive();
    let at = |step| drive.at(machine, period * f64::from(step) / f64::from(steps)).currents;
    let samples: Vec<Vec<f64>> = (0..steps).map(at).collect();
    (0..machine.winding.phases).map(|phase| Waveform::through(period, samples.iter().map(|at| at[phase]))).collect()
}

fn probes(needs: &[Need]) -> Probes {
    let wants = |need| needs.contains(&need);
    Probes {
        split: wants(Need::Split),
        apparent: wants(Need::Apparent),
        incremental: wants(Need::Incremental),
        pressure: wants(Need::Pressure),
    }
}

fn reader<'m>(sampler: &Sampler<'m>, needs: &[Need]) -> impl Fn(&Solution) -> Result<Reading> + Sync + use<'m> {
    let machine = sampler.machine();
    let sections = needs.contains(&Need::Sections).then(|| Sections::new(sampler.model));
    let iron = needs.contains(&Need::Losses) && has_coefficients(machine);
    let magnets = needs.contains(&Need::Magnets);
    move |solution| {
        let mut reading =
            Reading { iron: if iron { solution.iron_samples() } else { Vec::new() }, ..Reading::default() };
        if magnets || sections.is_some() {
            let (field, position) = (solution.field()?, solution.excitation().position);
            reading.flux_densities = sections.as_ref().map_or([0.0; 5], |sections| sections.highest(&field, position));
            reading.magnets = magnets.then(|| Probe::of(machine, &field, position));
        }
        Ok(reading)
    }
}

/// The run at an operating point without currents. It has the idle run's steps, and reads them all.
pub(super) fn idling(sampler: &Sampler, needs: &[Need]) -> Result<Run<Reading>> {
    let plan = Plan { mirror: None, probes: Probes { split: false, ..probes(needs) }, ..idle::plan(sampler) };
    sampler.run(&idle::drive(), plan, reader(sampler, needs), |run| idle::is_resolved(sampler, run))
}

/// The operating point as a slice meets it that leads by `offset`.
pub(super) fn of_slice(machine: &Machine, operation: &Operation, offset: f64) -> Operation {
    Operation { current_angle: operation.current_angle - (machine.poles / 2) as f64 * offset, ..operation.clone() }
}

pub(super) fn stack(
    sampler: &Sampler,
    operation: &Operation,
    skew: Option<Skew>,
    needs: &[Need],
    magnets: bool,
) -> Result<Stack<Reading>> {
    /// Saturation moves with the current, which makes the ripple change this much faster from slice to slice.
    const SATURATED: u32 = 3;
    let (machine, order, read) = (sampler.machine(), highest_order(operation), reader(sampler, needs));
    let fastest = if sampler.model.saturates() { order.max(SATURATED) } else { order };
    let slices = Slices::new(skew, (machine.poles / 2) as f64 * f64::from(fastest));
    let resolved = |run: &Run<Reading>| resolves_torque(sampler, run) && run.resolves_slopes(2.0 * sampler.tolerance);
    let run = |&offset: &f64| {
        let drive = of_slice(machine, operation, offset).drive();
        let drive = if magnets { drive } else { drive.without_magnets() };
        sampler.run(&drive, sampler.plan(&drive, order, probes(needs)), &read, resolved)
    };
    // Collected whole, so that the error is the first slice's on any number of threads.
    let runs: Vec<_> = slices.offsets.par_iter().map(run).collect();
    Ok(Stack::new(&slices, runs.into_iter().collect::<Result<_>>()?))
}

/// The tail is held against the ripple, unless that is itself a small share of the torque.
pub(super) fn resolves_torque<T>(sampler: &Sampler, run: &Run<T>) -> bool {
    let torque = run.wave(|signals, _| signals.torque);
    let size = torque.peak_to_peak().max(0.02 * torque.mean().abs()).max(sampler.negligible_torque());
    torque.tail(0.25) <= 2.0 * sampler.tolerance * size
}

pub(super) fn currents_force(sampler: &Sampler, operation: &Operation, skew: Option<Skew>) -> Result<Force> {
    let machine = sampler.machine();
    if operation.current == 0.0 || !super::is_lopsided(machine) {
        return Ok(Force::zero(machine));
    }
    Ok(stack(sampler, operation, skew, &[], false)?.force(machine))
}
