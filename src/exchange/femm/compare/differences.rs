//! Pairs of results, and measures of how they differ.

use num_complex::Complex64;
use serde_json::Value as Json;
use std::f64::consts::TAU;

/// What one file gave. Every pair is ours, then the file's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Comparison {
    pub file: std::path::PathBuf,
    /// `solution`, `plot` or `table`.
    pub kind: &'static str,
    /// What was found or assumed, in words, by label.
    pub findings: Vec<(&'static str, String)>,
    /// The same for programs.
    pub facts: serde_json::Map<String, Json>,
    pub values: Vec<Value>,
    pub waves: Vec<Wave>,
    pub warnings: Vec<String>,
    /// Whether the currents are the file's.
    pub has_own_currents: bool,
}

/// A name for people, a name for programs, and a unit for each.
#[derive(Clone, Debug)]
pub(crate) struct Title {
    pub name: String,
    pub key: String,
    pub unit: &'static str,
}

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub title: Title,
    pub pair: [f64; 2],
    /// What the difference is a share of.
    pub scale: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Wave {
    pub title: Title,
    /// `Angle` or `Position`.
    pub along: &'static str,
    /// In radians.
    pub angles: Vec<f64>,
    pub pair: [Vec<f64>; 2],
    /// What the rms difference is a share of.
    pub scale: f64,
    /// The strongest: cycles per revolution, and the two amplitudes.
    pub harmonics: Vec<(f64, [f64; 2])>,
}

pub(super) fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(super) fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0_u32), |(sum, count), value| (sum + value * value, count + 1));
    (sum / f64::from(count.max(1))).sqrt()
}

/// Numbers for a message, to four significant digits of the largest.
pub(super) fn listed(values: &[f64]) -> String {
    let largest = peak(values).max(1e-9);
    let decimals = (3.0 - largest.log10().floor()).clamp(0.0, 9.0) as i32;
    let scale = 10_f64.powi(decimals);
    values.iter().map(|value| ((value * scale).round() / scale + 0.0).to_string()).collect::<Vec<_>>().join(", ")
}

/// Zero over zero is no difference, and anything else over zero is a whole one.
fn share(difference: f64, scale: f64) -> f64 {
    if scale > 0.0 { difference / scale } else { f64::from(u8::from(difference > 1e-12)) }
}

impl Title {
    pub(super) fn new(name: impl Into<String>, key: impl Into<String>, unit: &'static str) -> Self {
        Self { name: name.into(), key: key.into(), unit }
    }

    /// The unit as keys and columns end in it.
    pub fn suffix(&self) -> String {
        self.unit.to_lowercase().replace(' ', "").replace('/', "_per_")
    }
}

impl Comparison {
    pub(super) fn new(kind: &'static str) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(super) fn find(&mut self, label: &'static str, text: impl Into<String>) -> &mut Self {
        self.findings.push((label, text.into()));
        self
    }

    pub(super) fn fact(&mut self, key: &str, value: impl Into<Json>) -> &mut Self {
        self.facts.insert(key.into(), value.into());
        self
    }

    /// The name of each quantity, and its difference as a share of its scale.
    pub fn shares(&self) -> impl Iterator<Item = (&str, f64)> {
        let values = self.values.iter().map(|value| (value.title.name.as_str(), value.share()));
        values.chain(self.waves.iter().map(|wave| (wave.title.name.as_str(), wave.share())))
    }
}

impl Value {
    pub fn share(&self) -> f64 {
        share((self.pair[0] - self.pair[1]).abs(), self.scale)
    }
}

impl Wave {
    pub(super) fn new(title: Title, along: &'static str, angles: Vec<f64>, pair: [Vec<f64>; 2]) -> Self {
        Self { title, along, angles, scale: peak(&pair[1]), pair, harmonics: Vec::new() }
    }

    fn differences(&self) -> impl Iterator<Item = f64> {
        self.pair[0].iter().zip(&self.pair[1]).map(|(ours, theirs)| ours - theirs)
    }

    pub fn rms_difference(&self) -> f64 {
        rms(self.differences())
    }

    pub fn largest_difference(&self) -> f64 {
        self.differences().fold(0.0, |most, difference| difference.abs().max(most))
    }

    pub fn share(&self) -> f64 {
        share(self.rms_difference(), self.scale)
    }

    pub fn peaks(&self) -> [f64; 2] {
        [0, 1].map(|side| peak(&self.pair[side]))
    }

    pub fn means(&self) -> [f64; 2] {
        [0, 1].map(|side| mean(&self.pair[side]))
    }

    /// Adds the harmonics, if even samples cover whole `period`s. With `reverses`, each period is the last one negated.
    pub(super) fn with_harmonics(mut self, period: f64, reverses: bool) -> Self {
        const SHOWN: usize = 8;
        const MOST_ORDERS: usize = 1000;
        let [first, .., last] = self.angles[..] else { return self };
        let step = (last - first) / (self.angles.len() - 1) as f64;
        let is_even =
            self.angles.iter().enumerate().all(|(i, a)| (a - first - i as f64 * step).abs() < 0.05 * step.abs());
        let periods = (1.002 * step.abs() * self.angles.len() as f64 / period).floor();
        let (span, count) = (periods * period, (periods * period / step.abs()).round());
        if !is_even || periods < 1.0 || count < 4.0 || (count * step.abs() / span - 1.0).abs() > 5e-3 {
            return self;
        }
        let count = (count as usize).min(self.angles.len());
        let lowest = if reverses && periods % 2.0 == 1.0 { 0.5 } else { 0.0 };
        let amplitude = |values: &[f64], cycles: f64| {
            let turn = Complex64::cis(TAU * cycles / count as f64);
            let sum = values[..count].iter().fold(Complex64::ZERO, |sum, &value| sum * turn + value);
            sum.norm() / count as f64 * if cycles == 0.0 { 1.0 } else { 2.0 }
        };
        let cycles = (0..(count / 2).min(MOST_ORDERS)).map(|index| index as f64 + lowest);
        let harmonic = |cycles: f64| {
            ((1e3 * cycles * TAU / span).round() / 1e3, [0, 1].map(|side| amplitude(&self.pair[side], cycles)))
        };
        let mut harmonics: Vec<(f64, [f64; 2])> = cycles.map(harmonic).collect();
        harmonics.sort_by(|a, b| peak(&b.1).total_cmp(&peak(&a.1)));
        let floor = 1e-4 * peak(&harmonics[0].1);
        harmonics.truncate(SHOWN);
        harmonics.retain(|harmonic| peak(&harmonic.1) > floor);
        harmonics.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.harmonics = harmonics;
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_reversing_pole_with_both_ends_gives_its_odd_harmonics() {
        let angles: Vec<f64> = (0..=90).map(|degree| f64::from(degree).to_radians()).collect();
        let wave = |third: f64| angles.iter().map(|a| (2.0 * a + 0.3).cos() + third * (6.0 * a).sin()).collect();
        let found = Wave::new(Title::new("", "", "T"), "Angle", angles.clone(), [wave(0.2), wave(0.1)]);
        let [(2.0, first), (6.0, third)] = found.with_harmonics(TAU / 4.0, true).harmonics[..] else { panic!() };
        assert!([first[0] - 1.0, third[0] - 0.2, third[1] - 0.1].iter().all(|error| error.abs() < 1e-9));
    }
}
