//! A coil side's load, which is also what gives its flux linkage.

use crate::grid::{Cell, Stencil};
use crate::layout::Fill;
use crate::subdomain::Sector;

/// One row of the winding in one slot.
#[derive(Debug, Default)]
pub(crate) struct Coil {
    pub area: f64,
    /// The weights that give the mean of A. They are also the load of a unit of mu0 times current.
    pub mean: Vec<(u32, f64)>,
    /// What a unit of mu0 times current adds to that mean inside analytical sectors.
    pub own: f64,
}

impl Coil {
    pub(super) fn new(fill: Fill, cells: &[Cell], sectors: &[Sector], stencil: &Stencil) -> Self {
        let mut coil = Self::default();
        for sector in sectors.iter().filter(|sector| sector.outline.fill == fill) {
            coil.area += sector.area;
            coil.own += sector.own_integral;
            coil.mean.extend(sector.nodes.iter().copied().zip(sector.integral.iter().copied()));
        }
        for cell in cells.iter().filter(|cell| cell.fill == fill) {
            for (at, point) in cell.samples(stencil) {
                coil.area += point.area;
                coil.mean.extend(cell.shapes(stencil, at).map(|(node, value, _)| (node, value * point.area)));
            }
        }
        coil.mean.sort_by_key(|&(node, _)| node);
        let sum = |same: &[(u32, f64)]| (same[0].0, same.iter().map(|(_, weight)| weight).sum::<f64>() / coil.area);
        let mean = coil.mean.chunk_by(|a, b| a.0 == b.0).map(sum).collect();
        Self { mean, own: coil.own / (coil.area * coil.area), area: coil.area }
    }
}
