//! Lines, points and bars on two axes.

use super::axis::{Axis, Frame, LETTERS};
use super::clip::thinned;
use super::colour::{self, GREY, INK, WHITE};
use super::font::text_width;
use super::heat_map::HeatMap;
use super::picture::{Align, Picture, Point, shortened};
use std::collections::HashSet;
use std::f64::consts::TAU;

const SIZE: [f64; 2] = [600.0, 380.0];
/// Its letters are 8 points high in a column of 85 mm.
const COLUMN_SIZE: [f64; 2] = [480.0, 330.0];
const LEGEND_ROW: f64 = 20.0;
/// Lines differ in their dashes too, so that colour is never the only cue.
const DASHES: [&[f64]; 5] = [&[], &[9.0, 4.0], &[3.0, 3.0], &[12.0, 3.0, 3.0, 3.0], &[18.0, 5.0]];

/// A plot. Series take colours, dashes and markers in the order in which they are added, and those with a name
/// appear in the legend. A point that is not finite, or not positive on a log axis, breaks a line.
///
/// ```text
/// Chart::new("Torque", "Position (deg)", "Torque (N m)")
///     .line("fluxgap", positions.iter().copied().zip(torques))
///     .points("FEMM", [(0.0, 1.2), (5.0, 1.4)])
///     .level("mean", 1.3)
///     .save(folder, "torque")?;                      // torque.svg and torque.png
/// ```
#[must_use]
pub(crate) struct Chart {
    title: String,
    labels: [String; 2],
    log: [bool; 2],
    series: Vec<Series>,
    /// The axis that each is a value of, its label and the value.
    marks: Vec<(usize, String, f64)>,
    heat_map: Option<HeatMap>,
    spots: Vec<(String, Point)>,
    names: Vec<String>,
    size: [f64; 2],
}

struct Series {
    name: String,
    kind: Kind,
    points: Vec<Point>,
    /// Whether a line shows its points too.
    is_marked: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Line,
    Points,
    Bars,
}

impl Chart {
    /// The axes' labels carry their units.
    pub fn new(title: impl Into<String>, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        let labels = [x_label.into(), y_label.into()];
        Self {
            title: title.into(),
            labels,
            log: [false; 2],
            series: Vec::new(),
            marks: Vec::new(),
            heat_map: None,
            spots: Vec::new(),
            names: Vec::new(),
            size: SIZE,
        }
    }

    pub fn line(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(Kind::Line, name.into(), points)
    }

    /// A line with a marker at each point.
    pub fn marked_line(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut chart = self.line(name, points);
        chart.series.last_mut().expect("it was just added").is_marked = true;
        chart
    }

    /// One bar for each name.
    pub fn named_bars(self, bars: impl IntoIterator<Item = (String, f64)>) -> Self {
        let (names, heights): (Vec<String>, Vec<f64>) = bars.into_iter().unzip();
        Self { names, ..self }.bars("", (1..).map(f64::from).zip(heights))
    }

    /// A labelled point.
    pub fn spot(mut self, label: impl Into<String>, x: f64, y: f64) -> Self {
        self.spots.push((label.into(), [x, y]));
        self
    }

    /// Smaller beside its letters, for one column of a paper.
    pub fn for_column(self) -> Self {
        Self { size: COLUMN_SIZE, ..self }
    }

    pub fn points(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(Kind::Points, name.into(), points)
    }

    /// Bars from zero. Those of several series stand side by side where they meet.
    pub fn bars(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(Kind::Bars, name.into(), points)
    }

    /// A labelled horizontal line.
    pub fn level(mut self, label: impl Into<String>, y: f64) -> Self {
        self.marks.push((1, label.into(), y));
        self
    }

    /// A labelled vertical line.
    pub fn mark(mut self, label: impl Into<String>, x: f64) -> Self {
        self.marks.push((0, label.into(), x));
        self
    }

    pub fn log_x(mut self) -> Self {
        self.log[0] = true;
        self
    }

