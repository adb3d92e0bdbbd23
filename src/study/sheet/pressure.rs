//! The radial pressure in the air gap, as travelling waves.

use super::stack::Stack;
use crate::study::waveform::transform;
use num_complex::Complex64;
use rustfft::FftDirection;
use std::collections::BTreeMap;

/// Waves weaker than this share of the strongest are left out.
const WEAKEST: f64 = 1e-4;

/// `amplitude x cos(space x angle - time x electrical position + a phase)`, in the stator's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PressureWave {
    pub gap: usize,
    /// Negative for a wave that travels against the rotor.
    pub space: isize,
    pub time: usize,
    pub amplitude: f64,
}

/// The waves of the pressure's mean along the shaft, the strongest first.
pub(super) fn waves<T>(stack: &Stack<T>) -> Vec<PressureWave> {
    let mut sums: BTreeMap<(usize, isize, usize), Complex64> = BTreeMap::new();
    for slice in &stack.slices {
        let signals = &slice.run.signals;
        let count = signals.len() as isize;
        for (gap, orders) in signals[0].pressures.iter().enumerate() {
            for space in 0..orders.len() {
                let mut series: Vec<Complex64> = signals.iter().map(|at| at.pressures[gap][space]).collect();
                transform(&mut series, FftDirection::Forward);
                // A uniform pressure has no direction, so its two senses of rotation are one wave.
                let times = (1 - count) / 2..=if space == 0 { 0 } else { (count - 1) / 2 };
                for time in times.filter(|time| time.unsigned_abs() % slice.run.electrical_periods == 0) {
                    let both = if space == 0 && time != 0 { 2.0 } else { 1.0 };
                    let wave = series[time.rem_euclid(count) as usize] * slice.weight(time) * both / count as f64;
                    let signed = if time > 0 { -(space as isize) } else { space as isize };
                    *sums.entry((gap, signed, time.unsigned_abs() / slice.run.electrical_periods)).or_default() += wave;
                }
            }
        }
    }
    let wave = |((gap, space, time), sum): (_, Complex64)| PressureWave { gap, space, time, amplitude: sum.norm() };
    let mut waves: Vec<PressureWave> = sums.into_iter().map(wave).collect();
    waves.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    let strongest = waves.first().map_or(0.0, |wave| wave.amplitude);
    waves.retain(|wave| wave.amplitude > WEAKEST * strongest);
    waves
}
