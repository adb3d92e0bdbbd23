//! A small constant matrix times vectors of lanes.

use crate::lanes::{Arithmetic, Lanes, Number};

/// Sums that are kept in registers at once, to hide the latency of each.
const BLOCK: usize = 6;

/// A constant matrix, as blocks of rows, each column by column. It is kept in both precisions.
#[derive(Debug)]
pub(super) struct Table {
    pub columns: usize,
    double: Vec<[f64; BLOCK]>,
    single: Vec<[f32; BLOCK]>,
}

impl Table {
    pub fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let of_block = |(first, column): (usize, usize)| {
            std::array::from_fn(|i| if first + i < rows { entry(first + i, column) } else { 0.0 })
        };
        let blocks = (0..rows).step_by(BLOCK).flat_map(|first| (0..columns).map(move |column| (first, column)));
        let double: Vec<[f64; BLOCK]> = blocks.map(of_block).collect();
        Self { columns, single: double.iter().map(|block| block.map(f32::rounded)).collect(), double }
    }

    /// Sets `product` to the table times `values`, and zero up to the end of the last block.
    #[inline(always)]
    pub fn times<S: Arithmetic>(&self, simd: S, values: &[S::Vector], product: &mut [S::Vector]) {
        let is_single = size_of::<S::Number>() == size_of::<f32>();
        let entries: &[S::Number] =
            if is_single { bytemuck::cast_slice(&self.single) } else { bytemuck::cast_slice(&self.double) };
        let blocks = entries.as_chunks::<BLOCK>().0.chunks_exact(self.columns);
        for (block, product) in blocks.zip(product.as_chunks_mut::<BLOCK>().0) {
            let mut sums = [Lanes::splat(simd, 0.0); BLOCK];
            for (column, &value) in block.iter().zip(values) {
                for (sum, &entry) in sums.iter_mut().zip(column) {
                    *sum = sum.plus(Lanes::stored(simd, entry), Lanes(simd, value));
                }
            }
            for (product, sum) in product.iter_mut().zip(sums) {
                *product = sum.1;
            }
        }
    }
}
