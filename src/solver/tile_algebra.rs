//! What the Cholesky factorisation does to single tiles, in registers.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::tiles::{SIDE, Tile};
use crate::lanes::{Arithmetic, Lanes, Number, vectors};
use nalgebra::SMatrix;
use pulp::Simd;

/// Subtracts one vector's rows of `left` times the transpose of `right`.
#[inline(always)]
pub(super) fn subtract_product<S: Arithmetic>(
    simd: S,
    left: &Tile<S::Number>,
    part: usize,
    right: &Tile<S::Number>,
    sums: &mut [Lanes<S>; SIDE],
) {
    for m in 0..SIDE {
        let column = Lanes(simd, vectors::<S>(&left[m])[part]);
        for c in 0..SIDE {
            sums[c] = sums[c].minus(column, Lanes::stored(simd, right[m][c]));
        }
    }
}

/// Subtracts each left tile times the transpose of the right one, where a vector holds two columns in single precision.
/// Those lie interleaved, so that their two factors load as one number.
#[inline(always)]
pub(super) fn subtract_in_pairs<'t, W: Simd, T: Number>(
    simd: W,
    products: impl Iterator<Item = (&'t Tile<T>, &'t Tile<T>)>,
    tile: &mut Tile<T>,
) {
    // Even and odd terms have sums of their own, to hide the latency of each.
    let mut sums = [[simd.splat_f32s(0.0); SIDE / 2]; 2];
    for (left, right) in products {
        for m in 0..SIDE {
            let column: [u32; SIDE] = bytemuck::cast(left[m]);
            let doubled = bytemuck::cast(column.map(|bits| u64::from(bits) << 32 | u64::from(bits)));
            let pairs: [u64; SIDE / 2] = bytemuck::cast(right[m]);
            for (sum, pair) in sums[m % 2].iter_mut().zip(pairs) {
                *sum = simd.mul_add_e_f32s(doubled, bytemuck::cast(simd.splat_u64s(pair)), *sum);
            }
        }
    }
    let [even, odd] = sums;
    for pair in 0..SIDE / 2 {
        let entries: [[T; 2]; SIDE] = bytemuck::cast(simd.add_f32s(even[pair], odd[pair]));
        for (row, [first, second]) in entries.into_iter().enumerate() {
            tile[2 * pair][row] -= first;
            tile[2 * pair + 1][row] -= second;
        }
    }
}

/// The columns times the transpose of the triangular `inverse`.
#[inline(always)]
pub(super) fn divide<S: Arithmetic>(columns: [Lanes<S>; SIDE], inverse: &Tile<S::Number>) -> [Lanes<S>; SIDE] {
    let (mut result, simd) = (columns, columns[0].0);
    for c in 0..SIDE {
        result[c] = columns[0] * Lanes::stored(simd, inverse[0][c]);
        for m in 1..=c {
            result[c] = result[c].plus(Lanes::stored(simd, inverse[m][c]), columns[m]);
        }
    }
    result
}

/// Replaces a tile by the inverse of its Cholesky factor, if it has one.
pub(super) fn invert_root<T: Number>(tile: &mut Tile<T>) -> bool {
    let Some(root) = SMatrix::<f64, SIDE, SIDE>::from_fn(|row, column| tile[column][row].widened()).cholesky() else {
        return false;
    };
    let mut inverse = SMatrix::<f64, SIDE, SIDE>::identity();
    root.l_dirty().solve_lower_triangular_unchecked_mut(&mut inverse);
    *tile = inverse.map(T::rounded).into();
    true
}
