//! Aligned storage, and the algebra of whole vectors of potentials.

use super::{Lanes, Number, vectorised, vectors, vectors_mut};
use pulp::Simd;
use std::ops::{Deref, DerefMut};

/// The bytes in a cache line.
const LINE: usize = 64;
/// Lengths are multiples of this, so that they hold whole vectors of any width.
const WIDEST: usize = 8;

/// Numbers that start on a cache line, so that no vector straddles two. The padding stays zero.
#[derive(Debug)]
pub(crate) struct Buffer<T = f64> {
    storage: Vec<T>,
    start: usize,
    length: usize,
}

impl<T: Number> Buffer<T> {
    pub fn zeros(length: usize) -> Self {
        let (length, spare) = (length.next_multiple_of(WIDEST), LINE / size_of::<T>());
        let storage = vec![T::default(); length + spare];
        Self { start: spare - storage.as_ptr().addr() % LINE / size_of::<T>(), length, storage }
    }
}

impl Buffer {
    pub fn dot(&self, other: &Self) -> f64 {
        #[inline(always)]
        fn kernel<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
            // Four sums hide the latency of each.
            let mut sums = [Lanes::splat(simd, 0.0); 4];
            let ((a, a_end), (b, b_end)) = (vectors::<S>(a).as_chunks::<4>(), vectors::<S>(b).as_chunks::<4>());
            for (a, b) in a.iter().zip(b) {
                for (k, sum) in sums.iter_mut().enumerate() {
                    *sum = sum.plus(Lanes(simd, a[k]), Lanes(simd, b[k]));
                }
            }
            for (&a, &b) in a_end.iter().zip(b_end) {
                sums[0] = sums[0].plus(Lanes(simd, a), Lanes(simd, b));
            }
            (sums[0] + sums[1] + sums[2] + sums[3]).sum()
        }
        vectorised!(|simd| kernel(simd, self, other))
    }

    /// Sets `self` to `keep * self + factor * other`.
    pub fn blend(&mut self, keep: f64, factor: f64, other: &Self) {
        #[inline(always)]
        fn kernel<S: Simd>(simd: S, a: &mut [f64], keep: f64, factor: f64, b: &[f64]) {
            for (a, &b) in vectors_mut::<S>(a).iter_mut().zip(vectors::<S>(b)) {
                *a = (Lanes(simd, *a) * keep).plus_times(factor, Lanes(simd, b)).1;
            }
        }
        vectorised!(|simd| kernel(simd, self, keep, factor, other));
    }

    pub fn add(&mut self, factor: f64, other: &Self) {
        self.blend(1.0, factor, other);
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];
    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..][..self.length]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..][..self.length]
    }
}
