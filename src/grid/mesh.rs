//! One pitch of a body as grid cells and the outlines of analytical sectors.

use super::blocks::{Block, Edge, Partition};
use super::cell::Geometry;
use super::frame::{Frame, Patch};
use super::nodes::Numbering;
use super::quadrilateral::Quadrilateral;
use super::scale::Scale;
use super::{Cell, FreeEdge, Role, Site, Stencil};
use crate::layout::{Body, Fill, Part};

/// A sector is cut in two where a side is more than this many times its shortest cell, since the
/// series grow with that ratio...
const LONGEST_SIDE: f64 = 96.0137;
/// ...or where a side has more nodes than this, since its matrix is dense.
const MOST_SIDE_NODES: usize = 64;
/// In one pitch.
const MOST_NODES: usize = 400_000;

/// Cells along a line, on which A is a continuous piecewise polynomial.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// Angles along an arc, ln r along a wall.
    pub edges: Vec<f64>,
    /// `order` for each cell, and one more at the end.
    pub nodes: Vec<u32>,
}

impl Trace {
    /// With its nodes numbered from zero.
    pub fn numbered(edges: &[f64], order: usize) -> Self {
        Self { edges: edges.to_vec(), nodes: (0..=((edges.len() - 1) * order) as u32).collect() }
    }
}

/// A region between two arcs and two radial walls, with nodes only on its boundary.
#[derive(Clone, Debug)]
pub(crate) struct SectorOutline {
    pub fill: Fill,
    /// The inner arc, the outer arc, the clockwise wall and the counter-clockwise wall.
    pub sides: [Trace; 4],
}

impl SectorOutline {
    /// Those of the four sides in turn, so each corner appears twice.
    pub fn nodes(&self) -> Vec<u32> {
        self.sides.iter().flat_map(|side| side.nodes.iter().copied()).collect()
    }

    /// Where a side starts among the nodes of all four in turn.
    pub fn first_node(&self, side: usize) -> usize {
        self.sides[..side].iter().map(|trace| trace.nodes.len()).sum()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub roles: Vec<Role>,
    pub cells: Vec<Cell>,
    pub sectors: Vec<SectorOutline>,
    /// The inner and the outer boundary, where it meets a gap, or open air through real iron.
    pub faces: [Option<Trace>; 2],
    pub edges: Vec<FreeEdge>,
}

impl Mesh {
    /// Ideal iron gets no cells. `None` if the grid would be unreasonably large.
    pub(super) fn new(
        body: &Body,
        frame: &Frame,
        partition: &Partition,
        site: &Site,
        stencil: &Stencil,
        ideal: impl Fn(Part) -> bool,
    ) -> Option<Self> {
        let all_blocks = partition.blocks.concat();
        if all_blocks.len() * stencil.order.pow(2) > MOST_NODES {
            return None;
        }
        let mut builder = Builder { numbering: Numbering::new(partition, stencil, site.closed), partition, stencil };
        let (mut cells, mut sectors) = (Vec::new(), Vec::new());
        for (patch, blocks) in frame.patches.iter().zip(&partition.blocks) {
            match patch.fill.part() {
                Some(part) if ideal(part) => {}
                None if Scale::of(&body.layers[patch.layer]) == Scale::Logarithmic => {
                    builder.sectors(patch.fill, blocks, &mut sectors)
                }
                _ => cells.extend(blocks.iter().map(|&block| builder.cell(body, patch, block))),
            }
        }
        let faces = [0, 1].map(|side| {
            let layer = &body.layers[side * (body.layers.len() - 1)];
            let shielded =
                site.closed[side] || layer.regions.iter().all(|region| region.fill.part().is_some_and(&ideal));
            (site.gaps[side].is_some() || !shielded).then(|| builder.trace(&side_edges(&all_blocks, 1, side)))
        });
        let edges = builder.numbering.free_edges();
        Some(Self { roles: builder.numbering.roles, cells, sectors, faces, edges })
    }
}

struct Builder<'a> {
    numbering: Numbering<'a>,
    partition: &'a Partition,
    stencil: &'a Stencil,
}

