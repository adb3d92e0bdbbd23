//! The sizes of a drawn body's first mesh. They serve the gap's faces, and leave the rest to the error estimate.

use super::corners::{self, Corner};
use super::domain::Domain;
use crate::grid::Site;
use crate::layout::Body;
use crate::shape::Point;

/// Of a slot or a pole. A wider gap counts as this wide, since the body's own shape then sets the detail on its face.
const PITCH_SHARE: f64 = 0.1;
/// Of a slot, for a rotor, which sees the slots from further off.
const FACING_SHARE: f64 = 0.25;
/// A gap that is wider than this share of its radius gets smaller cells. Its field needs them, and they are few.
const WIDE_GAP: f64 = 0.015;
/// Along a gap; of the gap.
const FACE_WIDTH: f64 = 1.5;
/// What a cell may gain in size; of its depth below a gap, and of its distance from a corner.
const FACE_GROWTH: f64 = 0.9;
const CORNER_GROWTH: f64 = 1.3;
/// At a corner on a gap; of the gap...
const FACE_CORNER: f64 = 0.3;
/// ...and what that gains; of the corner's depth.
const CORNER_DEPTH: f64 = 0.5;
/// Of that size, where iron juts out.
const SALIENT_SHARE: f64 = 0.25;
/// Anywhere; of the pole pitch at the gap, and of the body's outer radius.
const POLE_SHARE: f64 = 0.5;
const RADIUS_SHARE: f64 = 0.35;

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
    /// `coarseness` multiplies all sizes.
    pub fn new(domain: &Domain, body: &Body, site: &Site, coarseness: f64) -> Self {
        let (radii, finest) =
            (body.radii(), (PITCH_SHARE * body.pitch() / body.span as f64).min(FACING_SHARE * site.slot_pitch));
        let face = |side: usize| Some((radii[side], radii[side] * site.detail(side)?.min(finest)));
        let faces: Vec<_> = (0..2).filter_map(face).collect();
        let pole = faces.iter().map(|(radius, _)| radius * site.pole_pitch).fold(0.0, f64::max);
        let sized = |Corner { point, is_salient }| {
            let asks =
                faces.iter().map(|(radius, gap)| FACE_CORNER * gap + CORNER_DEPTH * (point.norm() - radius).abs());
            (point, asks.fold(f64::INFINITY, f64::min) * if is_salient { SALIENT_SHARE } else { 1.0 })
        };
        let turn = Point::cis(domain.wedge.width);
        let turns = if domain.is_half { vec![Point::ONE] } else { vec![Point::ONE, turn, turn.conj()] };
        let corners = corners::find(domain).into_iter().map(sized);
        let corners = corners.flat_map(|(point, size)| turns.iter().map(move |turn| (point * turn, size))).collect();
        let widest = (0..2).filter_map(|side| site.detail(side)).fold(0.0, f64::max);
        let coarseness = coarseness * (WIDE_GAP / widest).powf(0.3).clamp(0.7, 1.0);
        Self { corners, faces, largest: (POLE_SHARE * pole).min(RADIUS_SHARE * domain.wedge.outer), coarseness }
    }

    pub fn is_corner(&self, point: Point) -> bool {
        self.corners.iter().any(|&(corner, _)| corner == point)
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
