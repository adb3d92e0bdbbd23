//! The coupling's matrix at one shift.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::kernel::{Far, Kernel, Kernels, Near};
use super::points::{POINTS, Points, add, add_products, combine};
use super::{Coupling, Neighbours, Slot};
use crate::grid::with_nodes;
use crate::lanes::{Lanes, vectorised, vectors_mut};
use pulp::Simd;

/// The integral of k over the other face, along one panel.
#[derive(Clone, Copy, Default)]
struct Integral {
    /// From near panels: at each point, times its weight.
    points: Points,
    /// From the others: the coefficients of each tail.
    tails: [Points; 2],
}

impl Coupling {
    /// Adds the coupling's matrix to `values`, at the places that `slots` gave.
    pub fn assemble(&self, neighbours: &Neighbours, shift: f64, slots: &[Slot], values: &mut [f64]) {
        let mut integrals = self.faces.each_ref().map(|face| vec![Integral::default(); face.count()]);
        let (across, own) = slots.split_at(neighbours.pairs.len() * (self.order + 1).pow(2));
        with_nodes!(self.order, |N| vectorised!(|simd| {
            self.add_across::<_, N>(simd, neighbours, shift, across, &mut integrals, values);
            self.add_own::<_, N>(simd, own, &integrals, values);
        }));
    }

    /// The products of a(x) and b(y).
    #[inline(always)]
    fn add_across<S: Simd, const N: usize>(
        &self,
        simd: S,
        neighbours: &Neighbours,
        shift: f64,
        slots: &[Slot],
        [inner, outer]: &mut [Vec<Integral>; 2],
        values: &mut [f64],
    ) {
        let kernels = Kernels::new(self, neighbours, shift);
        for (pair, slots) in neighbours.pairs.iter().zip(slots.chunks_exact(N * N)) {
            let integrals = [&mut inner[pair.sites[0] as usize], &mut outer[pair.sites[1] as usize]];
            let (rows, columns) = match kernels.of::<false>(pair) {
                Kernel::Near(near) => (near_rows::<S, N>(simd, &near, integrals), &near.panels[1].by_point),
                Kernel::Far(far) => (far_rows::<S, N>(simd, &far, integrals), &far.panels[1].tails[far.tail].by_term),
                Kernel::OutOfReach => continue,
            };
            for i in 0..N {
                scatter(&slots[i * N..][..N], -pair.sign, &combine::<S, N>(simd, &rows[i], columns), values);
            }
        }
    }

    /// The squares of a(x) and of b(y).
    #[inline(always)]
    fn add_own<S: Simd, const N: usize>(
        &self,
        simd: S,
        slots: &[Slot],
        integrals: &[Vec<Integral>; 2],
        values: &mut [f64],
    ) {
        let mut rows = slots.chunks_exact(N);
        for (face, integrals) in self.faces.iter().zip(integrals) {
            for (panel, integral) in face.panels.iter().cycle().zip(integrals) {
                let mut sums = integral.points;
                panel.add_tails(simd, &integral.tails, &mut sums);
                for (shapes, slots) in panel.shapes[..N].iter().zip(&mut rows) {
                    let mut weighted = [0.0; POINTS];
                    add_products(simd, &mut weighted, &sums, shapes);
                    // Each entry also stands for its transpose, which is in this block too.
                    scatter(slots, 0.5, &combine::<S, N>(simd, &weighted, &panel.by_point), values);
                }
            }
        }
    }
}

/// The integral of k against each inner node's shape, at the outer points.
#[inline(always)]
fn near_rows<S: Simd, const N: usize>(simd: S, near: &Near, [inner, outer]: [&mut Integral; 2]) -> [Points; N] {
    let zero = Lanes::splat(simd, 0.0);
    let (mut rows, mut on_inner) = ([[0.0; POINTS]; N], [zero; POINTS]);
    for part in 0..POINTS / S::F64_LANES {
        let (mut weighted, mut on_outer) = ([zero; N], zero);
        for q in 0..POINTS {
            let value = near.at::<S, false>(simd, q, part);
            (on_inner[q], on_outer) = (on_inner[q] + value, on_outer + value);
            for i in 0..N {
                weighted[i] = weighted[i].plus_times(near.panels[0].shapes[i][q], value);
            }
        }
        add(&mut outer.points, part, on_outer);
        for i in 0..N {
            vectors_mut::<S>(&mut rows[i])[part] = weighted[i].1;
        }
    }
    for q in 0..POINTS {
        inner.points[q] += on_inner[q].sum();
    }
    rows
}

/// The same, as coefficients of the outer panel's tail.
#[inline(always)]
fn far_rows<S: Simd, const N: usize>(simd: S, far: &Far, integrals: [&mut Integral; 2]) -> [Points; N] {
    for side in 0..2 {
        add_products(
            simd,
            &mut integrals[side].tails[far.tail],
            &far.factors,
            &far.panels[1 - side].tails[far.tail].whole,
        );
    }
    let mut rows = [[0.0; POINTS]; N];
    for i in 0..N {
        add_products(simd, &mut rows[i], &far.factors, &far.panels[0].tails[far.tail].moments[i]);
    }
    rows
}

#[inline(always)]
fn scatter(slots: &[Slot], factor: f64, row: &Points, values: &mut [f64]) {
    for (slot, value) in slots.iter().zip(row) {
        values[slot.index as usize] += factor * f64::from(slot.weight) * value;
    }
}
