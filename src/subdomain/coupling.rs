//! The part of a gap's energy that joins its two faces, and the only part that depends on the position:
//! `1/2 intint (a(x) - b(y))^2 k(x - y)` with `k(z) = pi / (4 g^2) sech^2(pi z / 2g)`.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::ring::REACH;
use crate::grid::{MAX_NODES, Stencil, Trace, gauss, with_nodes};
use crate::lanes::vectorised;
use crate::layout::Symmetry;
use std::f64::consts::{PI, TAU};

/// Gauss points on a panel. With panels of this many gaps at most, they integrate k to about 1e-5.
const POINTS: usize = 8;
const WIDEST_PANEL: f64 = 2.3137;

type Points = [f64; POINTS];

/// A face cell, or part of a wide one.
#[derive(Debug)]
struct Panel {
    nodes: [u32; MAX_NODES],
    centre: f64,
    half: f64,
    weights: Points,
    /// exp(+-pi x / g) from the centre: the sign is + on the inner face.
    growths: Points,
    /// Each node's shape at the points, and the same with the two indices exchanged.
    shapes: [Points; MAX_NODES],
    by_point: [Points; POINTS],
}

#[derive(Debug)]
struct Face {
    panels: Vec<Panel>,
    pitch: f64,
    modelled: usize,
}

/// A node of the inner (0) or outer (1) face, in one of the modelled pitches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceNode {
    pub side: usize,
    pub pitch: usize,
    pub node: u32,
}

/// An inner and an outer panel, each counted through all modelled pitches, that may come near.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    sites: [u32; 2],
    panels: [u32; 2],
    /// From the outer centre to the inner one, at no shift.
    distance: f64,
    /// -1 where the outer panel is a reversed image.
    sign: f64,
}

/// Where a matrix entry is stored, and the factor that it gets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub index: u32,
    pub weight: f32,
}

/// `shift` is everywhere the angle by which the inner face has turned against the outer one.
#[derive(Debug)]
pub(crate) struct Coupling {
    gap: f64,
    order: usize,
    symmetry: Symmetry,
    faces: [Face; 2],
}

impl Coupling {
    /// Each face comes with the number of its pitches in the circle.
    pub fn new(gap: f64, stencil: &Stencil, faces: [(&Trace, usize); 2], symmetry: Symmetry) -> Self {
        let face = |side: usize| {
            let (trace, pitches) = faces[side];
            let rate = if side == 0 { PI / gap } else { -PI / gap };
            let panels = panels(trace, stencil, WIDEST_PANEL * gap, rate);
            Face { panels, pitch: TAU / pitches as f64, modelled: pitches / symmetry.copies }
        };
        Self { gap, order: stencil.order, symmetry, faces: [face(0), face(1)] }
    }

    /// About how many matrix entries join the faces.
    pub fn size(&self) -> f64 {
        let [inner, outer] = &self.faces;
        let near = 2.0 * (REACH + WIDEST_PANEL) * self.gap / outer.pitch * outer.panels.len() as f64;
        (inner.panels.len() * inner.modelled * (self.order + 1).pow(2)) as f64 * near
    }

    /// The pairs that are within reach at some shift from `shifts[0]` to `shifts[1]`.
    pub fn pairs(&self, shifts: [f64; 2]) -> Vec<Pair> {
        let [inner, outer] = &self.faces;
        let start = outer.panels[0].centre - outer.panels[0].half;
        let mut pairs = Vec::new();
        for (site, (pitch, panel)) in inner.sites().enumerate() {
            let centre = panel.centre + pitch as f64 * inner.pitch;
            let reach = panel.half + REACH * self.gap;
            let (from, to) = (centre + shifts[0] - reach, centre + shifts[1] + reach);
            let [first, last] = [from, to].map(|angle| ((angle - start) / outer.pitch).floor() as i64);
            for image in first..=last {
                let ((pitch, sign), turn) = (self.symmetry.fold(image, outer.modelled), image as f64 * outer.pitch);
                let skipped = outer.panels.partition_point(|other| other.centre + other.half + turn < from);
                let near = outer.panels.iter().enumerate().skip(skipped);
                pairs.extend(near.take_while(|(_, other)| other.centre - other.half + turn <= to).map(
                    |(index, other)| Pair {
                        sites: [site as u32, (pitch * outer.panels.len() + index) as u32],
                        panels: [(site % inner.panels.len()) as u32, index as u32],
                        distance: centre - other.centre - turn,
                        sign,
                    },
                ));
            }
        }
        pairs
    }

