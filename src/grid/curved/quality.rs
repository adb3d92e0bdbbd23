//! Finds what is wrong with a mesh, and the points that mend it.
//!
//! A small angle does no harm. A wide one does, and so does an arc that folds its triangle over.

use super::boundary::{Segment, Stop};
use super::delaunay::{Delaunay, Facet};
use super::sizing::Sizing;
use crate::grid::triangle::Triangle;
use crate::shape::{Bounds, Curve, Point, cross, dot};

/// In radians.
const WIDEST_ANGLE: f64 = 2.3;
/// A triangle is slender if its circumcircle's radius is this many times its shortest side.
const SLENDER: f64 = 2.0;
/// A triangle is too large if that radius is this share of the size. An equilateral one of the size has 0.58.
const LARGEST_RADIUS: f64 = 0.8;

/// What a round may mend.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Good,
    /// Only what would make the mesh wrong, for when the rest will not settle.
    Sound,
}

#[derive(Default)]
pub(super) struct Mends {
    pub stops: Vec<Stop>,
    /// Each with the distance that others of this round keep from it.
    pub points: Vec<(Point, f64)>,
}

pub(super) struct Inspector<'a> {
    pub points: &'a [Point],
    pub segments: &'a [Segment],
    pub sizing: &'a Sizing,
    pub tolerance: f64,
}

impl Inspector<'_> {
    /// Divides the arcs whose chords would pass on the wrong side of another's point, or join the same two.
    pub fn of_boundary(&self) -> Vec<Stop> {
        let mut stops = Vec::new();
        for (index, segment) in self.segments.iter().enumerate().filter(|(_, segment)| !segment.curve.is_straight()) {
            let (curve, bounds) = (segment.curve, Bounds::of([segment.curve]));
            let is_covered = |&(number, &point): &(usize, &Point)| {
                bounds.holds(point) && number != segment.from && number != segment.to && curve.bulges_over(point)
            };
            let feet = self.points.iter().enumerate().filter(is_covered).map(|(_, &point)| curve.nearest(point));
            let has_double = |(other, twin): (usize, &Segment)| {
                other != index && [[twin.from, twin.to], [twin.to, twin.from]].contains(&[segment.from, segment.to])
            };
            let share = feet.min_by(|a, b| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()));
            let share = share.or_else(|| self.segments.iter().enumerate().any(has_double).then_some(0.5));
            stops.extend(share.map(|share| segment.stop(share)));
        }
        stops
    }

    /// Whether a point lies clear of all segments and of their chords.
    pub fn is_clear(&self, point: Point) -> bool {
        self.segments.iter().all(|Segment { curve, .. }| {
            let is_beside = dot(point - curve.from, point - curve.to) < 0.0;
            !is_beside || !curve.bulges_over(point) && curve.distance(point) > self.tolerance / 4.0
        })
    }

    pub fn triangle(&self, facet: &Facet) -> Triangle {
        let corners = facet.corners.map(|corner| self.points[corner]);
        let bend = |side: usize| {
            let Some(segment) = facet.segments[side].map(|segment| &self.segments[segment]) else { return 0.0 };
            if segment.from == facet.corners[side] { segment.curve.bend } else { -segment.curve.bend }
        };
        Triangle { corners, bends: [0, 1, 2].map(bend) }
    }

    pub fn of_triangles(&self, delaunay: &Delaunay, aim: Aim) -> Mends {
        let mut mends = Mends::default();
        for facet in &delaunay.facets {
            let triangle = self.triangle(facet);
            let lengths = [0, 1, 2].map(|side| triangle.side(side).chord().norm_sqr().sqrt());
            let longest = (0..3).max_by(|&a, &b| lengths[a].total_cmp(&lengths[b])).unwrap_or(0);
            let is_folded = triangle.bends != [0.0; 3] && !triangle.is_sound();
            let is_wide = angle_opposite(&triangle, longest) > WIDEST_ANGLE;
            let (centre, radius) = circumcircle(triangle.corners);
            let is_coarse = radius > SLENDER * lengths.into_iter().fold(f64::INFINITY, f64::min)
                || radius > LARGEST_RADIUS * self.sizing.at(triangle.centroid());
            if !is_folded && (aim == Aim::Sound || !is_wide && !is_coarse) {
                continue;
            }
            let apex = triangle.corners[(longest + 2) % 3];
            match facet.segments[longest].map(|segment| &self.segments[segment]) {
                Some(base) if is_wide && self.has_room(base.curve, apex) => {
                    mends.stops.push(base.stop(base.curve.nearest(apex)))
                }
                _ if (is_wide || is_coarse) && self.is_free(centre) && delaunay.face_at(centre) == Some(facet.face) => {
                    mends.add(centre, radius)
                }
                None if is_wide && self.is_ear(facet, longest) => {
                    mends.add(triangle.side(longest).at(0.5), lengths[longest] / 4.0)
                }
                _ if is_folded => mends.stops.extend(self.most_bent(facet).map(|segment| segment.stop(0.5))),
                _ => {}
            }
        }
        mends
    }

    /// Whether the foot of a point is far enough from a curve's ends to divide it.
    fn has_room(&self, curve: Curve, point: Point) -> bool {
        let share = curve.nearest(point);
        share.min(1.0 - share) * curve.length() > self.tolerance
    }

    /// Whether a point sees every segment at an angle that is not wide.
    fn is_free(&self, point: Point) -> bool {
        /// The cotangent of the angle, which is a little over a right one.
        const MARGIN: f64 = -0.15;
        self.segments.iter().all(|Segment { curve, .. }| {
            let (from, to) = (curve.from - point, curve.to - point);
            dot(from, to) > MARGIN * cross(from, to).abs()
        })
    }

    /// Whether both sides beside the longest are segments, so that only a new point can divide their angle.
    fn is_ear(&self, facet: &Facet, longest: usize) -> bool {
        let middle = (self.points[facet.corners[longest]] + self.points[facet.corners[(longest + 1) % 3]]) / 2.0;
        (1..3).all(|step| facet.segments[(longest + step) % 3].is_some()) && self.is_clear(middle)
    }

    fn most_bent(&self, facet: &Facet) -> Option<&Segment> {
        let segments = facet.segments.iter().flatten().map(|&segment| &self.segments[segment]);
        let most = segments.max_by(|a, b| a.curve.sagitta().total_cmp(&b.curve.sagitta()));
        most.filter(|segment| segment.curve.sagitta() > self.tolerance / 4.0)
    }
}

impl Mends {
    fn add(&mut self, point: Point, room: f64) {
        if self.points.iter().all(|&(other, kept)| (other - point).norm_sqr() > room.min(kept).powi(2)) {
            self.points.push((point, room));
        }
    }
}

/// Between the tangents at the corner across from a side.
fn angle_opposite(triangle: &Triangle, side: usize) -> f64 {
    let (arriving, leaving) = ((side + 1) % 3, (side + 2) % 3);
    let apex = triangle.corners[leaving];
    let between_chords = ((triangle.corners[arriving] - apex) / (triangle.corners[side] - apex)).arg().abs();
    between_chords + (triangle.bends[arriving] + triangle.bends[leaving]) / 2.0
}

fn circumcircle([first, second, third]: [Point; 3]) -> (Point, f64) {
    let (a, b) = (second - first, third - first);
    let offset = (a * b.norm_sqr() - b * a.norm_sqr()) * Point::I / (2.0 * cross(a, b));
    (first + offset, offset.norm_sqr().sqrt())
}
