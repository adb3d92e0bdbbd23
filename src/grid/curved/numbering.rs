//! Gives a triangulation its nodes.

use super::domain::Rim;
use super::tiles::Side;
use super::triangulation::Triangulation;
use crate::grid::cell::{Cell, Geometry};
use crate::grid::mark::Name;
use crate::grid::{FreeEdge, Mark, Mesh, Role, Site, Stencil, Trace};
use std::collections::HashMap;

impl Triangulation {
    /// The sides along a rim, in rising order of angle or of radius, each with its ends in that order.
    fn along(&self, rim: Rim) -> Vec<(Side, [usize; 2])> {
        let sides = (0..self.tiles.len()).flat_map(|tile| (0..3).map(move |index| Side { tile, index }));
        let mut sides: Vec<Side> = sides.filter(|side| self.tiles[side.tile].rims[side.index] == Some(rim)).collect();
        let place = |side: &Side| {
            let middle = self.tiles[side.tile].triangle.side(side.index).at(0.5);
            if matches!(rim, Rim::Inner | Rim::Outer) { self.angle(middle) } else { middle.norm() }
        };
        sides.sort_by(|a, b| place(a).total_cmp(&place(b)));
        let ends = |side: Side| {
            let [from, to] = self.tiles[side.tile].ends(side.index);
            (side, if matches!(rim, Rim::Outer | Rim::Clockwise) { [from, to] } else { [to, from] })
        };
        sides.into_iter().map(ends).collect()
    }

    fn angle(&self, point: crate::shape::Point) -> f64 {
        if self.domain.is_half { point.arg() } else { self.domain.wedge.angle(point) }
    }

    fn free_edges(&self, nodes: &mut Nodes) -> Vec<FreeEdge> {
        let undirected = |Side { tile, index }: Side| {
            let [from, to] = self.tiles[tile].ends(index);
            [from.min(to), from.max(to)]
        };
        // Two triangles share a side, and the first names it.
        let (mut names, mut edges) = (HashMap::new(), Vec::new());
        for side in (0..self.tiles.len()).flat_map(|tile| (0..3).map(move |index| Side { tile, index })) {
            let is_first = *names.entry(undirected(side)).or_insert(side) == side;
            let along = nodes.of_side(undirected(side), &Role::Private);
            if is_first && nodes.order > 1 && nodes.roles[along[1] as usize] != Role::Hub {
                let mark = Mark(Name::Curved(names[&undirected(self.original(side))]));
                edges.push(FreeEdge { nodes: along, mark, is_at_corner: self.ends_at_corner(side) });
            }
        }
        edges
    }

    /// The cells are in the order of the tiles.
    pub fn mesh(&self, site: &Site, stencil: &Stencil) -> Mesh {
        let mut nodes =
            Nodes { order: stencil.order, roles: Vec::new(), corners: HashMap::new(), sides: HashMap::new() };
        let arcs = [Rim::Inner, Rim::Outer].map(|rim| self.along(rim));
        let (first_seam, second_seam) = (self.along(Rim::Clockwise), self.along(Rim::CounterClockwise));

        for (arc, _) in arcs.iter().zip(site.closed).filter(|(_, is_closed)| *is_closed) {
            // The seams of a solid core meet on the axis.
            let axis = first_seam.first().filter(|_| arc.is_empty()).map(|&(_, [axis, _])| axis);
            if axis.is_some() || !arc.is_empty() {
                let hub = nodes.add(Role::Hub);
                nodes.corners.extend(axis.map(|axis| (axis, hub)));
                arc.iter().for_each(|&(_, ends)| nodes.assign(ends, &vec![hub; stencil.order + 1]));
            }
        }
        for (&(_, first), &(_, second)) in first_seam.iter().zip(&second_seam) {
            let shared = nodes.of_side(first, &Role::Shared);
            nodes.follow(second, &shared);
        }
        let faces = [0, 1].map(|side| (!site.closed[side]).then(|| self.trace(&arcs[side], &mut nodes)));

        let mut cells = Vec::new();
        for tile in &self.tiles {
            let sides = [0, 1, 2].map(|side| nodes.of_side(tile.ends(side), &Role::Private));
            let mut own: Vec<u32> = sides.iter().map(|side| side[0]).collect();
            own.extend(sides.iter().flat_map(|side| &side[1..stencil.order]));
            own.resize_with(stencil.basis.nodes(), || nodes.add(Role::Private));
            cells.push(Cell { fill: tile.fill, nodes: own, geometry: Geometry::Curved(tile.triangle) });
        }
        let edges = self.free_edges(&mut nodes);
        Mesh { roles: nodes.roles, cells, sectors: Vec::new(), faces, edges }
    }

    fn trace(&self, arc: &[(Side, [usize; 2])], nodes: &mut Nodes) -> Trace {
        let wedge = self.domain.wedge;
        let (start, end) = (if self.domain.is_half { -wedge.width } else { wedge.start }, wedge.start + wedge.width);
        let mut trace = Trace { edges: vec![start], nodes: Vec::new() };
        for &(Side { tile, index }, ends) in arc {
            let tile = &self.tiles[tile];
            let last = if tile.corners[index] == ends[1] { index } else { (index + 1) % 3 };
            trace.edges.push(self.angle(tile.triangle.corners[last]));
            trace.nodes.pop();
            trace.nodes.extend(nodes.of_side(ends, &Role::Shared));
        }
        trace.edges[arc.len()] = end;
        trace
    }
}

struct Nodes {
    order: usize,
    roles: Vec<Role>,
    corners: HashMap<usize, u32>,
    /// Those within a side, from its first end to its second.
    sides: HashMap<[usize; 2], Vec<u32>>,
}

impl Nodes {
    fn add(&mut self, role: Role) -> u32 {
        self.roles.push(role);
        self.roles.len() as u32 - 1
    }

    fn corner(&mut self, point: usize, role: Role) -> u32 {
        let node = self.corners.get(&point).copied().unwrap_or_else(|| self.add(role));
        self.corners.insert(point, node);
        node
    }

    fn assign(&mut self, [from, to]: [usize; 2], nodes: &[u32]) {
        self.corners.extend([(from, nodes[0]), (to, nodes[self.order])]);
        self.sides.insert([from, to], nodes[1..self.order].to_vec());
    }

    /// The nodes of a side, with both ends. Those that are new take this role.
    fn of_side(&mut self, [from, to]: [usize; 2], role: &Role) -> Vec<u32> {
        let mut nodes = vec![self.corner(from, role.clone())];
        match (self.sides.get(&[from, to]), self.sides.get(&[to, from])) {
            (Some(known), _) => nodes.extend(known),
            (_, Some(known)) => nodes.extend(known.iter().rev()),
            _ => nodes.resize_with(self.order, || self.add(role.clone())),
        }
        nodes.push(self.corner(to, role.clone()));
        self.assign([from, to], &nodes);
        nodes
    }

    /// Makes a side of the counter-clockwise seam stand for these nodes of the next period.
    fn follow(&mut self, [from, to]: [usize; 2], shared: &[u32]) {
        let mut nodes = vec![self.corner(from, Role::Next(shared[0]))];
        nodes.extend(shared[1..self.order].iter().map(|&node| self.add(Role::Next(node))));
        nodes.push(self.corner(to, Role::Next(shared[self.order])));
        self.assign([from, to], &nodes);
    }
}
