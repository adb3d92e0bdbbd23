//! Holds a machine against FEMM's results: a solution, a plot of the field, or a table against position.

mod align;
mod columns;
mod contour;
mod differences;
mod gap;
mod headers;
mod json;
mod likeness;
mod options;
mod plot;
mod quantity;
mod reading;
mod reference;
mod request;
mod rows;
mod search;
mod solution;
mod table;
mod units;

pub(crate) use differences::Comparison;
pub use options::{CompareOptions, ContourDirection};
pub use quantity::Quantity;
#[cfg(any(fuzzing, test))]
pub(super) use {reference::Reference, reference::examine, request::Hints};

use super::parse::LARGEST_FILE;
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::files::table::TableFile;
use crate::machine::Machine;
use crate::solver::Model;
use request::Request;
use serde::Serialize;

/// A machine against FEMM's results. Each figure comes from the first file that has it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparisons {
    /// Ours. That of a table is its mean.
    pub torque_nm: Option<f64>,
    /// The file's.
    pub reference_torque_nm: Option<f64>,
    /// Ours, by phase.
    pub flux_linkage_wb: Option<Vec<f64>>,
    /// The file's.
    pub reference_flux_linkage_wb: Option<Vec<f64>>,
    /// Of two gaps, the worse.
    pub gap_br_rms_difference_t: Option<f64>,
    /// Of the rotor, from slot 1.
    pub position_deg: Option<f64>,
    /// Where slot 1 lies in the drawing.
    pub stator_offset_deg: Option<f64>,
    /// At which the machine was solved.
    pub phase_currents_a: Option<Vec<f64>>,
    /// Over all quantities of all files.
    pub largest_difference_percent: f64,
    /// Everything of each file, as JSON.
    pub files: Vec<serde_json::Value>,
    /// What may be wrong.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(crate) each: Vec<Comparison>,
}

/// Holds a machine against FEMM's solutions, its X-Y plots, or tables against position.
///
/// ```
/// use fluxgap::exchange::{CompareOptions, compare};
///
/// // A solution holds its own machine.
/// let machine = fluxgap::Machine::read("tests/fixtures/lubin-24s4p.ans")?;
/// let found = compare(&machine, &CompareOptions::default(), &fluxgap::Context::default())?;
/// assert!((found.torque_nm.unwrap() / found.reference_torque_nm.unwrap() - 1.0).abs() < 0.08);
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// If a file cannot be understood, or a solve fails.
pub fn compare(machine: &Machine, options: &CompareOptions, context: &Context) -> Result<Comparisons> {
    let own = machine.origin.model().filter(|_| options.files.is_empty());
    let paths: Vec<_> = options.files.iter().map(|path| path.as_path()).chain(own).collect();
    if paths.is_empty() {
        let cure = "give FEMM's results after the machine, or an .ans alone";
        return Err(Error::input(Place::named("compare"), "there is nothing to compare with", cure));
    }
    let (drive, operation) = options.sources.resolve(machine)?;
    let (hints, settings) = (options.hints()?, options.settings);
    let model = Model::in_context(machine, settings, context)?;
    let currents_given = options.sources.gives_currents();
    let request = Request { model: &model, settings, drive: &drive, speed: operation.speed, currents_given, hints };

    let mut warnings = [machine.warnings().to_vec(), options.sources.operating.warnings()].concat();
    let mut each = Vec::new();
    for path in paths {
        context.note_input(path);
        for mut result in reference::compare(&TableFile::read(path, LARGEST_FILE)?, &request)? {
            for warning in result.warnings.iter().map(|warning| format!("{}: {warning}", Place::file(path))) {
                warnings.extend((!warnings.contains(&warning)).then_some(warning));
            }
            let current_note = operation.current_note().filter(|_| !result.has_own_currents);
            let speed_note = operation.speed_note().filter(|_| result.facts.contains_key("speed_rpm"));
            result.findings.extend(current_note.into_iter().chain(speed_note).map(|note| ("Note", note)));
            each.push(Comparison { file: path.into(), ..result });
        }
    }
    Ok(Comparisons::new(each, warnings))
}

impl Comparisons {
    fn new(each: Vec<Comparison>, warnings: Vec<String>) -> Self {
        fn first<T: serde::de::DeserializeOwned>(files: &[serde_json::Value], key: &str) -> Option<T> {
            T::deserialize(files.iter().find_map(|file| file.get(key))?).ok()
        }
        let files: Vec<serde_json::Value> = each.iter().map(json::of).collect();
        let largest = each.iter().flat_map(Comparison::shares).map(|(_, share)| share).fold(0.0, f64::max);
        Self {
            torque_nm: first(&files, "torque_nm"),
            reference_torque_nm: first(&files, "reference_torque_nm"),
            flux_linkage_wb: first(&files, "flux_linkage_wb"),
            reference_flux_linkage_wb: first(&files, "reference_flux_linkage_wb"),
            gap_br_rms_difference_t: first(&files, "gap_br_rms_difference_t"),
            position_deg: first(&files, "position_deg"),
            stator_offset_deg: first(&files, "stator_offset_deg"),
            phase_currents_a: first(&files, "phase_currents_a"),
            largest_difference_percent: 100.0 * largest,
            files,
            warnings,
            each,
        }
    }
}
