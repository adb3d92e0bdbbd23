//! A coil side's load, which is also what gives its flux linkage.

use crate::grid::{Cell, Stencil};
use crate::layout::Fill;
use crate::subdomain::Sector;
use std::collections::{BTreeMap, BTreeSet};

/// One row of the winding in one slot, or as much of that as lies in one pitch.
#[derive(Debug, Default)]
pub(crate) struct Coil {
    pub row: usize,
    /// Counted from the pitch's first.
    pub slot: usize,
    /// Of the whole coil side.
    pub area: f64,
    /// The weights that give this part's share in the mean of A. They are also the load of a unit of mu0 times current.
    pub mean: Vec<(u32, f64)>,
    /// What a unit of mu0 times current adds to that mean inside analytical sectors.
    pub own: f64,
}

impl Coil {
    /// Those of a pitch of `span` slots.
    pub(super) fn all(cells: &[Cell], sectors: &[Sector], span: usize, stencil: &Stencil) -> Vec<Self> {
        let fills = cells.iter().map(|cell| cell.fill).chain(sectors.iter().map(|sector| sector.outline.fill));
        let sides = fills.filter_map(|fill| if let Fill::Coil { row, slot } = fill { Some((row, slot)) } else { None });
        let sides: BTreeSet<(usize, usize)> = sides.collect();
        let mut coils: Vec<Self> =
            sides.into_iter().map(|(row, slot)| Self::integrated(row, slot, cells, sectors, stencil)).collect();
        // What the seam cuts off one side comes back in from the neighbouring pitch.
        let mut areas = BTreeMap::new();
        for coil in &coils {
            *areas.entry((coil.row, coil.slot % span)).or_insert(0.0) += coil.area;
        }
        for coil in &mut coils {
            let area = areas[&(coil.row, coil.slot % span)];
            coil.mean.iter_mut().for_each(|(_, weight)| *weight /= area);
            (coil.area, coil.own) = (area, coil.own / (area * area));
        }
        coils
    }

    /// With integrals in place of means.
    fn integrated(row: usize, slot: usize, cells: &[Cell], sectors: &[Sector], stencil: &Stencil) -> Self {
        let (fill, mut coil) = (Fill::Coil { row, slot }, Self { row, slot, ..Self::default() });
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
        let sum = |same: &[(u32, f64)]| (same[0].0, same.iter().map(|(_, weight)| weight).sum::<f64>());
        Self { mean: coil.mean.chunk_by(|a, b| a.0 == b.0).map(sum).collect(), ..coil }
    }
}
