//! A quantity over two axes, as colours with contour lines.

use super::axis::{Axis, Frame, colour_bar};
use super::colour::{self, Scale, WHITE};
use super::contour;
use super::picture::{Picture, Raster};

const COLOURS: Scale = Scale::DARK_TO_LIGHT;

/// Values on a grid, for [`Chart::heat_map`](super::Chart::heat_map).
pub(crate) struct HeatMap {
    label: String,
    grid: [Vec<f64>; 2],
    values: Vec<Vec<f64>>,
    range: Option<[f64; 2]>,
}

impl HeatMap {
    /// `values[j][i]` lies at `(x[i], y[j])`, and NaN leaves a blank. `x` and `y` each rise or fall, evenly or not.
    /// The label, with its unit, goes beside the colour bar.
    pub fn new(label: impl Into<String>, x: Vec<f64>, y: Vec<f64>, values: Vec<Vec<f64>>) -> Self {
        debug_assert!(values.len() == y.len() && values.iter().all(|row| row.len() == x.len()));
        Self { label: label.into(), grid: [x, y], values, range: None }
    }

    /// Fixes the ends of the colour scale. Values beyond them take the ends' colours.
    #[must_use]
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    pub(super) fn ends(&self, along: usize) -> impl Iterator<Item = f64> {
        self.grid[along].first().into_iter().chain(self.grid[along].last()).copied()
    }

    pub(super) fn draw(&self, picture: &mut Picture, frame: &Frame) {
        let scale = Axis::covering(self.range.map_or_else(|| self.values.concat(), Vec::from), false, 0.0);
        let [[left, top], [right, bottom]] = frame.corners;
        let (columns, rows) = ((right - left) as usize, (bottom - top) as usize);
        let cell = |along: usize, share: f64| locate(&self.grid[along], frame.axes[along].value(share));
        let across: Vec<_> = (0..columns).map(|i| cell(0, (i as f64 + 0.5) / columns as f64)).collect();
        let down = (0..rows).map(|j| cell(1, 1.0 - (j as f64 + 0.5) / rows as f64));
        let values: Vec<f64> = down.flat_map(|y| across.iter().map(move |&x| self.blend(x.zip(y)))).collect();
        let paint = |&value: &f64| if value.is_finite() { COLOURS.at(scale.share(value)) } else { WHITE };
        picture.rasters.push(Raster { corners: frame.corners, columns, pixels: values.iter().map(paint).collect() });
        for (level, _) in scale.ticks(8) {
            let tint = colour::mix(paint(&level), WHITE, 0.6);
            for line in contour::lines(&values, columns, level) {
                picture.line(line.iter().map(|[x, y]| [left + x + 0.5, top + y + 0.5]).collect(), tint, 0.8);
            }
        }
        colour_bar(picture, scale, COLOURS, &self.label, right + 12.0, [top, bottom]);
    }

    /// Interpolates between those corners of a cell that have values, as far as halfway to those that have none.
    fn blend(&self, cell: Option<((usize, f64), (usize, f64))>) -> f64 {
        let Some(((i, x), (j, y))) = cell else { return f64::NAN };
        let corners = [(0, 0, (1.0 - x) * (1.0 - y)), (1, 0, x * (1.0 - y)), (0, 1, (1.0 - x) * y), (1, 1, x * y)];
        let known = corners.map(|(di, dj, weight)| (self.values[j + dj][i + di], weight));
        let (sum, weight) = (known.iter().filter(|(value, _)| value.is_finite()))
            .fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
        if weight >= 0.5 { sum / weight } else { f64::NAN }
    }
}

/// The interval of a grid that holds a value, and how far along it the value lies.
fn locate(grid: &[f64], value: f64) -> Option<(usize, f64)> {
    let shares = grid.windows(2).map(|pair| (value - pair[0]) / (pair[1] - pair[0]));
    shares.enumerate().find(|(_, share)| (0.0..=1.0).contains(share))
}
