//! The curves of one entity, and where a block puts them.

use super::codes::{Record, number};
use super::{arcs, spline};
use crate::shape::{Bounds, Curve, Point};
use std::f64::consts::{PI, TAU};

/// Takes a block's points into the drawing.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub origin: Point,
    /// The images of the two unit vectors.
    pub x: Point,
    pub y: Point,
}

impl Placement {
    pub const NONE: Self = Self { origin: Point::ZERO, x: Point::ONE, y: Point::I };

    /// An entity that is seen from below has its x axis reversed. CAD programs mirror arcs that way.
    pub fn of_plane(record: &Record) -> Self {
        Self { x: Point::ONE * record.number_or(230, 1.0).signum(), ..Self::NONE }
    }

    pub fn of(&self, point: Point) -> Point {
        self.origin + self.x * point.re + self.y * point.im
    }

    /// First `inner`, and then this.
    pub fn after(&self, inner: &Self) -> Self {
        let vector = |vector: Point| self.x * vector.re + self.y * vector.im;
        Self { origin: self.of(inner.origin), x: vector(inner.x), y: vector(inner.y) }
    }

    pub fn curves(&self, curves: &[Curve]) -> Vec<Curve> {
        let sense = crate::shape::cross(self.x, self.y).signum();
        let keeps_circles = (self.x * Point::I * sense - self.y).norm() < 1e-9 * self.x.norm();
        let place = |curve: &Curve| {
            if keeps_circles || curve.is_straight() {
                return vec![Curve::new(self.of(curve.from), self.of(curve.to), sense * curve.bend)];
            }
            smooth(&(0..=64).map(|step| self.of(curve.at(f64::from(step) / 64.0))).collect::<Vec<_>>())
        };
        curves.iter().flat_map(place).filter(|curve| curve.length() > 0.0).collect()
    }
}

/// Arcs along a smooth curve. The tolerance lets one arc pass for the usual cubic stand-in of a circle.
fn smooth(points: &[Point]) -> Vec<Curve> {
    let bounds = points.iter().fold(Bounds::EMPTY, |bounds, &point| bounds.with(point));
    arcs::fit(points, 1.5e-4 * (bounds.high - bounds.low).norm())
}

/// Whether the entity is drawn in the plane of x and y, from above or from below.
pub(super) fn lies_flat(record: &Record) -> bool {
    record.kind == "LINE" || record.point(210).norm() <= 1e-6 * record.number_or(230, 1.0).abs()
}

pub(super) enum Drawn {
    Curves(Vec<Curve>),
    /// Text, a dimension, a hatch or the like.
    NoOutline,
    Damaged,
}

/// A `POLYLINE` has its `vertices` in records of their own.
pub(super) fn read(record: &Record, vertices: &[Record]) -> Drawn {
    /// Of a polyline's flags: a mesh or a solid's faces. Of a vertex's: a spline's control point.
    const MESH: i64 = 16 | 64;
    const CONTROL_POINT: i64 = 16;
    let in_plane = |curves: Vec<Curve>| Drawn::Curves(Placement::of_plane(record).curves(&curves));
    let arc = |from: f64, sweep: f64| {
        let at = |share: f64| record.point(10) + Point::from_polar(record.number_or(40, 0.0), from + share * sweep);
        let parts = if sweep > 1.001 * PI { 2.0 } else { 1.0 };
        let part = |part: u8| Curve::new(at(f64::from(part) / parts), at(f64::from(part + 1) / parts), sweep / parts);
        in_plane((0..parts as u8).map(part).collect())
    };
    match record.kind.as_str() {
        "LINE" => Drawn::Curves(vec![Curve::line(record.point(10), record.point(11))]),
        "CIRCLE" => arc(0.0, TAU),
        "ARC" => {
            let (from, to) = (record.number_or(50, 0.0).to_radians(), record.number_or(51, 360.0).to_radians());
            arc(from, if from == to { 0.0 } else { sweep(from, to) })
        }
        "ELLIPSE" => {
            let (major, from) = (record.point(11), record.number_or(41, 0.0));
            let minor = major * Point::I * record.number_or(40, 1.0) * record.number_or(230, 1.0).signum();
            let sweep = sweep(from, record.number_or(42, TAU));
            let at = |angle: f64| record.point(10) + major * angle.cos() + minor * angle.sin();
            Drawn::Curves(smooth(&(0..=256).map(|step| at(from + sweep * f64::from(step) / 256.0)).collect::<Vec<_>>()))
        }
        "SPLINE" => spline::points(record).map_or(Drawn::Damaged, |points| Drawn::Curves(smooth(&points))),
        "LWPOLYLINE" => in_plane(polyline(&light_corners(record), record.has_flag(1))),
        "POLYLINE" if !record.has_flag(MESH) => {
            let corners = vertices.iter().filter(|vertex| !vertex.has_flag(CONTROL_POINT));
            let corners: Vec<_> = corners.map(|vertex| (vertex.point(10), vertex.number_or(42, 0.0))).collect();
            in_plane(polyline(&corners, record.has_flag(1)))
        }
        _ => Drawn::NoOutline,
    }
}

/// Counter-clockwise, and a whole turn where the ends meet.
fn sweep(from: f64, to: f64) -> f64 {
    let sweep = (to - from).rem_euclid(TAU);
    if sweep < 1e-9 { TAU } else { sweep }
}

/// Each corner with its bulge, which is left out where it is zero.
fn light_corners(record: &Record) -> Vec<(Point, f64)> {
    let mut corners: Vec<(Point, f64)> = Vec::new();
    for (code, value) in record.groups.iter().filter_map(|(code, value)| Some((*code, number(value)?))) {
        match (code, corners.last_mut()) {
            (10, _) => corners.push((Point::from(value), 0.0)),
            (20, Some((corner, _))) => corner.im = value,
            (42, Some((_, bulge))) => *bulge = value,
            _ => {}
        }
    }
    corners
}

/// A bulge is the tangent of a quarter of the arc's angle.
fn polyline(corners: &[(Point, f64)], is_closed: bool) -> Vec<Curve> {
    let next = corners.iter().skip(1).chain(corners.first().filter(|_| is_closed));
    let curves = corners
        .iter()
        .zip(next)
        .map(|(&(from, bulge), &(to, _))| Curve::new(from, to, 4.0 * bulge.clamp(-1e4, 1e4).atan()));
    curves.filter(|curve| curve.from != curve.to).collect()
}
