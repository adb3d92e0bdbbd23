//! Splits the blocks of a polar grid that have a marked edge.
//!
//! An interval between two grid lines is always split at the same lines, so any two intervals stay nested or apart.
//! A fine edge then lies wholly on the coarse one that it is tied to.

use super::blocks::{Block, Edge, Partition};
use super::spacing::cuts;
use std::collections::BTreeMap;

/// An edge that ends at a singular corner is divided at this share from it.
const TOWARD_CORNER: f64 = 0.3;

/// For each interval without a line inside, by its first line: whether a marked edge on it has a corner at each end.
type Insertions = BTreeMap<usize, [bool; 2]>;

impl Partition {
    pub fn refined(&self, is_marked: impl Fn(Edge) -> bool) -> Self {
        let marked_sides = |block: Block, direction: usize| {
            let sides = block[1 - direction].map(|line| Edge { direction, line, ends: block[direction] });
            sides.into_iter().filter(|&side| is_marked(side))
        };
        let mut refined = self.clone();
        let moved = [0, 1].map(|direction| {
            let mut insertions = Insertions::new();
            let sides = self.blocks.iter().flatten().flat_map(|&block| marked_sides(block, direction));
            for side in sides.filter(|side| side.ends[1] - side.ends[0] == 1) {
                for (end, has_corner) in insertions.entry(side.ends[0]).or_default().iter_mut().enumerate() {
                    *has_corner |= self.is_corner(side.vertex(end));
                }
            }
            refined.insert_lines(direction, &insertions)
        });
        let pieces = |block: Block, direction: usize| {
            let [first, last] = block[direction].map(|line| moved[direction][line]);
            let mut lines = vec![first];
            if marked_sides(block, direction).next().is_some() {
                lines.extend(cuts([first, last], refined.positions(direction), &refined.ranks[direction]));
            }
            lines.push(last);
            lines.windows(2).map(|ends| [ends[0], ends[1]]).collect::<Vec<_>>()
        };
        let split = |&block: &Block| {
            let columns = pieces(block, 1);
            pieces(block, 0).into_iter().flat_map(move |rows| columns.clone().into_iter().map(move |span| [rows, span]))
        };
        let [rows, columns] = &moved;
        Self {
            blocks: self.blocks.iter().map(|blocks| blocks.iter().flat_map(split).collect()).collect(),
            level_rows: self.level_rows.iter().map(|&row| rows[row]).collect(),
            corners: self.corners.iter().map(|&[row, column]| [rows[row], columns[column]]).collect(),
            ..refined
        }
    }

    /// Returns the new number of each line that was there.
    fn insert_lines(&mut self, direction: usize, insertions: &Insertions) -> Vec<usize> {
        let ranks = &mut self.ranks[direction];
        let moved = (0..ranks.len()).map(|line| line + insertions.range(..line).count()).collect();
        let rank = ranks.iter().min().map_or(0, |lowest| lowest - 1);
        let levels = if direction == 0 { std::slice::from_mut(&mut self.heights) } else { &mut self.angles[..] };
        for (&line, corners) in insertions.iter().rev() {
            let share = match corners {
                [true, false] => TOWARD_CORNER,
                [false, true] => 1.0 - TOWARD_CORNER,
                _ => 0.5,
            };
            ranks.insert(line + 1, rank);
            for positions in levels.iter_mut() {
                positions.insert(line + 1, positions[line] + share * (positions[line + 1] - positions[line]));
            }
        }
        moved
    }
}
