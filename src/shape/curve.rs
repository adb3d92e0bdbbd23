//! A straight line or a circular arc between two points.

use num_complex::Complex64;
use std::f64::consts::TAU;

/// x + i y.
pub(crate) type Point = Complex64;

/// An arc that turns by fewer radians than this is a line.
const STRAIGHT: f64 = 1e-9;

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a.re * b.re + a.im * b.im
}

/// Positive where `b` points to the left of `a`.
pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a.re * b.im - a.im * b.re
}

/// Places along a curve are shares of its length, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve {
    pub from: Point,
    pub to: Point,
    /// The angle that the arc turns through, counter-clockwise and less than a turn. Zero for a line.
    pub bend: f64,
}

/// The whole line or circle that a curve lies on, in a form that holds for both.
#[derive(Clone, Copy)]
struct Carrier {
    middle: Point,
    tangent: Point,
    curvature: f64,
}

impl Carrier {
    /// Zero on the carrier, and near it the distance to its right.
    fn level(self, point: Point) -> f64 {
        let offset = point - self.middle;
        self.curvature / 2.0 * offset.norm_sqr() - cross(self.tangent, offset)
    }

    /// `reach` is twice the tangent of half the angle from the middle, times the radius.
    fn at(self, reach: f64) -> Point {
        let rise = self.curvature * reach / 2.0;
        self.middle + self.tangent * Point::new(1.0, rise) * (reach / (1.0 + rise * rise))
    }
}

impl Curve {
    pub fn new(from: Point, to: Point, bend: f64) -> Self {
        Self { from, to, bend: if bend.abs() < STRAIGHT { 0.0 } else { bend } }
    }

    pub fn line(from: Point, to: Point) -> Self {
        Self { from, to, bend: 0.0 }
    }

    /// An arc around the origin, from one angle to another.
    pub fn around(radius: f64, from: f64, to: f64) -> Self {
        Self::new(Point::from_polar(radius, from), Point::from_polar(radius, to), to - from)
    }

    pub fn is_straight(&self) -> bool {
        self.bend == 0.0
    }

    pub fn chord(&self) -> Point {
        self.to - self.from
    }

    /// One over the radius, positive where the curve turns left.
    pub fn curvature(&self) -> f64 {
        2.0 * (self.bend / 2.0).sin() / self.chord().norm()
    }

    pub fn centre(&self) -> Option<Point> {
        (!self.is_straight()).then(|| self.from + self.tangent(0.0) * Point::I / self.curvature())
    }

    pub fn length(&self) -> f64 {
        if self.is_straight() { self.chord().norm() } else { self.bend / self.curvature() }
    }

    /// How far the middle lies from the chord.
    pub fn sagitta(&self) -> f64 {
        self.chord().norm() / 2.0 * (self.bend / 4.0).tan().abs()
    }

    pub fn at(&self, share: f64) -> Point {
        if self.is_straight() {
            return self.from + self.chord() * share;
        }
        let half = self.bend / 2.0;
        self.from + self.chord() * Point::from_polar((half * share).sin() / half.sin(), half * (share - 1.0))
    }

    /// The direction of travel, as a unit vector.
    pub fn tangent(&self, share: f64) -> Point {
        self.chord() * Point::from_polar(1.0 / self.chord().norm(), self.bend * (share - 0.5))
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self::new(self.at(from), self.at(to), self.bend * (to - from))
    }

    /// Equal parts that turn by `most_bend` at most.
    pub fn parts(self, most_bend: f64) -> impl Iterator<Item = Self> {
        let count = (self.bend.abs() / most_bend - 1e-9).ceil().max(1.0);
        (0..count as usize).map(move |part| self.part(part as f64 / count, (part + 1) as f64 / count))
    }

    pub fn reversed(&self) -> Self {
        Self { from: self.to, to: self.from, bend: -self.bend }
    }

    /// Turned and scaled about the origin, as by multiplying each point.
    pub fn times(&self, factor: Point) -> Self {
        Self { from: self.from * factor, to: self.to * factor, bend: self.bend }
    }

    /// The image in the x axis.
    pub fn mirrored(&self) -> Self {
        Self { from: self.from.conj(), to: self.to.conj(), bend: -self.bend }
    }

    /// The share at which the curve comes nearest to a point.
    pub fn nearest(&self, point: Point) -> f64 {
        if self.is_straight() {
            return (dot(point - self.from, self.chord()) / self.chord().norm_sqr()).clamp(0.0, 1.0);
        }
        let Carrier { middle, tangent, curvature } = self.carrier();
        let offset = (point - middle) * tangent.conj() * curvature;
        (0.5 + offset.re.atan2(1.0 - offset.im) / self.bend).clamp(0.0, 1.0)
    }

    pub fn distance(&self, point: Point) -> f64 {
        (self.at(self.nearest(point)) - point).norm()
    }