impl Builder<'_> {
    fn cell(&mut self, body: &Body, patch: &Patch, [rows, columns]: Block) -> Cell {
        let order = self.stencil.order;
        let [inner, outer] = rows.map(|line| self.numbering.edge(Edge { direction: 1, line, ends: columns }));
        let [left, right] = columns.map(|line| self.numbering.edge(Edge { direction: 0, line, ends: rows }));
        let mut nodes = inner;
        for row in 1..order {
            nodes.push(left[row]);
            nodes.extend((1..order).map(|_| self.numbering.add(Role::Private)));
            nodes.push(right[row]);
        }
        nodes.extend(outer);

        let Partition { heights, level_rows, angles, .. } = self.partition;
        let (layer_radii, scale) = (body.layers[patch.layer].radii, Scale::of(&body.layers[patch.layer]));
        let [bottom, top] = [0, 1].map(|end| heights[level_rows[patch.layer + end]]);
        let radius = |row: usize| match [0, 1].into_iter().find(|end| level_rows[patch.layer + end] == row) {
            Some(end) => layer_radii[end],
            None => scale.between(layer_radii, (heights[row] - bottom) / (top - bottom)).0,
        };
        let [from, to] = patch.walls.map(|wall| wall.0[0]);
        let shares = columns.map(|column| (angles[patch.layer][column] - from) / (to - from));
        let shape = Quadrilateral::new(rows.map(radius), layer_radii, scale, patch.walls, shares);
        Cell { fill: patch.fill, nodes, geometry: Geometry::Polar(shape) }
    }

    fn trace(&mut self, edges: &[Edge]) -> Trace {
        let coordinates = self.numbering.coordinates(edges[0]);
        let mut trace = Trace { edges: vec![coordinates[edges[0].ends[0]]], nodes: Vec::new() };
        for &edge in edges {
            trace.edges.push(coordinates[edge.ends[1]]);
            trace.nodes.pop();
            trace.nodes.extend(self.numbering.edge(edge));
        }
        trace
    }

    /// Joins the blocks of a rectangle into as few sectors as keep their series short.
    fn sectors(&mut self, fill: Fill, blocks: &[Block], sectors: &mut Vec<SectorOutline>) {
        let sides = [(1, 0), (1, 1), (0, 0), (0, 1)].map(|(direction, end)| side_edges(blocks, direction, end));
        let crowded = sides.iter().find(|edges| self.is_crowded(edges)).map(|edges| edges[0]);
        let Some((direction, cuts)) = crowded.and_then(|edge| {
            let other = sides[2 * edge.direction][0];
            [edge, other].into_iter().find_map(|edge| Some((edge.direction, self.middle_cuts(blocks, edge)?)))
        }) else {
            return sectors.push(SectorOutline { fill, sides: sides.map(|edges| self.trace(&edges)) });
        };
        for piece in 0..=cuts.len() {
            let inside = |block: &&Block| cuts.partition_point(|&cut| cut <= block[direction][0]) == piece;
            self.sectors(fill, &blocks.iter().filter(inside).copied().collect::<Vec<_>>(), sectors);
        }
    }

    fn is_crowded(&self, edges: &[Edge]) -> bool {
        let coordinates = self.numbering.coordinates(edges[0]);
        let lengths = edges.iter().map(|edge| coordinates[edge.ends[1]] - coordinates[edge.ends[0]]);
        edges.len() * self.stencil.order > MOST_SIDE_NODES
            || lengths.clone().sum::<f64>() > LONGEST_SIDE * lengths.fold(f64::INFINITY, f64::min)
    }

    /// The grid line across `along` that is nearest the middle and cuts no block; two if they tie.
    fn middle_cuts(&self, blocks: &[Block], along: Edge) -> Option<Vec<usize>> {
        let mut spans: Vec<[usize; 2]> = blocks.iter().map(|block| block[along.direction]).collect();
        spans.sort_unstable();
        let (mut free, mut reached) = (Vec::new(), spans[0][1]);
        for &[from, to] in &spans {
            if from >= reached {
                free.push(from);
            }
            reached = reached.max(to);
        }
        let coordinates = self.numbering.coordinates(along);
        let (start, end) = (coordinates[spans[0][0]], coordinates[reached]);
        let miss = |line: usize| ((coordinates[line] - start) / (end - start) - 0.5).abs();
        let best = free.iter().map(|&line| miss(line)).reduce(f64::min)?;
        Some(free.into_iter().filter(|&line| miss(line) < best + 1e-6).collect())
    }
}

/// The edges, in order, on one side of a rectangle of blocks.
fn side_edges(blocks: &[Block], direction: usize, end: usize) -> Vec<Edge> {
    let lines = blocks.iter().map(|block| block[1 - direction][end]);
    let line = if end == 0 { lines.min() } else { lines.max() }.expect("a rectangle has blocks");
    let touching = blocks.iter().filter(|block| block[1 - direction][end] == line);
    let mut edges: Vec<Edge> = touching.map(|block| Edge { direction, line, ends: block[direction] }).collect();
    edges.sort_unstable_by_key(|edge| edge.ends);
    edges
}