    /// The entries that `assemble` adds to, in its order, as `slot` places them. Each stands for itself and its transpose.
    pub fn slots<T: Copy>(
        &self,
        pairs: &[Pair],
        name: impl Fn(FaceNode) -> T,
        mut slot: impl FnMut(T, T) -> Slot,
    ) -> Vec<Slot> {
        let names = [0, 1].map(|side| {
            let of_site =
                |(pitch, panel): (usize, &Panel)| panel.nodes.map(|node| name(FaceNode { side, pitch, node }));
            self.faces[side].sites().map(of_site).collect::<Vec<_>>()
        });
        let across = pairs.iter().map(|pair| [0, 1].map(|side| &names[side][pair.sites[side] as usize]));
        let mut slots = Vec::with_capacity((pairs.len() + names[0].len() + names[1].len()) * (self.order + 1).pow(2));
        for [rows, columns] in across.chain(names.iter().flatten().map(|own| [own; 2])) {
            for &row in &rows[..=self.order] {
                slots.extend(columns[..=self.order].iter().map(|&column| slot(row, column)));
            }
        }
        slots
    }

    /// Adds the coupling's matrix to `values`, at the places that `slots` gave.
    pub fn assemble(&self, pairs: &[Pair], shift: f64, slots: &[Slot], values: &mut [f64]) {
        let mut sums = self.faces.each_ref().map(|face| vec![[0.0; POINTS]; face.count()]);
        with_nodes!(
            self.order,
            |N| vectorised!(|_simd| self.assemble_for::<N>(pairs, shift, slots, &mut sums, values))
        );
    }

    #[inline(always)]
    fn assemble_for<const N: usize>(
        &self,
        pairs: &[Pair],
        shift: f64,
        slots: &[Slot],
        sums: &mut [Vec<Points>; 2],
        values: &mut [f64],
    ) {
        let (across, own) = slots.split_at(pairs.len() * N * N);
        for (pair, slots) in pairs.iter().zip(across.chunks_exact(N * N)) {
            let Some((inner, outer, kernel)) = self.kernel::<false>(pair, shift) else { continue };
            let (mut by_outer, mut by_inner) = ([[0.0; POINTS]; N], [0.0; POINTS]);
            let mut inner_sums = sums[0][pair.sites[0] as usize];
            for q in 0..POINTS {
                add(&mut by_inner, 1.0, &kernel[q]);
                inner_sums[q] += total(&kernel[q]);
                for i in 0..N {
                    add(&mut by_outer[i], inner.shapes[i][q], &kernel[q]);
                }
            }
            sums[0][pair.sites[0] as usize] = inner_sums;
            add(&mut sums[1][pair.sites[1] as usize], 1.0, &by_inner);
            for i in 0..N {
                let mut row = [0.0; POINTS];
                for r in 0..POINTS {
                    add(&mut row, by_outer[i][r], &outer.by_point[r]);
                }
                scatter(&slots[i * N..][..N], -pair.sign, &row, values);
            }
        }
        let mut own = own.chunks_exact(N);
        for (face, sums) in self.faces.iter().zip(&*sums) {
            for (panel, sums) in face.panels.iter().cycle().zip(sums) {
                for (i, slots) in own.by_ref().take(N).enumerate() {
                    let mut row = [0.0; POINTS];
                    for q in 0..POINTS {
                        add(&mut row, sums[q] * panel.shapes[i][q], &panel.by_point[q]);
                    }
                    // Each entry also stands for its transpose, which is in this block too.
                    scatter(slots, 0.5, &row, values);
                }
            }
        }
    }

    /// Hands `emit` each node's share of the product of the matrix's derivative to the shift and `value`.
    pub fn slope(
        &self,
        pairs: &[Pair],
        shift: f64,
        value: impl Fn(FaceNode) -> f64,
        mut emit: impl FnMut(FaceNode, f64),
    ) {
        let sample = |side: usize, (pitch, panel): (usize, &Panel)| {
            let mut points = [0.0; POINTS];
            for (&node, shape) in panel.nodes[..=self.order].iter().zip(&panel.shapes) {
                add(&mut points, value(FaceNode { side, pitch, node }), shape);
            }
            points
        };
        let potentials = [0, 1].map(|side| self.faces[side].sites().map(|site| sample(side, site)).collect::<Vec<_>>());
        let mut pulls = self.faces.each_ref().map(|face| vec![[0.0; POINTS]; face.count()]);
        vectorised!(|_simd| self.pulls(pairs, shift, &potentials, &mut pulls));
        for side in 0..2 {
            for ((pitch, panel), pull) in self.faces[side].sites().zip(&pulls[side]) {
                for (&node, shape) in panel.nodes[..=self.order].iter().zip(&panel.shapes) {
                    emit(FaceNode { side, pitch, node }, shape.iter().zip(pull).map(|(a, b)| a * b).sum());
                }
            }
        }
    }

