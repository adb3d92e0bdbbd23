//! The machine as concentric layers of polar regions. The last place that knows a topology.

mod region;
mod rotor;
mod stator;
mod symmetry;

pub(crate) use region::{Body, Fill, Layer, Magnet, Part, Region, Wall};
pub(crate) use symmetry::Symmetry;

use crate::machine::{Machine, Surroundings, Winding};
use crate::material::Permeability;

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
        let mut bodies = Vec::new();
        let mut irons = Vec::new();
        let mut add = |body: Body, iron: Permeability| {
            let mut parts: Vec<Part> = body.regions().filter_map(|region| region.fill.part()).collect();
            parts.sort();
            parts.dedup();
            irons.extend(parts.into_iter().map(|part| (part, iron.clone())));
            bodies.push(body);
        };
        if let Some(rotor) = &machine.inner_rotor {
            add(rotor::body(rotor, machine.poles, Part::InnerRotor), rotor.iron.stacked());
        }
        add(stator::body(machine), machine.stator.iron.stacked());
        if let Some(rotor) = &machine.outer_rotor {
            add(rotor::body(rotor, machine.poles, Part::OuterRotor), rotor.iron.stacked());
        }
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

    /// What lies at a point of the stator's frame, with the rotor at `position`.
    pub fn name_at(&self, radius: f64, angle: f64, position: f64) -> &'static str {
        let fill = |body: &Body| body.fill_at(radius, angle - if body.turns_with_rotor { position } else { 0.0 });
        match self.bodies.iter().find_map(fill) {
            Some(Fill::Iron(part)) => part.name(),
            Some(Fill::Coil { .. }) => "coil",
            Some(Fill::Magnet(_)) => "magnet",
            None if self.gaps().any(|[inner, outer]| (inner..outer).contains(&radius)) => "gap",
            Some(Fill::Air) | None => "air",
        }
    }

    /// The inner and outer radius of each air gap, the inner gap first.
    pub fn gaps(&self) -> impl Iterator<Item = [f64; 2]> {
        self.bodies.windows(2).map(|pair| [pair[0].radii()[1], pair[1].radii()[0]])
    }
}
