//! The polar difference grid of one pitch: its spacing, its nodes and the energy of its cells.
//!
//! Sizes are in the plane of t = ln r and theta, where Laplace's equation keeps its form.

mod cell;
mod corners;
mod frame;
mod kernels;
mod mesh;
mod nodes;
mod partition;
mod rules;
mod scale;
mod shapes;
mod sizes;
mod spacing;
mod stencil;

pub(crate) use cell::Cell;
pub(crate) use kernels::{Cells, Linearisation, with_nodes};
pub(crate) use mesh::{Mesh, SectorOutline, Trace};
pub(crate) use nodes::Role;
pub(crate) use rules::{Rules, Site};
pub(crate) use shapes::packed;
pub(crate) use stencil::{MAX_NODES, MAX_ORDER, Square, Stencil, gauss, legendre_slopes};
