//! Symmetric sparse matrices, of which the lower triangle is stored, and their Cholesky factors.

use crate::lanes::vectorised;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::{self, SupernodalLltRef, SymbolicSupernodalCholesky};
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat, SymbolicSparseColMatRef};
use faer::{Par, Side};
use pulp::Simd;
use sprs::CsMatI;
use std::sync::Arc;

/// A factor may have this many entries: 2 GB.
const LARGEST_FACTOR: usize = 250_000_000;

pub(super) type Matrix = CsMatI<f64, u32>;

/// A matrix of zeros with room for these pairs of unknowns, and where each pair is stored.
pub(super) fn pattern(size: usize, pairs: &[[u32; 2]]) -> (Matrix, Vec<u32>) {
    // Two counting sorts, by row and then by column, also tell where each pair goes.
    let sorted_by = |key: fn(u32, u32) -> u32, order: &[u32]| {
        let key = |index: u32| key(pairs[index as usize][0], pairs[index as usize][1]) as usize;
        let mut next = vec![0u32; size + 1];
        order.iter().for_each(|&index| next[key(index) + 1] += 1);
        (0..size).for_each(|bucket| next[bucket + 1] += next[bucket]);
        let mut sorted = vec![0; order.len()];
        for &index in order {
            sorted[next[key(index)] as usize] = index;
            next[key(index)] += 1;
        }
        sorted
    };
    let order = sorted_by(u32::min, &sorted_by(u32::max, &(0..pairs.len() as u32).collect::<Vec<_>>()));
    let (mut starts, mut rows, mut places, mut last) = (vec![0u32; size + 1], Vec::new(), vec![0; pairs.len()], None);
    for index in order {
        let [a, b] = pairs[index as usize];
        if last.replace((a.max(b), a.min(b))) != last {
            rows.push(a.max(b));
            starts[a.min(b) as usize + 1] += 1;
        }
        places[index as usize] = rows.len() as u32 - 1;
    }
    (0..size).for_each(|column| starts[column + 1] += starts[column]);
    let zeros = vec![0.0; rows.len()];
    (Matrix::new_csc((size, size), starts, rows, zeros), places)
}

/// The stored pairs, in the order of the values.
pub(super) fn pairs(matrix: &Matrix) -> impl Iterator<Item = [u32; 2]> {
    let columns = (0u32..).zip(matrix.outer_iterator());
    columns.flat_map(|(column, entries)| entries.into_raw_storage().0.iter().map(move |&row| [row, column]))
}

/// A banded matrix as stretches of consecutive rows, which multiply at vector speed.
#[derive(Debug)]
pub(super) struct Bands {
    /// The column, the first row and the length of each stretch, in the order of the values.
    stretches: Vec<[u32; 3]>,
}

impl Bands {
    pub fn new(matrix: &Matrix) -> Self {
        let mut stretches: Vec<[u32; 3]> = Vec::new();
        for [row, column] in pairs(matrix) {
            match stretches.last_mut() {
                Some([last, first, length]) if *last == column && *first + *length == row => *length += 1,
                _ => stretches.push([column, row, 1]),
            }
        }
        Self { stretches }
    }

    /// Sets `product` to the whole symmetric matrix with these `values` times `x`.
    pub fn multiply(&self, mut values: &[f64], x: &[f64], product: &mut [f64]) {
        product.fill(0.0);
        vectorised!(|simd| for stretch in &self.stretches {
            let (column, first, length) = (stretch[0] as usize, stretch[1] as usize, stretch[2] as usize);
            let entries;
            (entries, values) = values.split_at(length);
            add_scaled(simd, &mut product[first..first + length], x[column], entries);
            let diagonal = if first == column { entries[0] * x[column] } else { 0.0 };
            product[column] += dot(simd, entries, &x[first..first + length]) - diagonal;
        });
    }
}

/// The symbolic phase, which any number of factors share.
#[derive(Debug)]
pub(super) struct Analysis {
    symbolic: SymbolicCholesky<u32>,
    /// The matrix in the order of elimination, so that no factorisation has to permute it.
    structure: SymbolicSparseColMat<u32>,
}

pub(super) struct Cholesky {
    analysis: Arc<Analysis>,
    pub values: Vec<f64>,
    factor: Vec<f64>,
    scratch: MemBuffer,
    /// The unknowns in the order of elimination, and those below one supernode.
    work: [Vec<f64>; 2],
}

impl Analysis {
    /// Analyses the matrix of these pairs, and says where each lies in a factor's `values`. `None` if it is too large.
    pub fn new(size: usize, pairs: &[[u32; 2]]) -> Option<(Self, Vec<u32>)> {
        let (matrix, mut places) = pattern(size, pairs);
        let natural = SymbolicSparseColMatRef::new_checked(
            size,
            size,
            matrix.indptr().into_raw_storage(),
            None,
            matrix.indices(),
        );
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(natural, Side::Lower, SymmetricOrdering::Amd, parameters).ok()?;
        if symbolic.len_val() > LARGEST_FACTOR {
            return None;
        }
        let ranks = symbolic.perm()?.arrays().1;
        let ranked: Vec<_> = self::pairs(&matrix).map(|pair| pair.map(|unknown| ranks[unknown as usize])).collect();
        let (ordered, moved) = pattern(size, &ranked);
        places.iter_mut().for_each(|place| *place = moved[*place as usize]);
        let (starts, rows, _) = ordered.into_raw_storage();
        Some((Self { structure: SymbolicSparseColMat::new_checked(size, size, starts, None, rows), symbolic }, places))
    }
}