    pub fn log_y(mut self) -> Self {
        self.log[1] = true;
        self
    }

    /// Colours the background, with a colour bar beside it. The series are drawn over it.
    pub fn heat_map(mut self, map: HeatMap) -> Self {
        self.heat_map = Some(map);
        self
    }

    pub fn picture(&self) -> Picture {
        let legend = self.legend();
        let legend_height = legend.last().map_or(0.0, |(_, _, [_, y])| y + LEGEND_ROW);
        let mut picture = Picture::new(&self.title, [self.size[0], self.size[1] + legend_height]);
        for (index, name, [x, y]) in legend {
            let (y, kind) = (y + 44.0, self.series[index].kind);
            match kind {
                Kind::Line => self.draw_line(&mut picture, index, vec![[x, y], [x + 28.0, y]]),
                Kind::Points => self.draw_marker(&mut picture, index, [x + 20.0, y]),
                Kind::Bars => picture.rectangle([[x + 14.0, y - 6.0], [x + 26.0, y + 6.0]], colour::series(index)),
            }
            if self.series[index].is_marked {
                self.draw_marker(&mut picture, index, [x + 14.0, y]);
            }
            picture.text(&name, [x + 33.0, y], LETTERS, Align::Left);
        }
        let room = [42.0 + legend_height, if self.heat_map.is_some() { 100.0 } else { 24.0 }];
        let axes = [self.axis(0), self.axis(1)];
        let frame = Frame::draw(&mut picture, axes, &self.labels, &self.names, room, self.heat_map.is_none());
        if let Some(map) = &self.heat_map {
            let taken = self.spots.iter().flat_map(|(label, at)| spot_places(&frame, label, *at));
            map.draw(&mut picture, &frame, taken.collect());
        }
        (0..self.series.len()).for_each(|index| self.draw_series(&mut picture, &frame, index));
        self.draw_marks(&mut picture, &frame);
        for (label, at) in &self.spots {
            draw_spot(&mut picture, &frame, label, *at);
        }
        picture
    }

