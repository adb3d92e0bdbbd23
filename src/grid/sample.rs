//! The energy at one point of a cell, whatever the cell's shape. All reluctivities are relative.

use crate::lanes::Lanes;
use crate::material::Permeability;
use nalgebra::Matrix2;
use pulp::Simd;

/// A point of a cell, in its body's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub radius: f64,
    pub angle: f64,
    /// The area for each unit of area in the cell's coordinates.
    pub area: f64,
    /// Turns the slopes of A in the cell's coordinates into (Br, -Bt).
    pub metric: Matrix2<f64>,
}

/// Which linear material stands for a saturating one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Linearisation {
    /// The exact Jacobian.
    Tangent,
    /// The permeability B / H, frozen.
    Secant,
}

/// A point as the kernels need it. Only |B| matters to them, so its metric is turned until it is lower triangular.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<T = f64> {
    across: T,
    lean: T,
    outward: T,
    area: T,
}

impl Sample {
    pub fn of(Point { metric, area, .. }: &Point) -> Self {
        let outward = metric.m12.hypot(metric.m22).copysign(metric.m22);
        let (sin, cos) = (metric.m12 / outward, metric.m22 / outward);
        Self {
            across: cos * metric.m11 - sin * metric.m21,
            lean: sin * metric.m11 + cos * metric.m21,
            outward,
            area: *area,
        }
    }

    /// With no area, to fill a lane that has no cell.
    pub const NONE: Self = Self { across: 0.0, lean: 0.0, outward: 0.0, area: 0.0 };

    /// In the order that `loaded` takes.
    pub fn entries(self) -> [f64; 4] {
        [self.across, self.lean, self.outward, self.area]
    }

    /// The same in every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(&self, simd: S) -> Sample<Lanes<S>> {
        Sample {
            across: Lanes::splat(simd, self.across),
            lean: Lanes::splat(simd, self.lean),
            outward: Lanes::splat(simd, self.outward),
            area: Lanes::splat(simd, self.area),
        }
    }
}

impl<S: Simd> Sample<Lanes<S>> {
    /// Another in each lane.
    #[inline(always)]
    pub fn loaded(simd: S, &[across, lean, outward, area]: &[S::f64s; 4]) -> Self {
        Self {
            across: Lanes(simd, across),
            lean: Lanes(simd, lean),
            outward: Lanes(simd, outward),
            area: Lanes(simd, area),
        }
    }

    /// From the slopes of A: |B|, and the derivatives of half its square to those slopes.
    #[inline(always)]
    pub fn field(&self, [first, second]: [Lanes<S>; 2]) -> (Lanes<S>, [Lanes<S>; 2]) {
        let Self { across, lean, outward, .. } = *self;
        let (x, y) = (first * across, (second * outward).plus(lean, first));
        // The tiny term keeps H / B defined where there is no field.
        let magnitude = Lanes::splat(x.0, 1e-60).plus(x, x).plus(y, y).sqrt();
        (magnitude, [(x * across).plus(lean, y), y * outward])
    }

    /// From what `field` and `respond` gave: the energy's derivatives to the slopes of A. Its second ones go to `tensor`.
    #[inline(always)]
    pub fn flux(
        &self,
        linearisation: Linearisation,
        [magnitude, strength, slope]: [Lanes<S>; 3],
        [first, second]: [Lanes<S>; 2],
        tensor: &mut [S::f64s; 3],
    ) -> [Lanes<S>; 2] {
        let Self { across, lean, outward, area } = *self;
        let inverse = Lanes::splat(magnitude.0, 1.0) / magnitude;
        let secant = strength * inverse * area;
        let extra = (slope * area - secant) * f64::from(linearisation == Linearisation::Tangent);
        let (x, y) = (first * inverse, second * inverse);
        *tensor = [
            (secant * (across * across).plus(lean, lean)).plus(extra * x, x).1,
            (secant * (lean * outward)).plus(extra * x, y).1,
            (secant * (outward * outward)).plus(extra * y, y).1,
        ];
        [first * secant, second * secant]
    }
}

/// Turns each |B|, given in both slices, into mu0 H in the first and its derivative in the second.
/// Lanes beyond the `used` ones have no field, and may pass for air.
#[inline(always)]
pub(super) fn respond<S: Simd>(material: &Permeability, used: usize, strengths: &mut [f64], slopes: &mut [f64]) {
    match material {
        Permeability::Curve(curve) => {
            for lane in 0..used.min(S::F64_LANES) {
                for (strengths, slopes) in
                    strengths.chunks_exact_mut(S::F64_LANES).zip(slopes.chunks_exact_mut(S::F64_LANES))
                {
                    (strengths[lane], slopes[lane]) = curve.response(strengths[lane]);
                }
            }
        }
        Permeability::Linear(relative) => {
            let reluctivity = 1.0 / relative;
            strengths.iter_mut().for_each(|strength| *strength *= reluctivity);
            slopes.fill(reluctivity);
        }
        Permeability::Ideal => unreachable!("ideal iron has no cells"),
    }
}
