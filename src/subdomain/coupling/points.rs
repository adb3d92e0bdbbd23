//! Short arrays with a value for each Gauss point of a panel, or for each term of the kernel's series.

use crate::lanes::{Lanes, vectors, vectors_mut};
use pulp::Simd;

pub(super) const POINTS: usize = 8;

pub(super) type Points = [f64; POINTS];

/// Adds to one vector's `part` of the points.
#[inline(always)]
pub(super) fn add<S: Simd>(sum: &mut Points, part: usize, value: Lanes<S>) {
    let sum = &mut vectors_mut::<S>(sum)[part];
    *sum = (Lanes(value.0, *sum) + value).1;
}

#[inline(always)]
pub(super) fn add_products<S: Simd>(simd: S, sum: &mut Points, a: &Points, b: &Points) {
    for (sum, (&a, &b)) in vectors_mut::<S>(sum).iter_mut().zip(vectors::<S>(a).iter().zip(vectors::<S>(b))) {
        *sum = Lanes(simd, *sum).plus(Lanes(simd, a), Lanes(simd, b)).1;
    }
}

#[inline(always)]
pub(super) fn add_multiple<S: Simd>(simd: S, sum: &mut Points, factor: f64, a: &Points) {
    add_products(simd, sum, &[factor; POINTS], a);
}

/// The first `N` entries of the sum of `rows`, each times its factor.
#[inline(always)]
pub(super) fn combine<S: Simd, const N: usize>(simd: S, factors: &Points, rows: &[Points; POINTS]) -> Points {
    let mut sums = [0.0; POINTS];
    for part in 0..N.div_ceil(S::F64_LANES) {
        let mut sum = Lanes::splat(simd, 0.0);
        for (&factor, row) in factors.iter().zip(rows) {
            sum = sum.plus_times(factor, Lanes(simd, vectors::<S>(row)[part]));
        }
        vectors_mut::<S>(&mut sums)[part] = sum.1;
    }
    sums
}
