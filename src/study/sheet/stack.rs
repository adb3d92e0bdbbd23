//! Runs of the slices along the shaft, added up to the waveforms of the whole machine.

use super::sampling::Run;
use super::signals::Signals;
use crate::layout::Symmetry;
use crate::machine::Machine;
use crate::machine::Skew;
use crate::study::slices::Slices;
use crate::study::waveform::{Waveform, summit};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Without skew, or where all slices carry the same currents, there is one run.
pub(super) struct Stack<T> {
    pub slices: Vec<Slice<T>>,
}

pub(super) struct Slice<T> {
    pub run: Run<T>,
    offset: f64,
    /// For each harmonic of the run.
    weights: Vec<Complex64>,
}

impl<T> Slice<T> {
    /// Its weight in a mean over time.
    pub fn share(&self) -> f64 {
        self.weights[0].re
    }

    /// Its weight in a harmonic, which runs backward if it is negative.
    pub fn weight(&self, order: isize) -> Complex64 {
        let weight = self.weights[order.unsigned_abs()];
        if order < 0 { weight.conj() } else { weight }
    }
}

impl<T> Stack<T> {
    pub fn new(slices: &Slices, runs: Vec<Run<T>>) -> Self {
        let slice = |(index, run): (usize, Run<T>)| {
            let weights = slices.weights(index, TAU / run.period, run.signals.len() / 2 + 1);
            Slice { run, offset: slices.offsets[index], weights }
        };
        Self { slices: runs.into_iter().enumerate().map(slice).collect() }
    }

    /// For currents that do not follow the rotor.
    pub fn uniform(skew: Option<Skew>, run: Run<T>) -> Self {
        Self::new(&Slices::new(skew, 0.0), vec![run])
    }

    /// The waveform of a value that depends on a slice's signals and on the position of the rotor's middle.
    pub fn wave_at(&self, value: impl Fn(&Signals, f64) -> f64) -> Waveform {
        let waves = self.slices.iter().map(|slice| {
            let mut wave = slice.run.wave(|signals, position| value(signals, position - slice.offset));
            wave.harmonics.iter_mut().zip(&slice.weights).for_each(|(harmonic, weight)| *harmonic *= weight);
            wave
        });
        waves.reduce(|sum, wave| sum.plus(1.0, &wave)).expect("a stack has a slice")
    }

    pub fn wave(&self, value: impl Fn(&Signals) -> f64) -> Waveform {
        self.wave_at(|signals, _| value(signals))
    }

    /// A waveform for each phase, over one electrical period.
    pub fn phases(&self, values: impl Fn(&Signals) -> &[f64]) -> Vec<Waveform> {
        let run = &self.slices[0].run;
        let wave = |phase: usize| self.wave(|signals| values(signals)[phase]).folded(run.electrical_periods);
        (0..run.repeat.phases.len()).map(wave).collect()
    }

    pub fn force(&self, machine: &Machine) -> Force {
        if !is_lopsided(machine) {
            return Force::zero(machine);
        }
        Force([self.wave(|signals| signals.force.re), self.wave(|signals| signals.force.im)])
    }
}

/// The x and y components of the force on the rotor.
pub(crate) struct Force(pub [Waveform; 2]);

impl Force {
    pub(super) fn zero(machine: &Machine) -> Self {
        Self([0, 1].map(|_| Waveform::through(2.0 * TAU / machine.poles as f64, [0.0])))
    }

    /// The magnitudes at `count` even steps.
    pub fn magnitudes(&self, count: usize) -> Vec<f64> {
        self.0[0].sampled(count).into_iter().zip(self.0[1].sampled(count)).map(|(x, y)| x.hypot(y)).collect()
    }

    pub fn peak(&self) -> f64 {
        summit(&self.magnitudes(self.0[0].fine_steps()))
    }
}

/// Whether the rotor can be pulled to one side. Where a sector repeats, the pulls cancel.
pub(crate) fn is_lopsided(machine: &Machine) -> bool {
    Symmetry::of(machine).copies == 1
}
