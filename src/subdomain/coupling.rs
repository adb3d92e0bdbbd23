//! The part of a gap's energy that joins its two faces, and the only part that depends on the position:
//! `1/2 intint (a(x) - b(y))^2 k(x - y)` with `k(z) = pi / (4 g^2) sech^2(pi z / 2g)`.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::face::{Face, POINTS, Panel, Points, WIDEST_PANEL};
use super::ring::REACH;
use crate::grid::{Stencil, Trace, with_nodes};
use crate::lanes::{Lanes, vectorised, vectors, vectors_mut};
use crate::layout::Symmetry;
use pulp::Simd;
use std::f64::consts::PI;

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
        let face = |side: usize| Face::new(side, gap, stencil, faces[side].0, faces[side].1, symmetry.copies);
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
        with_nodes!(self.order, |N| vectorised!(
            |simd| self.assemble_for::<_, N>(simd, pairs, shift, slots, &mut sums, values)
        ));
    }

    #[inline(always)]
    fn assemble_for<S: Simd, const N: usize>(
        &self,
        simd: S,
        pairs: &[Pair],
        shift: f64,
        slots: &[Slot],
        sums: &mut [Vec<Points>; 2],
        values: &mut [f64],
    ) {
        let (across, own) = slots.split_at(pairs.len() * N * N);
        let (mut across, zero) = (across.chunks_exact(N * N), Lanes::splat(simd, 0.0));
        for group in pairs.chunk_by(|a, b| a.sites[0] == b.sites[0]) {
            let mut on_inner = [zero; POINTS];
            for (pair, slots) in group.iter().zip(&mut across) {
                let Some(kernel) = self.kernel(pair, shift) else { continue };
                let mut by_outer = [[0.0; POINTS]; N];
                for part in 0..POINTS / S::F64_LANES {
                    let (mut weighted, mut on_outer) = ([zero; N], zero);
                    for q in 0..POINTS {
                        let value = kernel.at::<S, false>(simd, q, part);
                        (on_inner[q], on_outer) = (on_inner[q] + value, on_outer + value);
                        for i in 0..N {
                            weighted[i] = weighted[i].plus_times(kernel.inner.shapes[i][q], value);
                        }
                    }
                    add(&mut sums[1][pair.sites[1] as usize], part, on_outer);
                    for i in 0..N {
                        vectors_mut::<S>(&mut by_outer[i])[part] = weighted[i].1;
                    }
                }
                for i in 0..N {
                    let row = against_shapes::<S, N>(simd, &by_outer[i], kernel.outer);
                    scatter(&slots[i * N..][..N], -pair.sign, &row, values);
                }
            }
            for q in 0..POINTS {
                sums[0][group[0].sites[0] as usize][q] = simd.reduce_sum_f64s(on_inner[q].1);
            }
        }
        let mut own = own.chunks_exact(N);
        for (face, sums) in self.faces.iter().zip(&*sums) {
            for (panel, sums) in face.panels.iter().cycle().zip(sums) {
                for (i, slots) in own.by_ref().take(N).enumerate() {
                    let row =
                        against_shapes::<S, N>(simd, &std::array::from_fn(|q| sums[q] * panel.shapes[i][q]), panel);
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
                let value = value(FaceNode { side, pitch, node });
                points.iter_mut().zip(shape).for_each(|(point, shape)| *point += value * shape);
            }
            points
        };
        let potentials = [0, 1].map(|side| self.faces[side].sites().map(|site| sample(side, site)).collect::<Vec<_>>());
        let mut pulls = self.faces.each_ref().map(|face| vec![[0.0; POINTS]; face.count()]);
        vectorised!(|simd| self.pulls(simd, pairs, shift, &potentials, &mut pulls));
        for side in 0..2 {
            for ((pitch, panel), pull) in self.faces[side].sites().zip(&pulls[side]) {
                for (&node, shape) in panel.nodes[..=self.order].iter().zip(&panel.shapes) {
                    emit(FaceNode { side, pitch, node }, shape.iter().zip(pull).map(|(a, b)| a * b).sum());
                }
            }
        }
    }

    #[inline(always)]
    fn pulls<S: Simd>(
        &self,
        simd: S,
        pairs: &[Pair],
        shift: f64,
        potentials: &[Vec<Points>; 2],
        pulls: &mut [Vec<Points>; 2],
    ) {
        for group in pairs.chunk_by(|a, b| a.sites[0] == b.sites[0]) {
            let (inner, mut on_inner) = (group[0].sites[0] as usize, [Lanes::splat(simd, 0.0); POINTS]);
            for pair in group {
                let Some(kernel) = self.kernel(pair, shift) else { continue };
                let outer = pair.sites[1] as usize;
                for (part, &b) in vectors::<S>(&potentials[1][outer]).iter().enumerate() {
                    let (b, mut on_outer) = (Lanes(simd, b) * -pair.sign, Lanes::splat(simd, 0.0));
                    for q in 0..POINTS {
                        let pull = kernel.at::<S, true>(simd, q, part) * (b + potentials[0][inner][q]);
                        (on_inner[q], on_outer) = (on_inner[q] + pull, on_outer + pull);
                    }
                    add(&mut pulls[1][outer], part, on_outer * -pair.sign);
                }
            }
            for q in 0..POINTS {
                pulls[0][inner][q] = simd.reduce_sum_f64s(on_inner[q].1);
            }
        }
    }

    /// `None` out of reach.
    #[inline(always)]
    fn kernel(&self, pair: &Pair, shift: f64) -> Option<Kernel<'_>> {
        let inner = &self.faces[0].panels[pair.panels[0] as usize];
        let outer = &self.faces[1].panels[pair.panels[1] as usize];
        let (distance, rate) = (pair.distance + shift, PI / self.gap);
        let near = distance.abs() <= inner.half + outer.half + REACH * self.gap;
        near.then(|| Kernel { inner, outer, between: (rate * distance).exp(), rate })
    }
}

