//! What one comparison is asked to do.

use super::quantity::Quantity;
use crate::machine::Drive;
use crate::solver::{Model, Settings};

/// The machine, and what the user says about the files. What is `None` is found from each file.
pub(super) struct Request<'a> {
    pub model: &'a Model,
    pub settings: Settings,
    pub drive: &'a Drive,
    /// In rad/s.
    pub speed: f64,
    /// Whether flags set the currents, so that they outrank a file's.
    pub currents_given: bool,
    pub hints: Hints,
}

/// In metres and radians.
#[derive(Default)]
pub(in crate::exchange::femm) struct Hints {
    /// Of the rotor; for a table, where the table's position is 0.
    pub position: Option<f64>,
    /// The angle of slot 1 in the drawing.
    pub stator_offset: Option<f64>,
    pub quantity: Option<Quantity>,
    pub radius: Option<f64>,
    /// Where a contour starts in the drawing.
    pub start_angle: Option<f64>,
    pub clockwise: Option<bool>,
    /// The metres in a plot's unit of length.
    pub length_unit: Option<f64>,
    /// Names that replace a table's header.
    pub columns: Option<Vec<String>>,
    /// Multiplies a table's results.
    pub scale: Option<f64>,
}
