//! Plane figures of lines and true arcs: outlines, the faces between them, painting and formulas.
//!
//! Nothing here knows a machine, or a unit of length.

mod arrangement;
mod bounds;
mod curve;
mod face;
pub(crate) mod formula;
mod map;
mod outline;
mod painting;
mod wedge;

pub(crate) use bounds::Bounds;
pub(crate) use curve::{Curve, Point, cross, dot};
pub(crate) use face::Face;
pub(crate) use map::Map;
pub(crate) use outline::Outline;
pub(crate) use painting::Painting;
pub(crate) use wedge::Wedge;
