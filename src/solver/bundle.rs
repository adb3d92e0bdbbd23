//! The pitches that are assembled and eliminated together, one in each lane.
//!
//! In single precision a vector may have twice the lanes, and a bundle then holds two batches.

use super::Pitch;
use super::pitch::{Kernels, Tie};
use super::plan::Share;
use crate::context::Context;
use crate::grid::{CellJacobian, MAX_NODES, Triangles, packed, with_nodes};
use crate::lanes::{self, Arithmetic, Buffer, Lanes, Number, narrow, vectorised, vectors_mut, widen};
use crate::subdomain::Slot;
use crate::timings::Stage;
use pulp::{Arch, Scalar, Simd};
use std::ops::Range;

/// An elimination is kept while no reluctivity has changed by more than this share.
const DRIFT: f64 = 0.4;

pub(super) struct Bundle<'m, T> {
    pitch: &'m Pitch,
    pub body: usize,
    batches: Range<usize>,
    /// Where its nodes lie among the factor's values.
    pub values: Range<usize>,
    storage: Buffer<T>,
    /// What the linear share leaves in the rest of the storage, for one lane. Empty until that is eliminated.
    linear_part: Vec<f64>,
    /// Those that were eliminated, for each batch.
    tensors: Vec<Buffer<f32>>,
}

/// Room for one cell's tensors and for its Jacobian.
pub(super) struct Scratch<T>([Buffer<T>; 2]);

impl<T: Number> Scratch<T> {
    pub fn new() -> Self {
        let nodes = MAX_NODES * MAX_NODES;
        Self([3 * nodes, packed(nodes, 0)].map(|length| Buffer::zeros(length * lanes::width::<T>(Arch::new()))))
    }
}

impl<'m, T: Number> Bundle<'m, T> {
    /// The bundles of all bodies, with their values one after the other.
    pub fn all(pitches: &'m [Pitch]) -> Vec<Self> {
        let mut bundles = Vec::<Self>::new();
        for (body, pitch) in pitches.iter().enumerate() {
            let lanes = lanes::width::<T>(pitch.instructions);
            let count = lanes / pitch.lanes;
            for first in (0..pitch.batches()).step_by(count) {
                let start = bundles.last().map_or(0, |last| last.values.end);
                bundles.push(Self {
                    pitch,
                    body,
                    batches: first..pitch.batches().min(first + count),
                    values: start..start + pitch.batch(first).len() * count,
                    storage: Buffer::zeros(pitch.plan.length() * lanes),
                    linear_part: Vec::new(),
                    tensors: Vec::new(),
                });
            }
        }
        bundles
    }

    /// The part of a vector that these pitches take.
    pub fn places(&self) -> Range<usize> {
        self.pitch.batch(self.batches.start).start..self.pitch.batch(self.batches.end).start
    }

    /// Where one of those places lies among the factor's values.
    pub fn value_of(&self, place: usize) -> usize {
        let (length, lanes) = (self.pitch.batch(0).len(), self.pitch.lanes);
        let (share, within) = ((place - self.places().start) / length, (place - self.places().start) % length);
        self.values.start + within / lanes * (self.values.len() / length * lanes) + share * lanes + within % lanes
    }

    /// Assembles and factorises the Jacobian, from the `tensors` of each batch of the body.
    pub fn factorise(&mut self, tensors: &[Buffer], scratch: &mut Scratch<T>, context: &Context) {
        let (pitch, tensors) = (self.pitch, &tensors[self.batches.clone()]);
        if self.linear_part.is_empty() {
            self.eliminate(Share::Linear, tensors, scratch, context);
            let lanes = lanes::width::<T>(pitch.instructions);
            let rest = &self.storage[pitch.plan.saturating_start() * lanes..pitch.plan.length() * lanes];
            self.linear_part = rest.iter().step_by(lanes).map(|entry| entry.widened()).collect();
        }
        if pitch.kernels.saturates() {
            self.eliminate(Share::Saturating, tensors, scratch, context);
        }
        let length = if pitch.kernels.saturates() { tensors[0].len() } else { 0 };
        self.tensors.resize_with(tensors.len(), || Buffer::zeros(length));
        for (kept, tensors) in self.tensors.iter_mut().zip(tensors) {
            kept.iter_mut().zip(tensors.iter()).for_each(|(kept, &value)| *kept = value as f32);
        }
    }

