//! What is lost where the back of a yoke is taken for flux-tight, although open air lies beyond it.
//!
//! Open air joins all nodes of a back, which can cost more than the rest of the machine. Unless the yoke saturates,
//! it takes next to no flux.

use super::loads::coercivity;
use super::{Model, Pitch};
use crate::grid::{Cell, Point, Role};
use crate::layout::Layout;
use crate::machine::Surroundings;
use crate::material::Permeability;
use crate::subdomain::Wavenumbers;
use nalgebra::Vector2;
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

/// A back that has been shut, as the samples of the cells that touch it.
pub(super) struct Back<'m> {
    model: &'m Model,
    body: usize,
    cells: Vec<Touching<'m>>,
}

struct Touching<'m> {
    cell: &'m Cell,
    material: Permeability,
    /// The cell's nodes on the back, each with its angle.
    on_back: Vec<(usize, f64)>,
    /// Each with the flux density that each node's shape has there.
    samples: Vec<(Point, Vec<Vector2<f64>>)>,
}

/// What holds a node of the back at its potential, in the solution and in an adjoint.
#[derive(Clone, Copy, Default)]
struct Reaction<T> {
    field: T,
    adjoint: T,
}

impl<'m> Back<'m> {
    pub fn new(model: &'m Model, body: usize) -> Self {
        let (pitch, stencil) = (&model.pitches[body], &model.stencil);
        let touching = |cell: &'m Cell| {
            let places = cell.places(stencil).enumerate();
            let on_back = places.filter(|&(node, _)| pitch.roles[cell.nodes[node] as usize] == Role::Hub);
            let on_back: Vec<_> = on_back.map(|(node, at)| (node, cell.point(at).angle)).collect();
            let sample = |(at, point): (_, Point)| {
                (point, cell.shapes(stencil, at).map(|(.., slopes)| point.metric * slopes).collect())
            };
            (!on_back.is_empty()).then(|| Touching {
                cell,
                material: model.layout().permeability(cell.fill),
                on_back,
                samples: cell.samples(stencil).map(sample).collect(),
            })
        };
        Self { model, body, cells: pitch.cells.iter().filter_map(touching).collect() }
    }

    /// A bound on what the air would change in the figure whose adjoint this is. Each wave of the reactions along the back
    /// would drive flux through the air, in proportion to its length.
    pub fn leak(&self, potentials: &[f64], adjoint: &[f64]) -> f64 {
        /// Shorter waves reach too little air to count.
        const WAVES_IN_A_PITCH: usize = 6;
        let (model, pitch) = (self.model, &self.model.pitches[self.body]);
        let count = WAVES_IN_A_PITCH * pitch.span * pitch.modelled;
        let orders = Wavenumbers { count, ..model.gaps[0].spectra[0].orders };
        let mut waves = vec![Reaction::<Complex64>::default(); count];
        for (index, cell) in (0..pitch.modelled).flat_map(|index| self.cells.iter().map(move |cell| (index, cell))) {
            let turn = index as f64 * model.layout().bodies[self.body].pitch();
            for (reaction, &(_, angle)) in cell.reactions(pitch, index, potentials, adjoint).iter().zip(&cell.on_back) {
                for (wave, phase) in waves.iter_mut().zip(orders.phases(angle + turn)) {
                    wave.field += phase * reaction.field;
                    wave.adjoint += phase * reaction.adjoint;
                }
            }
        }
        let products =
            waves.iter().enumerate().map(|(index, wave)| (wave.field * wave.adjoint).norm() / orders.at(index));
        products.sum::<f64>() * model.symmetry.copies as f64 / PI
    }
}

impl Touching<'_> {
    /// In the modelled pitch of this index. A magnet counts as magnetised, which errs toward opening the back.
    fn reactions(&self, pitch: &Pitch, index: usize, potentials: &[f64], adjoint: &[f64]) -> Vec<Reaction<f64>> {
        let (place, mut reactions) = (pitch.indices(index), vec![Reaction::default(); self.on_back.len()]);
        for (point, shapes) in &self.samples {
            let density = |values: &[f64]| -> Vector2<f64> {
                self.cell.nodes.iter().zip(shapes).map(|(&node, shape)| shape * values[place(node)]).sum()
            };
            let (own, change) = (density(potentials), density(adjoint));
            let magnitude = own.norm().max(1e-30);
            let ((strength, slope), along) = (self.material.response(magnitude), own / magnitude);
            let coercive = self.cell.fill.magnet().map_or(Vector2::zeros(), |magnet| coercivity(magnet, point.angle));
            let of_field = along * strength - coercive * pitch.polarity(index);
            let of_adjoint =
                change * (strength / magnitude) + along * (along.dot(&change) * (slope - strength / magnitude));
            for (reaction, &(node, _)) in reactions.iter_mut().zip(&self.on_back) {
                reaction.field += point.area * of_field.dot(&shapes[node]);
                reaction.adjoint += point.area * of_adjoint.dot(&shapes[node]);
            }
        }
        reactions
    }
}
