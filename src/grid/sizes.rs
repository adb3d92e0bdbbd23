//! The largest cell that the rules allow, anywhere in a body.

use super::blocks::{Block, Partition};
use super::corners::{self, Corner};
use super::frame::{Frame, Patch, SAME_ANGLE};
use super::spacing::Grading;
use super::{Rules, Site};
use crate::layout::Body;

/// A strip of iron counts as this share of the pitch thick at least, which bounds the number of its cells.
const THINNEST_STRIP: f64 = 0.03;

pub(super) struct Sizes<'a> {
    frame: &'a Frame,
    rules: &'a Rules,
    pub corners: Vec<Corner>,
    /// The level of each gap face and the length of its detail.
    faces: Vec<(usize, f64)>,
    widest: f64,
    /// For each layer. Sheared cells resolve less than upright ones of their size, so they are made smaller.
    shrinks: Vec<f64>,
    thinnest: f64,
}

impl<'a> Sizes<'a> {
    pub fn new(body: &Body, frame: &'a Frame, site: &Site, rules: &'a Rules) -> Self {
        let shrink = |layer: usize| {
            ((frame.levels[layer + 1] - frame.levels[layer]) / frame.longest_line(layer)).sqrt().max(0.4)
        };
        Self {
            frame,
            rules,
            shrinks: (0..body.layers.len()).map(shrink).collect(),
            thinnest: body.pitch() * THINNEST_STRIP,
            corners: corners::find(body, &frame.levels, site, rules),
            faces: (0..2).filter_map(|side| Some((side * body.layers.len(), site.detail(side)?))).collect(),
            widest: rules.largest.min(rules.pole_share * site.pole_pitch.max(body.pitch())),
        }
    }

    /// The height and the width that a patch allows its cells.
    fn in_patch(&self, patch: &Patch) -> [f64; 2] {
        let [left, right] = patch.walls.map(|wall| wall.0);
        let is_cut = left[0] == self.frame.lines[0].angles[0]
            || right[0] == self.frame.lines[self.frame.lines.len() - 1].angles[0];
        let width = if is_cut { patch.region_width } else { (right[0] - left[0]).min(right[1] - left[1]) };
        let height = self.frame.levels[patch.layer + 1] - self.frame.levels[patch.layer];
        let along = |across: f64| self.rules.along_strip * across.max(self.thinnest);
        if patch.fill.part().is_some() { [width, height].map(along) } else { [1e9; 2] }
    }

    /// What the corners allow for a cell of a layer that spans these heights and angles.
    fn near_corners(&self, layer: usize, heights: [f64; 2], angles: [f64; 2]) -> f64 {
        let asks = self.corners.iter().map(|corner| {
            let (up, across) = (outside(self.frame.levels[corner.level], heights), outside(corner.angle, angles));
            corner.size + self.rules.growth * (up * up + across * across).sqrt()
        });
        asks.fold(f64::INFINITY, f64::min) * self.shrinks[layer]
    }

    /// Halves the cells of a column, given by their `starts`, where a corner of another level comes too near.
    /// In and under a flat taper, that happens far from the column's ends. `rows` are each layer's starts.
    pub fn refine(&self, column: usize, rows: &[Vec<f64>], starts: &mut Vec<f64>) {
        const SLACK: f64 = 1.5137;
        let Frame { lines, levels, .. } = self.frame;
        let mut cell = 0;
        while cell < starts.len() {
            let shares = [starts[cell], starts.get(cell + 1).copied().unwrap_or(1.0)];
            let too_wide = |(layer, up): (usize, f64)| {
                let mix = |values: &[f64]| values[layer] + up * (values[layer + 1] - values[layer]);
                let (left, right) = (mix(&lines[column].angles), mix(&lines[column + 1].angles));
                let angles = shares.map(|share| left + share * (right - left));
                angles[1] - angles[0] > SLACK * self.near_corners(layer, [mix(levels); 2], angles)
            };
            if rows
                .iter()
                .enumerate()
                .flat_map(|(layer, ups)| ups.iter().chain(&[1.0]).map(move |&up| (layer, up)))
                .any(too_wide)
            {
                starts.insert(cell + 1, (shares[0] + shares[1]) / 2.0);
            } else {
                cell += 1;
            }
        }
    }

