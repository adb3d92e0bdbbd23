//! Each body as concentric layers of polar regions, or as drawn faces. The last place that knows a topology.

mod edges;
mod pieces;
mod region;
mod rotor;
mod stator;
mod symmetry;

pub(crate) use crate::machine::{BodyKind, Drawing, Fill, Magnet, Part};
pub(crate) use pieces::Piece;
pub(crate) use region::{Body, Layer, Region, Wall};
pub(crate) use symmetry::Symmetry;

use crate::machine::{Machine, Surroundings, Winding};
use crate::material::Permeability;
use std::collections::BTreeSet;

/// Of a gap. A drawn shape that touches its body's circle would otherwise leave a cusp of air on the gap's face.
const SKIN: f64 = 0.25;
/// The permeability of ideal iron wherever it needs cells: for the field within it, and in a drawn body, where air
/// that it encloses would otherwise float.
pub(crate) const NEARLY_IDEAL: f64 = 1e8;

/// Bodies from the inside out, with an air gap between each and the next.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub bodies: Vec<Body>,
    pub length: f64,
    pub surroundings: Surroundings,
    pub winding: Winding,
    /// The smallest sector that repeats.
    pub symmetry: Symmetry,
    /// The stacked material of each iron part that the machine has.
    pub irons: Vec<(Part, Permeability)>,
}

impl Layout {
    pub fn new(machine: &Machine) -> Self {
        let rotor = |(kind, rotor)| rotor::body(rotor, machine.poles, kind);
        let mut bodies: Vec<Body> = machine.rotors().map(rotor).collect();
        bodies.insert(usize::from(machine.inner_rotor.is_some()), stator::body(machine));
        for outer in 1..bodies.len() {
            let skin = SKIN * (bodies[outer].radii()[0] - bodies[outer - 1].radii()[1]);
            let of = |body: &Body| if body.drawing.is_some() { skin } else { 0.0 };
            bodies[outer - 1].meshed_radii[1] += of(&bodies[outer - 1]);
            bodies[outer].meshed_radii[0] -= of(&bodies[outer]);
        }
        let parts: BTreeSet<Part> = bodies.iter().flat_map(Body::fills).filter_map(Fill::part).collect();
        // Stacking makes a new curve, which the parts of one body share.
        let stator_iron = machine.stator.iron.stacked();
        let stacked = |part: Part| match part {
            Part::Tips | Part::Teeth | Part::StatorYoke => (part, stator_iron.clone()),
            _ => (part, part.iron(machine).stacked()),
        };
        let irons = parts.into_iter().map(stacked).collect();
        Self {
            bodies,
            length: machine.length,
            surroundings: machine.surroundings,
            winding: machine.winding.clone(),
            symmetry: Symmetry::of(machine),
            irons,
        }
    }

    /// The material of a part that the machine has.
    pub fn iron(&self, part: Part) -> &Permeability {
        let found = self.irons.iter().find(|(candidate, _)| *candidate == part);
        &found.expect("every part in a body has a material").1
    }

    /// Of a cell with this fill. A polar body has no cells in ideal iron.
    pub fn permeability(&self, fill: Fill) -> Permeability {
        match fill {
            Fill::Iron(part) if matches!(self.iron(part), Permeability::Ideal) => Permeability::Linear(NEARLY_IDEAL),
            Fill::Iron(part) => self.iron(part).clone(),
            Fill::Magnet(magnet) => Permeability::Linear(magnet.permeability),
            Fill::Air | Fill::Coil { .. } => Permeability::Linear(1.0),
        }
    }

    pub fn stator(&self) -> &Body {
        self.bodies.iter().find(|body| !body.turns_with_rotor).expect("every machine has a stator")
    }

    /// What lies at a point of the stator's frame, with the rotor at `position`.
    pub fn name_at<'a>(&self, machine: &'a Machine, radius: f64, angle: f64, position: f64) -> &'a str {
        let fill = |body: &Body| body.fill_at(radius, angle - if body.turns_with_rotor { position } else { 0.0 });
        match self.bodies.iter().find_map(fill) {
            Some(Fill::Iron(part)) => part.name(machine),
            Some(Fill::Coil { .. }) => "coil",
            Some(Fill::Magnet(_)) => "magnet",
            None if self.gaps().any(|[inner, outer]| (inner..outer).contains(&radius)) => "gap",
            Some(Fill::Air) | None => "air",
        }
    }

    /// The radii of the analytical ring in each gap: all of the gap but the skins of drawn bodies.
    pub fn rings(&self) -> impl Iterator<Item = [f64; 2]> {
        self.bodies.windows(2).map(|pair| [pair[0].meshed_radii[1], pair[1].meshed_radii[0]])
    }

    /// The inner and outer radius of each air gap, the inner gap first.
    pub fn gaps(&self) -> impl Iterator<Item = [f64; 2]> {
        self.bodies.windows(2).map(|pair| [pair[0].radii()[1], pair[1].radii()[0]])
    }
}