    fn with(mut self, kind: Kind, name: String, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.series.push(Series { name, kind, points: points.into_iter().map(Into::into).collect(), is_marked: false });
        self
    }

    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(move |series| series.kind == kind)
    }

    /// How many series of the same kind come before this one.
    fn rank(&self, index: usize) -> usize {
        self.series[..index].iter().filter(|series| series.kind == self.series[index].kind).count()
    }

    /// The least distance between two bars of a series.
    fn bar_spacing(&self) -> f64 {
        let steps = self.of_kind(Kind::Bars).flat_map(|bars| bars.points.windows(2).map(|two| two[1][0] - two[0][0]));
        steps.map(f64::abs).filter(|&step| step > 0.0).reduce(f64::min).unwrap_or(1.0)
    }

    fn axis(&self, along: usize) -> Axis {
        let points = self.series.iter().flat_map(|series| &series.points);
        let mut values: Vec<f64> = points.filter(|p| (p[0] + p[1]).is_finite()).map(|point| point[along]).collect();
        values.extend(self.marks.iter().filter(|mark| mark.0 == along).map(|mark| mark.2));
        values.extend(self.heat_map.iter().flat_map(|map| map.ends(along)));
        let half = self.bar_spacing() / 2.0;
        for [x, _] in self.of_kind(Kind::Bars).flat_map(|bars| &bars.points) {
            values.extend(if along == 0 { [x - half, x + half] } else { [0.0; 2] });
        }
        let tight = self.heat_map.is_some() || along == 0 && self.of_kind(Kind::Points).next().is_none();
        let mut axis = Axis::covering(values, self.log[along], if tight { 0.0 } else { 0.05 });
        axis.unit = (along == 0 && self.of_kind(Kind::Bars).next().is_some()).then(|| self.bar_spacing());
        axis
    }

    /// Each named series with its name and its place in centred rows.
    fn legend(&self) -> Vec<(usize, String, Point)> {
        let mut rows: Vec<(f64, Vec<_>)> = Vec::new();
        for (index, series) in self.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty()) {
            let name = shortened(&series.name, LETTERS, self.size[0] - 80.0);
            let width = 47.0 + text_width(&name, LETTERS);
            match rows.last_mut() {
                Some((used, row)) if *used + width < self.size[0] - 16.0 => {
                    row.push((index, name, *used));
                    *used += width;
                }
                _ => rows.push((width, vec![(index, name, 0.0)])),
            }
        }
        let placed = rows.into_iter().enumerate().flat_map(|(line, (used, row))| {
            let start = (self.size[0] - used) / 2.0 + 7.0;
            row.into_iter().map(move |(index, name, x)| (index, name, [start + x, line as f64 * LEGEND_ROW]))
        });
        placed.collect()
    }

    fn draw_series(&self, picture: &mut Picture, frame: &Frame, index: usize) {
        let series = &self.series[index];
        let placed: Vec<Point> = series.points.iter().map(|&point| frame.place(point)).collect();
        let shown = |[x, y]: &Point| x.abs() < 1e4 && y.abs() < 1e4;
        match series.kind {
            Kind::Line => placed.split(|point| !shown(point)).for_each(|run| match run {
                [alone] => self.draw_marker(picture, index, *alone),
                _ => self.draw_line(picture, index, thinned(run)),
            }),
            Kind::Points => {}
            Kind::Bars => {
                let places = || self.of_kind(Kind::Bars).flat_map(|bars| &bars.points).map(|point| point[0]);
                let (rank, count) = match places().is_sorted_by(|a, b| a < b) {
                    true => (0.0, 1.0),
                    false => (self.rank(index) as f64, self.of_kind(Kind::Bars).count() as f64),
                };
                let (spacing, start) = (self.bar_spacing(), -0.4 + 0.8 * rank / count);
                let base = frame.place([0.0, 0.0])[1].clamp(frame.corners[0][1], frame.corners[1][1]);
                for &[x, y] in &series.points {
                    let [left, right] = [start, start + 0.8 / count].map(|side| frame.place([x + side * spacing, y]));
                    if shown(&left) && shown(&right) && (left[1] - base).abs() > 0.2 {
                        picture.rectangle([left, [right[0].max(left[0] + 1.5), base]], colour::series(index));
                    }
                }
            }
        }
        if series.kind == Kind::Points || series.is_marked {
            // Markers that would hide each other are left out.
            let mut taken = HashSet::new();
            for &at in placed.iter().filter(|at| shown(at) && taken.insert(at.map(|side| (side / 3.0) as i32))) {
                self.draw_marker(picture, index, at);
            }
        }
    }

    /// On a heat map, whose colours are blues and greens, series take the other colours.
    fn colour(&self, index: usize) -> colour::Colour {
        colour::series(if self.heat_map.is_some() { [1, 3, 4, 5][index % 4] } else { index })
    }

    fn draw_line(&self, picture: &mut Picture, index: usize, points: Vec<Point>) {
        if self.heat_map.is_some() {
            picture.line(points.clone(), WHITE, 4.0);
        }
        picture.dashed(points, self.colour(index), 2.0, DASHES[self.rank(index) % DASHES.len()]);
    }

    fn draw_marker(&self, picture: &mut Picture, index: usize, [x, y]: Point) {
        // A circle, a square, a triangle and a diamond: corners, radius and the share of a turn to the first corner.
        let (corners, radius, turn) =
            [(12, 3.8, 0.0), (4, 4.8, 0.125), (3, 5.2, 0.75), (4, 4.8, 0.0)][self.rank(index) % 4];
        for (radius, colour) in [(radius + 1.0, WHITE), (radius, self.colour(index))] {
            let angles = (0..corners).map(|corner| TAU * (turn + f64::from(corner) / f64::from(corners)));
            picture.polygon(angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect(), colour);
        }
    }

    /// Where the lines pass an `x` of the picture.
    fn crossings(&self, frame: &Frame, x: f64) -> impl Iterator<Item = f64> {
        self.of_kind(Kind::Line).flat_map(|line| line.points.windows(2)).filter_map(move |ends| {
            let [from, to] = [frame.place(ends[0]), frame.place(ends[1])];
            let share = (x - from[0]) / (to[0] - from[0]);
            (0.0..=1.0).contains(&share).then(|| from[1] + share * (to[1] - from[1]))
        })
    }

    fn draw_marks(&self, picture: &mut Picture, frame: &Frame) {
        let [[left, top], [right, bottom]] = frame.corners;
        let mut row = 10.0;
        for (along, label, value) in &self.marks {
            let at = frame.place([*value; 2])[*along];
            if !at.is_finite() {
                continue;
            }
            let (line, anchor, align) = if *along == 1 {
                (
                    [[left, at], [right, at]],
                    [right - 4.0, if at < top + 20.0 { at + 11.0 } else { at - 10.0 }],
                    Align::Right,
                )
            } else {
                let (shift, align) = if at < (left + right) / 2.0 { (5.0, Align::Left) } else { (-5.0, Align::Right) };
                let is_free = |y: &f64| self.crossings(frame, at).all(|line| (line - y).abs() > 14.0);
                let y = [top + row, bottom - row, top + row + 50.0].into_iter().find(is_free).unwrap_or(bottom - row);
                row += 16.0;
                ([[at, top], [at, bottom]], [at + shift, y], align)
            };
            picture.dashed(line.to_vec(), GREY, 1.3, &[5.0, 4.0]);
            picture.text(label, anchor, LETTERS - 1.0, align);
        }
    }
}

