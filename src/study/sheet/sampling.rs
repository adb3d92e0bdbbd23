//! Which positions are solved.
//!
//! Only one repeat of the machine is solved, and symmetry gives the rest of the electrical period. The steps start
//! as fine as the air gap demands, and are halved until the spectra have died away. Each halving keeps what is solved.

use super::signals::{Probes, Signals};
use crate::error::Result;
use crate::field::Solution;
use crate::machine::{Drive, Machine};
use crate::material::MU0;
use crate::solver::{Accuracy, Model};
use crate::study::losses;
use crate::study::repeat::{Repeat, cogging_order, electrical_periods};
use crate::study::rotation::rotate;
use crate::study::waveform::Waveform;
use num_complex::Complex64;
use num_integer::lcm;
use std::collections::BTreeSet;
use std::f64::consts::TAU;
use std::sync::{Mutex, PoisonError};

/// How often the steps may be halved.
pub(super) const HALVINGS: usize = 4;

/// Solves one model at chosen positions, and gathers the warnings.
pub(super) struct Sampler<'m> {
    pub model: &'m Model,
    /// The tail that a spectrum may have, as a share of the waveform's size.
    pub tolerance: f64,
    /// The cycles per turn that cross the narrowest gap, and the electrical harmonics that are always resolved.
    cycles: [f64; 2],
    warnings: Mutex<BTreeSet<String>>,
}

/// How one electrical period is covered.
pub(super) struct Plan {
    pub repeat: Repeat,
    /// With a mirror, `steps` is a multiple of the cogging periods in a repeat.
    pub mirror: Option<Repeat>,
    /// In one repeat, to begin with.
    pub steps: usize,
    pub probes: Probes,
}

/// Signals at even steps through the rotor's electrical periods, of which there is usually one.
pub(super) struct Run<T> {
    pub electrical_periods: usize,
    pub period: f64,
    pub signals: Vec<Signals>,
    pub repeat: Repeat,
    /// What else was read at the positions that were solved, in their order.
    pub readings: Vec<T>,
}

impl<T> Run<T> {
    /// The waveform of a value that depends on the signals and the position.
    pub fn wave(&self, value: impl Fn(&Signals, f64) -> f64) -> Waveform {
        let step = self.period / self.signals.len() as f64;
        Waveform::through(self.period, self.signals.iter().enumerate().map(|(i, at)| value(at, i as f64 * step)))
    }

    /// Whether the first phase's slope differs from one electrical period to the next by more than a share of its peak.
    fn has_subharmonics(&self, share: f64) -> bool {
        self.electrical_periods > 1 && {
            let slope = self.wave(|at, _| at.slopes[0]);
            let others = slope.harmonics.iter().enumerate().filter(|(order, _)| order % self.electrical_periods != 0);
            others.map(|(_, harmonic)| harmonic.norm()).sum::<f64>() > share * slope.peak()
        }
    }

    /// Whether no phase's slope has a tail above `tolerance` of the largest peak, or misses as much between the steps.
    pub fn resolves_slopes(&self, tolerance: f64) -> bool {
        let peak = self.signals.iter().flat_map(|at| &at.slopes).fold(0.0, |peak, slope| slope.abs().max(peak));
        (0..self.repeat.phases.len()).all(|phase| {
            let slope = self.wave(|at, _| at.slopes[phase]);
            // A spectrum can dip in its top quarter and rise again. The harmonics beyond it then fold back onto
            // the exact slopes and onto the series of the flux linkage in different ways.
            let derived = self.wave(|at, _| at.linkages[phase]).filtered(|cycles| Complex64::I * cycles);
            let missed: f64 = derived.plus(-1.0, &slope).harmonics.iter().map(|harmonic| harmonic.norm()).sum();
            slope.tail(0.25).max(missed) <= tolerance * peak
        })
    }
}

impl<'m> Sampler<'m> {
    pub fn new(model: &'m Model) -> Self {
        // Across a gap g at radius r, a harmonic of n cycles per turn falls by exp(-n g / r).
        let (decay, harmonics, tolerance) = match model.settings().accuracy {
            Accuracy::Draft => (2.0, 16.0, 0.03),
            Accuracy::Standard => (3.0, 24.0, 0.005),
            Accuracy::Fine => (4.0, 32.0, 0.0015),
        };
        let thinness = model.layout().gaps().map(|[inner, outer]| 1.0 / (outer / inner).ln()).fold(0.0, f64::max);
        Self { model, tolerance, cycles: [decay * thinness, harmonics], warnings: Mutex::default() }
    }

