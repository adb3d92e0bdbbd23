//! Divides each patch into the fewest blocks that obey the rules.
//!
//! The grid lines are as fine as any part of the body needs. A block spans several of them wherever
//! it may, so that only corners and gap faces pay for fine cells.

use super::corners::{self, Corner};
use super::frame::{Frame, SAME_ANGLE};
use super::spacing::{Grading, Tree};
use super::{Rules, Site};
use crate::layout::Body;

/// A rectangle of grid lines: index 0 counts outward, index 1 counter-clockwise.
pub(super) type Block = [[usize; 2]; 2];

pub(super) struct Partition {
    /// The radial coordinate of each row line, as in `Frame::levels`.
    pub heights: Vec<f64>,
    /// The row line of each level.
    pub level_rows: Vec<usize>,
    /// The angle of each column line, at each level.
    pub angles: Vec<Vec<f64>>,
    /// The blocks of each patch.
    pub blocks: Vec<Vec<Block>>,
}

/// The largest cell that the rules allow, anywhere in the body.
struct Sizes<'a> {
    frame: &'a Frame,
    rules: &'a Rules,
    corners: Vec<Corner>,
    /// The level of each gap face and the length of its detail.
    faces: Vec<(usize, f64)>,
    widest: f64,
}

impl Partition {
    /// `None` if the grid lines would cross in more than `most_crossings` points.
    pub fn new(body: &Body, frame: &Frame, site: &Site, rules: &Rules, most_crossings: usize) -> Option<Self> {
        let layers = body.layers.len();
        let sizes = Sizes {
            frame,
            rules,
            corners: corners::find(body, &frame.levels, site, rules),
            faces: (0..2).filter_map(|side| Some((side * layers, site.detail(side)?))).collect(),
            widest: rules.largest.min(rules.pole_share * site.pole_pitch.max(body.pitch())),
        };
        let uniform = rules.uniform.filter(|_| !body.turns_with_rotor);
        let rows: Vec<_> = (0..layers).map(|i| uniform.map_or_else(|| sizes.layer(i), Grading::uniform)).collect();
        let columns: Vec<_> = (0..frame.lines.len() - 1)
            .map(|i| uniform.map_or_else(|| sizes.column(i), |cells| uniform_column(frame, i, cells)))
            .collect();
        let (level_rows, line_columns) = (first_lines(&rows), first_lines(&columns));
        if level_rows[layers].saturating_mul(line_columns[columns.len()]) > most_crossings {
            return None;
        }
        let shares = |gradings: &[Grading]| gradings.iter().map(|g| g.starts().collect()).collect::<Vec<Vec<f64>>>();
        let column_shares = shares(&columns);
        let angles_at =
            |level| spread(&column_shares, &frame.lines.iter().map(|l| l.angles[level]).collect::<Vec<_>>());
        let angles: Vec<Vec<f64>> = (0..=layers).map(angles_at).collect();
        let mut partition =
            Self { heights: spread(&shares(&rows), &frame.levels), level_rows, angles, blocks: Vec::new() };

        let rank = |column| line_columns.binary_search(&column).ok().map(|line| frame.lines[line].depth);
        let across = Tree::new([0, line_columns[columns.len()]], &partition.angles[0], rank);
        for patch in &frame.patches {
            let layer = patch.layer;
            let outward = Tree::new([0, 1].map(|end| partition.level_rows[layer + end]), &partition.heights, |_| None);
            let fits = |block| if uniform.is_some() { [false; 2] } else { sizes.fit(&partition, layer, block) };
            let blocks = Search::new([&outward, &across], fits).within(frame.lines_of(patch).map(|l| line_columns[l]));
            partition.blocks.push(blocks);
        }
        Some(partition)
    }
}

fn first_lines(gradings: &[Grading]) -> Vec<usize> {
    let mut first = vec![0usize];
    gradings.iter().for_each(|grading| first.push(first[first.len() - 1].saturating_add(grading.cells())));
    first
}

/// All grid lines, from their shares of each stretch between two `bounds`.
fn spread(shares: &[Vec<f64>], bounds: &[f64]) -> Vec<f64> {
    let stretches = shares.iter().zip(bounds.windows(2));
    let lines = stretches.flat_map(|(shares, ends)| shares.iter().map(|share| ends[0] + share * (ends[1] - ends[0])));
    lines.chain(bounds.last().copied()).collect()
}

fn uniform_column(frame: &Frame, column: usize, cells: usize) -> Grading {
    let holders = frame.patches.iter().filter(|patch| {
        let [first, last] = frame.lines_of(patch);
        (first..last).contains(&column)
    });
    let share = holders.map(|patch| frame.width(column, patch.layer) / patch.region_width).fold(0.0, f64::max);
    Grading::uniform(((share * cells as f64 - 1e-6).ceil() as usize).max(1))
}