    pub fn column(&self, column: usize) -> Grading {
        let Self { frame, rules, .. } = self;
        let end = |line: usize| {
            let asks = self.corners.iter().map(|corner| {
                let distance = (frame.lines[line].angles[corner.level] - corner.angle).abs();
                (corner.size + rules.growth * distance) / frame.width(column, corner.level)
            });
            asks.fold(1e9, f64::min)
        };
        let on_faces = self.faces.iter().map(|&(level, detail)| rules.face_width * detail / frame.width(column, level));
        let anywhere = (0..frame.levels.len()).map(|level| self.widest / frame.width(column, level));
        let in_strips = frame.patches.iter().filter(|patch| frame.holds(patch, column)).map(|patch| {
            self.in_patch(patch)[1] / frame.width(column, patch.layer).max(frame.width(column, patch.layer + 1))
        });
        Grading {
            ends: [end(column), end(column + 1)],
            largest: on_faces.chain(anywhere).chain(in_strips).fold(1e9, f64::min),
            growth: rules.growth,
        }
    }

    pub fn layer(&self, layer: usize) -> Grading {
        let Self { frame, rules, .. } = self;
        let (length, shrink) = (frame.longest_line(layer), self.shrinks[layer]);
        let end = |level: usize| {
            let away = |from: usize| (frame.levels[from] - frame.levels[level]).abs();
            let corners = self.corners.iter().map(|corner| corner.size + rules.growth * away(corner.level));
            let faces =
                self.faces.iter().map(|&(face, detail)| rules.face_height * detail + rules.face_growth * away(face));
            corners.chain(faces).fold(1e9, f64::min) * shrink / length
        };
        let in_strips = frame.patches.iter().filter(|patch| patch.layer == layer).map(|patch| self.in_patch(patch)[0]);
        Grading {
            ends: [end(layer), end(layer + 1)],
            largest: in_strips.fold(rules.largest, f64::min) / length,
            growth: rules.growth * shrink,
        }
    }

    /// Whether a block is short enough, and whether it is narrow enough.
    pub fn fit(&self, partition: &Partition, patch: &Patch, [rows, columns]: Block) -> [bool; 2] {
        let (Self { frame, rules, .. }, layer) = (self, patch.layer);
        let heights = rows.map(|row| partition.heights[row]);
        let [low, high] = heights.map(|height| {
            let share = (height - frame.levels[layer]) / (frame.levels[layer + 1] - frame.levels[layer]);
            columns.map(|j| partition.angles[layer][j] * (1.0 - share) + partition.angles[layer + 1][j] * share)
        });
        let lean = (high[0] - low[0]).abs().max((high[1] - low[1]).abs());
        let size = [(heights[1] - heights[0]).hypot(lean), (low[1] - low[0]).max(high[1] - high[0])];

        let sweep = [low[0].min(high[0]), low[1].max(high[1])];
        let limit = self.near_corners(layer, heights, sweep);
        let [height, width] = self.in_patch(patch);
        let mut allowed = [limit.min(rules.largest).min(height), limit.min(self.widest).min(width)];
        for &(level, detail) in &self.faces {
            let gain = rules.face_growth * outside(frame.levels[level], heights);
            allowed =
                [allowed[0].min(rules.face_height * detail + gain), allowed[1].min(rules.face_width * detail + gain)];
        }
        // A corner is always a vertex of the cells that touch it.
        let straddles = self.corners.iter().any(|corner| {
            let [from, to] = columns.map(|column| partition.angles[corner.level][column]);
            rows.contains(&partition.level_rows[corner.level])
                && (from + SAME_ANGLE..to - SAME_ANGLE).contains(&corner.angle)
        });
        // The margin is no round number, so that rounding never treats two mirror images differently.
        let [short, narrow] = [0, 1].map(|direction| size[direction] <= allowed[direction] * 1.0137);
        [short, narrow && !straddles]
    }
}

/// The distance from `x` to an interval.
fn outside(x: f64, [from, to]: [f64; 2]) -> f64 {
    (from - x).max(x - to).max(0.0)
}
