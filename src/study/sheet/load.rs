//! The machine at its operating point.

use super::need::Need;
use super::pressure::{self, PressureWave};
use super::reading::{Reading, reader};
use super::sampling::{Plan, Run, Sampler};
use super::sections;
use super::signals::{Probes, Signals};
use super::stack::{Force, Stack, is_lopsided};
use super::terminals::{Ring, ring_voltages};
use super::{idle, losses};
use crate::error::Result;
use crate::layout::Part;
use crate::machine::Skew;
use crate::machine::{Machine, Operation};
use crate::study::demagnetisation::Demagnetisation;
use crate::study::losses::{Eddies, Terms};
use crate::study::repeat::Repeat;
use crate::study::slices::Slices;
use crate::study::waveform::Waveform;
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_2, TAU};

/// Waveforms over an electrical period; the torque and the force over several, where pole pairs differ. What was not needed is `None` or empty.
pub(crate) struct Load {
    pub torque: Waveform,
    pub force: Force,
    pub currents: Vec<Waveform>,
    /// Across each phase winding.
    pub voltages: Vec<Waveform>,
    /// The rms current round a delta.
    pub circulating_current: Option<f64>,
    pub split: Option<Split>,
    pub apparent: Option<Inductances>,
    pub incremental: Option<Inductances>,
    /// The highest mean over a section of each iron part, or 0 where the machine has no such part.
    pub(super) flux_densities: Vec<f64>,
    pub pressure: Vec<PressureWave>,
    /// At the operating speed, for each part that has loss coefficients.
    pub iron_losses: Vec<(Part, Terms)>,
    pub eddies: Eddies,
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
    /// The mean of each entry, row by row.
    pub matrix: Vec<f64>,
}

impl Load {
    /// Without currents the torque is the `cogging`, which has finer steps of its own.
    pub(super) fn new(
        sampler: &Sampler,
        operation: &Operation,
        resistance: f64,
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
        let has_incremental = !stack.slices[0].run.signals[0].incremental.is_empty();
        let incremental = has_incremental.then(|| Inductances::new(machine, stack, |at| &at.incremental));
        let end_turn_inductance = machine.winding.copper.end_turn_inductance.unwrap_or(0.0);
        let voltage = |(slope, current): (Waveform, &Waveform)| {
            let impedance = |cycles: f64| Complex64::new(resistance, cycles * operation.speed * end_turn_inductance);
            slope.scaled(operation.speed).plus(1.0, &current.clone().filtered(impedance))
        };
        let slopes = stack.phases(|signals| &signals.slopes);
        let mut voltages: Vec<Waveform> = slopes.into_iter().zip(&currents).map(voltage).collect();
        let (circuit, mut circulating_current) = (machine.circuit(), None);
        if circuit.is_delta() {
            let round = ring_voltages(&circuit, &voltages);
            circulating_current = incremental.as_ref().map(|inductances| {
                Ring { resistance, inductances: &inductances.matrix, end_turn_inductance }
                    .current(&round, operation.speed)
            });
            voltages = voltages.into_iter().zip(&round).map(|(own, round)| own.plus(-1.0, round)).collect();
        }
        let readings = || stack.slices.iter().flat_map(|slice| &slice.run.readings);
        let highest = |part: usize| {
            readings().filter_map(|at| at.flux_densities.get(part)).fold(0.0, |most: f64, &b| most.max(b))
        };
        let flux_densities: Vec<f64> = (0..Part::USUAL.len() + machine.named_parts.len()).map(highest).collect();
        sampler.warn(sections::beyond_steel(sampler.model, &flux_densities));
        let wants = |need| needs.contains(&need);
        let magnets = losses::magnets(sampler.model, stack);
        sampler.warn(magnets.iter().filter_map(Demagnetisation::warning));
        let eddies = losses::eddies(sampler.model, stack);
        sampler.warn(eddies.warnings(operation.speed));
        Self {
            eddies,
            circulating_current,
            iron_losses: losses::iron(machine, stack, operation.speed),
            magnets,
            split: wants(Need::Split).then(split),
            torque,
            force: stack.force(machine),
            currents,
            voltages,
            apparent: wants(Need::Apparent).then(|| Inductances::new(machine, stack, |at| &at.apparent)),
            incremental,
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
        let mean = |entry: usize| stack.wave(|signals| matrix(signals)[entry]).mean();
        let (dq, means) = ([0.0, FRAC_PI_2].map(along), (0..phases * phases).map(mean).collect());
        Self { dq, matrix: means, first_row: stack.phases(matrix) }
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

fn probes(machine: &Machine, needs: &[Need]) -> Probes {
    let wants = |need| needs.contains(&need);
    Probes {
        split: wants(Need::Split),
        apparent: wants(Need::Apparent),
        // The current that circulates in a delta is a loss, and meets these inductances.
        incremental: wants(Need::Incremental) || wants(Need::Losses) && machine.circuit().is_delta(),
        pressure: wants(Need::Pressure),
    }
}

/// The run at an operating point without currents. It has the idle run's steps, and reads them all.
pub(super) fn idling(sampler: &Sampler, needs: &[Need]) -> Result<Run<Reading>> {
    let plan = Plan {
        mirror: None,
        probes: Probes { split: false, ..probes(sampler.machine(), needs) },
        ..idle::plan(sampler)
    };
    let read = reader(sampler.model, &plan.repeat, needs);
    sampler.run(&idle::drive(), plan, read, |run| idle::is_resolved(sampler, run))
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
    let (machine, order) = (sampler.machine(), highest_order(operation));
    let read = reader(sampler.model, &Repeat::of(machine, &operation.drive()), needs);
    let fastest = if sampler.model.saturates() { order.max(SATURATED) } else { order };
    let slices = Slices::new(skew, (machine.poles / 2) as f64 * f64::from(fastest));
    let resolved = |run: &Run<Reading>| resolves_torque(sampler, run) && run.resolves_slopes(2.0 * sampler.tolerance);
    let run = |&offset: &f64| {
        let drive = of_slice(machine, operation, offset).drive();
        let drive = if magnets { drive } else { drive.without_magnets() };
        sampler.run(&drive, sampler.plan(&drive, order, probes(machine, needs)), &read, resolved)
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
    if operation.current == 0.0 || !is_lopsided(machine) {
        return Ok(Force::zero(machine));
    }
    Ok(stack(sampler, operation, skew, &[], false)?.force(machine))
}
