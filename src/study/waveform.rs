//! A periodic function of the rotor's position, held as its Fourier series.

use num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};
use std::cell::RefCell;
use std::f64::consts::TAU;

/// The sum of `Re(harmonics[k] exp(i k 2 pi x / period))`.
#[derive(Clone, Debug)]
pub(crate) struct Waveform {
    pub period: f64,
    pub harmonics: Vec<Complex64>,
}

/// The discrete Fourier transform in place, without scaling.
pub(crate) fn transform(values: &mut [Complex64], direction: FftDirection) {
    thread_local!(static PLANS: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new()));
    PLANS.with_borrow_mut(|plans| plans.plan_fft(values.len(), direction)).process(values);
}

impl Waveform {
    /// Through samples at even steps from 0, the period's end left out.
    pub fn through(period: f64, samples: impl IntoIterator<Item = f64>) -> Self {
        let mut harmonics: Vec<Complex64> = samples.into_iter().map(Complex64::from).collect();
        let count = harmonics.len();
        transform(&mut harmonics, FftDirection::Forward);
        harmonics.truncate(count / 2 + 1);
        for (order, harmonic) in harmonics.iter_mut().enumerate() {
            *harmonic *= if order == 0 || 2 * order == count { 1.0 } else { 2.0 } / count as f64;
        }
        Self { period, harmonics }
    }

    /// The values at `count` even steps from 0.
    pub fn sampled(&self, count: usize) -> Vec<f64> {
        let mut values = vec![Complex64::ZERO; count];
        self.harmonics.iter().enumerate().for_each(|(order, harmonic)| values[order % count] += harmonic);
        transform(&mut values, FftDirection::Inverse);
        values.iter().map(|value| value.re).collect()
    }

    /// Enough even steps to follow the highest harmonic closely.
    pub fn fine_steps(&self) -> usize {
        (16 * self.harmonics.len()).next_power_of_two()
    }

    pub fn mean(&self) -> f64 {
        self.harmonics[0].re
    }

    pub fn harmonic(&self, order: usize) -> Complex64 {
        self.harmonics.get(order).copied().unwrap_or_default()
    }

    /// The least and the greatest value, which lie between the samples.
    pub fn extremes(&self) -> [f64; 2] {
        let values = self.sampled(self.fine_steps());
        [-summit(&values.iter().map(|value| -value).collect::<Vec<_>>()), summit(&values)]
    }

    pub fn peak(&self) -> f64 {
        let [least, greatest] = self.extremes();
        greatest.max(-least)
    }

    pub fn peak_to_peak(&self) -> f64 {
        let [least, greatest] = self.extremes();
        greatest - least
    }

    /// The rms of all harmonics above the first, as a share of the first.
    pub fn distortion(&self) -> f64 {
        self.harmonics.iter().skip(2).map(Complex64::norm_sqr).sum::<f64>().sqrt() / self.harmonic(1).norm()
    }

    /// The summed amplitudes of the top `share` of the spectrum. It exceeds what the samples missed, as long
    /// as the spectrum falls.
    pub fn tail(&self, share: f64) -> f64 {
        let highest = self.harmonics.len() - 1;
        let first = ((1.0 - share) * highest as f64).ceil() as usize;
        self.harmonics[first.max(1).min(highest)..].iter().map(|harmonic| harmonic.norm()).sum()
    }

    /// Multiplies each harmonic by `factor` of its cycles per turn.
    #[must_use]
    pub fn filtered(mut self, factor: impl Fn(f64) -> Complex64) -> Self {
        let per_turn = TAU / self.period;
        self.harmonics.iter_mut().enumerate().for_each(|(order, c)| *c *= factor(order as f64 * per_turn));
        self
    }

    /// Adds `share` times a waveform of the same period.
    #[must_use]
    pub fn plus(mut self, share: f64, other: &Self) -> Self {
        self.harmonics.resize(self.harmonics.len().max(other.harmonics.len()), Complex64::ZERO);
        self.harmonics.iter_mut().zip(&other.harmonics).for_each(|(own, added)| *own += share * added);
        self
    }

    /// The mean of so many equal parts of the period.
    #[must_use]
    pub fn folded(self, parts: usize) -> Self {
        Self { period: self.period / parts as f64, harmonics: self.harmonics.into_iter().step_by(parts).collect() }
    }

    /// The sum of waveforms of one period, each times its share.
    pub fn mixed(waves: &[Self], shares: &[f64]) -> Self {
        let zero = Self::through(waves[0].period, [0.0]);
        waves.iter().zip(shares).fold(zero, |sum, (wave, &share)| sum.plus(share, wave))
    }

    /// Without the harmonics below `noise`, which are only rounding.
    #[must_use]
    pub fn cleaned(mut self, noise: f64) -> Self {
        for harmonic in self.harmonics.iter_mut().filter(|harmonic| harmonic.norm() < noise) {
            *harmonic = Complex64::ZERO;
        }
        self
    }

    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        self.filtered(|_| factor.into())
    }
}

/// The greatest value of a smooth periodic function, from the parabola through each high point and its neighbours.
pub(crate) fn summit(values: &[f64]) -> f64 {
    let count = values.len();
    let top = |index: usize| {
        let [before, here, after] = [count - 1, 0, 1].map(|step| values[(index + step) % count]);
        let bend = 2.0 * here - before - after;
        if here >= before.max(after) && bend > 0.0 { here + (after - before).powi(2) / (8.0 * bend) } else { here }
    };
    (0..count).map(top).fold(f64::NEG_INFINITY, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn peaks_between_the_samples_are_found() {
        // sin x + sin 2x / 2 peaks at 60 degrees, which five samples miss by 12.
        let samples = (0..5).map(|step| TAU * f64::from(step) / 5.0).map(|x| x.sin() + (2.0 * x).sin() / 2.0);
        let wave = Waveform::through(1.0, samples);
        assert!((wave.peak_to_peak() - 1.5 * 3_f64.sqrt()).abs() < 2e-4, "{}", wave.peak_to_peak());
        assert!((wave.distortion() - 0.5).abs() < 1e-12);
    }
}