    /// The least and the greatest distance from the origin.
    pub fn radii(&self) -> std::ops::RangeInclusive<f64> {
        let farthest = self.centre().map_or(self.from, |centre| self.at(self.nearest(centre * 1e12)));
        self.distance(Point::ZERO)..=farthest.norm().max(self.from.norm()).max(self.to.norm())
    }

    /// The signed area that the line from the origin sweeps.
    pub fn swept_area(&self) -> f64 {
        let bulge = match self.bend {
            bend if bend.abs() < 1e-3 => self.chord().norm_sqr() * bend / 12.0,
            bend => (bend - bend.sin()) / 2.0 / self.curvature().powi(2),
        };
        cross(self.from, self.to) / 2.0 + bulge
    }

    /// The signed angle that the curve spans as seen from a point.
    pub fn swept_angle(&self, point: Point) -> f64 {
        let angle = ((self.to - point) * (self.from - point).conj()).arg();
        let is_reflex = angle * self.bend < 0.0 && self.carrier().level(point) * self.bend < 0.0;
        if is_reflex { angle + TAU.copysign(self.bend) } else { angle }
    }

    /// Whether a point lies between the arc and its chord, or on that chord.
    pub fn bulges_over(&self, point: Point) -> bool {
        !self.is_straight()
            && cross(self.chord(), point - self.from) * self.bend <= 0.0
            && self.carrier().level(point) * self.bend < 0.0
    }

    /// Where two curves cross, or come within `tolerance` of touching. Curves that run along each other give nothing.
    pub fn crossings(&self, other: &Self, tolerance: f64) -> Vec<Point> {
        let (own, theirs) = (self.carrier(), other.carrier());
        if self.follows(theirs, tolerance) || other.follows(own, tolerance) {
            return Vec::new();
        }
        // The other's level along this carrier is a quadratic in `reach`, over a positive one.
        let slope = (own.middle - theirs.middle) * theirs.curvature - theirs.tangent * Point::I;
        let constant = theirs.level(own.middle);
        let linear = dot(slope, own.tangent);
        let square = constant * own.curvature.powi(2) / 4.0
            + (own.curvature * cross(own.tangent, slope) + theirs.curvature) / 2.0;
        let discriminant = linear * linear - 4.0 * square * constant;
        let touch = own.at(-linear / (2.0 * square));
        let is_on_both = |point: &Point| self.distance(*point) < tolerance && other.distance(*point) < tolerance;
        if is_on_both(&touch) && (discriminant <= 0.0 || theirs.level(touch).abs() < 1e-3 * tolerance) {
            return vec![touch];
        }
        // Where they miss, these are NaN, which is on no curve.
        let larger = -(linear + discriminant.sqrt().copysign(linear)) / 2.0;
        [own.at(constant / larger), own.at(larger / square)].into_iter().filter(is_on_both).collect()
    }

    /// The one curve that this and the `next` make, if they lie on the same line or circle.
    pub fn joined(&self, next: &Self, tolerance: f64) -> Option<Self> {
        let whole = Self::new(self.from, next.to, self.bend + next.bend);
        let is_on_whole = |point: Point| whole.distance(point) < tolerance;
        let is_short = whole.bend.abs() < TAU / 2.0 + 1e-6;
        (is_short && [self.at(0.5), self.to, next.at(0.5)].into_iter().all(is_on_whole)).then_some(whole)
    }

    fn carrier(&self) -> Carrier {
        Carrier { middle: self.at(0.5), tangent: self.chord() / self.chord().norm(), curvature: self.curvature() }
    }

    fn follows(&self, carrier: Carrier, tolerance: f64) -> bool {
        [self.from, self.to].into_iter().all(|end| carrier.level(end).abs() < tolerance)
            && carrier.level(self.at(0.5)).abs() < tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn an_arc_has_the_measures_of_its_circle() {
        let arc = Curve::around(2.0, 0.3, 0.3 - 4.0);
        assert!((arc.length() - 8.0).abs() < 1e-12 && arc.centre().unwrap().norm() < 1e-12);
        assert!((arc.swept_area() + 8.0).abs() < 1e-12);
        assert!((arc.swept_angle(Point::ZERO) + 4.0).abs() < 1e-12);
        assert!((arc.at(0.25) - Point::from_polar(2.0, -0.7)).norm() < 1e-12);
        assert!((arc.nearest(Point::from_polar(5.0, -2.7)) - 0.75).abs() < 1e-12);
    }

    #[test]
    fn a_line_crosses_a_circle_twice_and_touches_it_once() {
        let arc = Curve::around(5.0, 0.0, PI);
        let level = |height: f64| Curve::line(Point::new(-9.0, height), Point::new(8.0, height));
        let found = arc.crossings(&level(3.0), 1e-6);
        assert!(found.len() == 2 && found.iter().all(|point| (point.re.abs() - 4.0).abs() < 1e-12));
        let found = level(5.0 + 1e-7).crossings(&arc, 1e-6);
        assert!(found.len() == 1 && found[0].re.abs() < 1e-6);
        assert!(arc.crossings(&level(5.1), 1e-6).is_empty());
    }
}
