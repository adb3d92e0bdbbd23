//! The symbolic factorisation of one pitch: where each entry of its partial Cholesky factor is stored.

use super::amalgamation;
use super::ordering::{self, Group};
use crate::grid::packed;

/// Rows below a front's pivots are stored and updated in tiles of this many.
pub(super) const TILE: usize = 4;

/// Its storage is the packed triangle of the pivots, then each tile of rows column by column.
#[derive(Debug)]
pub(super) struct Front {
    pub pivots: Vec<u32>,
    /// In the order of elimination, filled up to whole tiles with the spare node.
    pub rest: Vec<u32>,
    pub start: usize,
    /// Where each product of two tiles goes, for the tiles of the lower triangle row by row.
    pub targets: Vec<[u32; TILE * TILE]>,
}

/// Of a pitch's cells and fronts. The linear share is the same in every factorisation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Share {
    Linear,
    Saturating,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub fronts: Vec<Front>,
    /// How many fronts come before the first that a B-H curve reaches.
    linear_fronts: usize,
    /// The entries that are left for the interface, ordered by their pair of nodes.
    pub remainder: Vec<[u32; 2]>,
    pub remainder_start: usize,
    /// The place of each node in the order of elimination, and its front if it has one.
    ranks: Vec<(u32, Option<u32>)>,
}

impl Plan {
    /// Each clique is a set of nodes that are all joined. The node after the last is a spare, always zero.
    pub fn new(cliques: Vec<Vec<u32>>, private: &[bool], is_saturating: Vec<bool>) -> Self {
        let (groups, remaining) = ordering::eliminate(cliques, private);
        let (groups, linear_fronts) = amalgamation::fronts(groups, is_saturating);
        let spare = private.len() as u32;
        let mut ranks: Vec<_> = (0..=spare).map(|node| (spare + node, None)).collect();
        let pivots =
            groups.iter().enumerate().flat_map(|(front, group)| group.pivots.iter().map(move |&node| (front, node)));
        for (rank, (front, node)) in pivots.enumerate() {
            ranks[node as usize] = (rank as u32, Some(front as u32));
        }
        let mut start = 0;
        let front = |Group { pivots, mut rest }: Group| {
            rest.sort_unstable_by_key(|&node| ranks[node as usize].0);
            rest.resize(rest.len().next_multiple_of(TILE), spare);
            let front = Front { start, pivots, rest, targets: Vec::new() };
            start += front.length();
            front
        };
        let fronts = groups.into_iter().map(front).collect();
        let mut remainder = Vec::new();
        for clique in &remaining {
            remainder
                .extend(clique.iter().flat_map(|&a| clique.iter().filter(move |&&b| a <= b).map(move |&b| [a, b])));
        }
        remainder.sort();
        remainder.dedup();
        let mut plan = Self { fronts, linear_fronts, remainder, remainder_start: start, ranks };
        for index in 0..plan.fronts.len() {
            plan.fronts[index].targets = plan.targets(&plan.fronts[index].rest);
        }
        plan
    }

    /// The number of stored entries. The last takes what tiles compute beyond the lower triangle.
    pub fn length(&self) -> usize {
        self.remainder_start + self.remainder.len() + 1
    }

    pub fn fronts_of(&self, share: Share) -> &[Front] {
        match share {
            Share::Linear => &self.fronts[..self.linear_fronts],
            Share::Saturating => &self.fronts[self.linear_fronts..],
        }
    }

    /// Where the entries start that a B-H curve may change.
    pub fn saturating_start(&self) -> usize {
        self.fronts.get(self.linear_fronts).map_or(self.remainder_start, |front| front.start)
    }

    pub fn is_eliminated(&self, node: u32) -> bool {
        self.ranks[node as usize].1.is_some()
    }

    /// Sorts nodes into the order of elimination.
    pub fn sort(&self, nodes: &mut [u32]) {
        nodes.sort_unstable_by_key(|&node| self.ranks[node as usize].0);
    }

    /// Calls `emit(row, column, place)` for the lower triangle of a clique whose nodes are sorted.
    pub fn places(&self, nodes: &[u32], mut emit: impl FnMut(usize, usize, usize)) {
        let rank = |node: u32| self.ranks[node as usize].0 as usize;
        for (column, &first) in nodes.iter().enumerate() {
            let below = nodes.iter().enumerate().skip(column);
            // The rows come in order, so each search goes on from the last.
            if let Some(front) = self.ranks[first as usize].1 {
                let front = &self.fronts[front as usize];
                let (count, base, mut at) = (front.pivots.len(), rank(front.pivots[0]), 0);
                for (row, &node) in below {
                    let place = if rank(node) < base + count {
                        packed(rank(node) - base, rank(first) - base)
                    } else {
                        at += front.rest[at..].iter().position(|&other| other == node).expect("the clique is joined");
                        front.triangle() + (at / TILE * count + rank(first) - base) * TILE + at % TILE
                    };
                    emit(row, column, front.start + place);
                }
            } else {
                let mut at = self.remainder.partition_point(|pair| pair[0] < first);
                for (row, &node) in below {
                    at += self.remainder[at..].iter().position(|pair| pair[1] == node).expect("the clique is joined");
                    emit(row, column, self.remainder_start + at);
                }
            }
        }
    }

    fn targets(&self, rest: &[u32]) -> Vec<[u32; TILE * TILE]> {
        let tiles = rest.len() / TILE;
        let mut targets = vec![[self.length() as u32 - 1; TILE * TILE]; tiles * (tiles + 1) / 2];
        let real = rest.partition_point(|&node| node as usize != self.ranks.len() - 1);
        self.places(&rest[..real], |row, column, place| {
            targets[packed(row / TILE, column / TILE)][row % TILE * TILE + column % TILE] = place as u32;
        });
        targets
    }
}

impl Front {
    #[inline(always)]
    pub fn triangle(&self) -> usize {
        self.pivots.len() * (self.pivots.len() + 1) / 2
    }

    #[inline(always)]
    pub fn length(&self) -> usize {
        self.triangle() + self.pivots.len() * self.rest.len()
    }
}
