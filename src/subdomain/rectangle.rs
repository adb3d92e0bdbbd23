//! A sector in the plane of t = ln r and theta, and the lengths of its series.

use super::Wavenumbers;
use crate::grid::{SectorOutline, Stencil, Trace};
use crate::layout::Fill;
use std::f64::consts::PI;

/// Keeps the work bounded where a sector could not be cut to even out its cells.
const MOST_TERMS: usize = 3000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rectangle {
    /// Of the corner with the least t and theta.
    pub origin: [f64; 2],
    pub height: f64,
    pub width: f64,
    /// In theta, from zero.
    pub cosines: Wavenumbers,
    /// In t.
    pub sines: Wavenumbers,
}

impl Rectangle {
    pub fn new(outline: &SectorOutline, stencil: &Stencil) -> Self {
        let sides = &outline.sides;
        let length = |trace: &Trace| trace.edges[trace.edges.len() - 1] - trace.edges[0];
        let (width, height) = (length(&sides[0]), length(&sides[2]));
        let shortest = |pair: &[Trace]| {
            let cells = pair.iter().flat_map(|trace| trace.edges.windows(2));
            cells.map(|ends| ends[1] - ends[0]).fold(f64::INFINITY, f64::min)
        };
        // With fewer terms the finest nodes would have no stiffness. Finer cells on the other two sides
        // reach round the corners, so they count too, within reason.
        // A magnet's strong field runs through its corners, where a short series would leave a false cogging.
        let rate = if matches!(outline.fill, Fill::Magnet(_)) { 0.8137 } else { 0.4137 };
        let terms = |pair: &[Trace]| {
            let ratio = length(&pair[0]) / shortest(sides).max(shortest(pair) / 3.0);
            ((ratio * (stencil.order.pow(2) + 2) as f64 * rate) as usize + 8).min(MOST_TERMS)
        };
        let cosines = Wavenumbers { first: 0.0, step: PI / width, count: terms(&sides[..2]) };
        let sines = Wavenumbers { first: PI / height, step: PI / height, count: terms(&sides[2..]) };
        Self { origin: [sides[2].edges[0], sides[0].edges[0]], height, width, cosines, sines }
    }

    /// The integral of r^2 against one sine, over the height.
    pub fn source_term(&self, m: usize) -> f64 {
        let [inner, outer] = self.squared_radii();
        let k = self.sines.at(m);
        k * (inner + if m.is_multiple_of(2) { outer } else { -outer }) / (4.0 + k * k)
    }

    pub fn squared_radii(&self) -> [f64; 2] {
        [self.origin[0], self.origin[0] + self.height].map(|t| (2.0 * t).exp())
    }
}