impl Sizes<'_> {
    fn column(&self, column: usize) -> Grading {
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
        Grading {
            ends: [end(column), end(column + 1)],
            largest: on_faces.chain(anywhere).fold(1e9, f64::min),
            growth: rules.growth,
        }
    }

    fn layer(&self, layer: usize) -> Grading {
        let Self { frame, rules, .. } = self;
        let lean =
            frame.lines.iter().map(|line| (line.angles[layer + 1] - line.angles[layer]).abs()).fold(0.0, f64::max);
        let length = (frame.levels[layer + 1] - frame.levels[layer]).hypot(lean);
        let end = |level: usize| {
            let away = |from: usize| (frame.levels[from] - frame.levels[level]).abs();
            let corners = self.corners.iter().map(|corner| corner.size + rules.growth * away(corner.level));
            let faces =
                self.faces.iter().map(|&(face, detail)| rules.face_height * detail + rules.face_growth * away(face));
            corners.chain(faces).fold(1e9, f64::min) / length
        };
        Grading { ends: [end(layer), end(layer + 1)], largest: rules.largest / length, growth: rules.growth }
    }

    /// Whether a block is short enough, and whether it is narrow enough.
    fn fit(&self, partition: &Partition, layer: usize, [rows, columns]: Block) -> [bool; 2] {
        let Self { frame, rules, .. } = self;
        let heights = rows.map(|row| partition.heights[row]);
        let [low, high] = heights.map(|height| {
            let share = (height - frame.levels[layer]) / (frame.levels[layer + 1] - frame.levels[layer]);
            columns.map(|j| partition.angles[layer][j] * (1.0 - share) + partition.angles[layer + 1][j] * share)
        });
        let lean = (high[0] - low[0]).abs().max((high[1] - low[1]).abs());
        let size = [(heights[1] - heights[0]).hypot(lean), (low[1] - low[0]).max(high[1] - high[0])];
        let outside = |x: f64, [from, to]: [f64; 2]| (from - x).max(x - to).max(0.0);
        let sweep = [low[0].min(high[0]), low[1].max(high[1])];
        let near_corners = self.corners.iter().map(|corner| {
            let (up, across) = (outside(frame.levels[corner.level], heights), outside(corner.angle, sweep));
            corner.size + rules.growth * (up * up + across * across).sqrt()
        });
        let limit = near_corners.fold(f64::INFINITY, f64::min);
        let mut allowed = [limit.min(rules.largest), limit.min(self.widest)];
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

/// Finds the splits that give the fewest blocks, by remembering the best for each pair of intervals.
struct Search<'a, F> {
    trees: [&'a Tree; 2],
    fits: F,
    /// The number of blocks, zero until it is known, and the direction of the first split.
    best: Vec<(u32, Option<u8>)>,
}

impl<'a, F: Fn(Block) -> [bool; 2]> Search<'a, F> {
    fn new(trees: [&'a Tree; 2], fits: F) -> Self {
        Self { trees, fits, best: vec![(0, None); trees[0].0.len() * trees[1].0.len()] }
    }

    /// The blocks between two column lines.
    fn within(mut self, [first, last]: [usize; 2]) -> Vec<Block> {
        let (mut blocks, mut open) = (Vec::new(), vec![[0, 0]]);
        while let Some(pair) = open.pop() {
            let [from, to] = self.block(pair)[1];
            if to <= first || from >= last {
                continue;
            }
            match if from < first || to > last { Some(1) } else { self.solve(pair).1 } {
                Some(direction) => open.extend(self.halves(pair, direction.into()).rev()),
                None => blocks.push(self.block(pair)),
            }
        }
        blocks
    }

    fn block(&self, pair: [usize; 2]) -> Block {
        [0, 1].map(|direction| self.trees[direction].0[pair[direction]].lines)
    }

    fn halves(&self, pair: [usize; 2], direction: usize) -> impl DoubleEndedIterator<Item = [usize; 2]> + use<F> {
        let children = self.trees[direction].0[pair[direction]].children.clone();
        children.map(move |child| if direction == 0 { [child, pair[1]] } else { [pair[0], child] })
    }

    fn solve(&mut self, pair: [usize; 2]) -> (u32, Option<u8>) {
        let key = pair[0] * self.trees[1].0.len() + pair[1];
        if self.best[key].0 == 0 {
            let splits = [0, 1].map(|direction| self.halves(pair, direction).next().is_some());
            let fits = (self.fits)(self.block(pair));
            self.best[key] = if (0..2).all(|direction| fits[direction] || !splits[direction]) {
                (1, None)
            } else {
                let mut count =
                    |direction: u8| self.halves(pair, direction.into()).map(|half| self.solve(half).0).sum();
                let options = (0..2u8).filter(|&direction| splits[usize::from(direction)]);
                options.map(|direction| (count(direction), Some(direction))).min().expect("one direction splits")
            };
        }
        self.best[key]
    }
}
