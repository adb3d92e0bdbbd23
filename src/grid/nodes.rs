//! Numbers the nodes of one pitch, and ties fine edges to the coarse ones that they lie on.

use super::Stencil;
use super::blocks::{Edge, Partition};
use super::mark::{FreeEdge, Mark, Name};
use std::collections::HashMap;

/// What a node is to the solver.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Role {
    /// An unknown that only this pitch sees.
    Private,
    /// An unknown on the clockwise seam, a gap face or an open back.
    Shared,
    /// On the counter-clockwise seam: this node of the next pitch.
    Next(u32),
    /// A whole closed side, the same in every pitch.
    Hub,
    /// A weighted sum of other nodes, none of them tied.
    Tied(Vec<(u32, f64)>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Vertex([usize; 2]),
    Along(Edge, usize),
    Side(usize),
}

pub(super) struct Numbering<'a> {
    partition: &'a Partition,
    stencil: &'a Stencil,
    closed: [bool; 2],
    /// The last row line and the last column line.
    last: [usize; 2],
    /// The longest edges on each line of each direction, in order. Both seams count as line 0.
    masters: [Vec<Vec<[usize; 2]>>; 2],
    known: HashMap<Place, u32>,
    pub roles: Vec<Role>,
}

impl<'a> Numbering<'a> {
    pub fn new(partition: &'a Partition, stencil: &'a Stencil, closed: [bool; 2]) -> Self {
        let last = [partition.heights.len() - 1, partition.angles[0].len() - 1];
        let mut masters = [vec![Vec::new(); last[1]], vec![Vec::new(); last[0] + 1]];
        for &[rows, columns] in partition.blocks.iter().flatten() {
            for end in 0..2 {
                masters[0][columns[end] % last[1]].push(rows);
                masters[1][rows[end]].push(columns);
            }
        }
        for edges in masters.iter_mut().flatten() {
            edges.sort_by_key(|&[from, to]| (from, std::cmp::Reverse(to)));
            edges.dedup_by(|inner, outer| inner[1] <= outer[1]);
        }
        Self { partition, stencil, closed, last, masters, known: HashMap::new(), roles: Vec::new() }
    }

    pub fn add(&mut self, role: Role) -> u32 {
        self.roles.push(role);
        self.roles.len() as u32 - 1
    }

    /// The nodes of an edge, in order, with both ends.
    pub fn edge(&mut self, edge: Edge) -> Vec<u32> {
        let order = self.stencil.order;
        let place = |i| if i % order == 0 { Place::Vertex(edge.vertex(i / order)) } else { Place::Along(edge, i) };
        (0..=order).map(|i| self.node(place(i))).collect()
    }

    /// Of those that have been given nodes. Order 1 has none.
    pub fn free_edges(&mut self) -> Vec<FreeEdge> {
        let free = |(place, &node): (&Place, &u32)| match (place, &self.roles[node as usize]) {
            (_, Role::Tied(_)) => None,
            (&Place::Along(edge, 1), _) => Some(edge),
            _ => None,
        };
        let mut edges: Vec<Edge> = self.known.iter().filter_map(free).collect();
        edges.sort_unstable();
        let partition = self.partition;
        let described = |edge: Edge| FreeEdge {
            nodes: self.edge(edge),
            mark: Mark(Name::Polar(partition.original(edge))),
            is_at_corner: (0..2).any(|end| partition.is_corner(edge.vertex(end))),
        };
        edges.into_iter().map(described).collect()
    }

    fn node(&mut self, place: Place) -> u32 {
        if let Some(&node) = self.known.get(&place) {
            return node;
        }
        let (row, column) = match place {
            Place::Vertex([row, column]) => (Some(row), Some(column)),
            Place::Along(edge, _) => {
                ((edge.direction == 1).then_some(edge.line), (edge.direction == 0).then_some(edge.line))
            }
            Place::Side(_) => (None, None),
        };
        let side = [0, self.last[0]].iter().position(|&line| row == Some(line));
        if let Some(side) = side.filter(|&side| self.closed[side]) {
            return self.node(Place::Side(side));
        }
        let role = match (self.master(place), place) {
            (Some((master, position)), _) => Role::Tied(self.interpolate(master, position)),
            (_, Place::Side(_)) => Role::Hub,
            (_, Place::Vertex([row, line])) if line == self.last[1] => Role::Next(self.node(Place::Vertex([row, 0]))),
            (_, Place::Along(edge, i)) if column == Some(self.last[1]) => {
                Role::Next(self.node(Place::Along(Edge { line: 0, ..edge }, i)))
            }
            _ if side.is_some() || column == Some(0) => Role::Shared,
            _ => Role::Private,
        };
        let node = self.add(role);
        self.known.insert(place, node);
        node
    }

    /// The longer edge that a place lies within, and its coordinate along that edge's line.
    fn master(&self, place: Place) -> Option<(Edge, f64)> {
        let covering = |direction: usize, line: usize, start: usize| {
            let edges = &self.masters[direction][if direction == 0 { line % self.last[1] } else { line }];
            let ends = *edges.get(edges.partition_point(|ends| ends[1] <= start))?;
            (ends[0] <= start).then_some(Edge { direction, line, ends })
        };
        match place {
            Place::Vertex(at) => (0..2).find_map(|direction| {
                let master = covering(direction, at[1 - direction], at[direction])?;
                (master.ends[0] < at[direction]).then(|| (master, self.coordinates(master)[at[direction]]))
            }),
            Place::Along(edge, i) => {
                let master = covering(edge.direction, edge.line, edge.ends[0]).filter(|&master| master != edge)?;
                let [from, to] = edge.ends.map(|end| self.coordinates(edge)[end]);
                Some((master, from + (to - from) * (self.stencil.nodes[i] + 1.0) / 2.0))
            }
            Place::Side(_) => None,
        }
    }

    /// The coordinate of each grid line that crosses an edge's line.
    pub fn coordinates(&self, edge: Edge) -> &'a [f64] {
        let Partition { heights, level_rows, angles, .. } = self.partition;
        // Within a layer the column lines keep their shares, so the level below serves.
        if edge.direction == 0 { heights } else { &angles[level_rows.partition_point(|&row| row <= edge.line) - 1] }
    }

    fn interpolate(&mut self, master: Edge, position: f64) -> Vec<(u32, f64)> {
        let [from, to] = master.ends.map(|end| self.coordinates(master)[end]);
        let (weights, _) = self.stencil.shapes(2.0 * (position - from) / (to - from) - 1.0);
        let mut sum: Vec<(u32, f64)> = Vec::new();
        for (node, weight) in self.edge(master).into_iter().zip(weights) {
            for (source, share) in Role::sources(&self.roles, node) {
                match sum.iter_mut().find(|(known, _)| *known == source) {
                    Some((_, total)) => *total += weight * share,
                    None => sum.push((source, weight * share)),
                }
            }
        }
        sum
    }
}

impl Role {
    /// The untied nodes that make up a node, with their weights.
    pub fn sources(roles: &[Role], node: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
        let (own, others) = match &roles[node as usize] {
            Role::Tied(sources) => (None, sources.as_slice()),
            _ => (Some((node, 1.0)), &[][..]),
        };
        own.into_iter().chain(others.iter().copied())
    }
}
