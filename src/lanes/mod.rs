//! Vector arithmetic with the instructions that this processor has.
//!
//! All slot pitches of a stator have the same grid, and so do all pole pitches of a rotor. Each lane
//! of a vector holds one pitch, so that sparse, irregular work runs at full vector width.

mod buffer;
mod precision;
mod vector;

pub(crate) use buffer::Buffer;
pub(crate) use precision::{Arithmetic, Number, narrow, widen};
pub(crate) use vector::{Lanes, vectors, vectors_mut};

/// Evaluates an expression with `$simd` bound to the widest instruction set, or to the one given. Whatever the expression
/// calls must be `#[inline(always)]`, or it is compiled without those instructions.
macro_rules! vectorised {
    (|$simd:ident| $body:expr) => {
        vectorised!(with pulp::Arch::new(), |$simd| $body)
    };
    (with $instructions:expr, |$simd:ident| $body:expr) => {
        match $instructions {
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

/// The number of lanes for numbers of this type.
pub(crate) fn width<T: Number>(instructions: pulp::Arch) -> usize {
    fn of<S: Arithmetic>(_: S) -> usize {
        S::LANES
    }
    vectorised!(with instructions, |simd| of(T::on(simd)))
}
