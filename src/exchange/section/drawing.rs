//! A cross-section as faces that each hold something. In metres, with the machine's axis as the origin.

use crate::error::{Error, Place};
use crate::layout::Symmetry;
use crate::shape::{Face, Point};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Drawing {
    pub place: Place,
    /// The faces are those of one such sector.
    pub sector: Symmetry,
    /// Air may be left out.
    pub areas: Vec<Area>,
    pub fills: Vec<Fill>,
    /// The names of the circuits or materials that feed coils.
    pub feeds: Vec<String>,
    /// How the faces have been turned from where their author drew them, from the inside out.
    pub turns: Vec<Turn>,
}

#[derive(Clone)]
pub(crate) struct Area {
    pub face: Face,
    pub fill: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Turn {
    /// It holds from this radius to that of the next.
    pub beyond: f64,
    pub angle: f64,
}

#[derive(Clone)]
pub(crate) enum Fill {
    Air,
    Iron(Steel),
    Magnet(Magnet),
    Coil(Coil),
}

/// What a fill does, whatever it is called.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Air,
    /// Hardly more permeable than air: a sleeve, or a magnet that is not magnetised.
    Faint,
    Iron,
    Magnet,
    Coil,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Steel {
    pub name: String,
    pub law: Law,
    pub stacking_factor: f64,
}

/// How B follows from H.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    /// The value of `material` in a machine file, as TOML.
    Written(String),
    /// A relative permeability.
    Linear(f64),
    /// (H, B), from the origin.
    Table(Vec<(f64, f64)>),
}

#[derive(Clone)]
pub(crate) struct Magnet {
    pub name: String,
    /// Positive.
    pub remanence: f64,
    pub permeability: f64,
    pub direction: Direction,
}

/// Of a magnetisation. Angles run counter-clockwise from x.
#[derive(Clone)]
pub(crate) enum Direction {
    Fixed(f64),
    Outward,
    Inward,
    /// The angle at each point.
    Varying(Arc<dyn Fn(Point) -> f64 + Send + Sync>),
    /// To be found from the shapes.
    Unknown,
}

/// The figures are for all areas with this fill together.
#[derive(Clone, Copy, Default)]
pub(crate) struct Coil {
    /// An index of the drawing's `feeds`, unless the drawing shows only where the coil lies.
    pub feed: Option<usize>,
    /// With their sign, where the drawing has any.
    pub turns: Option<f64>,
    pub ampere_turns: f64,
}

/// One of the sectors that make the circle.
#[derive(Clone, Copy)]
pub(super) struct Image {
    pub angle: f64,
    /// -1 where magnets and currents are reversed.
    pub sign: f64,
}

impl Fill {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Air => Kind::Air,
            Self::Iron(Steel { law: Law::Linear(relative), .. }) if *relative <= 1.3 => Kind::Faint,
            Self::Iron(_) => Kind::Iron,
            Self::Magnet(_) => Kind::Magnet,
            Self::Coil(_) => Kind::Coil,
        }
    }
}

impl Direction {
    pub fn at(&self, point: Point) -> f64 {
        match self {
            Self::Fixed(angle) => *angle,
            Self::Outward | Self::Unknown => point.arg(),
            Self::Inward => point.arg() + PI,
            Self::Varying(angle_at) => angle_at(point),
        }
    }
}

impl Drawing {
    pub fn new(place: Place, sector: Symmetry, areas: Vec<Area>, fills: Vec<Fill>) -> Self {
        Self { place, sector, areas, fills, feeds: Vec::new(), turns: Vec::new() }
    }

    pub fn kind(&self, fill: usize) -> Kind {
        self.fills[fill].kind()
    }

    pub fn steel(&self, fill: usize) -> Option<&Steel> {
        if let Fill::Iron(steel) = &self.fills[fill] { Some(steel) } else { None }
    }

    pub fn magnet(&self, fill: usize) -> Option<&Magnet> {
        if let Fill::Magnet(magnet) = &self.fills[fill] { Some(magnet) } else { None }
    }

    pub fn coil(&self, fill: usize) -> Option<Coil> {
        if let Fill::Coil(coil) = self.fills[fill] { Some(coil) } else { None }
    }

    /// The areas that are not air.
    pub fn solids(&self) -> impl Iterator<Item = &Area> + Clone {
        self.areas.iter().filter(|area| self.kind(area.fill) != Kind::Air)
    }

    /// The area that each fill covers in the sector.
    pub fn fill_areas(&self) -> Vec<f64> {
        let mut totals = vec![0.0; self.fills.len()];
        for area in &self.areas {
            totals[area.fill] += area.face.area();
        }
        totals
    }

    pub fn turn_at(&self, radius: f64) -> f64 {
        self.turns.iter().rfind(|turn| turn.beyond <= radius).map_or(0.0, |turn| turn.angle)
    }

    pub(super) fn images(&self) -> impl Iterator<Item = Image> + Clone {
        let sector = self.sector;
        (0..sector.copies).map(move |copy| Image {
            angle: TAU * copy as f64 / sector.copies as f64,
            sign: sector.fold(copy as i64, 1).1,
        })
    }

    pub fn refuse(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(self.place.clone(), problem, cure)
    }
}
