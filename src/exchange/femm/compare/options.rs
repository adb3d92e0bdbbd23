//! What the caller says about the files.

use super::quantity::Quantity;
use super::request::Hints;
use crate::error::{Error, Place, Result};
use crate::exchange::femm::model::length_unit;
use crate::files::limits;
use crate::solver::Settings;
use crate::study::Sources;
use crate::study::options::{radians, within};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The options of [`compare`](super::compare). What is `None` is found from each file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Solutions, plots and tables. With none, it is the `.ans` that the machine was read from.
    pub files: Vec<PathBuf>,
    /// Of the rotor, in degrees; for a table, ours where the table's is 0.
    pub position: Option<f64>,
    /// The angle of slot 1 in the drawing, in degrees.
    pub stator_offset: Option<f64>,
    /// What a plot shows.
    pub quantity: Option<Quantity>,
    /// Of a plot's contour, in mm.
    pub radius: Option<f64>,
    /// Where the contour starts in the drawing, in degrees.
    pub start_angle: Option<f64>,
    /// Which way it runs.
    pub direction: Option<ContourDirection>,
    /// Of the length along it: mm, m, cm, inches, mils or um.
    pub length_unit: Option<String>,
    /// Names in place of a table's header.
    pub columns: Option<Vec<String>>,
    /// Multiplies a table's results.
    pub scale: Option<f64>,
    /// Currents that are given outrank a file's.
    #[serde(flatten)]
    pub sources: Sources,
    /// How finely the machine is modelled.
    #[serde(flatten)]
    pub settings: Settings,
}

/// Which way the contour of a plot runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum ContourDirection {
    /// Along it, B.n is -Br.
    #[cfg_attr(feature = "cli", value(alias = "ccw"))]
    CounterClockwise,
    /// Along it, B.n is Br.
    #[cfg_attr(feature = "cli", value(alias = "cw"))]
    Clockwise,
}

impl CompareOptions {
    pub(super) fn hints(&self) -> Result<Hints> {
        let angle = |name: &str, degrees: Option<f64>| degrees.map(|degrees| radians(name, degrees)).transpose();
        let unit = |name: &str| {
            length_unit(name).map_err(|cure| Error::input(Place::option("length_unit"), "unknown unit", cure))
        };
        let radius = self.radius.map(|radius| within("radius", radius, 1e-3..=limits::LENGTH_MM)).transpose()?;
        Ok(Hints {
            position: angle("position", self.position)?,
            stator_offset: angle("stator_offset", self.stator_offset)?,
            quantity: self.quantity,
            radius: radius.map(|radius| radius / 1e3),
            start_angle: angle("start_angle", self.start_angle)?,
            clockwise: self.direction.map(|direction| direction == ContourDirection::Clockwise),
            length_unit: self.length_unit.as_deref().map(unit).transpose()?,
            columns: self.columns.clone(),
            scale: self.scale.map(|scale| within("scale", scale, -1e6..=1e6)).transpose()?,
        })
    }
}
