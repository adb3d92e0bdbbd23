//! Between a cell's nodes and its samples, one direction at a time, for one pitch in each vector lane.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use crate::lanes::{Arithmetic, Lanes, vectors};

/// The place of entry (i, j) of a symmetric matrix whose lower triangle is stored by rows.
#[inline(always)]
pub(crate) fn packed(i: usize, j: usize) -> usize {
    let (row, column) = (i.max(j), i.min(j));
    row * (row + 1) / 2 + column
}

/// The Jacobian of one kind of cell.
pub(crate) trait CellJacobian<S: Arithmetic> {
    /// How many vectors the tensors of one cell take.
    fn cell_length(&self) -> usize;
    /// Writes the Jacobian for one cell's `tensors` to `matrix`, packed.
    fn jacobian(&self, simd: S, tensors: &[S::Number], matrix: &mut [S::Vector]);
}

type Square<S, const N: usize> = [[Lanes<S>; N]; N];

/// Each node's shape, and its slope, at each of the `N` samples of one direction.
pub(crate) struct Shapes<S: Arithmetic, const N: usize> {
    simd: S,
    values: Square<S, N>,
    slopes: Square<S, N>,
}

impl<S: Arithmetic, const N: usize> Shapes<S, N> {
    /// Both tables go sample by sample.
    #[inline(always)]
    pub(super) fn new(simd: S, values: &[f64], slopes: &[f64]) -> Self {
        let zero = [[Lanes::splat(simd, 0.0); N]; N];
        let mut shapes = Self { simd, values: zero, slopes: zero };
        for entry in 0..N * N {
            shapes.values[entry / N][entry % N] = Lanes::splat(simd, values[entry]);
            shapes.slopes[entry / N][entry % N] = Lanes::splat(simd, slopes[entry]);
        }
        shapes
    }

    /// The slopes of A across and outward, at each sample of a cell.
    #[inline(always)]
    pub fn gradients(&self, nodes: &[u32], a: &[S::Vector]) -> [Square<S, N>; 2] {
        let &Self { simd, ref values, ref slopes } = self;
        let zero = [[Lanes::splat(simd, 0.0); N]; N];
        let (mut level, mut sloped, mut result) = (zero, zero, [zero; 2]);
        for i in 0..N {
            for j in 0..N {
                let value = Lanes(simd, a[nodes[i * N + j] as usize]);
                for r in 0..N {
                    level[i][r] = level[i][r].plus(values[r][j], value);
                    sloped[i][r] = sloped[i][r].plus(slopes[r][j], value);
                }
            }
        }
        for q in 0..N {
            for i in 0..N {
                for r in 0..N {
                    result[0][q][r] = result[0][q][r].plus(values[q][i], sloped[i][r]);
                    result[1][q][r] = result[1][q][r].plus(slopes[q][i], level[i][r]);
                }
            }
        }
        result
    }

    /// The transpose of `gradients`, added to `out`.
    #[inline(always)]
    pub fn spread(&self, nodes: &[u32], fluxes: &[Square<S, N>; 2], out: &mut [S::Vector]) {
        let &Self { simd, ref values, ref slopes } = self;
        for i in 0..N {
            let (mut level, mut sloped) = ([Lanes::splat(simd, 0.0); N], [Lanes::splat(simd, 0.0); N]);
            for q in 0..N {
                for r in 0..N {
                    sloped[r] = sloped[r].plus(values[q][i], fluxes[0][q][r]);
                    level[r] = level[r].plus(slopes[q][i], fluxes[1][q][r]);
                }
            }
            for j in 0..N {
                let target = &mut out[nodes[i * N + j] as usize];
                let mut sum = Lanes(simd, *target);
                for r in 0..N {
                    sum = sum.plus(slopes[r][j], sloped[r]).plus(values[r][j], level[r]);
                }
                *target = sum.1;
            }
        }
    }
}

impl<S: Arithmetic, const N: usize> CellJacobian<S> for Shapes<S, N> {
    #[inline(always)]
    fn cell_length(&self) -> usize {
        3 * N * N
    }

    /// The nodes are taken column by column, and the sums run over one direction at a time.
    #[inline(always)]
    fn jacobian(&self, simd: S, tensors: &[S::Number], matrix: &mut [S::Vector]) {
        let Self { values, slopes, .. } = self;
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
                        xx = xx.plus(slopes[r][j] * slopes[r][l], Lanes(simd, tensor[0]));
                        xy = xy.plus(slopes[r][j] * values[r][l], Lanes(simd, tensor[1]));
                        yx = yx.plus(values[r][j] * slopes[r][l], Lanes(simd, tensor[1]));
                        yy = yy.plus(values[r][j] * values[r][l], Lanes(simd, tensor[2]));
                    }
                    for k in 0..N {
                        by_value[q][k] = (xx * values[q][k]).plus(slopes[q][k], xy);
                        by_slope[q][k] = (yx * values[q][k]).plus(slopes[q][k], yy);
                    }
                }
                for i in 0..N {
                    for k in 0..N {
                        let mut sum = zero;
                        for q in 0..N {
                            sum = sum.plus(values[q][i], by_value[q][k]).plus(slopes[q][i], by_slope[q][k]);
                        }
                        matrix[packed(j * N + i, l * N + k)] = sum.1;
                    }
                }
            }
        }
    }
}
