//! The Cholesky factor of a sum of tiled matrices. faer orders and analyses the graph of the tiles.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::tile_algebra::{divide, invert_root, subtract_in_pairs, subtract_product};
use super::tiles::{Pattern, SIDE, Tile, add_product, add_transposed, tiles, tiles_mut};
use crate::lanes::{Arithmetic, Buffer, Lanes, Number, vectorised, vectors, vectors_mut};
use faer::Side;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use pulp::Simd;
use sprs::{CsMatI, TriMatI};
use std::cmp::Ordering;

/// A factor may have this many tiles: 2 GB.
const LARGEST_FACTOR: usize = 4_000_000;

/// The symbolic phase. Rows and columns count tiles, in the order of elimination.
pub(super) struct Analysis {
    order: Vec<u32>,
    /// The factor's tiles are stored row by row, so each row ends on the diagonal.
    rows: CsMatI<u32, u32>,

    /// For each matrix and tile: its place, the factor's, and how the ranks of its row and column compare.
    loads: Vec<Vec<(u32, u32, Ordering)>>,
}

/// The numeric phase. Diagonal tiles are stored inverted.
pub(super) struct Cholesky<T> {
    factor: Buffer<T>,
    ordered: Buffer<T>,
    /// For each column of tiles: products whose sums the backward substitution still has to take.
    pending: Buffer<T>,
    /// For each column: one more than the place of its tile in the latest row that had one.
    latest: Vec<u32>,
}

impl Analysis {
    /// `None` if the factor would be too large.
    pub fn new(unknowns: usize, patterns: &[&Pattern]) -> Option<Self> {
        let size = unknowns / SIDE;
        let mut graph = TriMatI::<u32, u32>::new((size, size));
        for ([row, column], _) in patterns.iter().flat_map(|pattern| pattern.tiles()) {
            graph.add_triplet(row as usize, column as usize, 0);
        }
        let (starts, rows, _) = graph.to_csc::<u32>().into_raw_storage();
        let graph = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(graph, Side::Lower, SymmetricOrdering::Amd, parameters).ok()?;
        let SymbolicCholeskyRaw::Simplicial(factor) = symbolic.raw() else { unreachable!("it is forced") };
        let count = Some(factor.len_val()).filter(|&count| count <= LARGEST_FACTOR)?;
        let (starts, rows) = (factor.col_ptr().to_vec(), factor.row_idx().to_vec());
        let mut rows = CsMatI::new_csc((size, size), starts, rows, vec![0; count]).to_csr();
        rows.data_mut().iter_mut().zip(0..).for_each(|(place, index)| *place = index);

        let (order, ranks) = symbolic.perm()?.arrays();
        let load = |(tile, place): ([u32; 2], u32)| {
            let [row, column] = tile.map(|index| ranks[index as usize] as usize);
            (place, rows[[row.max(column), row.min(column)]], row.cmp(&column))
        };
        let loads = patterns.iter().map(|pattern| pattern.tiles().map(load).collect()).collect();
        Some(Self { order: order.to_vec(), rows, loads })
    }
}

impl<T: Number> Cholesky<T> {
    pub fn new(unknowns: usize) -> Self {
        Self {
            factor: Buffer::zeros(0),
            ordered: Buffer::zeros(unknowns),
            pending: Buffer::zeros(unknowns * SIDE),
            latest: vec![0; unknowns / SIDE],
        }
    }

    fn make_room(&mut self, analysis: &Analysis) {
        let length = analysis.rows.nnz() * SIDE * SIDE;
        if length > self.factor.len() {
            // The next analysis may ask for a little more. Memory that is never touched costs nothing.
            self.factor = Buffer::zeros(length + length / 4);
        }
    }

