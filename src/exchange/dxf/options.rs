//! What the user can say about a drawing.

use super::layers::{Layers, Matter, Meaning};
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::shape::Point;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The options of [`import_dxf`](super::import_dxf). Whatever is left out is found from the drawing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ImportDxfOptions {
    /// One drawing, or one of the stator and one of the rotor.
    pub files: Vec<PathBuf>,
    /// The machine file to write, with its B-H tables beside it. Without it nothing is written.
    pub out: Option<PathBuf>,
    /// Replaces files that exist.
    pub force: bool,
    /// A machine that gives all that a drawing does not say, and any body that it lacks.
    pub like: Option<PathBuf>,
    /// The drawing's unit: `mm`, `m`, `in`, `cm`, `um`, `mil` or `ft`.
    pub unit: Option<String>,
    /// The axis, in the drawing's coordinates.
    pub centre: Option<[f64; 2]>,
    /// A radius within the air gap, in mm.
    pub gap_radius: Option<f64>,
    /// Where the rotor lies.
    pub rotor: Option<RotorPlace>,
    /// The number of slots.
    pub slots: Option<usize>,
    /// The number of poles.
    pub poles: Option<usize>,
    /// Whether a sector is mirrored before it is repeated, as half a pole must be.
    pub mirror: Option<bool>,
    /// Loose ends that miss by less than this many mm meet.
    pub tolerance: Option<f64>,
    /// Layers, or points `x,y` in faces, that hold iron. A point also stands for the like faces of other pitches.
    pub iron: Vec<String>,
    /// The same for air.
    pub air: Vec<String>,
    /// The same for magnets.
    pub magnet: Vec<String>,
    /// The same for coils.
    pub coil: Vec<String>,
    /// Layers to leave out.
    pub ignore: Vec<String>,
    /// Takes no shape for a magnet.
    pub no_magnets: bool,
    /// Of magnets that are arcs around the axis.
    pub magnetisation: Option<ArcMagnetisation>,
}

/// Where a rotor lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RotorPlace {
    /// Within the stator.
    Inner,
    /// Around it.
    Outer,
}

/// How a magnet that is an arc is magnetised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ArcMagnetisation {
    /// Along each radius.
    Radial,
    /// Along its centre line.
    Parallel,
}

/// A layer or a point that the user gives a matter.
pub(super) struct Mark<'a> {
    pub option: &'static str,
    pub matter: Matter,
    pub text: &'a str,
}

impl Mark<'_> {
    pub fn point(&self) -> Option<Point> {
        let (x, y) = self.text.split_once(',')?;
        Some(Point::new(x.trim().parse().ok()?, y.trim().parse().ok()?)).filter(|point| point.is_finite())
    }
}

impl ImportDxfOptions {
    pub(super) fn marks(&self) -> impl Iterator<Item = Mark<'_>> {
        let lists = [
            ("iron", Matter::Iron, &self.iron),
            ("air", Matter::Air, &self.air),
            ("magnet", Matter::Magnet, &self.magnet),
            ("coil", Matter::Coil, &self.coil),
        ];
        lists
            .into_iter()
            .flat_map(|(option, matter, texts)| texts.iter().map(move |text| Mark { option, matter, text }))
    }

    pub(super) fn layers(&self) -> Layers {
        let held = self
            .marks()
            .filter(|mark| mark.point().is_none())
            .map(|mark| (mark.text.into(), Meaning::Holds(mark.matter)));
        Layers(held.chain(self.ignore.iter().map(|layer| (layer.clone(), Meaning::Annotation))).collect())
    }

    pub(super) fn check(&self) -> Result<()> {
        let is_length = |length: Option<f64>| length.is_none_or(|length| (1e-6..=limits::LENGTH_MM).contains(&length));
        let checks = [
            (
                "files",
                (1..=2).contains(&self.files.len()),
                "give one drawing, or one of the stator and one of the rotor",
            ),
            ("slots", self.slots.is_none_or(|slots| (2..=limits::SLOTS).contains(&slots)), "give from 2 to 3000 slots"),
            (
                "poles",
                self.poles.is_none_or(|poles| (2..=limits::POLES).contains(&poles) && poles.is_multiple_of(2)),
                "give an even number from 2 to 2000",
            ),
            ("gap_radius", is_length(self.gap_radius), "give a length in mm"),
            ("tolerance", is_length(self.tolerance), "give a length in mm"),
            ("centre", self.centre.into_iter().flatten().all(f64::is_finite), "give two numbers"),
        ];
        match checks.into_iter().find(|(_, holds, _)| !holds) {
            Some((option, _, cure)) => Err(Error::input(Place::option(option), "this value cannot be used", cure)),
            None => Ok(()),
        }
    }
}
