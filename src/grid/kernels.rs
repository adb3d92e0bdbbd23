//! The gradient and the Jacobian of the cells' energy, for one pitch in each vector lane.
//!
//! `N` is the number of nodes, and of samples, along a cell's side. All reluctivities are relative.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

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

/// The place of entry (i, j) of a symmetric matrix whose lower triangle is stored by rows.
#[inline(always)]
pub(crate) fn packed(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row + 1) / 2 + column
}

/// Which linear material stands for a saturating one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Linearisation {
    /// The exact Jacobian.
    Tangent,
    /// The permeability B / H, frozen.
    Secant,
}

/// The cells of one pitch, laid out for the kernels.
#[derive(Debug)]
pub(crate) struct Cells {
    nodes: Vec<u32>,
    /// For each sample: the three entries of the metric, then the area.
    samples: Vec<[f64; 4]>,
    materials: Vec<Permeability>,
    /// Each node's shape, and its slope, at each sample of one direction.
    values: Vec<f64>,
    slopes: Vec<f64>,
}

type Square<S, const N: usize> = [[Lanes<S>; N]; N];

impl Cells {
    pub fn new(cells: &[Cell], stencil: &Stencil, material: impl Fn(&Cell) -> Permeability) -> Self {
        let points = cells.iter().flat_map(|cell| cell.samples(stencil));
        let shapes = || stencil.samples.iter().map(|&(x, _)| stencil.shapes(x));
        Self {
            nodes: cells.iter().flat_map(|cell| cell.nodes.iter().copied()).collect(),
            samples: points.map(|(_, p)| [p.metric[(0, 0)], p.metric[(1, 0)], p.metric[(1, 1)], p.area]).collect(),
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
    fn tables<const N: usize>(&self) -> (&[[f64; N]], &[[f64; N]]) {
        (&self.values.as_chunks().0[..N], &self.slopes.as_chunks().0[..N])
    }

    /// The slopes of A across and outward, at each sample of a cell.
    #[inline(always)]
    fn gradients<S: Simd, const N: usize>(&self, simd: S, cell: usize, a: &[S::f64s]) -> [Square<S, N>; 2] {
        let (values, slopes) = self.tables::<N>();
        let nodes = &self.nodes[cell * N * N..][..N * N];
        let zero = [[Lanes::splat(simd, 0.0); N]; N];
        let (mut level, mut sloped, mut result) = (zero, zero, [zero; 2]);
        for i in 0..N {
            for j in 0..N {
                let value = Lanes(simd, a[nodes[i * N + j] as usize]);
                for r in 0..N {
                    level[i][r] = level[i][r].plus_times(values[r][j], value);
                    sloped[i][r] = sloped[i][r].plus_times(slopes[r][j], value);
                }
            }
        }
        for q in 0..N {
            for i in 0..N {
                for r in 0..N {
                    result[0][q][r] = result[0][q][r].plus_times(values[q][i], sloped[i][r]);
                    result[1][q][r] = result[1][q][r].plus_times(slopes[q][i], level[i][r]);
                }
            }
        }
        result
    }

    /// The transpose of `gradients`, added to `out`.
    #[inline(always)]
    fn spread<S: Simd, const N: usize>(&self, simd: S, cell: usize, fluxes: &[Square<S, N>; 2], out: &mut [S::f64s]) {
        let (values, slopes) = self.tables::<N>();
        let nodes = &self.nodes[cell * N * N..][..N * N];
        for i in 0..N {
            let (mut level, mut sloped) = ([Lanes::splat(simd, 0.0); N], [Lanes::splat(simd, 0.0); N]);
            for q in 0..N {
                for r in 0..N {
                    sloped[r] = sloped[r].plus_times(values[q][i], fluxes[0][q][r]);
                    level[r] = level[r].plus_times(slopes[q][i], fluxes[1][q][r]);
                }
            }
            for j in 0..N {
                let target = &mut out[nodes[i * N + j] as usize];
                let mut sum = Lanes(simd, *target);
                for r in 0..N {
                    sum = sum.plus_times(slopes[r][j], sloped[r]).plus_times(values[r][j], level[r]);
                }
                *target = sum.1;
            }
        }
    }

    /// Adds the energy's gradient at the potentials `a` to `out`, and stores each sample's tensor.
    #[inline(always)]
    pub fn evaluate<S: Simd, const N: usize>(
        &self,
        simd: S,
        linearisation: Linearisation,
        a: &[f64],
        tensors: &mut [f64],
        out: &mut [f64],
    ) {
        let (a, out) = (vectors::<S>(a), vectors_mut::<S>(out));
        let tensors = vectors_mut::<S>(tensors).as_chunks_mut::<3>().0;
        let exact = if linearisation == Linearisation::Tangent { 1.0 } else { 0.0 };
        for (cell, material) in self.materials.iter().enumerate() {
            let (samples, tensors) = (&self.samples[cell * N * N..][..N * N], &mut tensors[cell * N * N..][..N * N]);
            let mut field = self.gradients::<S, N>(simd, cell, a);
            let mut magnitude = [[simd.splat_f64s(0.0); N]; N];
            for q in 0..N {
                for r in 0..N {
                    let [across, lean, outward, _] = samples[q * N + r];
                    let (x, y) = (field[0][q][r] * across, (field[1][q][r] * outward).plus_times(lean, field[0][q][r]));
                    // The tiny term keeps H / B defined where there is no field.
                    magnitude[q][r] = Lanes::splat(simd, 1e-60).plus(x, x).plus(y, y).sqrt().1;
                    (field[0][q][r], field[1][q][r]) = ((x * across).plus_times(lean, y), y * outward);
                }
            }
            let (mut strength, mut slope) = (magnitude, magnitude);
            respond(
                material,
                bytemuck::cast_slice_mut(strength.as_flattened_mut()),
                bytemuck::cast_slice_mut(slope.as_flattened_mut()),
            );
            for q in 0..N {
                for r in 0..N {
                    let [across, lean, outward, area] = samples[q * N + r];
                    let inverse = Lanes::splat(simd, 1.0) / Lanes(simd, magnitude[q][r]);
                    let secant = Lanes(simd, strength[q][r]) * inverse * area;
                    let extra = (Lanes(simd, slope[q][r]) * area - secant) * exact;
                    let (x, y) = (field[0][q][r] * inverse, field[1][q][r] * inverse);
                    tensors[q * N + r] = [
                        (secant * (across * across + lean * lean)).plus(extra * x, x).1,
                        (secant * (lean * outward)).plus(extra * x, y).1,
                        (secant * (outward * outward)).plus(extra * y, y).1,
                    ];
                    (field[0][q][r], field[1][q][r]) = (field[0][q][r] * secant, field[1][q][r] * secant);
                }
            }
            self.spread::<S, N>(simd, cell, &field, out);
        }
    }

    /// Adds the product of the Jacobian that `tensors` describe and `a` to `out`.
    #[inline(always)]
    pub fn multiply<S: Simd, const N: usize>(&self, simd: S, tensors: &[f64], a: &[f64], out: &mut [f64]) {
        let (a, out) = (vectors::<S>(a), vectors_mut::<S>(out));
        for (cell, tensors) in vectors::<S>(tensors).as_chunks::<3>().0.chunks_exact(N * N).enumerate() {
            let mut field = self.gradients::<S, N>(simd, cell, a);
            for q in 0..N {
                for r in 0..N {
                    let ([xx, xy, yy], x, y) = (tensors[q * N + r], field[0][q][r], field[1][q][r]);
                    field[0][q][r] = (Lanes(simd, xx) * x).plus(Lanes(simd, xy), y);
                    field[1][q][r] = (Lanes(simd, xy) * x).plus(Lanes(simd, yy), y);
                }
            }
            self.spread::<S, N>(simd, cell, &field, out);
        }
    }

    /// Writes the Jacobian for one cell's `tensors` to `matrix`, packed, with the nodes taken column by column.
    /// The sums run over one direction at a time.
    #[inline(always)]
    pub fn jacobian<S: Arithmetic, const N: usize>(&self, simd: S, tensors: &[S::Number], matrix: &mut [S::Vector]) {
        let (values, slopes) = self.tables::<N>();
        let tensors = &vectors::<S>(tensors).as_chunks::<3>().0[..N * N];
        let zero = Lanes::splat(simd, 0.0);
        for j in 0..N {
            for l in 0..=j {
                // The block of columns (j, l) is the sum over q of shape(i) x partial(q, k).
                let (mut by_value, mut by_slope) = ([[zero; N]; N], [[zero; N]; N]);
                for q in 0..N {
                    let (mut xx, mut xy, mut yx, mut yy) = (zero, zero, zero, zero);
                    for r in 0..N {
                        let tensor = &tensors[q * N + r];
                        xx = xx.plus_times(slopes[r][j] * slopes[r][l], Lanes(simd, tensor[0]));
                        xy = xy.plus_times(slopes[r][j] * values[r][l], Lanes(simd, tensor[1]));
                        yx = yx.plus_times(values[r][j] * slopes[r][l], Lanes(simd, tensor[1]));
                        yy = yy.plus_times(values[r][j] * values[r][l], Lanes(simd, tensor[2]));
                    }
                    for k in 0..N {
                        by_value[q][k] = (xx * values[q][k]).plus_times(slopes[q][k], xy);
                        by_slope[q][k] = (yx * values[q][k]).plus_times(slopes[q][k], yy);
                    }
                }
                for i in 0..N {
                    for k in 0..N {
                        let mut sum = zero;
                        for q in 0..N {
                            sum = sum.plus_times(values[q][i], by_value[q][k]).plus_times(slopes[q][i], by_slope[q][k]);
                        }
                        matrix[packed(j * N + i, l * N + k)] = sum.1;
                    }
                }
            }
        }
    }
}

/// Turns each |B|, given in both slices, into mu0 H in the first and its derivative in the second.
#[inline(always)]
fn respond(material: &Permeability, strengths: &mut [f64], slopes: &mut [f64]) {
    match material {
        Permeability::Curve(curve) => {
            for (strength, slope) in strengths.iter_mut().zip(slopes) {
                (*strength, *slope) = curve.response(*strength);
            }
        }
        Permeability::Linear(relative) => {
            let reluctivity = 1.0 / relative;
            strengths.iter_mut().for_each(|strength| *strength *= reluctivity);
            slopes.fill(reluctivity);
        }
        Permeability::Ideal => unreachable!("ideal iron has no cells"),
    }
}