    fn eliminate(&mut self, share: Share, tensors: &[Buffer], scratch: &mut Scratch<T>, context: &Context) {
        let (pitch, storage, timer) = (self.pitch, &mut self.storage, context.time(Stage::Jacobian));
        let (first, entries) = match share {
            Share::Linear => (0, &pitch.constant),
            Share::Saturating => (pitch.plan.saturating_start(), &self.linear_part),
        };
        vectorised!(with pitch.instructions, |simd| fill(T::on(simd), entries, first, storage));
        match &pitch.kernels {
            Kernels::Polar(cells) => with_nodes!(pitch.order, |N| vectorised!(with pitch.instructions, |simd| {
                let shapes = cells.shapes::<_, N>(T::on(simd));
                assemble((simd, T::on(simd)), (pitch, share), &shapes, tensors, storage, scratch)
            })),
            Kernels::Curved(triangles) if triangles.group_size > 1 => vectorised!(|simd| {
                assemble_groups((simd, T::on(simd)), (pitch, share), triangles, &tensors[0], storage, scratch)
            }),
            Kernels::Curved(triangles) => {
                vectorised!(|simd| assemble((simd, T::on(simd)), (pitch, share), triangles, tensors, storage, scratch))
            }
        }
        drop(timer);
        let _timer = context.time(Stage::Elimination);
        vectorised!(with pitch.instructions, |simd| pitch.plan.factorise(T::on(simd), share, storage));
    }

    /// Whether the last elimination will do for these `tensors` too. Linear iron is eliminated once and for all,
    /// and a rotor behind its magnets changes little from one position to the next.
    pub fn serves(&self, tensors: &[Buffer]) -> bool {
        let lanes = self.pitch.sample_lanes();
        let near = |(old, new): (&[f32], &[f64])| {
            (0..lanes).all(|lane| {
                let entries = [lane, lanes + lane, 2 * lanes + lane];
                is_near(entries.map(|entry| old[entry].into()), entries.map(|entry| new[entry]))
            })
        };
        let mut batches = self.tensors.iter().zip(&tensors[self.batches.clone()]);
        !self.tensors.is_empty()
            && batches.all(|(old, new)| old.chunks_exact(3 * lanes).zip(new.chunks_exact(3 * lanes)).all(near))
    }

    /// Adds what the elimination has left to `condensed`, at the `slots` of the body's pitches.
    pub fn add_remainder(&self, slots: &[Slot], condensed: &mut [T], context: &Context) {
        let _timer = context.time(Stage::Elimination);
        let (plan, lanes) = (&self.pitch.plan, lanes::width::<T>(self.pitch.instructions));
        let remainder = &self.storage[plan.remainder_start * lanes..];
        let pitches = slots.chunks_exact(plan.remainder.len()).skip(self.batches.start * self.pitch.lanes);
        for (lane, slots) in pitches.take(lanes).enumerate() {
            for (slot, entry) in slots.iter().zip(remainder.chunks_exact(lanes)) {
                condensed[slot.index as usize] += T::rounded(slot.weight.into()) * entry[lane];
            }
        }
    }

    /// Moves the loads of tied nodes onto their sources.
    pub fn untie(&self, load: &mut [f64]) {
        for batch in self.batches.clone() {
            let load = &mut load[self.pitch.batch(batch)];
            vectorised!(with self.pitch.instructions, |simd| follow_ties::<_, true>(simd, &self.pitch.ties, load));
        }
    }

    /// Takes `scale` times the untied `load` into `values`, and moves it onto the nodes that are left for the interface.
    pub fn condense(&self, scale: f64, load: &[f64], values: &mut [T]) {
        let values = &mut values[self.values.clone()];
        vectorised!(with self.pitch.instructions, |simd| {
            for (share, batch) in self.batches.clone().enumerate() {
                narrow((simd, T::on(simd)), scale, &load[self.pitch.batch(batch)], share, values);
            }
            self.pitch.plan.forward(T::on(simd), &self.storage, values);
        });
    }

    /// Finds the rest of `values` from those on the interface, and sets `potentials` to `scale` times them.
    pub fn expand(&self, scale: f64, values: &mut [T], potentials: &mut [f64]) {
        let values = &mut values[self.values.clone()];
        vectorised!(with self.pitch.instructions, |simd| {
            self.pitch.plan.backward(T::on(simd), &self.storage, values);
            for (share, batch) in self.batches.clone().enumerate() {
                let potentials = &mut potentials[self.pitch.batch(batch)];
                widen((simd, T::on(simd)), scale, values, share, potentials);
                // In double precision, since no later step would mend a tie that is off.
                follow_ties::<_, false>(simd, &self.pitch.ties, potentials);
            }
        });
    }
}

