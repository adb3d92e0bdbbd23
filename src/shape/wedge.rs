//! The part of a ring between two radial lines.

use super::{Curve, Point};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge {
    /// Zero for a slice of a disc.
    pub inner: f64,
    pub outer: f64,
    /// The angle of the clockwise side.
    pub start: f64,
    /// A whole ring has no sides.
    pub width: f64,
}

impl Wedge {
    pub fn is_whole(&self) -> bool {
        self.width > TAU - 1e-9
    }

    /// A circle's stretch within the wedge.
    pub fn arcs(&self, radius: f64) -> Vec<Curve> {
        let count = (self.width / PI - 1e-9).ceil();
        let angle = |part: usize| self.start + self.width * part as f64 / count;
        let parts = if radius > 0.0 { count as usize } else { 0 };
        (0..parts).map(|part| Curve::around(radius, angle(part), angle(part + 1))).collect()
    }

    /// All of its boundary, and the arcs at some radii `between`, each cut where it meets another.
    pub fn frame(&self, between: &[f64]) -> Vec<Curve> {
        let mut radii = [&[self.inner, self.outer], between].concat();
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        let mut curves: Vec<Curve> = radii.iter().flat_map(|&radius| self.arcs(radius)).collect();
        for angle in [self.start, self.start + self.width].into_iter().filter(|_| !self.is_whole()) {
            let points = radii.iter().map(|&radius| Point::from_polar(radius, angle));
            curves.extend(points.clone().zip(points.skip(1)).map(|(from, to)| Curve::line(from, to)));
        }
        curves
    }

    /// The angle of a point, within half a turn of the wedge's middle.
    pub fn angle(&self, point: Point) -> f64 {
        let middle = self.start + self.width / 2.0;
        middle + (point * Point::cis(-middle)).arg()
    }

    pub fn contains(&self, point: Point) -> bool {
        (self.inner..=self.outer).contains(&point.norm())
            && (self.is_whole() || (self.start..=self.start + self.width).contains(&self.angle(point)))
    }
}
