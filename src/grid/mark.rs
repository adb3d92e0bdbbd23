//! The edges at which a grid's error is measured, and by which it is refined.

use super::blocks::Edge;
use super::curved::Side;

/// Names an edge to its grid. Its image in the pitch's mirror has the same name, so a grid keeps that mirror.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark(pub(super) Name);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Name {
    Polar(Edge),
    Curved(Side),
}

/// An edge whose polynomial is its own, and not tied to that of a longer one.
#[derive(Clone, Debug)]
pub(crate) struct FreeEdge {
    /// In order, with both ends.
    pub nodes: Vec<u32>,
    pub mark: Mark,
    /// Whether it ends where the field is singular.
    pub is_at_corner: bool,
}
