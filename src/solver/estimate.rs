//! Where the error of a solution on curved cells arises, and how large it is.
//!
//! Each side between two triangles has one more polynomial at the next order. The solution leaves a residual against
//! it, and so does the adjoint of an output. Their product, over that polynomial's stiffness, is what adding it would
//! change in the output.

use super::loads::coercivity;
use super::{Model, Pitch};
use crate::grid::{Cell, Side, Triangulation};
use crate::lanes::Buffer;
use crate::layout::Fill;
use crate::machine::Excitation;
use nalgebra::{Matrix2, Vector2};

/// The derivative of an output to a load, and the currents whose flux linkage that output is, if any.
pub(super) struct Adjoint {
    pub potentials: Buffer,
    pub currents: Vec<f64>,
}

/// The torque's and the flux linkage's.
pub(super) const OUTPUTS: usize = 2;

/// Against the next polynomial of one side.
#[derive(Clone, Copy, Default)]
struct Residuals {
    field: f64,
    adjoints: [f64; OUTPUTS],
    stiffness: f64,
}

/// For each side of a body's mesh, its share in the error of each output, summed over the modelled pitches.
pub(super) fn errors(
    model: &Model,
    (pitch, triangulation): (&Pitch, &Triangulation),
    excitation: &Excitation,
    potentials: &Buffer,
    adjoints: &[Adjoint; OUTPUTS],
) -> Vec<(Side, [f64; OUTPUTS])> {
    let of_cell = |cell| residuals(model, pitch, cell, excitation, potentials, adjoints);
    let residuals: Vec<Vec<[Residuals; 3]>> = pitch.cells.iter().map(of_cell).collect();
    // The two triangles run along their side in opposite directions.
    let parity = if model.stencil.order.is_multiple_of(2) { -1.0 } else { 1.0 };
    let mut errors = Vec::new();
    for joint in triangulation.joints() {
        let mut sums = [0.0; OUTPUTS];
        for index in 0..pitch.modelled {
            let (other, sign) = model.symmetry.fold((index + joint.ahead) as i64, pitch.modelled);
            let first = residuals[joint.first.tile][index][joint.first.index];
            let second = residuals[joint.second.tile][other][joint.second.index];
            let change = (first.field + sign * parity * second.field) / (first.stiffness + second.stiffness);
            for (output, sum) in sums.iter_mut().enumerate() {
                *sum += change * (first.adjoints[output] + sign * parity * second.adjoints[output]);
            }
        }
        errors.push((joint.first, sums));
    }
    errors
}

/// Of one triangle's three sides, in each modelled pitch.
fn residuals(
    model: &Model,
    pitch: &Pitch,
    cell: &Cell,
    excitation: &Excitation,
    potentials: &Buffer,
    adjoints: &[Adjoint; OUTPUTS],
) -> Vec<[Residuals; 3]> {
    let (stencil, material) = (&model.stencil, model.layout().permeability(cell.fill));
    let mut sums = vec![[Residuals::default(); 3]; pitch.modelled];
    for (at, point) in cell.samples(stencil) {
        let shapes = stencil.basis.shapes(at);
        let next = [0, 1, 2].map(|side| stencil.basis.next_on_side(side, at));
        for (index, sums) in sums.iter_mut().enumerate() {
            let place = pitch.indices(index);
            let field = |potentials: &Buffer| {
                let terms =
                    cell.nodes.iter().zip(shapes.iter()).map(|(&node, shape)| shape.slopes * potentials[place(node)]);
                point.metric * terms.sum::<Vector2<f64>>()
            };
            let density = field(potentials);
            let magnitude = density.norm().max(1e-30);
            let ((strength, slope), along) = (material.response(magnitude), density / magnitude);
            let tangent = Matrix2::identity() * (strength / magnitude)
                + along * along.transpose() * (slope - strength / magnitude);
            let mut strength = along * strength;
            if let (Fill::Magnet(magnet), true) = (cell.fill, excitation.magnets) {
                strength -= coercivity(magnet, point.angle) * pitch.polarity(index);
            }
            let source = |currents: &[f64]| model.current_density(pitch, index, cell.fill, currents);
            let own_source = source(&excitation.currents);
            let others =
                adjoints.each_ref().map(|adjoint| (tangent * field(&adjoint.potentials), source(&adjoint.currents)));
            for (sums, next) in sums.iter_mut().zip(next) {
                let curl = point.metric * next.slopes;
                sums.field += point.area * (strength.dot(&curl) - own_source * next.value);
                sums.stiffness += point.area * (tangent * curl).dot(&curl);
                for (sum, (strength, source)) in sums.adjoints.iter_mut().zip(others) {
                    *sum += point.area * (strength.dot(&curl) - source * next.value);
                }
            }
        }
    }
    sums
}
