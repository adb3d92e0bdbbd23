//! Symmetric sparse matrices, of which the lower triangle is stored, and their Cholesky factors.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};
use sprs::{CsMatI, TriMatI};

/// A factor may have this many entries: 2 GB.
const LARGEST_FACTOR: usize = 250_000_000;

pub(super) type Matrix = CsMatI<f64, u32>;

/// A matrix of zeros with room for these pairs of unknowns, and where each pair is stored.
pub(super) fn pattern(size: usize, pairs: &[[u32; 2]]) -> (Matrix, Vec<u32>) {
    let (rows, columns) = pairs.iter().map(|&[a, b]| (a.max(b), a.min(b))).unzip();
    let matrix: Matrix = TriMatI::from_triplets((size, size), rows, columns, vec![0.0; pairs.len()]).to_csc();
    let place = |&[a, b]: &[u32; 2]| {
        matrix.nnz_index(a.max(b) as usize, a.min(b) as usize).expect("the pair is stored").0 as u32
    };
    let places = pairs.iter().map(place).collect();
    (matrix, places)
}

/// The stored pairs, in the order of the values.
pub(super) fn pairs(matrix: &Matrix) -> impl Iterator<Item = [u32; 2]> {
    matrix.iter().map(|(_, (row, column))| [row, column])
}

/// Sets `product` to the whole symmetric matrix times `x`.
pub(super) fn multiply(matrix: &Matrix, x: &[f64], product: &mut [f64]) {
    product.fill(0.0);
    for (column, entries) in matrix.outer_iterator().enumerate() {
        let mut sum = 0.0;
        for (row, &value) in entries.iter() {
            product[row] += value * x[column];
            sum += if row == column { 0.0 } else { value * x[row] };
        }
        product[column] += sum;
    }
}

pub(super) struct Cholesky {
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    scratch: MemBuffer,
}

impl Cholesky {
    /// Analyses a pattern. `None` if the factor would be too large.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let parameters = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        let symbolic =
            factorize_symbolic_cholesky(structure(matrix), Side::Lower, SymmetricOrdering::Amd, parameters).ok()?;
        let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let scratch = MemBuffer::try_new(scratch.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))).ok()?;
        (symbolic.len_val() <= LARGEST_FACTOR).then(|| Self {
            factor: vec![0.0; symbolic.len_val()],
            symbolic,
            scratch,
        })
    }

    /// Whether the matrix, of the analysed pattern, was positive definite.
    pub fn factorise(&mut self, matrix: &Matrix) -> bool {
        let matrix = SparseColMatRef::new(structure(matrix), matrix.data());
        let stack = MemStack::new(&mut self.scratch);
        self.symbolic
            .factorize_numeric_llt(
                &mut self.factor,
                matrix,
                Side::Lower,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .is_ok()
    }

    pub fn solve(&mut self, x: &mut [f64]) {
        let x = MatMut::from_column_major_slice_mut(x, self.symbolic.nrows(), 1);
        LltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            x,
            Par::Seq,
            MemStack::new(&mut self.scratch),
        );
    }
}

fn structure(matrix: &Matrix) -> SymbolicSparseColMatRef<'_, u32> {
    SymbolicSparseColMatRef::new_checked(
        matrix.rows(),
        matrix.cols(),
        matrix.indptr().into_raw_storage(),
        None,
        matrix.indices(),
    )
}
