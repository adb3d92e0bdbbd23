//! Where the permeability matters: the density of d(torque)/d(ln permeability) over the iron.

use super::derivatives::relief;
use crate::field::Field;
use crate::lanes::Buffer;
use crate::layout::{Body, Part};
use crate::machine::Excitation;
use crate::material::Permeability;
use crate::solver::Model;
use crate::study::losses::samples;
use std::f64::consts::TAU;

/// One solution with the torque's adjoint.
pub(crate) struct Influence {
    pub model: Model,
    pub excitation: Excitation,
    pub(super) potentials: Buffer,
    pub(super) adjoint: Buffer,
}

/// Reads an [`Influence`] at any point of the stator's frame.
pub(crate) struct Density<'a> {
    influence: &'a Influence,
    field: Field<'a>,
    adjoint: Field<'a>,
}

/// A point of the sector that repeats, in the stator's frame.
pub(crate) struct InfluencePoint {
    pub part: Part,
    pub radius: f64,
    pub angle: f64,
    /// Of the point's copies in all sectors.
    pub area: f64,
    pub density: f64,
}

impl Influence {
    pub fn density(&self) -> Density<'_> {
        let field = |potentials| Field::in_iron(&self.model, &self.excitation, potentials);
        Density { influence: self, field: field(&self.potentials), adjoint: field(&self.adjoint) }
    }

    fn turn(&self, body: &Body) -> f64 {
        if body.turns_with_rotor { self.excitation.position } else { 0.0 }
    }

    /// Their densities times their areas add up to each part's derivative.
    pub fn points(&self) -> Vec<InfluencePoint> {
        /// Panels of points in the shorter of a slot's and a pole's pitch.
        const PANELS: f64 = 8.0;
        let (layout, machine, density) = (self.model.layout(), self.model.machine(), self.density());
        let copies = layout.symmetry.copies;
        let mut points = Vec::new();
        for body in &layout.bodies {
            let spacing = TAU * body.radii()[1] / machine.slots().max(machine.poles) as f64 / PANELS;
            for (part, face) in body.pieces().into_iter().filter_map(|piece| Some((piece.fill.part()?, piece.face))) {
                for sample in samples(&face, spacing) {
                    for pitch in 0..body.pitches / copies {
                        let (radius, angle) =
                            (sample.radius, sample.angle + pitch as f64 * body.pitch() + self.turn(body));
                        let area = sample.area * copies as f64;
                        points.push(InfluencePoint {
                            part,
                            radius,
                            angle,
                            area,
                            density: density.in_part(part, radius, angle),
                        });
                    }
                }
            }
        }
        points
    }
}

impl Density<'_> {
    /// In N m for each square metre; `None` outside the iron.
    pub fn at(&self, radius: f64, angle: f64) -> Option<f64> {
        let bodies = &self.influence.model.layout().bodies;
        let fill = bodies.iter().find_map(|body| body.fill_at(radius, angle - self.influence.turn(body)))?;
        Some(self.in_part(fill.part()?, radius, angle))
    }

    fn in_part(&self, part: Part, radius: f64, angle: f64) -> f64 {
        let model = &self.influence.model;
        let iron = model.layout().iron(part);
        if matches!(iron, Permeability::Ideal) {
            return 0.0;
        }
        let (own, adjoint) = (self.field.at(radius, angle), self.adjoint.at(radius, angle));
        let insulation = 1.0 - part.iron(model.machine()).stacking_factor;
        // The adjoint is scaled for one sector to stand for all.
        let product = (own.br * adjoint.br + own.bt * adjoint.bt) / model.symmetry.copies as f64;
        relief(iron, insulation, own.magnitude()) * product
    }
}