impl Cholesky {
    pub fn new(analysis: Arc<Analysis>) -> Self {
        let Analysis { symbolic, structure } = &*analysis;
        let scratch = supernodal::factorize_supernodal_numeric_llt_scratch::<u32, f64>(
            supernodes(symbolic),
            Par::Seq,
            Default::default(),
        );
        Self {
            values: vec![0.0; structure.row_idx().len()],
            factor: vec![0.0; symbolic.len_val()],
            scratch: MemBuffer::new(scratch),
            work: [0, 1].map(|_| vec![0.0; symbolic.nrows()]),
            analysis,
        }
    }

    /// Whether the matrix in `values` was positive definite.
    pub fn factorise(&mut self) -> bool {
        let (matrix, stack) =
            (SparseColMatRef::new(self.analysis.structure.as_ref(), &self.values), MemStack::new(&mut self.scratch));
        let (symbolic, exact) = (supernodes(&self.analysis.symbolic), Default::default());
        supernodal::factorize_supernodal_numeric_llt(
            &mut self.factor,
            matrix,
            exact,
            symbolic,
            Par::Seq,
            stack,
            Default::default(),
        )
        .is_ok()
    }

    pub fn solve(&mut self, x: &mut [f64]) {
        let order = self.analysis.symbolic.perm().expect("the matrix has been ordered").arrays().0;
        let [ordered, below] = &mut self.work;
        ordered.iter_mut().zip(order).for_each(|(value, &unknown)| *value = x[unknown as usize]);
        let factor = SupernodalLltRef::new(supernodes(&self.analysis.symbolic), &self.factor);
        vectorised!(|simd| substitute(simd, factor, ordered, below));
        ordered.iter().zip(order).for_each(|(&value, &unknown)| x[unknown as usize] = value);
    }
}

fn supernodes(symbolic: &SymbolicCholesky<u32>) -> &SymbolicSupernodalCholesky<u32> {
    let SymbolicCholeskyRaw::Supernodal(supernodes) = symbolic.raw() else { unreachable!("supernodes are forced") };
    supernodes
}

/// Both substitutions, column by column. For one right-hand side this beats the blocked kernels.
#[inline(always)]
fn substitute<S: Simd>(simd: S, factor: SupernodalLltRef<u32, f64>, x: &mut [f64], work: &mut [f64]) {
    let count = factor.symbolic().n_supernodes();
    for pass in 0..2 * count {
        let forward = pass < count;
        let supernode = factor.supernode(if forward { pass } else { 2 * count - 1 - pass });
        let (block, start, rows) = (supernode.val(), supernode.start(), supernode.pattern());
        let (width, work) = (block.ncols(), &mut work[..block.nrows()]);
        work[..width].copy_from_slice(&x[start..start + width]);
        work[width..].iter_mut().zip(rows).for_each(|(value, &row)| *value = x[row as usize]);
        for step in 0..width {
            let j = if forward { step } else { width - 1 - step };
            let column = block.col(j).try_as_col_major().expect("columns are contiguous").as_slice();
            if forward {
                let value = work[j] / column[j];
                work[j] = value;
                add_scaled(simd, &mut work[j + 1..], -value, &column[j + 1..]);
            } else {
                work[j] = (work[j] - dot(simd, &work[j + 1..], &column[j + 1..])) / column[j];
            }
        }
        x[start..start + width].copy_from_slice(&work[..width]);
        work[width..].iter().zip(rows).for_each(|(&value, &row)| x[row as usize] = value);
    }
}

#[inline(always)]
fn add_scaled<S: Simd>(simd: S, sum: &mut [f64], factor: f64, other: &[f64]) {
    let ((sum, sum_tail), (other, other_tail)) = (S::as_mut_simd_f64s(sum), S::as_simd_f64s(other));
    let factor = simd.splat_f64s(factor);
    for (sum, &other) in sum.iter_mut().zip(other) {
        *sum = simd.mul_add_e_f64s(factor, other, *sum);
    }
    let tail = simd.mul_add_e_f64s(factor, simd.partial_load_f64s(other_tail), simd.partial_load_f64s(sum_tail));
    simd.partial_store_f64s(sum_tail, tail);
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_tail), (b, b_tail)) = (S::as_simd_f64s(a), S::as_simd_f64s(b));
    let mut sum = simd.mul_f64s(simd.partial_load_f64s(a_tail), simd.partial_load_f64s(b_tail));
    for (&a, &b) in a.iter().zip(b) {
        sum = simd.mul_add_e_f64s(a, b, sum);
    }
    simd.reduce_sum_f64s(sum)
}
