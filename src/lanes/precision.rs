//! Double and single precision behind one interface, and the passage between their layouts.

use bytemuck::Pod;
use pulp::Simd;
use std::fmt::Debug;
use std::ops::{AddAssign, Mul, SubAssign};

/// `f64` or `f32`.
pub(crate) trait Number:
    Pod + Default + Debug + PartialEq + AddAssign + SubAssign + Mul<Output = Self> + Send + Sync
{
    type On<S: Instructions>: Arithmetic<Number = Self>;
    /// Adding and then subtracting this rounds to zero whatever is small enough for its square to be
    /// subnormal. Some processors take a hundred times as long over such numbers.
    const FLUSH: f64;

    fn on<S: Instructions>(simd: S) -> Self::On<S>;
    fn rounded(value: f64) -> Self;
    fn widened(self) -> f64;
}

/// An instruction set, at one precision.
pub(crate) trait Arithmetic: Copy {
    type Number: Number;
    type Vector: Pod;
    const LANES: usize = size_of::<Self::Vector>() / size_of::<Self::Number>();

    fn splat(self, value: Self::Number) -> Self::Vector;
    fn sum(self, a: Self::Vector) -> Self::Number;
    fn sqrt(self, a: Self::Vector) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    fn negate_mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
}

/// Single precision takes eight lanes at most: that is the side of a tile, and few machines model more pitches.
pub(crate) trait Instructions: Simd {
    type Narrow: Simd;
    fn narrow(self) -> Self::Narrow;
}

macro_rules! instructions {
    ($set:ty => $narrow:ty, |$simd:ident| $body:expr) => {
        impl Instructions for $set {
            type Narrow = $narrow;
            #[inline(always)]
            fn narrow(self) -> $narrow {
                let $simd = self;
                $body
            }
        }
    };
}
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
instructions!(pulp::x86::V4 => pulp::x86::V3, |simd| *simd);
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
instructions!(pulp::x86::V3 => Self, |simd| simd);
#[cfg(target_arch = "aarch64")]
instructions!(pulp::aarch64::Neon => Self, |simd| simd);
instructions!(pulp::Scalar => Self, |simd| simd);

/// An instruction set used in single precision. On its own it stands for double precision.
#[derive(Clone, Copy)]
pub(crate) struct Single<S>(S);

macro_rules! arithmetic {
    ($number:ty, $vector:ty, |$this:ident| $simd:expr; $splat:ident, $sum:ident; $($name:ident($($x:ident),*) $call:ident),*) => {
        type Number = $number;
        type Vector = $vector;
        #[inline(always)]
        fn splat(self, value: $number) -> $vector {
            let $this = self;
            $simd.$splat(value)
        }
        #[inline(always)]
        fn sum(self, a: $vector) -> $number {
            let $this = self;
            $simd.$sum(a)
        }
        $(#[inline(always)]
        fn $name(self, $($x: $vector),*) -> $vector {
            let $this = self;
            $simd.$call($($x),*)
        })*
    };
}

impl<S: Simd> Arithmetic for S {
    arithmetic!(f64, S::f64s, |simd| simd; splat_f64s, reduce_sum_f64s;
        sqrt(a) sqrt_f64s, add(a, b) add_f64s, sub(a, b) sub_f64s, mul(a, b) mul_f64s, div(a, b) div_f64s,
        mul_add(a, b, c) mul_add_e_f64s, negate_mul_add(a, b, c) negate_mul_add_e_f64s);
}

impl<S: Simd> Arithmetic for Single<S> {
    arithmetic!(f32, S::f32s, |single| single.0; splat_f32s, reduce_sum_f32s;
        sqrt(a) sqrt_f32s, add(a, b) add_f32s, sub(a, b) sub_f32s, mul(a, b) mul_f32s, div(a, b) div_f32s,
        mul_add(a, b, c) mul_add_e_f32s, negate_mul_add(a, b, c) negate_mul_add_e_f32s);
}

macro_rules! number {
    ($number:ty, $flush:expr, $on:ty, |$simd:ident| $body:expr) => {
        impl Number for $number {
            type On<S: Instructions> = $on;
            const FLUSH: f64 = $flush;
            #[inline(always)]
            fn on<S: Instructions>($simd: S) -> $on {
                $body
            }
            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn widened(self) -> f64 {
                self.into()
            }
        }
    };
}
number!(f64, 1e-100, S, |simd| simd);
number!(f32, 1e-7, Single<S::Narrow>, |simd| Single(simd.narrow()));

/// Rounds `scale` times each vector of `wide` into the given `share` of the lanes of each vector of `out`.
#[inline(always)]
pub(crate) fn narrow<S: Simd, A: Arithmetic>(_: (S, A), scale: f64, wide: &[f64], share: usize, out: &mut [A::Number]) {
    assert!(share < A::LANES / S::F64_LANES);
    for (out, wide) in out.chunks_exact_mut(A::LANES).zip(wide.chunks_exact(S::F64_LANES)) {
        let out = &mut out[share * S::F64_LANES..][..S::F64_LANES];
        for lane in 0..S::F64_LANES {
            out[lane] = Number::rounded(scale * wide[lane]);
        }
    }
}

/// The reverse of `narrow`.
#[inline(always)]
pub(crate) fn widen<S: Simd, A: Arithmetic>(_: (S, A), scale: f64, from: &[A::Number], share: usize, wide: &mut [f64]) {
    assert!(share < A::LANES / S::F64_LANES);
    for (from, wide) in from.chunks_exact(A::LANES).zip(wide.chunks_exact_mut(S::F64_LANES)) {
        let from = &from[share * S::F64_LANES..][..S::F64_LANES];
        for lane in 0..S::F64_LANES {
            wide[lane] = scale * from[lane].widened();
        }
    }
}
