//! The mass of the active parts, and the rotor's inertia.

use crate::layout::{Fill, Layout};
use crate::machine::Machine;
use crate::shape::{Face, cross, dot};
use crate::study::losses::Coils;

/// In kg/m3. The first two hold where the file gives none.
const STEEL: f64 = 7650.0;
const MAGNET: f64 = 7500.0;
const COPPER: f64 = 8900.0;

/// In kg and kg m2. There is no shaft or housing, unless it is drawn.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Masses {
    pub stator_iron: f64,
    pub rotor_iron: f64,
    pub magnets: f64,
    /// With the end turns.
    pub copper: f64,
    /// Of both rotors together, where there are two.
    pub inertia: f64,
}

impl Masses {
    pub fn of(machine: &Machine, layout: &Layout, coils: &Coils) -> Self {
        let mut masses = Self { copper: COPPER * coils.volume, ..Self::default() };
        for (body, magnets) in layout.bodies.iter().zip(machine.magnets_by_body()) {
            for piece in body.pieces() {
                let (density, sum) = match piece.fill {
                    Fill::Iron(part) => {
                        let iron = part.iron(machine);
                        let density = iron.stacking_factor * iron.losses.map_or(STEEL, |steel| steel.density);
                        (density, if body.turns_with_rotor { &mut masses.rotor_iron } else { &mut masses.stator_iron })
                    }
                    Fill::Magnet(_) => {
                        (magnets.and_then(|material| material.density).unwrap_or(MAGNET), &mut masses.magnets)
                    }
                    _ => continue,
                };
                let per_area = density * machine.length * body.pitches as f64;
                *sum += per_area * piece.face.area();
                if body.turns_with_rotor {
                    masses.inertia += per_area * polar_moment(&piece.face);
                }
            }
        }
        masses
    }

    pub fn total(self) -> f64 {
        self.stator_iron + self.rotor_iron + self.magnets + self.copper
    }
}

/// The integral of r^2 over a face, as a sum of triangles from the axis.
fn polar_moment(face: &Face) -> f64 {
    const FINEST_BEND: f64 = 0.005;
    let parts = face.curves().flat_map(|curve| curve.parts(FINEST_BEND));
    let triangles = parts.map(|part| {
        let (a, b) = (part.from, part.to);
        cross(a, b) * (a.norm_sqr() + dot(a, b) + b.norm_sqr()) / 12.0
    });
    triangles.sum::<f64>().abs()
}
