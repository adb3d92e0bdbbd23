//! Axes with round ticks, and the frame that two of them make.

use super::colour::{Colour, FAINT, GREY, Scale};
use super::font::text_width;
use super::number::Notation;
use super::picture::{Align, Picture, Point, Raster, shortened};

pub(super) const LETTERS: f64 = 16.0;

/// A range of values. On a log axis, `ends` are logarithms.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    ends: [f64; 2],
    log: bool,
    /// Where there is one, ticks are whole multiples of it.
    pub unit: Option<f64>,
    /// What a tick of 1 stands for.
    prefix: f64,
}

impl Axis {
    /// Covers those of `values` that it can show, with a `margin` as a share of their span, but not across zero.
    pub fn covering(values: impl IntoIterator<Item = f64>, log: bool, margin: f64) -> Self {
        let shown = values.into_iter().map(|value| if log { value.log10() } else { value }).filter(|x| x.abs() < 1e300);
        let [low, high] = shown.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)]);
        let (size, span) = (low.abs().max(high.abs()), high - low);
        let ends = if low > high || size < 1e-300 {
            [-1.0, 1.0]
        } else if span <= 1e-6 * size {
            [low - 0.05 * size, high + 0.05 * size]
        } else {
            [(low, -margin), (high, margin)].map(|(end, more)| if end == 0.0 && !log { end } else { end + more * span })
        };
        Self { ends, log, unit: None, prefix: 1.0 }
    }

    /// Takes the prefix that keeps its numbers short, where the `label` ends in an SI unit such as `(N m)` or `(A rms)`.
    pub fn prefixed(self, label: &str) -> (Self, String) {
        const UNITS: [&str; 10] = ["A", "H", "J", "N", "Pa", "s", "T", "V", "W", "Wb"];
        let has_unit =
            |(_, unit): &(&str, &str)| unit.split([' ', ')']).next().is_some_and(|unit| UNITS.contains(&unit));
        let Some((name, unit)) = label.rsplit_once('(').filter(has_unit).filter(|_| !self.log) else {
            return (self, label.into());
        };
        let size = self.ends[0].abs().max(self.ends[1].abs());
        let choices = [
            (5e6, 1e6, "M"),
            (5e3, 1e3, "k"),
            (0.1, 1.0, ""),
            (5e-4, 1e-3, "m"),
            (1e-7, 1e-6, "µ"),
            (1e-10, 1e-9, "n"),
        ];
        let (_, prefix, letter) = choices.into_iter().find(|(least, ..)| size >= *least).unwrap_or((0.0, 1.0, ""));
        (Self { prefix, ..self }, format!("{name}({letter}{unit}"))
    }

    /// A value as the ticks write it, without zeros at its end.
    pub fn label(self, value: f64) -> String {
        let value = value / self.prefix;
        if value == 0.0 { "0".into() } else { Notation::for_size(value.abs(), 4).trimmed(&[value]).write(value) }
    }

    /// From 0 at the axis's start to 1 at its end. Not finite for a value that it cannot show.
    pub fn share(self, value: f64) -> f64 {
        (if self.log { value.log10() } else { value } - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    pub fn value(self, share: f64) -> f64 {
        let along = self.ends[0] + share * (self.ends[1] - self.ends[0]);
        if self.log { 10_f64.powf(along) } else { along }
    }

    /// At most about `most` round values, with their labels.
    pub fn ticks(self, most: usize) -> Vec<(f64, String)> {
        let [low, high] = [self.value(0.0), self.value(1.0)];
        let decades = self.ends[1] - self.ends[0];
        if self.log && decades >= 1.0 {
            let factors: &[f64] = if 3.0 * decades <= most as f64 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let powers = (self.ends[0].floor() as i32..=self.ends[1].ceil() as i32)
                .step_by((decades / most as f64).ceil() as usize);
            let values = powers.flat_map(|power| factors.iter().map(move |factor| factor * 10_f64.powi(power)));
            let label = |value: f64| {
                if value < 1e6 { Notation::for_size(value, 1).write(value) } else { format!("{value:.0e}") }
            };
            return values.filter(|&x| (-1e-9..1.0 + 1e-9).contains(&self.share(x))).map(|x| (x, label(x))).collect();
        }
        let least = (high - low) / most as f64;
        let round = |size: f64| 10_f64.powf(size.log10().floor());
        let decade = self.unit.map_or(round(least), |unit| unit * round(least / unit).max(1.0));
        let step = [1.0, 2.0, 5.0].map(|factor| factor * decade).into_iter().find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * decade);
        let counts = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
        let values: Vec<f64> = counts.map(|count| count as f64 * step).collect();
        let size = low.abs().max(high.abs());
        let digits = (size.log10().floor() - step.log10().floor()).max(0.0) as usize + 1;
        let written: Vec<f64> = values.iter().map(|value| value / self.prefix).collect();
        let notation = Notation::for_size(size / self.prefix, digits + 2).trimmed(&written);
        values.into_iter().map(|x| (x, if x == 0.0 { "0".into() } else { notation.write(x / self.prefix) })).collect()
    }
}

