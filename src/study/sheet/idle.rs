//! The machine without currents: cogging, flux linkage and EMF.

use super::reading::Reading;
use super::sampling::{HALVINGS, Plan, Run, Sampler};
use super::signals::Probes;
use super::stack::{Force, Stack};
use crate::error::Result;
use crate::machine::{Drive, Machine};
use crate::study::repeat::{Repeat, cogging_order, is_mirrored};
use crate::study::rotation::rotate;
use crate::study::waveform::Waveform;
use std::f64::consts::TAU;

/// Waveforms over an electrical period, one for each phase.
pub(crate) struct Idle {
    pub linkages: Vec<Waveform>,
    /// The EMFs at 1 rad/s.
    pub slopes: Vec<Waveform>,
    pub force: Force,
    /// The amplitude of Br's working harmonic in the middle of the first gap.
    pub gap_fundamental: f64,
}

impl Idle {
    pub(super) fn new(machine: &Machine, stack: &Stack<Reading>) -> Self {
        Self {
            linkages: stack.phases(|signals| &signals.linkages),
            slopes: stack.phases(|signals| &signals.slopes),
            force: stack.force(machine),
            gap_fundamental: stack.wave(|signals| signals.gap_fundamental).mean(),
        }
    }
}

pub(super) fn run(sampler: &Sampler) -> Result<Run<Reading>> {
    sampler.run(&drive(), plan(sampler), |_| Ok(Reading::default()), |run| is_resolved(sampler, run))
}

pub(super) fn drive() -> Drive {
    Drive::sinusoidal(0.0, 0.0)
}

/// Steps that divide the cogging period by a power of two, so that the cogging torque can use them too.
pub(super) fn plan(sampler: &Sampler) -> Plan {
    /// Above this many, the EMF's steps are not made finer for the cogging's sake.
    const FEW_STEPS: usize = 64;
    let repeat = Repeat::of(sampler.machine(), &drive());
    let mut density = sampler.steps(repeat.angle, 1).div_ceil(repeat.periods).next_power_of_two();
    if repeat.periods * sampler.cogging_steps() <= FEW_STEPS {
        density = density.max(sampler.cogging_steps());
    }
    let mirror = Repeat::mirror(sampler.machine());
    Plan { steps: repeat.periods * density, repeat, mirror, probes: Probes::default() }
}

pub(super) fn is_resolved<T>(sampler: &Sampler, run: &Run<T>) -> bool {
    run.resolves_slopes(sampler.tolerance / 2.0)
}

/// One period of the cogging torque without skew, less what `idle` already holds. In a machine that is its own mirror
/// image it is odd, and half is solved.
pub(super) fn cogging<T>(sampler: &Sampler, idle: Option<&Run<T>>) -> Result<Waveform> {
    let machine = sampler.machine();
    let period = TAU / cogging_order(machine) as f64;
    if !machine.has_magnets() {
        return Ok(Waveform::through(period, [0.0; 2]));
    }
    let held = |step: usize, steps: usize| {
        let run = idle?;
        let own = (run.signals.len() as f64 * period / run.period).round() as usize;
        (step * own).is_multiple_of(steps).then(|| run.signals[step * own / steps].torque)
    };
    let (mut steps, is_odd) = (sampler.cogging_steps(), is_mirrored(machine));
    let mut torques: Vec<Option<f64>> = vec![None; if is_odd { steps / 2 } else { steps }];
    torques[0] = is_odd.then_some(0.0);
    let mut halvings = 0;
    loop {
        torques.iter_mut().enumerate().for_each(|(step, torque)| *torque = torque.or_else(|| held(step, steps)));
        let missing: Vec<usize> = (0..torques.len()).filter(|&step| torques[step].is_none()).collect();
        let positions: Vec<f64> = missing.iter().map(|&step| period * step as f64 / steps as f64).collect();
        let solved = rotate(sampler.model, &drive(), &positions, |_, step| {
            sampler.warn(step.solution.warnings());
            Ok(step.solution.torque())
        })?;
        missing.into_iter().zip(solved).for_each(|(step, torque)| torques[step] = Some(torque));
        let back = torques[1..].iter().flatten().rev().map(|torque| -torque);
        let mut wave =
            Waveform::through(period, torques.iter().flatten().copied().chain([0.0]).chain(back).take(steps));
        // Magnets alone do no work in a turn.
        wave.harmonics[0] = 0.0.into();
        // Segments can cancel all but every k-th harmonic. The top half holds one of those, whatever k is.
        if wave.tail(0.5) <= sampler.tolerance * wave.peak_to_peak().max(sampler.negligible_torque()) {
            return Ok(wave);
        } else if halvings == HALVINGS {
            sampler.warn_unresolved("the cogging torque");
            return Ok(wave);
        }
        torques = torques.into_iter().flat_map(|torque| [torque, None]).collect();
        (steps, halvings) = (2 * steps, halvings + 1);
    }
}
