//! One vector of numbers, with operators.

use super::{Arithmetic, Number};
use std::ops::{Add, Div, Mul, Sub};

#[inline(always)]
pub(crate) fn vectors<S: Arithmetic>(values: &[S::Number]) -> &[S::Vector] {
    bytemuck::cast_slice(values)
}

#[inline(always)]
pub(crate) fn vectors_mut<S: Arithmetic>(values: &mut [S::Number]) -> &mut [S::Vector] {
    bytemuck::cast_slice_mut(values)
}

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Arithmetic>(pub S, pub S::Vector);

impl<S: Arithmetic> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self::stored(simd, Number::rounded(value))
    }

    /// A number that has this precision already, in every lane.
    #[inline(always)]
    pub fn stored(simd: S, value: S::Number) -> Self {
        Self(simd, simd.splat(value))
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> S::Number {
        self.0.sum(self.1)
    }

    /// `self + a * b`.
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.mul_add(a.1, b.1, self.1))
    }

    /// `self + factor * a`.
    #[inline(always)]
    pub fn plus_times(self, factor: f64, a: Self) -> Self {
        self.plus(Self::splat(self.0, factor), a)
    }

    /// `self - a * b`.
    #[inline(always)]
    pub fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.negate_mul_add(a.1, b.1, self.1))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt(self.1))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<S: Arithmetic> $name for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$method(self.1, other.1))
            }
        }
        impl<S: Arithmetic> $name<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(self.0, other))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);
