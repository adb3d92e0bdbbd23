//! Draws concentric layers as points, lines and arcs, and finds a place for each region's label.

use crate::exchange::femm::model::{Boundary, Condition, Edge, Problem};
use crate::layout::{Body, Fill, Layer, Symmetry, Wall};
use num_complex::Complex64;
use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};

/// Angles closer than this are the same.
const SAME: f64 = 1e-9;

/// The part of one region that lies in the sector.
pub(super) struct Cell {
    pub radii: [f64; 2],
    pub walls: [Wall; 2],
    pub fill: Fill,
    /// Which pitch of the body it belongs to.
    pub pitch: i64,
    pub mesh_size: f64,
}

impl Cell {
    /// The radius, and the angles of the two walls, halfway up.
    fn middle(&self) -> (f64, [f64; 2]) {
        let radius = (self.radii[0] + self.radii[1]) / 2.0;
        (radius, self.walls.map(|wall| wall.at(self.radii, radius).0))
    }

    pub fn centre(&self) -> Complex64 {
        let (radius, [from, to]) = self.middle();
        Complex64::from_polar(radius, (from + to) / 2.0)
    }

    /// The width and the height.
    pub fn extent(&self) -> [f64; 2] {
        let (radius, [from, to]) = self.middle();
        [radius * (to - from), self.radii[1] - self.radii[0]]
    }
}

/// The innermost or the outermost circle of a body.
#[derive(Clone, Copy)]
pub(super) struct Rim {
    pub boundary: Option<usize>,
    /// The largest piece of it in the mesh, as an angle.
    pub step: f64,
}

/// Draws one body over one sector.
pub(super) struct Pen<'a> {
    pub problem: &'a mut Problem,
    pub body: &'a Body,
    pub sector: Symmetry,
    /// The angle by which the whole drawing of the body is turned.
    pub turn: f64,
    /// The largest piece of any arc, as an angle.
    pub step: f64,
    /// The mesh size at a corner of iron.
    pub corner: f64,
    /// By the circle's index and that of the mark on it.
    pub points: HashMap<(usize, usize), usize>,
}

