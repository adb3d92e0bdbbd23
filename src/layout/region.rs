//! Bodies, layers and regions. A body's angles are in its own frame.

use crate::machine::Machine;
use crate::material::Iron;
use std::f64::consts::TAU;

/// A stator or a rotor: one pitch of regions, repeated around the circle.
///
/// From one pitch to the next, magnets reverse and coils move on by one slot.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub turns_with_rotor: bool,
    /// How many times the pitch fits into the circle.
    pub pitches: usize,
    /// From the inside out.
    pub layers: Vec<Layer>,
    /// The angle of a radial line that crosses no wall, where the grid of one pitch starts.
    pub seam: f64,
}

/// An annulus. Each region reaches from its own wall to the next region's, and the last one to the
/// first wall of the next pitch.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub radii: [f64; 2],
    pub regions: Vec<Region>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    /// The clockwise side.
    pub wall: Wall,
    pub fill: Fill,
}

/// A straight line across a layer, by its angles at the inner and the outer radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wall(pub [f64; 2]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fill {
    Air,
    Iron(Part),
    /// A coil side from this row of the winding's layout.
    Coil {
        row: usize,
    },
    Magnet(Magnet),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnet {
    /// Negative where the magnet points against `direction`, or inward.
    pub remanence: f64,
    pub permeability: f64,
    /// The angle of a parallel magnetisation; `None` for a radial one.
    pub direction: Option<f64>,
}

/// The iron parts, which do not overlap. Tips are the iron beside the opening and the taper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    InnerRotor,
    Tips,
    Teeth,
    StatorYoke,
    OuterRotor,
}

impl Part {
    /// What the part is made of, in a machine that has it.
    pub fn iron(self, machine: &Machine) -> &Iron {
        match (self, &machine.inner_rotor, &machine.outer_rotor) {
            (Self::InnerRotor, Some(rotor), _) | (Self::OuterRotor, _, Some(rotor)) => &rotor.iron,
            _ => &machine.stator.iron,
        }
    }

    /// The name in flags and JSON keys.
    pub fn name(self) -> &'static str {
        match self {
            Self::InnerRotor => "inner_rotor",
            Self::Tips => "tips",
            Self::Teeth => "teeth",
            Self::StatorYoke => "stator_yoke",
            Self::OuterRotor => "outer_rotor",
        }
    }
}

impl Body {
    pub fn pitch(&self) -> f64 {
        TAU / self.pitches as f64
    }

    pub fn radii(&self) -> [f64; 2] {
        [self.layers[0].radii[0], self.layers[self.layers.len() - 1].radii[1]]
    }

    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.layers.iter().flat_map(|layer| &layer.regions)
    }

    /// `None` outside the body.
    pub fn fill_at(&self, radius: f64, angle: f64) -> Option<Fill> {
        let holds =
            |layer: &&Layer| layer.radii[0] * (1.0 - 1e-13) <= radius && radius <= layer.radii[1] * (1.0 + 1e-13);
        let (layer, pitch) = (self.layers.iter().find(holds)?, (angle / self.pitch()).round() as i64);
        let mut spans = (pitch - 1..=pitch + 1).flat_map(|index| self.spans(layer, index));
        spans.find(|(walls, _)| angle < walls[1].at(layer.radii, radius).0).map(|(_, fill)| fill)
    }

    /// The two walls and the fill of each region of a layer, in the pitch with this index.
    pub fn spans<'a>(&self, layer: &'a Layer, index: i64) -> impl Iterator<Item = ([Wall; 2], Fill)> + use<'a> {
        let pitch = self.pitch();
        let turn = index as f64 * pitch;
        layer.regions.iter().enumerate().map(move |(i, region)| {
            let next = layer.regions.get(i + 1).map_or(layer.regions[0].wall.turned(pitch), |next| next.wall);
            let fill = match region.fill {
                Fill::Magnet(magnet) => Fill::Magnet(Magnet {
                    remanence: if index % 2 == 0 { magnet.remanence } else { -magnet.remanence },
                    direction: magnet.direction.map(|direction| direction + turn),
                    ..magnet
                }),
                other => other,
            };
            ([region.wall.turned(turn), next.turned(turn)], fill)
        })
    }
}

impl Layer {
    /// Whether one material fills the whole annulus, so that the only wall is no edge.
    pub fn is_ring(&self) -> bool {
        matches!(self.regions[..], [Region { fill: Fill::Iron(_) | Fill::Air, .. }])
    }
}

impl Wall {
    pub fn radial(angle: f64) -> Self {
        Self([angle; 2])
    }

    pub fn is_radial(self) -> bool {
        (self.0[0] - self.0[1]).abs() < 1e-12
    }

    pub fn turned(self, angle: f64) -> Self {
        Self(self.0.map(|end| end + angle))
    }

    /// The signed distance from the axis to the wall's line, in a layer of these radii.
    pub fn offset(self, [inner, outer]: [f64; 2]) -> f64 {
        let (sin, cos) = (self.0[1] - self.0[0]).sin_cos();
        inner * outer * sin / (outer * cos - inner).hypot(outer * sin)
    }

    /// The wall's angle at a radius within a layer of these `radii`, and its derivative to the radius.
    ///
    /// The line must not dip inside the inner radius.
    pub fn at(self, radii: [f64; 2], radius: f64) -> (f64, f64) {
        if self.is_radial() {
            return (self.0[0], 0.0);
        }
        let offset = self.offset(radii);
        let lean = |r: f64| (offset / r).clamp(-1.0, 1.0).asin();
        let along = (radius * radius - offset * offset).max(f64::MIN_POSITIVE).sqrt();
        (self.0[0] + lean(radii[0]) - lean(radius), offset / (radius * along))
    }
}

impl Fill {
    pub fn part(self) -> Option<Part> {
        if let Self::Iron(part) = self { Some(part) } else { None }
    }
}

impl Magnet {
    /// The radial and tangential remanence at an angle.
    pub fn remanence_at(self, angle: f64) -> [f64; 2] {
        let (sin, cos) = self.direction.map_or((0.0, 1.0), |direction| (direction - angle).sin_cos());
        [self.remanence * cos, self.remanence * sin]
    }
}