    /// Whether the sum of the analysed matrices, with these values, was positive definite.
    /// The `last` has the factor's precision already.
    pub fn factorise(&mut self, analysis: &Analysis, matrices: &[&Buffer], last: &Buffer<T>) -> bool {
        self.make_room(analysis);
        let factor = &mut tiles_mut(&mut self.factor)[..analysis.rows.nnz()];
        self.latest.fill(0);
        vectorised!(|simd| {
            factor.fill(Tile::default());
            for (loads, values) in analysis.loads.iter().zip(matrices) {
                add_tiles(loads, tiles(values), factor);
            }
            add_tiles(&analysis.loads[matrices.len()], tiles(last), factor);
            eliminate((simd, T::on(simd)), &analysis.rows, factor, &mut self.latest)
        })
    }

    pub fn solve(&mut self, analysis: &Analysis, x: &mut Buffer) {
        let (x, ordered) = (x.as_chunks_mut::<SIDE>().0, self.ordered.as_chunks_mut().0);
        ordered.iter_mut().zip(&analysis.order).for_each(|(values, &tile)| *values = x[tile as usize].map(T::rounded));
        vectorised!(|simd| substitute(
            T::on(simd),
            analysis,
            tiles(&self.factor),
            ordered,
            tiles_mut(&mut self.pending)
        ));
        ordered.iter().zip(&analysis.order).for_each(|(&values, &tile)| x[tile as usize] = values.map(T::widened));
    }
}

/// Adds each tile, its transpose or both, whichever lands on or below the diagonal.
#[inline(always)]
fn add_tiles<T: Number, U: Number>(loads: &[(u32, u32, Ordering)], values: &[Tile<U>], factor: &mut [Tile<T>]) {
    for &(source, target, ranks) in loads {
        let (tile, sum) = (&values[source as usize], &mut factor[target as usize]);
        if ranks.is_ge() {
            let entries = sum.as_flattened_mut().iter_mut().zip(tile.as_flattened());
            entries.for_each(|(sum, &value)| *sum += T::rounded(value.widened()));
        }
        if ranks.is_le() {
            add_transpose(tile, sum);
        }
    }
}

/// With wide vectors this would be compiled into slow gathers.
#[inline(never)]
fn add_transpose<T: Number, U: Number>(tile: &Tile<U>, sum: &mut Tile<T>) {
    for column in 0..SIDE {
        for row in 0..SIDE {
            sum[column][row] += T::rounded(tile[row][column].widened());
        }
    }
}

/// Row by row, so that each tile is summed in registers and written once.
#[inline(always)]
fn eliminate<W: Simd, S: Arithmetic>(
    (wide, simd): (W, S),
    rows: &CsMatI<u32, u32>,
    factor: &mut [Tile<S::Number>],
    latest: &mut [u32],
) -> bool {
    let (starts, columns) = (rows.indptr().into_raw_storage(), rows.indices());
    for (row, ends) in starts.windows(2).enumerate() {
        for place in ends[0] as usize..ends[1] as usize {
            let column = columns[place] as usize;
            let (first, diagonal) = (starts[column] as usize, starts[column + 1] as usize - 1);
            let (done, rest) = factor.split_at_mut(place);
            let above = || done[first..diagonal].iter().zip(&columns[first..diagonal]);
            let products = || {
                let is_in_row = |&(_, &shared): &(_, &u32)| latest[shared as usize] > ends[0];
                above().filter(is_in_row).map(|(above, &shared)| (&done[latest[shared as usize] as usize - 1], above))
            };
            let holds_two_columns = size_of::<W::f32s>() == 2 * size_of::<[S::Number; SIDE]>();
            if holds_two_columns {
                subtract_in_pairs(wide, products(), &mut rest[0]);
            }
            for part in 0..SIDE / S::LANES {
                let mut sums = [Lanes::splat(simd, 0.0); SIDE];
                for c in 0..SIDE {
                    sums[c].1 = vectors::<S>(&rest[0][c])[part];
                }
                if !holds_two_columns {
                    for (left, right) in products() {
                        subtract_product(simd, left, part, right, &mut sums);
                    }
                }
                if column < row {
                    sums = divide(sums, &done[diagonal]);
                }
                for c in 0..SIDE {
                    vectors_mut::<S>(&mut rest[0][c])[part] = (sums[c] + S::Number::FLUSH - S::Number::FLUSH).1;
                }
            }
            latest[column] = place as u32 + 1;
        }
        if !invert_root(&mut factor[ends[1] as usize - 1]) {
            return false;
        }
    }
    true
}