impl Pen<'_> {
    fn is_whole(&self) -> bool {
        self.sector.copies == 1
    }

    fn bounds(&self) -> [f64; 2] {
        [self.body.seam, self.body.seam + TAU / self.sector.copies as f64]
    }

    /// The regions of a layer from one side of the sector to the other, without their mesh sizes.
    pub fn cells(&self, layer: &Layer) -> Vec<Cell> {
        let cell = |walls, fill, pitch| Cell { radii: layer.radii, walls, fill, pitch, mesh_size: 0.0 };
        let [start, end] = self.bounds();
        if layer.is_ring() {
            return vec![cell([start, end].map(Wall::radial), layer.regions[0].fill, 0)];
        }
        let count = (self.body.pitches / self.sector.copies) as i64;
        let pitches = if self.is_whole() { 0..count } else { -1..count + 1 };
        let all = pitches.flat_map(|pitch| self.body.spans(layer, pitch).map(move |(w, fill)| cell(w, fill, pitch)));
        if self.is_whole() {
            return all.collect();
        }
        let clip = |cell: Cell| Cell { walls: cell.walls.map(|w| Wall(w.0.map(|a| a.clamp(start, end)))), ..cell };
        all.map(clip).filter(|cell| (0..2).any(|end| cell.walls[1].0[end] - cell.walls[0].0[end] > SAME)).collect()
    }

    /// Draws the outlines of `layers`, each a list of cells, from the inside out.
    pub fn outline(&mut self, layers: &[Vec<Cell>], rims: [Rim; 2]) {
        let circles: Vec<Vec<f64>> = (0..=layers.len()).map(|circle| self.marks(layers, circle)).collect();
        for (index, marks) in circles.iter().enumerate() {
            let rim = [(0, rims[0]), (layers.len(), rims[1])].into_iter().find(|rim| rim.0 == index);
            self.circle(layers, index, marks, rim.map(|rim| rim.1));
        }
        for (index, cells) in layers.iter().enumerate() {
            let ends = |pen: &mut Self, wall: Wall| {
                [0, 1].map(|end| {
                    let mark = pen.nearest(&circles[index + end], wall.0[end]);
                    pen.point(index + end, mark, cells[0].radii[end], circles[index + end][mark])
                })
            };
            let (first, last) = (&cells[0], &cells[cells.len() - 1]);
            let closing = (self.is_whole() && cells.len() > 1).then_some((last, first));
            for (before, after) in cells.iter().zip(&cells[1..]).chain(closing) {
                let ends = ends(self, after.walls[0]);
                self.wall(ends, [before, after]);
            }
            if !self.is_whole() {
                let name = format!("Sides {}", self.problem.boundaries.len() + 1);
                let condition = Condition::Periodic { reversed: self.sector.antiperiodic };
                self.problem.boundaries.push(Boundary { name, condition });
                let boundary = Some(self.problem.boundaries.len() - 1);
                for side in [first.walls[0], last.walls[1]] {
                    let ends = ends(self, side);
                    self.edge(ends, 0.0, first.mesh_size.min(last.mesh_size), boundary);
                }
            }
        }
    }

    /// The field is singular at a corner of iron. A short piece there makes the mesher refine around it.
    fn wall(&mut self, ends: [usize; 2], cells: [&Cell; 2]) {
        let step = cells[0].mesh_size.min(cells[1].mesh_size);
        if cells.iter().all(|cell| cell.fill.part().is_none()) {
            return self.edge(ends, 0.0, step, None);
        }
        let [from, to] = ends.map(|end| self.problem.points[end]);
        let stub = (to - from) * (self.corner.min(step / 2.0) / (to - from).norm()).min(1.0 / 3.0);
        let first = self.problem.points.len();
        self.problem.points.extend([from + stub, to - stub]);
        for piece in [[ends[0], first], [first, first + 1], [first + 1, ends[1]]] {
            self.edge(piece, 0.0, step, None);
        }
    }

    /// The cells on either side of a circle, each with the index of its end that lies there.
    fn beside(layers: &[Vec<Cell>], circle: usize) -> impl Iterator<Item = (&[Cell], usize)> {
        let below = circle.checked_sub(1).map(|layer| (&layers[layer][..], 1));
        below.into_iter().chain(layers.get(circle).map(|cells| (&cells[..], 0)))
    }

    /// The angles of the points on a circle: where walls meet it, and more so that no arc is long.
    fn marks(&self, layers: &[Vec<Cell>], circle: usize) -> Vec<f64> {
        let [start, end] = self.bounds();
        let walled = Self::beside(layers, circle).filter(|(cells, _)| cells.len() > 1);
        let walls = walled.flat_map(|(cells, side)| cells.iter().map(move |cell| cell.walls[0].0[side]));
        let mut corners: Vec<f64> = walls.map(|angle| start + (angle - start + SAME).rem_euclid(TAU) - SAME).collect();
        if corners.is_empty() || !self.is_whole() {
            corners.push(start);
        }
        corners.sort_by(f64::total_cmp);
        corners.push(if self.is_whole() { corners[0] + TAU } else { end });
        corners.dedup_by(|next, kept| *next - *kept < SAME);
        let divide = |pair: &[f64]| {
            let (from, span) = (pair[0], pair[1] - pair[0]);
            let arcs = (span / FRAC_PI_2 - SAME).ceil().max(1.0);
            (0..arcs as usize).map(move |arc| from + span * arc as f64 / arcs)
        };
        corners.windows(2).flat_map(divide).chain(corners.last().copied()).collect()
    }

    fn circle(&mut self, layers: &[Vec<Cell>], index: usize, marks: &[f64], rim: Option<Rim>) {
        let Some(radius) = Self::beside(layers, index).map(|(cells, side)| cells[0].radii[side]).find(|&r| r > 0.0)
        else {
            return;
        };
        for (mark, pair) in marks.windows(2).enumerate() {
            let middle = (pair[0] + pair[1]) / 2.0;
            let sizes = Self::beside(layers, index).flat_map(|(cells, side)| {
                let holds = move |cell: &&Cell| {
                    let [from, to] = cell.walls.map(|wall| wall.0[side]);
                    (middle - from).rem_euclid(TAU) <= to - from
                };
                // A longer chord could cut through a thin layer.
                cells.iter().filter(holds).map(|cell| cell.mesh_size.min((cell.extent()[1] * radius).sqrt()))
            });
            let step = sizes.fold(self.step, |step, size| step.min(size / radius));
            let step = rim.map_or(step, |rim| rim.step.min(step));
            let next = if self.is_whole() { (mark + 1) % (marks.len() - 1) } else { mark + 1 };
            let ends = [mark, next].map(|mark| self.point(index, mark, radius, marks[mark]));
            self.edge(ends, pair[1] - pair[0], step, rim.and_then(|rim| rim.boundary));
        }
    }

    fn nearest(&self, marks: &[f64], angle: f64) -> usize {
        let distance = |&mark: &usize| ((marks[mark] - angle) / 2.0).sin().abs();
        let distinct = 0..marks.len() - usize::from(self.is_whole());
        distinct.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    fn point(&mut self, circle: usize, mark: usize, radius: f64, angle: f64) -> usize {
        *self.points.entry((circle, if radius > 0.0 { mark } else { 0 })).or_insert_with(|| {
            self.problem.points.push(Complex64::from_polar(radius, angle + self.turn));
            self.problem.points.len() - 1
        })
    }

    fn edge(&mut self, ends: [usize; 2], angle: f64, step: f64, boundary: Option<usize>) {
        self.problem.edges.push(Edge { ends, angle, step, boundary, group: self.body.turns_with_rotor.into() });
    }
}