/// The rectangle of a picture in which values are plotted.
pub(super) struct Frame {
    pub corners: [Point; 2],
    pub axes: [Axis; 2],
}

impl Frame {
    /// Draws ticks and labels, leaving `top` and `right` free and as much on the left as the numbers need.
    /// Any `names` stand at 1, 2 and so on in place of the numbers across.
    pub fn draw(
        picture: &mut Picture,
        axes: [Axis; 2],
        labels: &[String; 2],
        names: &[String],
        [top, right]: Point,
        grid: bool,
    ) -> Self {
        let [(across, across_label), (up, up_label)] = [0, 1].map(|along| axes[along].prefixed(&labels[along]));
        let (axes, labels) = ([across, up], [across_label, up_label]);
        let room = (picture.size[0] - right - 80.0) / names.len().max(1) as f64;
        let widest = names.iter().map(|name| text_width(name, LETTERS)).fold(1.0, f64::max);
        let letters = (LETTERS * 0.92 * room / widest).clamp(9.0, LETTERS);
        let named = (1..).zip(names).map(|(place, name)| (f64::from(place), shortened(name, letters, room)));
        let most = (picture.size[0] / 66.0) as usize;
        let ticks = [if names.is_empty() { across.ticks(most) } else { named.collect() }, up.ticks(8)];
        let left = 42.0 + ticks[1].iter().map(|(_, label)| text_width(label, LETTERS)).fold(16.0, f64::max);
        let (right, bottom) = (picture.size[0] - right, picture.size[1] - 52.0);
        let frame = Self { corners: [[left, top], [right, bottom]], axes };
        for (value, label) in &ticks[0] {
            let x = frame.place([*value, 0.0])[0];
            if grid {
                picture.line(vec![[x, top], [x, bottom]], FAINT, 1.0);
            }
            picture.line(vec![[x, bottom], [x, bottom + 4.0]], GREY, 1.0);
            picture.text(label, [x, bottom + 15.0], letters, Align::Centre);
        }
        for (value, label) in &ticks[1] {
            let y = frame.place([0.0, *value])[1];
            if grid {
                picture.line(vec![[left, y], [right, y]], if *value == 0.0 { [180; 3] } else { FAINT }, 1.0);
            }
            picture.line(vec![[left - 4.0, y], [left, y]], GREY, 1.0);
            picture.text(label, [left - 8.0, y], LETTERS, Align::Right);
        }
        picture.line(vec![[left, top], [left, bottom], [right, bottom]], GREY, 1.0);
        picture.text(&labels[0], [(left + right) / 2.0, bottom + 37.0], LETTERS, Align::Centre);
        picture.text(&labels[1], [16.0, (top + bottom) / 2.0], LETTERS, Align::Upward);
        frame
    }

    pub fn place(&self, [x, y]: Point) -> Point {
        let [[left, top], [right, bottom]] = self.corners;
        [left + self.axes[0].share(x) * (right - left), bottom + self.axes[1].share(y) * (top - bottom)]
    }
}

/// Draws the colour scale of `axis` as an upright bar, whose labels take about 70 pixels to the right of it.
pub(super) fn colour_bar(
    picture: &mut Picture,
    axis: Axis,
    scale: Scale,
    label: &str,
    left: f64,
    [top, bottom]: [f64; 2],
) {
    let (axis, label) = axis.prefixed(label);
    let ticks: Vec<_> = axis.ticks(8).into_iter().map(|(value, label)| (axis.share(value), label)).collect();
    ticked_colour_bar(picture, &ticks, |share| scale.at(share), &label, left, [top, bottom]);
}

/// The same with any colours, and with `ticks` at shares of its height.
pub(super) fn ticked_colour_bar(
    picture: &mut Picture,
    ticks: &[(f64, String)],
    colour: impl Fn(f64) -> Colour,
    label: &str,
    left: f64,
    [top, bottom]: [f64; 2],
) {
    let right = left + 14.0;
    let pixels = (0..128).rev().map(|step| colour(f64::from(step) / 127.0)).collect();
    picture.rasters.push(Raster { corners: [[left, top], [right, bottom]], columns: 1, pixels });
    let mut widest = 0.0_f64;
    for (share, label) in ticks {
        let y = bottom + share * (top - bottom);
        picture.line(vec![[right, y], [right + 4.0, y]], GREY, 1.0);
        picture.text(label, [right + 7.0, y], LETTERS, Align::Left);
        widest = widest.max(text_width(label, LETTERS));
    }
    let x = (right + widest + 22.0).min(picture.size[0] - 10.0);
    picture.text(label, [x, (top + bottom) / 2.0], LETTERS, Align::Upward);
}
