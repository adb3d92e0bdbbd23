//! The shape of one polar grid cell, whose sides follow the walls of its region.

use super::sample::Point;
use super::scale::Scale;
use crate::layout::Wall;
use nalgebra::Matrix2;
use std::ops::RangeInclusive;

/// Its own coordinates are (across, outward), in [-1, 1].
#[derive(Clone, Debug)]
pub(crate) struct Quadrilateral {
    pub(super) radii: [f64; 2],
    pub(super) layer_radii: [f64; 2],
    pub(super) scale: Scale,
    pub(super) walls: [Wall; 2],
    /// Where the cell's sides lie between the two walls.
    pub(super) shares: [f64; 2],
    /// Angles that it does not reach beyond. They spare most searches the walls' arcsines.
    sweep: RangeInclusive<f64>,
}

impl Quadrilateral {
    pub(super) fn new(
        radii: [f64; 2],
        layer_radii: [f64; 2],
        scale: Scale,
        walls: [Wall; 2],
        shares: [f64; 2],
    ) -> Self {
        // Each wall's angle only rises or only falls.
        let [left, right] = walls.map(|wall| radii.map(|radius| wall.at(layer_radii, radius).0));
        let side = |share: f64, pick: fn(f64, f64) -> f64| {
            (1.0 - share) * pick(left[0], left[1]) + share * pick(right[0], right[1])
        };
        let [first, last] = shares;
        let sweep = side(first, f64::min) - 1e-7..=side(last, f64::max) + 1e-7;
        Self { radii, layer_radii, scale, walls, shares, sweep }
    }

    /// The angle of each side at a radius, and its derivative to the radius.
    fn sides(&self, radius: f64) -> [(f64, f64); 2] {
        let [left, right] = self.walls.map(|wall| wall.at(self.layer_radii, radius));
        self.shares.map(|share| (left.0 + share * (right.0 - left.0), left.1 + share * (right.1 - left.1)))
    }

    pub(super) fn point(&self, [across, outward]: [f64; 2]) -> Point {
        let ((radius, rise), along) = (self.scale.between(self.radii, (outward + 1.0) / 2.0), (across + 1.0) / 2.0);
        let climb = rise / 2.0;
        let [left, right] = self.sides(radius);
        let (half_width, lean) = ((right.0 - left.0) / 2.0, left.1 + along * (right.1 - left.1));
        let arc = radius * half_width;
        let metric = Matrix2::new(if arc > 0.0 { 1.0 / arc } else { 0.0 }, 0.0, -lean / half_width, 1.0 / climb);
        Point { radius, angle: left.0 + 2.0 * along * half_width, area: arc * climb, metric }
    }

    /// The cell's coordinates of a point that it holds.
    pub(super) fn locate(&self, radius: f64, angle: f64) -> Option<[f64; 2]> {
        let [inner, outer] = self.radii;
        if radius < inner * (1.0 - 1e-12) || radius > outer * (1.0 + 1e-12) || !self.sweep.contains(&angle) {
            return None;
        }
        let [(left, _), (right, _)] = self.sides(radius);
        let up = || {
            let [from, to, at] = [inner, outer, radius].map(|radius| self.scale.coordinate(radius));
            (at - from) / (to - from)
        };
        (left - 1e-8..=right + 1e-8)
            .contains(&angle)
            .then(|| [2.0 * (angle - left) / (right - left) - 1.0, 2.0 * up() - 1.0])
    }
}