/// A spot's own place, and the left end, the middle and the right end of its label.
fn spot_places(frame: &Frame, label: &str, at: Point) -> [Point; 4] {
    let ([x, y], [[left, top], [right, _]]) = (frame.place(at), frame.corners);
    let half = text_width(label, LETTERS - 2.0) / 2.0 + 4.0;
    let (middle, row) =
        ((x - half).max(left + half).min(right - half), if y < top + 24.0 { y + 16.0 } else { y - 16.0 });
    [[x, y], [middle - half, row], [middle, row], [middle + half, row]]
}

fn draw_spot(picture: &mut Picture, frame: &Frame, label: &str, at: Point) {
    let [[x, y], _, middle, _] = spot_places(frame, label, at);
    if !(x + y).is_finite() {
        return;
    }
    for (radius, colour) in [(5.0, WHITE), (3.5, INK)] {
        let angles = (0..12).map(|corner| TAU * f64::from(corner) / 12.0);
        picture.polygon(angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect(), colour);
    }
    picture.tag(label, middle, LETTERS - 2.0);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn awkward_values_and_names_still_draw() {
        let wild = [(0.0, f64::NAN), (1.0, 0.0), (f64::INFINITY, -1.0), (2.0, 1e-310), (3.0, 1e308)];
        let charts = [
            Chart::new("<b> & \u{1}", "", ""),
            Chart::new("<b> & flat", "x", "y").line("one", [(1.0, 5.0), (2.0, 5.0)]).level("none", f64::NAN),
            Chart::new("<b> & wild", "x", "y").line("a", wild).bars("b", wild).points("c", wild),
            Chart::new("<b> & log", "x", "y").line("a", wild).bars("b", wild).mark("zero", 0.0).log_x().log_y(),
        ];
        for chart in charts {
            let svg = chart.picture().svg().unwrap();
            assert!(svg.contains("&lt;b&gt; &amp; ") && !svg.contains(['\u{1}']) && !svg.contains("NaN"), "{svg}");
            assert!(chart.picture().png().unwrap().starts_with(b"\x89PNG"));
        }
    }
}
