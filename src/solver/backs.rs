//! What is lost where the back of a yoke is taken for flux-tight, although open air lies beyond it.
//!
//! Open air joins all nodes of a back, which can cost more than the rest of the machine. Unless the yoke saturates,
//! it takes next to no flux.

use super::Model;
use crate::grid::{Cell, Point, Role};
use crate::layout::Layout;
use crate::machine::Surroundings;
use crate::material::Permeability;
use crate::subdomain::Wavenumbers;
use num_complex::Complex64;
use std::f64::consts::PI;

/// Below this permeability, a yoke leaks.
const LEAST_PERMEABILITY: f64 = 200.0;

/// For each body, whether it has a back in open air that is worth trying as flux-tight.
pub(super) fn worth_shutting(layout: &Layout) -> Vec<bool> {
    let holds_flux = |part| match layout.iron(part) {
        Permeability::Linear(relative) => *relative >= LEAST_PERMEABILITY,
        Permeability::Curve(_) => true,
        // It has no nodes to save.
        Permeability::Ideal => false,
    };
    let is_worth = |index: usize| {
        let body = &layout.bodies[index];
        let back = match index {
            0 if body.radii()[0] > 0.0 => body.layers.first(),
            _ if index + 1 == layout.bodies.len() => body.layers.last(),
            _ => return false,
        };
        let is_yoke =
            back.is_some_and(|layer| layer.regions.iter().all(|region| region.fill.part().is_some_and(holds_flux)));
        is_yoke || body.drawing.is_some()
    };
    (0..layout.bodies.len()).map(|index| layout.surroundings != Surroundings::FluxTight && is_worth(index)).collect()
}

/// A back that has been shut, as the middle of each cell's side on it.
pub(super) struct Back<'m> {
    model: &'m Model,
    body: usize,
    sides: Vec<Side>,
}

struct Side {
    material: Permeability,
    middle: Point,
    /// The angle that it spans.
    width: f64,
    /// The weight of each node in the flux density along it.
    terms: Vec<(u32, f64)>,
}

impl<'m> Back<'m> {
    pub fn new(model: &'m Model, body: usize) -> Self {
        let pitch = &model.pitches[body];
        let side = |cell: &Cell| {
            let places = cell.nodes.iter().zip(cell.places(&model.stencil));
            let on_back: Vec<[f64; 2]> =
                places.filter(|(node, _)| pitch.roles[**node as usize] == Role::Hub).map(|(_, at)| at).collect();
            if on_back.len() <= model.stencil.order {
                return None;
            }
            let at = [0, 1].map(|axis| on_back.iter().map(|at| at[axis]).sum::<f64>() / on_back.len() as f64);
            let middle = cell.point(at);
            let half_width = |&end: &[f64; 2]| Complex64::cis(cell.point(end).angle - middle.angle).arg().abs();
            Some(Side {
                material: model.layout().permeability(cell.fill),
                middle,
                width: 2.0 * on_back.iter().map(half_width).fold(0.0, f64::max),
                terms: cell
                    .shapes(&model.stencil, at)
                    .map(|(node, _, slopes)| (node, (middle.metric * slopes).y))
                    .collect(),
            })
        };
        Self { model, body, sides: pitch.cells.iter().filter_map(side).collect() }
    }

    /// A bound on what the air would change in the figure whose adjoint this is. Each wave of the field strength along
    /// the back would drive flux through the air, in proportion to its length.
    pub fn leak(&self, potentials: &[f64], adjoint: &[f64]) -> f64 {
        let (model, pitch) = (self.model, &self.model.pitches[self.body]);
        let orders =
            Wavenumbers { count: (self.sides.len() * pitch.modelled).div_ceil(2), ..model.gaps[0].spectra[0].orders };
        let mut waves = vec![(Complex64::ZERO, Complex64::ZERO); orders.count];
        for (index, side) in (0..pitch.modelled).flat_map(|index| self.sides.iter().map(move |side| (index, side))) {
            let place = pitch.indices(index);
            let density =
                |values: &[f64]| side.terms.iter().map(|&(node, weight)| weight * values[place(node)]).sum::<f64>();
            let (own, length) = (density(potentials), side.width * side.middle.radius);
            let (strength, slope) = side.material.response(own.abs());
            let (of_field, of_adjoint) = (length * strength.copysign(own), length * slope * density(adjoint));
            let angle = side.middle.angle + index as f64 * model.layout().bodies[self.body].pitch();
            for ((field, adjoint), phase) in waves.iter_mut().zip(orders.phases(angle)) {
                *field += phase * of_field;
                *adjoint += phase * of_adjoint;
            }
        }
        let products =
            waves.iter().enumerate().map(|(index, (field, adjoint))| (field * adjoint).norm() / orders.at(index));
        products.sum::<f64>() * model.symmetry.copies as f64 / PI
    }
}
