//! The cells of one pitch, polar or curved: their spacing, their nodes and their energy.
//!
//! Polar sizes are in the plane of t = ln r and theta, where Laplace's equation keeps its form.

mod basis;
mod blocks;
mod body;
mod cell;
mod corners;
mod curved;
mod frame;
mod kernels;
mod legendre;
mod mark;
mod mesh;
mod nodes;
mod partition;
mod quadrilateral;
mod refinement;
mod rules;
mod sample;
mod scale;
mod shapes;
mod sizes;
mod spacing;
mod stencil;
mod triangle;

pub(crate) use body::Grid;
pub(crate) use cell::Cell;
pub(crate) use curved::{Locator, Triangles};
pub(crate) use kernels::{Cells, with_nodes};
pub(crate) use legendre::{gauss, legendre_slopes};
pub(crate) use mark::{FreeEdge, Mark};
pub(crate) use mesh::{Mesh, SectorOutline, Trace};
pub(crate) use nodes::Role;
pub(crate) use rules::{Rules, Site};
pub(crate) use sample::{Linearisation, Point};
pub(crate) use shapes::{CellJacobian, packed};
pub(crate) use stencil::{MAX_NODES, MAX_ORDER, Square, Stencil};