/// Whether a symmetric tensor [xx, xy, yy] has changed by less than `DRIFT`, in every direction.
fn is_near([xx, xy, yy]: [f64; 3], new: [f64; 3]) -> bool {
    let change = [new[0] - xx, new[1] - xy, new[2] - yy];
    let (determinant, trace) = (xx * yy - xy * xy, change[0] * yy - 2.0 * change[1] * xy + change[2] * xx);
    // The sum of the squared eigenvalues of the old tensor's inverse times the change.
    trace * trace - 2.0 * determinant * (change[0] * change[2] - change[1] * change[1]) <= (DRIFT * determinant).powi(2)
}

/// Sets all lanes of the storage from the `first` entry on.
#[inline(always)]
fn fill<A: Arithmetic>(simd: A, entries: &[f64], first: usize, storage: &mut [A::Number]) {
    for (entry, &value) in vectors_mut::<A>(storage)[first..].iter_mut().zip(entries) {
        *entry = Lanes::splat(simd, value).1;
    }
}

/// Adds the Jacobians of a share of the cells.
#[inline(always)]
fn assemble<S: Simd, A: Arithmetic>(
    sets: (S, A),
    (pitch, cells): (&Pitch, Share),
    kernel: &impl CellJacobian<A>,
    tensors: &[Buffer],
    storage: &mut [A::Number],
    Scratch([rounded, matrix]): &mut Scratch<A::Number>,
) {
    let (simd, storage, matrix) = (sets.1, vectors_mut::<A>(storage), vectors_mut::<A>(matrix));
    let length = kernel.cell_length() * S::F64_LANES;
    for (cell, transfers) in pitch.assembly.iter().enumerate().filter(|&(cell, _)| pitch.shares[cell] == cells) {
        // Lanes without a batch repeat the first, so that their matrix is definite too.
        for share in 0..A::LANES / S::F64_LANES {
            narrow(sets, 1.0, &tensors[share % tensors.len()][cell * length..][..length], share, rounded);
        }
        kernel.jacobian(simd, rounded, matrix);
        transfers.add(simd, matrix, storage);
    }
}

/// For a single pitch, whose tensors hold another cell in each lane.
#[inline(always)]
fn assemble_groups<S: Simd, A: Arithmetic>(
    sets: (S, A),
    (pitch, cells): (&Pitch, Share),
    triangles: &Triangles,
    tensors: &[f64],
    storage: &mut [A::Number],
    Scratch([rounded, matrices]): &mut Scratch<A::Number>,
) {
    let (simd, scalar) = (sets.1, A::Number::on(Scalar::new()));
    let (matrices, matrix) = vectors_mut::<A>(matrices).split_at_mut(packed(MAX_NODES * MAX_NODES, 0) / 2);
    let matrix = bytemuck::cast_slice_mut::<_, A::Number>(matrix);
    let length = CellJacobian::<A>::cell_length(triangles) * S::F64_LANES;
    for (members, tensors) in triangles.members.chunks_exact(triangles.group_size).zip(tensors.chunks_exact(length)) {
        if members.iter().flatten().all(|&cell| pitch.shares[cell] != cells) {
            continue;
        }
        narrow(sets, 1.0, tensors, 0, rounded);
        triangles.jacobian(simd, rounded, matrices);
        let entries = bytemuck::cast_slice::<_, A::Number>(&matrices[..triangles.jacobian_length()]);
        for (lane, member) in members.iter().enumerate() {
            let Some(cell) = *member else { continue };
            for (entry, lanes) in matrix.iter_mut().zip(entries.chunks_exact(A::LANES)) {
                *entry = lanes[lane];
            }
            pitch.assembly[cell].add(scalar, bytemuck::cast_slice(matrix), bytemuck::cast_slice_mut(storage));
        }
    }
}

/// Adds values to the tied nodes from their sources or, `BACK`, moves loads the other way.
#[inline(always)]
fn follow_ties<S: Simd, const BACK: bool>(simd: S, ties: &[Tie], x: &mut [f64]) {
    let x = vectors_mut::<S>(x);
    for tie in ties {
        let (from, to) = if BACK { (tie.target, tie.source) } else { (tie.source, tie.target) };
        x[to as usize] = Lanes(simd, x[to as usize]).plus_times(tie.weight, Lanes(simd, x[from as usize])).1;
    }
    if BACK {
        for tie in ties {
            x[tie.target as usize] = Lanes::splat(simd, 0.0).1;
        }
    }
}
