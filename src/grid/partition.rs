//! Divides each patch into the fewest blocks that obey the rules.
//!
//! The grid lines are as fine as any part of the body needs. A block spans several of them wherever
//! it may, so that only corners and gap faces pay for fine cells.

use super::blocks::{Block, Partition};
use super::frame::{Frame, SAME_ANGLE};
use super::sizes::Sizes;
use super::spacing::{Grading, Tree};
use super::{Rules, Site};
use crate::layout::Body;

const MOST_CROSSINGS: usize = 250_000;

impl Partition {
    /// `None` if the grid lines would cross in too many points.
    pub fn new(body: &Body, frame: &Frame, site: &Site, rules: &Rules) -> Option<Self> {
        let layers = body.layers.len();
        let sizes = Sizes::new(body, frame, site, rules);
        let uniform = rules.uniform.filter(|_| !body.turns_with_rotor);
        let rows: Vec<_> = (0..layers).map(|i| uniform.map_or_else(|| sizes.layer(i), Grading::uniform)).collect();
        let columns: Vec<_> = (0..frame.lines.len() - 1)
            .map(|i| uniform.map_or_else(|| sizes.column(i), |cells| uniform_column(frame, i, cells)))
            .collect();
        let count = |gradings: &[Grading]| gradings.iter().map(|grading| grading.cells() as f64).sum::<f64>();
        if count(&rows) * count(&columns) > MOST_CROSSINGS as f64 {
            return None;
        }
        let shares = |gradings: &[Grading]| gradings.iter().map(|g| g.starts().collect()).collect::<Vec<Vec<f64>>>();
        let (row_shares, mut column_shares) = (shares(&rows), shares(&columns));
        if uniform.is_none() {
            column_shares.iter_mut().enumerate().for_each(|(column, starts)| sizes.refine(column, &row_shares, starts));
        }
        let (level_rows, line_columns) = (first_lines(&row_shares), first_lines(&column_shares));
        let angles_at =
            |level| spread(&column_shares, &frame.lines.iter().map(|l| l.angles[level]).collect::<Vec<_>>());
        let angles: Vec<Vec<f64>> = (0..=layers).map(angles_at).collect();
        let heights = spread(&row_shares, &frame.levels);
        let wall_rank = |line: usize| 1 + frame.lines[line].depth as isize;
        let column_ranks = (0..angles[0].len()).map(|column| line_columns.binary_search(&column).map_or(0, wall_rank));
        let vertices = sizes.corners.iter().filter_map(|corner| {
            let column = angles[corner.level].iter().position(|angle| (angle - corner.angle).abs() < SAME_ANGLE)?;
            Some([level_rows[corner.level], column])
        });
        let (ranks, corners) = ([vec![0; heights.len()], column_ranks.collect()], vertices.collect());
        let mut partition = Self { heights, level_rows, angles, ranks, corners, blocks: Vec::new() };

        let across = Tree::new([0, line_columns[columns.len()]], &partition.angles[0], &partition.ranks[1]);
        for patch in &frame.patches {
            let layer = patch.layer;
            let rows = [0, 1].map(|end| partition.level_rows[layer + end]);
            let outward = Tree::new(rows, &partition.heights, &partition.ranks[0]);
            let fits = |block| if uniform.is_some() { [false; 2] } else { sizes.fit(&partition, patch, block) };
            let blocks = Search::new([&outward, &across], fits).within(frame.lines_of(patch).map(|l| line_columns[l]));
            partition.blocks.push(blocks);
        }
        Some(partition)
    }
}

/// The grid line at the start of each stretch, and at the end of the last.
fn first_lines(shares: &[Vec<f64>]) -> Vec<usize> {
    (0..=shares.len()).map(|stretch| shares[..stretch].iter().map(Vec::len).sum()).collect()
}

/// All grid lines, from their shares of each stretch between two `bounds`.
fn spread(shares: &[Vec<f64>], bounds: &[f64]) -> Vec<f64> {
    let stretches = shares.iter().zip(bounds.windows(2));
    let lines = stretches.flat_map(|(shares, ends)| shares.iter().map(|share| ends[0] + share * (ends[1] - ends[0])));
    lines.chain(bounds.last().copied()).collect()
}

fn uniform_column(frame: &Frame, column: usize, cells: usize) -> Grading {
    let holders = frame.patches.iter().filter(|patch| frame.holds(patch, column));
    let share = holders.map(|patch| frame.width(column, patch.layer) / patch.region_width).fold(0.0, f64::max);
    Grading::uniform(((share * cells as f64 - 1e-6).ceil() as usize).max(1))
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