/// k between the points of two panels.
struct Kernel<'a> {
    inner: &'a Panel,
    outer: &'a Panel,
    /// exp(rate x the distance between the centres).
    between: f64,
    rate: f64,
}

impl Kernel<'_> {
    /// k, or its slope, times the weights: from one inner point to one vector of outer points.
    #[inline(always)]
    fn at<S: Simd, const SLOPE: bool>(&self, simd: S, point: usize, part: usize) -> Lanes<S> {
        let Self { inner, outer, between, rate } = *self;
        let growth = Lanes(simd, vectors::<S>(&outer.growths)[part]) * between * inner.growths[point];
        let weight = Lanes(simd, vectors::<S>(&outer.weights)[part]) * (rate * rate / PI) * inner.weights[point];
        let sum = growth + 1.0;
        if SLOPE { weight * growth * (growth - 1.0) * -rate / (sum * sum * sum) } else { weight * growth / (sum * sum) }
    }
}

#[inline(always)]
fn add<S: Simd>(sum: &mut Points, part: usize, value: Lanes<S>) {
    let sum = &mut vectors_mut::<S>(sum)[part];
    *sum = (Lanes(value.0, *sum) + value).1;
}

/// For each of a panel's nodes, the sum over its points of the node's shape times `values`.
#[inline(always)]
fn against_shapes<S: Simd, const N: usize>(simd: S, values: &Points, panel: &Panel) -> Points {
    let mut sums = [0.0; POINTS];
    for part in 0..N.div_ceil(S::F64_LANES) {
        let mut sum = Lanes::splat(simd, 0.0);
        for q in 0..POINTS {
            sum = sum.plus_times(values[q], Lanes(simd, vectors::<S>(&panel.by_point[q])[part]));
        }
        vectors_mut::<S>(&mut sums)[part] = sum.1;
    }
    sums
}

#[inline(always)]
fn scatter(slots: &[Slot], factor: f64, row: &Points, values: &mut [f64]) {
    for (slot, value) in slots.iter().zip(row) {
        values[slot.index as usize] += factor * f64::from(slot.weight) * value;
    }
}
