//! Curves by the radii that they reach.

use crate::exchange::section::commonest;
use crate::shape::{Curve, Point};
use std::f64::consts::{PI, TAU};

/// Curves whose radii overlap. A circle that passes between two bands meets nothing.
pub(super) struct Band {
    pub inner: f64,
    pub outer: f64,
    pub curves: Vec<Curve>,
}

/// From the inside out.
pub(super) fn bands(curves: impl IntoIterator<Item = Curve>, tolerance: f64) -> Vec<Band> {
    let mut curves: Vec<_> = curves.into_iter().map(|curve| (curve.radii().into_inner(), curve)).collect();
    curves.sort_by(|((a, _), _), ((b, _), _)| a.total_cmp(b));
    let mut bands: Vec<Band> = Vec::new();
    for ((inner, outer), curve) in curves {
        match bands.last_mut() {
            Some(band) if inner < band.outer + tolerance => {
                band.outer = band.outer.max(outer);
                band.curves.push(curve);
            }
            _ => bands.push(Band { inner, outer, curves: vec![curve] }),
        }
    }
    bands
}

impl Band {
    pub fn depth(&self) -> f64 {
        self.outer - self.inner
    }

    /// How often its figure repeats around the circle; 1 for a plain circle.
    pub fn repeats(&self, tolerance: f64) -> usize {
        let shares =
            [0.07, 0.19, 0.31, 0.43, 0.57, 0.69, 0.81, 0.93].into_iter().filter(|_| self.depth() > 4.0 * tolerance);
        let counts = shares.map(|share| self.repeats_at(self.inner + share * self.depth(), tolerance));
        commonest(counts.filter(|&count| count > 1).map(|count| (count, 1.0))).unwrap_or(1)
    }

    fn repeats_at(&self, radius: f64, tolerance: f64) -> usize {
        /// No drawing has a corner at so odd an angle.
        const START: f64 = 0.123_456_789;
        let halves = [START, START + PI].map(|start| Curve::around(radius, start, start + PI));
        let crossings =
            self.curves.iter().flat_map(|curve| halves.iter().flat_map(|half| curve.crossings(half, 1e-4 * tolerance)));
        let mut angles: Vec<f64> = crossings.map(Point::arg).collect();
        angles.sort_by(f64::total_cmp);
        let fits = |count: &usize| {
            let pitch = TAU / *count as f64;
            angles.iter().zip(&angles[angles.len() / count..]).all(|(a, b)| (b - a - pitch).abs() < 0.02 * pitch)
        };
        (2..=angles.len()).rev().filter(|count| angles.len().is_multiple_of(*count)).find(fits).unwrap_or(1)
    }

    /// Its depth over its pitch: large for slots, and small for magnets.
    pub fn slenderness(&self, tolerance: f64) -> f64 {
        self.depth() / (PI * (self.inner + self.outer) / self.repeats(tolerance) as f64)
    }
}