#[inline(always)]
fn substitute<S: Arithmetic>(
    simd: S,
    analysis: &Analysis,
    factor: &[Tile<S::Number>],
    x: &mut [[S::Number; SIDE]],
    pending: &mut [Tile<S::Number>],
) {
    for (row, stored) in analysis.rows.outer_iterator().enumerate() {
        let (done, rest) = x.split_at_mut(row);
        let (&diagonal, places) = stored.data().split_last().expect("a row has its diagonal");
        for (&place, &column) in places.iter().zip(stored.indices()) {
            add_product(simd, &factor[place as usize], -1.0, &done[column as usize], &mut rest[0]);
        }
        add_product(simd, &factor[diagonal as usize], 1.0, &std::mem::take(&mut rest[0]), &mut rest[0]);
    }
    // Backward too the factor is read by rows, since a large one streams from main memory.
    for (row, stored) in analysis.rows.outer_iterator().enumerate().rev() {
        let (&diagonal, places) = stored.data().split_last().expect("a row has its diagonal");
        for m in 0..SIDE {
            for &sum in vectors::<S>(&pending[row][m]) {
                x[row][m] -= simd.sum(sum);
            }
        }
        pending[row] = Tile::default();
        let mut sums = [Lanes::splat(simd, 0.0); SIDE];
        add_transposed(simd, &factor[diagonal as usize], &x[row], &mut sums);
        for m in 0..SIDE {
            x[row][m] = sums[m].sum();
        }
        for (&place, &column) in places.iter().zip(stored.indices()).rev() {
            for m in (0..SIDE).rev() {
                let entries = vectors::<S>(&factor[place as usize][m]).iter().zip(vectors::<S>(&x[row]));
                for (sum, (&entry, &value)) in
                    vectors_mut::<S>(&mut pending[column as usize][m]).iter_mut().zip(entries)
                {
                    *sum = simd.mul_add(entry, value, *sum);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tiles::Builder;
    use faer::linalg::solvers::Solve;
    use faer::{Col, Mat};

    #[test]
    fn the_tiled_factor_solves_as_a_dense_one() {
        let size = 30 * SIDE;
        let band = (0..size).flat_map(|i| [0, 1, 5, 19, 97].map(|ahead| (i, (i + ahead) % size)));
        let entries: Vec<_> =
            band.map(|(i, j)| (i, j, if i == j { 4.5 } else { ((7 * i + j) as f64).sin() })).collect();
        let (mut builder, mut dense) = (Builder::default(), Mat::<f64>::zeros(size, size));
        let slots: Vec<_> = entries.iter().map(|&(i, j, _)| builder.slot((i as u32, 1.0), (j as u32, 1.0))).collect();
        let pattern = builder.finish(size);
        let mut values = Buffer::zeros(pattern.length());
        for (slot, &(i, j, value)) in slots.iter().zip(&entries) {
            values[slot.index as usize] += value;
            dense[(i, j)] += value;
            dense[(j, i)] += value;
        }
        let (analysis, mut cholesky) = (Analysis::new(size, &[&pattern]).unwrap(), Cholesky::<f64>::new(size));
        assert!(cholesky.factorise(&analysis, &[], &values));

        let load = Col::from_fn(size, |i| (i as f64).cos());
        let (mut x, mut product) = (Buffer::zeros(size), Buffer::zeros(size));
        x.iter_mut().zip(load.iter()).for_each(|(x, load)| *x = *load);
        cholesky.solve(&analysis, &mut x);
        pattern.multiply(&values, &x, &mut product);
        let expected = dense.llt(Side::Lower).unwrap().solve(&load);
        assert!((0..size).all(|i| (x[i] - expected[i]).abs() < 1e-13 && (product[i] - load[i]).abs() < 1e-13));

        values[slots[0].index as usize] = -1.0;
        assert!(!cholesky.factorise(&analysis, &[], &values));
    }
}
