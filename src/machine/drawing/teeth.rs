//! Tells the tips, the teeth and the yoke of a drawn stator apart.

use super::canvas::Canvas;
use crate::machine::fill::{Fill, Part};
use crate::shape::Face;

/// The teeth are the iron between two radii.
pub(super) struct Teeth {
    pub inner: f64,
    pub outer: f64,
    within: Part,
    beyond: Part,
}

impl Teeth {
    /// From the coils' shallowest corner to their deepest. A circle through a corner cuts off no sliver, as one that
    /// touched the round bottom of a slot would.
    pub fn between(coils: &[(Face, Fill)], canvas: &Canvas) -> Self {
        /// Of the coils' depth: how far within a round end the circle passes where no corner is near.
        const INSET: f64 = 0.1;
        const FARTHEST_CORNER: f64 = 0.25;
        let faces = || coils.iter().map(|(face, _)| face);
        let least = faces().map(|face| *face.radii().start()).fold(canvas.outer, f64::min);
        let most = faces().map(|face| *face.radii().end()).fold(least, f64::max);
        let circle = |end: f64, other_end: f64| {
            let corners = faces().flat_map(Face::corners).map(|corner| corner.norm());
            let nearest = corners.min_by(|a, b| (a - end).abs().total_cmp(&(b - end).abs()));
            let is_near = |radius: &f64| (radius - end).abs() <= FARTHEST_CORNER * (most - least);
            nearest.filter(is_near).unwrap_or(end + INSET * (other_end - end))
        };
        let part = |has_gap: bool| if has_gap { Part::Tips } else { Part::StatorYoke };
        Self {
            inner: circle(least, most),
            outer: circle(most, least),
            within: part(canvas.has_inner_gap),
            beyond: part(canvas.has_outer_gap),
        }
    }

    pub fn part_at(&self, radius: f64) -> Part {
        if radius < self.inner {
            self.within
        } else if radius > self.outer {
            self.beyond
        } else {
            Part::Teeth
        }
    }
}
