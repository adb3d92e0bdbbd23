//! The edges of a drawn body, with what lies on either side.

use super::region::Body;
use crate::machine::Fill;
use crate::shape::{Curve, Point};
use std::mem::discriminant;

/// In its body's frame. Beyond the body lies air.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub left: Fill,
    pub right: Fill,
}

impl Body {
    /// Those of the first pitch, without the cuts where it only meets the next. A polar body has none.
    pub fn drawn_edges(&self) -> Vec<Edge> {
        let Some(drawing) = &self.drawing else { return Vec::new() };
        let (period, mut edges) = (&drawing.period, Vec::new());
        for edge in &period.map.edges {
            let curve = edge.curve;
            let beside = |side: f64| {
                let (radius, angle) =
                    (curve.at(0.5) + side * period.tolerance * curve.tangent(0.5) * Point::I).to_polar();
                self.fill_at(radius, angle).unwrap_or(Fill::Air)
            };
            let (own_left, own_right) = (period.paint(edge.left).copied(), period.paint(edge.right).copied());
            let (left, right) = (own_left.unwrap_or_else(|| beside(1.0)), own_right.unwrap_or_else(|| beside(-1.0)));
            let is_cut = (own_left.is_none() || own_right.is_none()) && discriminant(&left) == discriminant(&right);
            if left != right && !is_cut {
                edges.push(Edge { curve, left, right });
            }
        }
        edges
    }
}
