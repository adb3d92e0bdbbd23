//! The shape of one grid cell, whose sides follow the walls of its region.

use super::Stencil;
use super::scale::Scale;
use crate::layout::{Fill, Wall};
use nalgebra::{Matrix2, Vector2};

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub fill: Fill,
    /// Row by row from the inside, each counter-clockwise.
    pub nodes: Vec<u32>,
    pub radii: [f64; 2],
    pub(super) layer_radii: [f64; 2],
    pub(super) scale: Scale,
    pub(super) walls: [Wall; 2],
    /// Where the cell's sides lie between the two walls.
    pub(super) shares: [f64; 2],
}

/// A point of a cell, from its own coordinates (across, outward) in [-1, 1].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    /// The area for each unit of area in the cell's coordinates.
    pub area: f64,
    /// Turns the slopes of A in the cell's coordinates into (Br, -Bt). It is lower triangular.
    pub metric: Matrix2<f64>,
}

impl Cell {
    /// The angle of each side at a radius, and its derivative to the radius.
    fn sides(&self, radius: f64) -> [(f64, f64); 2] {
        let [left, right] = self.walls.map(|wall| wall.at(self.layer_radii, radius));
        self.shares.map(|share| (left.0 + share * (right.0 - left.0), left.1 + share * (right.1 - left.1)))
    }

    pub fn point(&self, across: f64, outward: f64) -> Point {
        let ((radius, rise), along) = (self.scale.between(self.radii, (outward + 1.0) / 2.0), (across + 1.0) / 2.0);
        let climb = rise / 2.0;
        let [left, right] = self.sides(radius);
        let (half_width, lean) = ((right.0 - left.0) / 2.0, left.1 + along * (right.1 - left.1));
        let arc = radius * half_width;
        let metric = Matrix2::new(if arc > 0.0 { 1.0 / arc } else { 0.0 }, 0.0, -lean / half_width, 1.0 / climb);
        Point { area: arc * climb, metric }
    }

    /// The coordinates of each sample, row by row, and its point with the sample's whole area.
    pub fn samples<'a>(&'a self, stencil: &'a Stencil) -> impl Iterator<Item = ([f64; 2], Point)> {
        stencil.samples.iter().flat_map(move |&(outward, row_weight)| {
            stencil.samples.iter().map(move |&(across, weight)| {
                let point = self.point(across, outward);
                ([across, outward], Point { area: point.area * weight * row_weight, ..point })
            })
        })
    }

    /// The cell's coordinates (across, outward) of a point that it holds.
    pub fn locate(&self, radius: f64, angle: f64) -> Option<[f64; 2]> {
        let [inner, outer] = self.radii;
        if radius < inner * (1.0 - 1e-12) || radius > outer * (1.0 + 1e-12) {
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

    /// Each node with the value of its shape at a point, and that shape's slopes in the cell's coordinates.
    pub fn shapes(&self, stencil: &Stencil, at: [f64; 2]) -> impl Iterator<Item = (u32, f64, Vector2<f64>)> {
        let ([(across, across_slopes), (outward, outward_slopes)], side) =
            (at.map(|x| stencil.shapes(x)), stencil.order + 1);
        self.nodes.chunks(side).enumerate().flat_map(move |(i, row)| {
            row.iter().enumerate().map(move |(j, &node)| {
                (
                    node,
                    outward[i] * across[j],
                    Vector2::new(outward[i] * across_slopes[j], outward_slopes[i] * across[j]),
                )
            })
        })
    }
}
