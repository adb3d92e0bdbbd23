//! The loss in one kilogram of steel, from one period of its flux density.

use super::terms::Terms;
use crate::material::LossCoefficients;
use num_complex::Complex64;
use rustfft::FftPlanner;
use std::f64::consts::{PI, TAU};

/// The series is resampled this much finer, to find its peaks.
const REFINEMENT: usize = 3;
/// The mean of |cos|^1.5.
const MEAN_OF_SINE_POWER: f64 = 0.556_417_894_449_382;

/// Scratch space for many waveforms.
pub(super) struct Analyser {
    planner: FftPlanner<f64>,
    fine: Vec<Complex64>,
    slope: Vec<Complex64>,
    scratch: Vec<Complex64>,
    turns: Vec<f64>,
}

impl Analyser {
    pub fn new() -> Self {
        Self { planner: FftPlanner::new(), fine: Vec::new(), slope: Vec::new(), scratch: Vec::new(), turns: Vec::new() }
    }

    /// The loss in W/kg at 1 rad/s. `wave` is Br + i Bt at even steps over a `period` in radians, and is used up.
    pub fn loss(&mut self, wave: &mut [Complex64], period: f64, steel: &LossCoefficients) -> Terms {
        self.refine(wave, period);
        let mean = |power: fn(f64) -> f64| {
            self.slope.iter().map(|slope| power(slope.norm_sqr())).sum::<f64>() / self.slope.len() as f64
        };
        let eddy = steel.eddy * mean(|square| square) / (2.0 * PI * PI);
        let excess =
            steel.excess * mean(|square| (square * square.sqrt()).sqrt()) / (TAU.powf(1.5) * MEAN_OF_SINE_POWER);

        // Along the locus's own axes, so that an alternating field loses the same in every direction.
        let major = Complex64::cis(-self.fine.iter().map(|b| b * b).sum::<Complex64>().arg() / 2.0);
        let loops: f64 = [major, major * Complex64::I].map(|axis| self.loops(axis, steel.exponent)).iter().sum();
        Terms { hysteresis: steel.hysteresis * loops / period, eddy, excess }
    }

    /// Fills `fine` with the wave less its mean, and `slope` with its derivative.
    fn refine(&mut self, wave: &mut [Complex64], period: f64) {
        let (count, fine) = (wave.len(), REFINEMENT * wave.len());
        let (forward, inverse) = (self.planner.plan_fft_forward(count), self.planner.plan_fft_inverse(fine));
        self.scratch.resize(forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len()), Complex64::ZERO);
        forward.process_with_scratch(wave, &mut self.scratch);
        for series in [&mut self.fine, &mut self.slope] {
            series.clear();
            series.resize(fine, Complex64::ZERO);
        }
        for order in 1..=count / 2 {
            let share = if 2 * order == count { 0.5 } else { 1.0 } / count as f64;
            for (from, to, sign) in [(order, order, 1.0), (count - order, fine - order, -1.0)] {
                self.fine[to] = share * wave[from];
                self.slope[to] = self.fine[to] * Complex64::new(0.0, sign * order as f64 * TAU / period);
            }
        }
        inverse.process_with_scratch(&mut self.fine, &mut self.scratch);
        inverse.process_with_scratch(&mut self.slope, &mut self.scratch);
    }

    /// The sum of amplitude^`exponent` over the major and minor loops along an axis, by rainflow counting.
    fn loops(&mut self, axis: Complex64, exponent: f64) -> f64 {
        let along = |b: &Complex64| (b * axis).re;
        let peak = (0..self.fine.len()).max_by(|&i, &j| along(&self.fine[i]).total_cmp(&along(&self.fine[j])));
        let peak = peak.unwrap_or(0);
        let mut sum = 0.0;
        self.turns.clear();
        // From the highest point back to it, every loop closes.
        for value in self.fine[peak..].iter().chain(&self.fine[..=peak]).map(along) {
            if matches!(self.turns[..], [.., before, last] if (last - before) * (value - last) >= 0.0) {
                self.turns.pop();
            }
            while let [.., before, last] = self.turns[..]
                && (value - last).abs() >= (last - before).abs()
            {
                sum += ((last - before).abs() / 2.0).powf(exponent);
                self.turns.truncate(self.turns.len() - 2);
            }
            self.turns.push(value);
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEEL: LossCoefficients =
        LossCoefficients { hysteresis: 0.02, exponent: 1.8, eddy: 5e-5, excess: 8e-4, density: 7650.0 };

    /// At 50 Hz.
    fn loss(wave: impl Fn(f64) -> Complex64) -> Terms {
        let mut wave: Vec<_> = (0..48).map(|i| wave(TAU * f64::from(i) / 48.0)).collect();
        Analyser::new().loss(&mut wave, TAU, &STEEL).at(TAU * 50.0)
    }

    #[track_caller]
    fn assert_close(found: f64, expected: f64) {
        assert!((found / expected - 1.0).abs() < 1e-3, "{found} is not {expected}");
    }

    #[test]
    fn a_sine_in_any_direction_and_with_any_bias_gives_the_three_terms() {
        let found = loss(|x| Complex64::from_polar(1.5 * (x + 0.3).sin(), 0.7) + 0.4);
        assert_close(found.hysteresis, 0.02 * 50.0 * 1.5_f64.powf(1.8));
        assert_close(found.eddy, 5e-5 * 75.0 * 75.0);
        assert_close(found.excess, 8e-4 * 75_f64.powf(1.5));
    }

    #[test]
    fn a_turning_field_counts_both_its_axes() {
        let found = loss(|x| Complex64::new(1.2 * x.cos(), 0.5 * x.sin()) * Complex64::cis(1.0));
        assert_close(found.hysteresis, 1.2_f64.powf(1.8) + 0.5_f64.powf(1.8));
        assert_close(found.eddy, 5e-5 * 2500.0 * (1.44 + 0.25));
    }

    #[test]
    fn a_third_harmonic_adds_two_minor_loops() {
        // sin x + sin(3 x) / 3 peaks at sqrt(8) / 3 and dips to 2 / 3 between its peaks.
        let found = loss(|x| (x.sin() + (3.0 * x).sin() / 3.0).into());
        let peak = 8_f64.sqrt() / 3.0;
        assert_close(found.hysteresis, peak.powf(1.8) + 2.0 * ((peak - 2.0 / 3.0) / 2.0).powf(1.8));
        assert_close(found.eddy, 5e-5 * 2500.0 * 2.0);
    }
}
