//! Upright boxes, which rule out most pairs of curves cheaply.

use super::{Curve, Point};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub const EMPTY: Self =
        Self { low: Point::new(f64::INFINITY, f64::INFINITY), high: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY) };

    /// A box that holds the curves, with a little to spare around arcs.
    pub fn of(curves: impl IntoIterator<Item = Curve>) -> Self {
        let mut bounds = Self::EMPTY;
        for part in curves.into_iter().flat_map(|curve| curve.parts(1.0)) {
            // The tangents at an arc's ends meet here.
            let apex = part.from + part.chord() * Point::new(0.5, -(part.bend / 2.0).tan() / 2.0);
            bounds = bounds.with(part.from).with(apex).with(part.to);
        }
        bounds
    }

    pub fn with(self, point: Point) -> Self {
        Self {
            low: Point::new(self.low.re.min(point.re), self.low.im.min(point.im)),
            high: Point::new(self.high.re.max(point.re), self.high.im.max(point.im)),
        }
    }

    pub fn grown(self, margin: f64) -> Self {
        let corner = Point::new(margin, margin);
        Self { low: self.low - corner, high: self.high + corner }
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.low.re <= other.high.re
            && other.low.re <= self.high.re
            && self.low.im <= other.high.im
            && other.low.im <= self.high.im
    }

    pub fn holds(&self, point: Point) -> bool {
        self.meets(&Self { low: point, high: point })
    }
}
