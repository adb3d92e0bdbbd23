//! Where the permeability matters: the density of d(torque)/d(ln permeability) over the iron.

use super::derivatives::relief;
use crate::field::{Field, IronSample};
use crate::lanes::Buffer;
use crate::layout::{Body, Part};
use crate::machine::Excitation;
use crate::material::Permeability;
use crate::solver::Model;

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

    /// The solver's own points, so that their densities times their areas add up to each part's derivative.
    pub fn points(&self) -> Vec<InfluencePoint> {
        let (density, machine) = (self.density(), self.model.machine());
        let point = |(own, adjoint): (IronSample, IronSample)| {
            let body = self.model.layout().bodies.iter().find(|body| body.kind == own.part.body(machine))?;
            Some(InfluencePoint {
                part: own.part,
                radius: own.radius,
                angle: own.angle + own.pitch as f64 * body.pitch() + self.turn(body),
                area: own.area * self.model.symmetry.copies as f64,
                density: self.density_of(own.part, [own.br, own.bt], [adjoint.br, adjoint.bt]),
            })
        };
        density.field.iron_samples().into_iter().zip(density.adjoint.iron_samples()).filter_map(point).collect()
    }

    /// From the two components of B, and those of the adjoint's.
    fn density_of(&self, part: Part, [br, bt]: [f64; 2], [adjoint_r, adjoint_t]: [f64; 2]) -> f64 {
        let iron = self.model.layout().iron(part);
        if matches!(iron, Permeability::Ideal) {
            return 0.0;
        }
        let insulation = 1.0 - part.iron(self.model.machine()).stacking_factor;
        // The adjoint is scaled for one sector to stand for all.
        relief(iron, insulation, br.hypot(bt)) * (br * adjoint_r + bt * adjoint_t) / self.model.symmetry.copies as f64
    }
}

impl Density<'_> {
    /// In N m for each square metre; `None` outside the iron.
    pub fn at(&self, radius: f64, angle: f64) -> Option<f64> {
        let bodies = &self.influence.model.layout().bodies;
        let part = bodies.iter().find_map(|body| body.fill_at(radius, angle - self.influence.turn(body)))?.part()?;
        let (own, adjoint) = (self.field.at(radius, angle), self.adjoint.at(radius, angle));
        Some(self.influence.density_of(part, [own.br, own.bt], [adjoint.br, adjoint.bt]))
    }
}
