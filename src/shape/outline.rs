//! A closed chain of lines and arcs.

use super::{Curve, Point};
use std::f64::consts::TAU;

/// Each curve starts where the one before ends.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Outline(pub Vec<Curve>);

impl Outline {
    /// Through each corner, with the bend of the edge that leaves it. A corner that is given twice counts once.
    pub fn through(corners: &[(Point, f64)]) -> Self {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let curves = edges.map(|(&(from, bend), &(to, _))| Curve::new(from, to, bend));
        Self(curves.filter(|curve| curve.from != curve.to).collect())
    }

    /// Positive if it runs counter-clockwise.
    pub fn area(&self) -> f64 {
        self.0.iter().map(Curve::swept_area).sum()
    }

    /// How often it goes round a point, counter-clockwise.
    pub fn winding(&self, point: Point) -> i32 {
        (self.0.iter().map(|curve| curve.swept_angle(point)).sum::<f64>() / TAU).round() as i32
    }

    pub fn contains(&self, point: Point) -> bool {
        self.winding(point) != 0
    }

    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().map(Curve::reversed).collect())
    }

    /// Turned and scaled about the origin, as by multiplying each point.
    pub fn times(&self, factor: Point) -> Self {
        Self(self.0.iter().map(|curve| curve.times(factor)).collect())
    }

    /// The image in the x axis, which runs round in the same sense.
    pub fn mirrored(&self) -> Self {
        Self(self.0.iter().map(Curve::mirrored).collect()).reversed()
    }

    /// The corners of a polygon whose sides each stand for `most_bend` of an arc at most.
    pub fn polygon(&self, most_bend: f64) -> Vec<Point> {
        self.0.iter().flat_map(|curve| curve.parts(most_bend)).map(|part| part.from).collect()
    }
}
