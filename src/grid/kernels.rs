//! The gradient and the Jacobian of the cells' energy, for one pitch in each vector lane.
//!
//! `N` is the number of nodes, and of samples, along a cell's side. All reluctivities are relative.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::sample::{Linearisation, Sample, respond};
use super::shapes::Shapes;
use super::{Cell, Stencil};
use crate::lanes::{Arithmetic, Lanes, vectors, vectors_mut};
use crate::material::Permeability;
use pulp::Simd;

/// Evaluates an expression with the constant `$n` set to the number of nodes for an order.
macro_rules! with_nodes {
    (@each $order:expr, $n:ident, $body:expr, $($value:literal)*) => {
        match $order {
            $($value => {
                const $n: usize = $value + 1;
                $body
            })*
            _ => unreachable!("the order has been checked"),
        }
    };
    ($order:expr, |$n:ident| $body:expr) => {
        with_nodes!(@each $order, $n, $body, 1 2 3 4 5 6)
    };
}
pub(crate) use with_nodes;

/// The cells of one pitch, laid out for the kernels.
#[derive(Debug)]
pub(crate) struct Cells {
    nodes: Vec<u32>,
    samples: Vec<Sample>,
    materials: Vec<Permeability>,
    /// Each node's shape, and its slope, at each sample of one direction.
    values: Vec<f64>,
    slopes: Vec<f64>,
}

impl Cells {
    pub fn new(cells: &[Cell], stencil: &Stencil, material: impl Fn(&Cell) -> Permeability) -> Self {
        let points = cells.iter().flat_map(|cell| cell.samples(stencil));
        let shapes = || stencil.samples.iter().map(|&(x, _)| stencil.shapes(x));
        Self {
            nodes: cells.iter().flat_map(|cell| cell.nodes.iter().copied()).collect(),
            samples: points.map(|(_, point)| Sample::of(&point)).collect(),
            materials: cells.iter().map(material).collect(),
            values: shapes().flat_map(|(values, _)| values.into_iter().take(stencil.order + 1)).collect(),
            slopes: shapes().flat_map(|(_, slopes)| slopes.into_iter().take(stencil.order + 1)).collect(),
        }
    }

    pub fn saturates(&self) -> bool {
        self.materials.iter().any(|material| matches!(material, Permeability::Curve(_)))
    }

    /// How many vectors the reluctivity tensors of all samples take.
    pub fn tensor_length(&self) -> usize {
        3 * self.samples.len()
    }

    #[inline(always)]
    pub fn shapes<S: Arithmetic, const N: usize>(&self, simd: S) -> Shapes<S, N> {
        Shapes::new(simd, &self.values, &self.slopes)
    }

    /// Adds the energy's gradient at the potentials `a` to `out`, and stores each sample's tensor.
    /// Only the first `used` lanes hold pitches.
    #[inline(always)]
    pub fn evaluate<S: Simd, const N: usize>(
        &self,
        simd: S,
        linearisation: Linearisation,
        used: usize,
        a: &[f64],
        tensors: &mut [f64],
        out: &mut [f64],
    ) {
        let (a, out, shapes) = (vectors::<S>(a), vectors_mut::<S>(out), self.shapes::<S, N>(simd));
        let tensors = vectors_mut::<S>(tensors).as_chunks_mut::<3>().0;
        for (cell, material) in self.materials.iter().enumerate() {
            let (samples, tensors) = (&self.samples[cell * N * N..][..N * N], &mut tensors[cell * N * N..][..N * N]);
            let nodes = &self.nodes[cell * N * N..][..N * N];
            let mut field = shapes.gradients(nodes, a);
            let mut magnitude = [[simd.splat_f64s(0.0); N]; N];
            for q in 0..N {
                for r in 0..N {
                    let (size, [x, y]) = samples[q * N + r].splat(simd).field([field[0][q][r], field[1][q][r]]);
                    (magnitude[q][r], field[0][q][r], field[1][q][r]) = (size.1, x, y);
                }
            }
            let (mut strength, mut slope) = (magnitude, magnitude);
            respond::<S>(
                material,
                used,
                bytemuck::cast_slice_mut(strength.as_flattened_mut()),
                bytemuck::cast_slice_mut(slope.as_flattened_mut()),
            );
            for q in 0..N {
                for r in 0..N {
                    let response =
                        [Lanes(simd, magnitude[q][r]), Lanes(simd, strength[q][r]), Lanes(simd, slope[q][r])];
                    let slopes = [field[0][q][r], field[1][q][r]];
                    [field[0][q][r], field[1][q][r]] =
                        samples[q * N + r].splat(simd).flux(linearisation, response, slopes, &mut tensors[q * N + r]);
                }
            }
            shapes.spread(nodes, &field, out);
        }
    }

    /// Adds the product of the Jacobian that `tensors` describe and `a` to `out`.
    #[inline(always)]
    pub fn multiply<S: Simd, const N: usize>(&self, simd: S, tensors: &[f64], a: &[f64], out: &mut [f64]) {
        let (a, out, shapes) = (vectors::<S>(a), vectors_mut::<S>(out), self.shapes::<S, N>(simd));
        for (cell, tensors) in vectors::<S>(tensors).as_chunks::<3>().0.chunks_exact(N * N).enumerate() {
            let nodes = &self.nodes[cell * N * N..][..N * N];
            let mut field = shapes.gradients(nodes, a);
            for q in 0..N {
                for r in 0..N {
                    let ([xx, xy, yy], x, y) = (tensors[q * N + r], field[0][q][r], field[1][q][r]);
                    field[0][q][r] = (Lanes(simd, xx) * x).plus(Lanes(simd, xy), y);
                    field[1][q][r] = (Lanes(simd, xy) * x).plus(Lanes(simd, yy), y);
                }
            }
            shapes.spread(nodes, &field, out);
        }
    }
}
