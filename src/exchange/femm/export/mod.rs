//! Writes a machine as a FEMM model.

mod draw;
mod faces;
mod materials;
mod problem;

#[cfg(test)]
pub(super) use problem::export;

use super::comment::is_untouched_export;
use super::parse::LARGEST_FILE;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::files;
use crate::machine::Machine;
use crate::study::SolveOptions;
use crate::study::options::{radians, within};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// The options of [`export_femm`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ExportFemmOptions {
    /// The position and the currents. Without symmetry the model is the whole circle, with a meshed gap.
    #[serde(flatten)]
    pub point: SolveOptions,
    /// Multiplies every mesh size; 1 by default.
    pub mesh_scale: Option<f64>,
    /// The model to write. Without it nothing is written.
    pub out: Option<PathBuf>,
    /// Replaces a file that is not an export as it was written.
    pub force: bool,
}

/// A FEMM model, and what a script needs to read its results.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FemmExport {
    /// Where it was written.
    pub file: Option<String>,
    /// Of the rotor.
    pub position_deg: f64,
    /// By phase.
    pub phase_currents_a: Vec<f64>,
    /// What is drawn.
    pub sector_deg: f64,
    /// Whether the field reverses from one sector to the next.
    pub antiperiodic: bool,
    /// There are none where the gaps are meshed.
    pub air_gap_elements: Vec<AirGapElement>,
    /// The name of each phase's.
    pub circuits: Vec<String>,
    /// A phase's flux linkage is this many times its circuit's.
    pub flux_linkage_factor: f64,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
    /// The contents of the `.fem`.
    #[serde(skip)]
    pub model: String,
}

/// A sliding band of a FEMM model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AirGapElement {
    /// For `mo_gapintegral`.
    pub name: String,
    /// With which its torque counts toward the rotors'.
    pub torque_sign: f64,
}

/// Makes a FEMM model that is ready to solve, of the smallest sector that repeats.
///
/// ```
/// use fluxgap::exchange::{ExportFemmOptions, export_femm};
///
/// let machine = fluxgap::Machine::read("machines/servo-12s10p.toml")?;
/// let export = export_femm(&machine, &ExportFemmOptions::default(), &fluxgap::Context::default())?;
/// assert!(export.sector_deg == 180.0 && export.model.contains("[NumBlockLabels]"));
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// If an option is out of range, or work would be lost by replacing a file.
pub fn export_femm(machine: &Machine, options: &ExportFemmOptions, context: &Context) -> Result<FemmExport> {
    let point = &options.point;
    let (drive, operation) = point.sources.resolve(machine)?;
    let excitation = drive.at(machine, radians("position", point.position(machine))?);
    let mesh_scale = within("mesh_scale", options.mesh_scale.unwrap_or(1.0), 0.1..=10.0)?;
    let export = problem::export(machine, &excitation, point.settings.symmetry, mesh_scale);
    if let Some(out) = &options.out {
        machine.note_inputs(context);
        context.protect(out)?;
        let loses_nothing = |old: String| old.is_empty() || is_untouched_export(&old);
        if !options.force && out.is_file() && !files::read_text(out, LARGEST_FILE).is_ok_and(loses_nothing) {
            let problem = "this file exists, and is not an earlier export, or has been edited since";
            let cure = "choose another name with option `out`, or replace it with option `force`";
            return Err(Error::input(Place::file(out), problem, cure));
        }
        context.write(out, &export.text)?;
    }
    let element = |(name, torque_sign)| AirGapElement { name, torque_sign };
    Ok(FemmExport {
        file: options.out.as_ref().map(|out| out.display().to_string()),
        position_deg: point.position(machine),
        phase_currents_a: excitation.currents,
        sector_deg: 360.0 / export.sector.copies as f64,
        antiperiodic: export.sector.antiperiodic,
        air_gap_elements: export.air_gaps.into_iter().map(element).collect(),
        circuits: export.circuits,
        flux_linkage_factor: export.flux_linkage_factor,
        notes: Vec::from_iter(operation.current_note()),
        warnings: [machine.warnings().to_vec(), point.sources.operating.warnings()].concat(),
        model: export.text,
    })
}
