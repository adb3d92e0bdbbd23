//! A plot and the table of its values, from one description.

use crate::report::{Chart, Table};
use crate::study::waveform::Waveform;
use num_integer::gcd;

/// What an axis shows: its label, the stem of its columns' names, and the unit that they end in.
#[derive(Clone, Copy)]
pub(super) struct Quantity(pub &'static str, pub &'static str, pub &'static str);

pub(super) const POSITION: Quantity = Quantity("Rotor position (deg)", "position", "_deg");
pub(super) const HARMONIC: Quantity = Quantity("Electrical harmonic", "harmonic", "");
pub(super) const CYCLES: Quantity = Quantity("Cycles per turn", "cycles_per_turn", "");

pub(super) struct Plate {
    /// Of its files.
    pub name: String,
    pub caption: String,
    pub title: String,
    axes: [Quantity; 2],
    across: Vec<f64>,
    series: Vec<(String, Vec<f64>)>,
    bars: bool,
    /// How many points are drawn. The table has them all.
    shown: usize,
    /// Of those, every so many.
    stride: usize,
    mark: Option<(&'static str, f64)>,
}

impl Plate {
    pub fn new(
        name: &str,
        title: &str,
        axes: [Quantity; 2],
        across: Vec<f64>,
        series: Vec<(String, Vec<f64>)>,
    ) -> Self {
        let (name, title, shown) = (name.into(), title.into(), across.len());
        Self { name, caption: String::new(), title, axes, across, series, bars: false, shown, stride: 1, mark: None }
    }

    /// Waveforms of one period, from its start to its end.
    pub fn waves(name: &str, title: &str, quantity: Quantity, waves: &[(String, Waveform)]) -> Self {
        let steps = Self::steps(waves.iter().map(|(_, wave)| wave));
        let series = waves.iter().map(|(name, wave)| (name.clone(), wave.sampled(steps))).collect();
        Self::periodic(name, title, [POSITION, quantity], waves[0].1.period, series)
    }

    /// Samples at even steps over a `period` in radians.
    pub fn periodic(
        name: &str,
        title: &str,
        axes: [Quantity; 2],
        period: f64,
        mut series: Vec<(String, Vec<f64>)>,
    ) -> Self {
        let steps = series[0].1.len();
        series.iter_mut().for_each(|(_, values)| values.push(values[0]));
        let degrees = |step: usize| (1e9 * period.to_degrees() * step as f64 / steps as f64).round() / 1e9;
        Self::new(name, title, axes, (0..=steps).map(degrees).collect(), series)
    }

    /// A multiple of 360 that gives the highest harmonic three points or more.
    pub fn steps<'a>(waves: impl Iterator<Item = &'a Waveform>) -> usize {
        waves.map(|wave| 3 * wave.harmonics.len()).fold(1, usize::max).next_multiple_of(360)
    }

    /// Amplitudes at multiples of `spacing`. The plot ends where they have become small.
    pub fn spectrum(
        name: &str,
        title: &str,
        axes: [Quantity; 2],
        spacing: f64,
        mut series: Vec<(String, Vec<f64>)>,
    ) -> Self {
        const MOST_BARS: usize = 70;
        let count = series.iter().map(|(_, amplitudes)| amplitudes.len()).fold(1, usize::max);
        series.iter_mut().for_each(|(_, amplitudes)| amplitudes.resize(count, 0.0));
        let highest = |index: usize| series.iter().map(|(_, amplitudes)| amplitudes[index]).fold(0.0, f64::max);
        let tallest = (0..count).map(highest).fold(0.0, f64::max);
        let last_above = |share: f64| (0..count).rfind(|&index| highest(index) > share * tallest).unwrap_or(0);
        // A machine that repeats has only the multiples of one order.
        let present = (0..count).filter(|&index| highest(index) > 1e-3 * tallest).map(|index| index + 1);
        let stride = if last_above(0.03) > MOST_BARS { present.fold(0, gcd).max(1) } else { 1 };
        let shown = last_above(0.03).clamp(13, MOST_BARS * stride).max(last_above(0.05)) + 1 + stride;
        let orders = (1..=count).map(|order| order as f64 * spacing).collect();
        Self { bars: true, shown, stride, ..Self::new(name, title, axes, orders, series) }
    }

    /// Draws only this share of the points.
    #[must_use]
    pub fn showing(self, share: f64) -> Self {
        Self { shown: (share * self.shown as f64).ceil() as usize, ..self }
    }

    #[must_use]
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// Adds a labelled upright line.
    #[must_use]
    pub fn marked(self, label: &'static str, across: f64) -> Self {
        Self { mark: Some((label, across)), ..self }
    }

    pub fn is_zero(&self) -> bool {
        self.series.iter().flat_map(|(_, values)| values).all(|&value| value == 0.0)
    }

    pub fn chart(&self) -> Chart {
        let start = Chart::new(&self.title, self.axes[0].0, self.axes[1].0);
        let start = self.mark.into_iter().fold(start, |chart, (label, across)| chart.mark(label, across));
        self.series.iter().fold(start, |chart, (name, values)| {
            let points = self.across.iter().copied().zip(values.iter().copied()).take(self.shown);
            let points = points.skip(self.stride - 1).step_by(self.stride);
            if self.bars { chart.bars(name, points) } else { chart.line(name, points) }
        })
    }

    pub fn table(&self) -> Table {
        let [Quantity(_, across, across_unit), Quantity(_, stem, unit)] = self.axes;
        let mut table = Table::default();
        table.column(format!("{across}{across_unit}"), self.across.iter().copied());
        for (name, values) in &self.series {
            let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            let name: String = words.map(|word| format!("_{}", word.to_lowercase())).collect();
            table.column(format!("{stem}{name}{unit}"), values.iter().copied());
        }
        table
    }
}

/// Of the harmonics from the first on.
pub(super) fn amplitudes(wave: &Waveform) -> Vec<f64> {
    wave.harmonics[1..].iter().map(|harmonic| harmonic.norm()).collect()
}
