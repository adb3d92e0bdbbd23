//! A connected area: an outline less its holes.

use super::{Curve, Outline, Point, cross};

/// The area lies to the left of all its curves.
#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub outline: Outline,
    pub holes: Vec<Outline>,
    /// A point well within it.
    pub inside: Point,
    /// The distance from that point to the nearest curve.
    pub clearance: f64,
}

impl Face {
    pub fn new(outline: Outline, holes: Vec<Outline>) -> Self {
        const TRIALS: usize = 6;
        let mut face = Self { inside: outline.0[0].from, clearance: 0.0, outline, holes };
        let mut curves: Vec<Curve> = face.curves().copied().collect();
        curves.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let perimeter: f64 = curves.iter().map(Curve::length).sum();
        for start in curves.iter().take(TRIALS) {
            // Halfway across, from the middle of a long side.
            let (foot, hair) = (start.at(0.5), 1e-11 * perimeter);
            let ray = Curve::line(foot, foot + start.tangent(0.5) * Point::I * perimeter);
            let hits = curves.iter().flat_map(|curve| curve.crossings(&ray, hair));
            let depth =
                hits.map(|hit| (hit - foot).norm()).filter(|&depth| depth > 10.0 * hair).fold(perimeter, f64::min);
            let trial = ray.at(depth / perimeter / 2.0);
            let clearance = curves.iter().map(|curve| curve.distance(trial)).fold(f64::INFINITY, f64::min);
            if clearance > 1.01 * face.clearance && face.contains(trial) {
                (face.inside, face.clearance) = (trial, clearance);
            }
        }
        face
    }

    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.outline.0.iter().chain(self.holes.iter().flat_map(|hole| &hole.0))
    }

    pub fn area(&self) -> f64 {
        self.curves().map(Curve::swept_area).sum()
    }

    pub fn centroid(&self) -> Point {
        // The sum over triangles to the first point, with arcs in short chords.
        let origin = self.outline.0[0].from;
        let (mut moment, mut area) = (Point::ZERO, 0.0);
        for part in self.curves().flat_map(|curve| curve.parts(0.02)) {
            let (from, to) = (part.from - origin, part.to - origin);
            moment += (from + to) / 3.0 * cross(from, to);
            area += cross(from, to);
        }
        if area > 0.0 { origin + moment / area } else { self.inside }
    }

    /// The points at which its boundary changes direction or curvature.
    pub fn corners(&self) -> impl Iterator<Item = Point> {
        let loops = std::iter::once(&self.outline).chain(&self.holes);
        let joints = loops.flat_map(|outline| outline.0.iter().zip(outline.0.iter().cycle().skip(1)));
        let is_corner = |(before, after): &(&Curve, &Curve)| {
            let change = (before.curvature() - after.curvature()) * before.length().min(after.length());
            (before.tangent(1.0) - after.tangent(0.0)).norm() > 0.01 || change.abs() > 0.01
        };
        joints.filter(is_corner).map(|(before, _)| before.to)
    }

    pub fn contains(&self, point: Point) -> bool {
        self.outline.contains(point) && !self.holes.iter().any(|hole| hole.contains(point))
    }

    /// The least and the greatest distance of its curves from the origin.
    pub fn radii(&self) -> std::ops::RangeInclusive<f64> {
        let least = self.curves().map(|curve| *curve.radii().start()).fold(f64::INFINITY, f64::min);
        least..=self.curves().map(|curve| *curve.radii().end()).fold(0.0, f64::max)
    }

    /// Turned and scaled about the origin, as by multiplying each point.
    pub fn times(&self, factor: Point) -> Self {
        Self {
            outline: self.outline.times(factor),
            holes: self.holes.iter().map(|hole| hole.times(factor)).collect(),
            inside: self.inside * factor,
            clearance: self.clearance * factor.norm(),
        }
    }
}
