//! The load of magnets that lie in cells.

use crate::grid::{Cell, Stencil};
use crate::layout::Magnet;
use nalgebra::Vector2;
use std::collections::BTreeMap;

/// mu0 times the coercive field at an angle, in the components (r, -theta) that a cell's metric gives.
pub(super) fn coercivity(magnet: Magnet, angle: f64) -> Vector2<f64> {
    let [radial, tangential] = magnet.remanence_at(angle);
    Vector2::new(radial, -tangential) / magnet.permeability
}

pub(super) fn magnet_loads(cells: &[Cell], stencil: &Stencil) -> BTreeMap<u32, f64> {
    let mut loads = BTreeMap::new();
    for (cell, magnet) in cells.iter().filter_map(|cell| Some((cell, cell.fill.magnet()?))) {
        for (at, point) in cell.samples(stencil) {
            let pull = point.metric.tr_mul(&coercivity(magnet, point.angle)) * point.area;
            for (node, _, slopes) in cell.shapes(stencil, at) {
                *loads.entry(node).or_default() += pull.dot(&slopes);
            }
        }
    }
    loads
}
