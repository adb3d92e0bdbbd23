//! The cells of a drawn body: triangles whose edges follow its arcs exactly.
//!
//! A `Domain` is what is meshed, a `Triangulation` is its mesh at no particular order, and `numbering` gives it nodes.

mod boundary;
mod corners;
mod delaunay;
mod domain;
mod kernels;
mod locator;
mod numbering;
mod quality;
mod sizing;
mod table;
mod tiles;
mod triangulation;

pub(crate) use kernels::Triangles;
pub(crate) use locator::Locator;
pub(super) use tiles::Side;
pub(super) use triangulation::Triangulation;