    #[inline(always)]
    fn pulls(&self, pairs: &[Pair], shift: f64, potentials: &[Vec<Points>; 2], pulls: &mut [Vec<Points>; 2]) {
        for pair in pairs {
            let Some((_, _, kernel)) = self.kernel::<true>(pair, shift) else { continue };
            let [inner, outer] = [pair.sites[0] as usize, pair.sites[1] as usize];
            let (a, b) = (potentials[0][inner], potentials[1][outer]);
            let (mut on_inner, mut on_outer) = (pulls[0][inner], pulls[1][outer]);
            for q in 0..POINTS {
                let mut row = kernel[q];
                for r in 0..POINTS {
                    row[r] *= a[q] - pair.sign * b[r];
                }
                on_inner[q] += total(&row);
                add(&mut on_outer, -pair.sign, &row);
            }
            (pulls[0][inner], pulls[1][outer]) = (on_inner, on_outer);
        }
    }

    /// k, or its slope, between the points of two panels, times their weights. `None` out of reach.
    #[inline(always)]
    fn kernel<const SLOPE: bool>(&self, pair: &Pair, shift: f64) -> Option<(&Panel, &Panel, [Points; POINTS])> {
        let inner = &self.faces[0].panels[pair.panels[0] as usize];
        let outer = &self.faces[1].panels[pair.panels[1] as usize];
        let (distance, rate) = (pair.distance + shift, PI / self.gap);
        if distance.abs() > inner.half + outer.half + REACH * self.gap {
            return None;
        }
        let between = (rate * distance).exp();
        let mut kernel = [[0.0; POINTS]; POINTS];
        for q in 0..POINTS {
            let (growth, weight) = (between * inner.growths[q], rate / self.gap * inner.weights[q]);
            for r in 0..POINTS {
                let growth = growth * outer.growths[r];
                let inverse = 1.0 / (1.0 + growth);
                let value = weight * outer.weights[r] * growth * inverse * inverse;
                kernel[q][r] = if SLOPE { value * rate * (1.0 - growth) * inverse } else { value };
            }
        }
        Some((inner, outer, kernel))
    }
}

impl Face {
    fn count(&self) -> usize {
        self.modelled * self.panels.len()
    }

    fn sites(&self) -> impl Iterator<Item = (usize, &Panel)> {
        (0..self.modelled).flat_map(|pitch| self.panels.iter().map(move |panel| (pitch, panel)))
    }
}

fn panels(trace: &Trace, stencil: &Stencil, widest: f64, rate: f64) -> Vec<Panel> {
    let rule = gauss(POINTS);
    let mut panels = Vec::new();
    for (cell, ends) in trace.edges.windows(2).enumerate() {
        let pieces = ((ends[1] - ends[0]) / widest).ceil();
        let half = (ends[1] - ends[0]) / pieces / 2.0;
        for piece in 0..pieces as usize {
            let middle = (2 * piece + 1) as f64;
            let at: [_; POINTS] = std::array::from_fn(|q| stencil.shapes((middle + rule[q].0) / pieces - 1.0).0);
            panels.push(Panel {
                nodes: std::array::from_fn(|i| trace.nodes[cell * stencil.order + i.min(stencil.order)]),
                centre: ends[0] + middle * half,
                half,
                weights: std::array::from_fn(|q| half * rule[q].1),
                growths: std::array::from_fn(|q| (rate * half * rule[q].0).exp()),
                shapes: std::array::from_fn(|i| at.map(|shapes| shapes[i])),
                by_point: at.map(|shapes| std::array::from_fn(|i| shapes.get(i).copied().unwrap_or(0.0))),
            });
        }
    }
    panels
}

#[inline(always)]
fn add(sum: &mut Points, factor: f64, other: &Points) {
    for r in 0..POINTS {
        sum[r] += factor * other[r];
    }
}

#[inline(always)]
fn total(p: &Points) -> f64 {
    ((p[0] + p[4]) + (p[2] + p[6])) + ((p[1] + p[5]) + (p[3] + p[7]))
}

#[inline(always)]
fn scatter(slots: &[Slot], factor: f64, row: &Points, values: &mut [f64]) {
    for (slot, value) in slots.iter().zip(row) {
        values[slot.index as usize] += factor * f64::from(slot.weight) * value;
    }
}