    pub fn machine(&self) -> &'m Machine {
        self.model.machine()
    }

    /// The first steps in an angle, for the gap's harmonics and for currents with harmonics up to `order`.
    pub fn steps(&self, angle: f64, order: u32) -> usize {
        let electrical = (self.cycles[1] + 2.0 * f64::from(order - 1)) * (self.machine().poles / 2) as f64;
        (2.0 * self.cycles[0].max(electrical) * angle / TAU - 1e-9).ceil() as usize
    }

    /// The first steps in a cogging period: a power of two, with room for three harmonics of a magnet's segments.
    pub fn cogging_steps(&self) -> usize {
        let across_gap = (2.0 * self.cycles[0] / cogging_order(self.machine()) as f64).ceil() as usize;
        let usual_periods = lcm(self.machine().slots(), self.machine().poles) / cogging_order(self.machine());
        across_gap.max(8 * self.segments().min(8) * usual_periods).next_power_of_two()
    }

    fn segments(&self) -> usize {
        let rotors = self.machine().inner_rotor.iter().chain(&self.machine().outer_rotor);
        rotors.filter_map(|rotor| rotor.form.polar()).map(|magnets| magnets.segments).fold(1, usize::max)
    }

    /// One repeat of a drive, without a mirror.
    pub fn plan(&self, drive: &Drive, order: u32, probes: Probes) -> Plan {
        let repeat = Repeat::of(self.machine(), drive);
        let steps = self.steps(repeat.angle, order).max(6 * (repeat.periods * self.segments()).min(4));
        let steps = steps.max(losses::positions(self.machine(), &repeat)).next_multiple_of(2);
        Plan { repeat, mirror: None, steps, probes }
    }

    /// A torque too small to be worth resolving: a sliver of what the magnets' stress would give as shear.
    pub fn negligible_torque(&self) -> f64 {
        let machine = self.machine();
        let rotors = machine.inner_rotor.iter().chain(&machine.outer_rotor);
        let stress = rotors
            .map(|rotor| rotor.material.as_ref().map_or(1.0, |material| material.remanence).powi(2) / MU0)
            .fold(0.0, f64::max);
        let moment: f64 = self.model.layout().gaps().map(|[inner, outer]| TAU * inner * outer * machine.length).sum();
        2e-5 * stress * moment
    }

    /// A torque that is only rounding.
    pub fn torque_noise(&self) -> f64 {
        1e-6 * self.negligible_torque()
    }

    pub fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
    }

    pub fn warn_unresolved(&self, what: &str) {
        self.warn([format!("{what} has detail finer than the steps that were solved, so its peaks may be low")]);
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    /// Solves a plan, and halves its steps until the run is `resolved`.
    pub fn run<T: Send>(
        &self,
        drive: &Drive,
        plan: Plan,
        read: impl Fn(&Solution) -> Result<T> + Sync,
        resolved: impl Fn(&Run<T>) -> bool,
    ) -> Result<Run<T>> {
        let Plan { repeat, mirror, mut steps, probes } = plan;
        let (count, slots) = (repeat.count(self.machine()), self.machine().stator.slots);
        let period = repeat.angle * count as f64;
        let mut run = Run {
            electrical_periods: electrical_periods(self.machine()),
            period,
            signals: Vec::new(),
            repeat: repeat.clone(),
            readings: Vec::new(),
        };
        let mut known: Vec<Option<Signals>> = vec![None; steps * count];
        let mut readings: Vec<Option<T>> = (0..steps).map(|_| None).collect();
        for halving in 0..=HALVINGS {
            let image = |step: usize| {
                mirror.as_ref().map(|mirror| (mirror.periods * steps / repeat.periods + steps * count - step, mirror))
            };
            let first_of_its_kind = |&step: &usize| image(step).is_none_or(|(image, _)| step <= image % steps);
            let missing: Vec<usize> =
                (0..steps).filter(|&step| known[step].is_none()).filter(first_of_its_kind).collect();
            let positions: Vec<f64> = missing.iter().map(|&step| repeat.angle * step as f64 / steps as f64).collect();
            let solved = rotate(self.model, drive, &positions, |solver, step| {
                self.warn(step.solution.warnings());
                Ok((Signals::read(self.model, solver, step, probes)?, read(&step.solution)?))
            })?;
            for (step, (signals, reading)) in missing.into_iter().zip(solved) {
                readings[step] = Some(reading);
                let mirrored = image(step).map(|(image, mirror)| (image, signals.moved(mirror, slots)));
                for (start, first) in [(step, signals)].into_iter().chain(mirrored) {
                    let orbit = std::iter::successors(Some(first), |signals| Some(signals.moved(&repeat, slots)));
                    for (turn, signals) in orbit.take(count).enumerate() {
                        known[(start + turn * steps) % (steps * count)].get_or_insert(signals);
                    }
                }
            }
            run.signals = known.into_iter().map(|at| at.expect("symmetry reaches every step")).collect();
            if run.has_subharmonics(self.tolerance) {
                self.warn(["the rotor's pole pairs differ, and the flux linkages and voltages leave out the subharmonics that this causes".into()]);
            }
            if resolved(&run) {
                break;
            } else if halving == HALVINGS {
                self.warn_unresolved("a waveform");
                break;
            }
            known = std::mem::take(&mut run.signals).into_iter().flat_map(|at| [Some(at), None]).collect();
            readings = readings.into_iter().flat_map(|reading| [reading, None]).collect();
            steps *= 2;
        }
        run.readings = readings.into_iter().flatten().collect();
        Ok(run)
    }
}
