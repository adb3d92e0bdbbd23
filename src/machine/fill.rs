//! What a place in the cross-section is made of.

use crate::material::Iron;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fill {
    Air,
    Iron(Part),
    /// A coil side from this row of the winding's layout. The slot is counted from the first of its body's pitch.
    Coil {
        row: usize,
        slot: usize,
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

/// The iron parts, which do not overlap. Tips are the iron between the gap and the coils.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    InnerRotor,
    Tips,
    Teeth,
    StatorYoke,
    OuterRotor,
    /// One of the machine's `named_parts`.
    Named(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BodyKind {
    InnerRotor,
    Stator,
    OuterRotor,
}

/// Drawn iron that has a name or a material of its own.
#[derive(Clone, Debug)]
pub(crate) struct NamedPart {
    pub name: String,
    pub body: BodyKind,
    pub iron: Iron,
}

impl BodyKind {
    /// The name of its table in the file.
    pub fn key(self) -> &'static str {
        match self {
            Self::InnerRotor => "inner_rotor",
            Self::Stator => "stator",
            Self::OuterRotor => "outer_rotor",
        }
    }
}

impl Part {
    /// Those that any machine may have, by their names in flags and JSON keys.
    pub const USUAL: [(Self, &'static str); 5] = [
        (Self::InnerRotor, "inner_rotor"),
        (Self::Tips, "tips"),
        (Self::Teeth, "teeth"),
        (Self::StatorYoke, "stator_yoke"),
        (Self::OuterRotor, "outer_rotor"),
    ];

    /// Its place in a list of the usual parts and then the named ones.
    pub fn index(self) -> usize {
        match self {
            Self::Named(index) => Self::USUAL.len() + index,
            _ => Self::USUAL.iter().take_while(|(part, _)| *part != self).count(),
        }
    }
}

impl Fill {
    pub fn part(self) -> Option<Part> {
        if let Self::Iron(part) = self { Some(part) } else { None }
    }

    pub fn magnet(self) -> Option<Magnet> {
        if let Self::Magnet(magnet) = self { Some(magnet) } else { None }
    }
}

impl Magnet {
    /// The radial and tangential remanence at an angle.
    pub fn remanence_at(self, angle: f64) -> [f64; 2] {
        let (sin, cos) = self.direction.map_or((0.0, 1.0), |direction| (direction - angle).sin_cos());
        [self.remanence * cos, self.remanence * sin]
    }

    /// The same magnet turned by an angle, which is so many whole poles.
    pub fn moved(self, angle: f64, poles: i64) -> Self {
        Self {
            remanence: if poles % 2 == 0 { self.remanence } else { -self.remanence },
            direction: self.direction.map(|direction| direction + angle),
            ..self
        }
    }

    /// The image in the x axis.
    pub fn mirrored(self) -> Self {
        Self { direction: self.direction.map(|direction| -direction), ..self }
    }
}
