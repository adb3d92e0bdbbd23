//! The sizes of a drawn body's first mesh. They serve the gap's faces, and leave the rest to the error estimate.

use super::domain::Domain;
use crate::grid::Site;
use crate::shape::Point;

/// Along a gap; of the gap.
const FACE_WIDTH: f64 = 1.5;
/// What a cell may gain in size; of its depth below a gap, and of its distance from a corner.
const FACE_GROWTH: f64 = 0.9;
const CORNER_GROWTH: f64 = 1.3;
/// At a corner on a gap; of the gap...
const FACE_CORNER: f64 = 0.3;
/// ...and what that gains; of the corner's depth.
const CORNER_DEPTH: f64 = 0.5;
/// Anywhere; of the pole pitch at the gap, and of the body's outer radius.
const POLE_SHARE: f64 = 0.5;
const RADIUS_SHARE: f64 = 0.35;

/// What multiplies all sizes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coarseness(pub f64);

#[derive(Debug)]
pub(super) struct Sizing {
    /// The radius of each face on a gap, and the length of its detail.
    faces: Vec<(f64, f64)>,
    /// Each with its size, and with its images in the neighbouring periods.
    corners: Vec<(Point, f64)>,
    largest: f64,
    coarseness: f64,
}

impl Sizing {
    /// `radii` are the body's own, without its skins.
    pub fn new(domain: &Domain, radii: [f64; 2], site: &Site, Coarseness(coarseness): Coarseness) -> Self {
        let faces: Vec<_> = (0..2).filter_map(|side| Some((radii[side], radii[side] * site.detail(side)?))).collect();
        let pole = faces.iter().map(|(radius, _)| radius * site.pole_pitch).fold(0.0, f64::max);
        let size = |corner: Point| {
            let asks =
                faces.iter().map(|(radius, gap)| FACE_CORNER * gap + CORNER_DEPTH * (corner.norm() - radius).abs());
            asks.fold(f64::INFINITY, f64::min)
        };
        let turn = Point::cis(domain.wedge.width);
        let turns = if domain.is_half { vec![Point::ONE] } else { vec![Point::ONE, turn, turn.conj()] };
        let corners = domain.corners().into_iter().map(|corner| domain.painting.map.points[corner]);
        let corners = corners.flat_map(|corner| turns.iter().map(move |turn| (corner * turn, size(corner)))).collect();
        Self { corners, faces, largest: (POLE_SHARE * pole).min(RADIUS_SHARE * domain.wedge.outer), coarseness }
    }

    /// The length that a side should have at a point.
    pub fn at(&self, point: Point) -> f64 {
        let from_axis = point.norm_sqr().sqrt();
        let on_faces =
            self.faces.iter().map(|(radius, gap)| FACE_WIDTH * gap + FACE_GROWTH * (from_axis - radius).abs());
        let at_corners =
            self.corners.iter().map(|(corner, size)| size + CORNER_GROWTH * (corner - point).norm_sqr().sqrt());
        on_faces.chain(at_corners).fold(self.largest, f64::min) * self.coarseness
    }
}
