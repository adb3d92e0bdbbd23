//! Vector arithmetic with the instructions that this processor has.
//!
//! All slot pitches of a stator have the same grid, and so do all pole pitches of a rotor. Each lane
//! of a vector holds one pitch, so that sparse, irregular work runs at full vector width.

use pulp::Simd;
use std::ops::{Add, Deref, DerefMut, Div, Mul, Sub};

/// Evaluates an expression with `$simd` bound to the widest instruction set. Whatever the expression
/// calls must be `#[inline(always)]`, or it is compiled without those instructions.
macro_rules! vectorised {
    (|$simd:ident| $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V4($simd) => vectorised!(@on $simd, $body),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V3($simd) => vectorised!(@on $simd, $body),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => vectorised!(@on $simd, $body),
            _ => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
    (@on $simd:ident, $body:expr) => {
        pulp::Simd::vectorize($simd, $crate::lanes::once(#[inline(always)] || $body))
    };
}
pub(crate) use vectorised;

/// Makes a closure `FnOnce` alone. Any other kind is called through a shim that is not inlined, and
/// then every vector instruction becomes a function call.
#[inline(always)]
pub(crate) fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// The number of lanes.
pub(crate) fn width() -> usize {
    fn of<S: Simd>(_: S) -> usize {
        S::F64_LANES
    }
    vectorised!(|simd| of(simd))
}

#[inline(always)]
pub(crate) fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    bytemuck::cast_slice(values)
}

#[inline(always)]
pub(crate) fn vectors_mut<S: Simd>(values: &mut [f64]) -> &mut [S::f64s] {
    bytemuck::cast_slice_mut(values)
}

/// One vector, with operators.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(pub S, pub S::f64s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// `self + a * b`.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(a.1, b.1, self.1))
    }

    /// `self + factor * a`.
    #[inline(always)]
    pub fn plus_times(self, factor: f64, a: Self) -> Self {
        self.plus(Self::splat(self.0, factor), a)
    }

    /// `self - a * b`.
    #[inline(always)]
    pub fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.negate_mul_add_e_f64s(a.1, b.1, self.1))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
        impl<S: Simd> $name<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(self.0, other))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

/// The numbers in a cache line.
const LINE: usize = 8;

/// Numbers on whole cache lines, so that no vector straddles two. The padding stays zero.
#[derive(Debug)]
pub(crate) struct Buffer {
    storage: Vec<f64>,
    start: usize,
}

impl Buffer {
    pub fn zeros(length: usize) -> Self {
        let storage = vec![0.0; length.next_multiple_of(LINE) + LINE];
        Self { start: LINE - storage.as_ptr().addr() / size_of::<f64>() % LINE, storage }
    }

    pub fn dot(&self, other: &Self) -> f64 {
        #[inline(always)]
        fn kernel<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
            let mut sum = Lanes::splat(simd, 0.0);
            for (&a, &b) in vectors::<S>(a).iter().zip(vectors::<S>(b)) {
                sum = sum.plus(Lanes(simd, a), Lanes(simd, b));
            }
            simd.reduce_sum_f64s(sum.1)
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

impl Deref for Buffer {
    type Target = [f64];
    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..][..self.storage.len() - LINE]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        let length = self.storage.len() - LINE;
        &mut self.storage[self.start..][..length]
    }
}
