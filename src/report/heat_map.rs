//! A quantity over two axes, as colours with contour lines.

use super::axis::{Axis, Frame, ticked_colour_bar};
use super::colour::{self, Colour, Scale, WHITE};
use super::contour;
use super::picture::{Picture, Point, Raster};

const COLOURS: Scale = Scale::DARK_TO_LIGHT;
const ALARM: Colour = [222, 45, 38];
/// Of the contours' labels.
const LETTERS: f64 = 12.0;

/// Values on a grid, for the background of a chart.
pub(crate) struct HeatMap {
    label: String,
    grid: [Vec<f64>; 2],
    values: Vec<Vec<f64>>,
    levels: Vec<f64>,
    alarm: Option<(f64, &'static str)>,
}

impl HeatMap {
    /// `values[j][i]` lies at `(x[i], y[j])`, and NaN leaves a blank. `x` and `y` each rise or fall, evenly or not.
    /// The label, with its unit, goes beside the colour bar.
    pub fn new(label: impl Into<String>, x: Vec<f64>, y: Vec<f64>, values: Vec<Vec<f64>>) -> Self {
        debug_assert!(values.len() == y.len() && values.iter().all(|row| row.len() == x.len()));
        Self { label: label.into(), grid: [x, y], values, levels: Vec::new(), alarm: None }
    }

    /// Draws the contours at these rising values, and gives each interval an equal share of the colours.
    #[must_use]
    pub fn levels(self, levels: Vec<f64>) -> Self {
        Self { levels, ..self }
    }

    /// Paints red what is below a limit, and says what that means.
    #[must_use]
    pub fn alarm_below(self, limit: f64, meaning: &'static str) -> Self {
        Self { alarm: Some((limit, meaning)), ..self }
    }

    pub(super) fn ends(&self, along: usize) -> impl Iterator<Item = f64> {
        self.grid[along].first().into_iter().chain(self.grid[along].last()).copied()
    }

    /// The contours' labels keep clear of the places that are `taken`.
    pub(super) fn draw(&self, picture: &mut Picture, frame: &Frame, taken: Vec<Point>) {
        let (axis, label) = Axis::covering(self.values.concat(), false, 0.0).prefixed(&self.label);
        let scale = Stops::new(axis, &self.levels);
        let [[left, top], [right, bottom]] = frame.corners;
        let (columns, rows) = ((right - left) as usize, (bottom - top) as usize);
        let cell = |along: usize, share: f64| locate(&self.grid[along], frame.axes[along].value(share));
        let across: Vec<_> = (0..columns).map(|i| cell(0, (i as f64 + 0.5) / columns as f64)).collect();
        let down = (0..rows).map(|j| cell(1, 1.0 - (j as f64 + 0.5) / rows as f64));
        let values: Vec<f64> = down.flat_map(|y| across.iter().map(move |&x| self.blend(x.zip(y)))).collect();
        let is_alarming = |value: f64| self.alarm.is_some_and(|(limit, _)| value < limit);
        let paint = |&value: &f64| match value {
            _ if !value.is_finite() => WHITE,
            _ if is_alarming(value) => ALARM,
            _ => COLOURS.at(scale.share(value)),
        };
        picture.rasters.push(Raster { corners: frame.corners, columns, pixels: values.iter().map(paint).collect() });
        let mut tags: Vec<(String, Point)> = taken.into_iter().map(|at| (String::new(), at)).collect();
        for &level in &scale.levels {
            let tint = colour::mix(paint(&level), WHITE, 0.6);
            let place = |line: Vec<Point>| line.iter().map(|[x, y]| [left + x + 0.5, top + y + 0.5]).collect();
            let lines: Vec<Vec<Point>> = contour::lines(&values, columns, level).into_iter().map(place).collect();
            tags.extend(free_place(&lines, &tags, frame.corners).map(|at| (axis.label(level), at)));
            for line in lines {
                picture.line(line, tint, 0.8);
            }
        }
        for (text, at) in tags.into_iter().filter(|(text, _)| !text.is_empty()) {
            picture.tag(&text, at, LETTERS);
        }
        if let Some((_, meaning)) = self.alarm.filter(|_| values.iter().any(|&value| is_alarming(value))) {
            picture.tag(&format!("red: {meaning}"), [(left + right) / 2.0, bottom - 12.0], LETTERS + 2.0);
        }
        let ticks: Vec<_> = scale.levels.iter().map(|&level| (scale.share(level), axis.label(level))).collect();
        ticked_colour_bar(picture, &ticks, |share| paint(&scale.value(share)), &label, right + 12.0, [top, bottom]);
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

/// Values that lie at even steps along the colours, and those at which there are contours.
struct Stops {
    values: Vec<f64>,
    levels: Vec<f64>,
}

impl Stops {
    /// Without `levels` the scale is even, with contours at round values.
    fn new(axis: Axis, levels: &[f64]) -> Self {
        let (least, greatest) = (axis.value(0.0), axis.value(1.0));
        match *levels {
            [first, second, .., last] => Self {
                values: [&[2.0 * first - second], levels, &[greatest.max(last + 1e-9)]].concat(),
                levels: levels.to_vec(),
            },
            _ => Self {
                values: vec![least, greatest],
                levels: axis.ticks(8).into_iter().map(|(level, _)| level).collect(),
            },
        }
    }

    fn share(&self, value: f64) -> f64 {
        let within = value.clamp(self.values[0], self.values[self.values.len() - 1]);
        locate(&self.values, within)
            .map_or(0.0, |(index, share)| (index as f64 + share) / (self.values.len() - 1) as f64)
    }

    fn value(&self, share: f64) -> f64 {
        let along = share * (self.values.len() - 1) as f64;
        let index = (along as usize).min(self.values.len() - 2);
        self.values[index] + (along - index as f64) * (self.values[index + 1] - self.values[index])
    }
}

/// The point on a level's contours that is farthest from the frame and from the other labels, if there is room.
fn free_place(
    lines: &[Vec<Point>],
    tags: &[(String, Point)],
    [[left, top], [right, bottom]]: [Point; 2],
) -> Option<Point> {
    // A label is about twice as wide as it is high.
    let room = |&[x, y]: &Point| {
        let to_frame = ((x - left).min(right - x) / 2.0).min(y - top).min(bottom - y);
        tags.iter().map(|(_, [u, v])| ((x - u) / 2.0).hypot(y - v) / 2.0).fold(to_frame, f64::min)
    };
    let between = |ends: &[Point]| {
        let (from, to) = (ends[0], ends[1]);
        (0..8).map(move |step| [0, 1].map(|axis| from[axis] + f64::from(step) / 8.0 * (to[axis] - from[axis])))
    };
    let candidates = lines.iter().flat_map(|line| line.windows(2).flat_map(between));
    candidates.max_by(|a, b| room(a).total_cmp(&room(b))).filter(|best| room(best) > 0.6 * LETTERS)
}

/// The interval of a grid that holds a value, and how far along it the value lies.
fn locate(grid: &[f64], value: f64) -> Option<(usize, f64)> {
    let shares = grid.windows(2).map(|pair| (value - pair[0]) / (pair[1] - pair[0]));
    shares.enumerate().find(|(_, share)| (0.0..=1.0).contains(share))
}
