//! Holds a machine against FEMM's results: a solution, a plot of the field, or a table against position.

mod align;
mod columns;
mod contour;
mod differences;
mod gap;
mod headers;
mod likeness;
mod plot;
mod quantity;
mod reading;
mod rows;
mod search;
mod solution;
mod table;
mod units;

pub(crate) use differences::{Comparison, Wave};
pub(crate) use quantity::Quantity;

use super::read;
use crate::error::Result;
use crate::files::table::TableFile;
use crate::machine::Drive;
use crate::solver::{Model, Settings};

/// The machine, and what the user says about the files. What is `None` is found from each file.
pub(crate) struct Request<'a> {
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
pub(crate) struct Hints {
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

/// A file that has been read, and not yet held against anything.
pub(super) enum Reference {
    Solution(Box<super::model::Problem>, super::mesh::Mesh),
    Plots(Vec<plot::Plot>),
    Table(table::Table),
}

impl Reference {
    pub fn parse(file: &TableFile, hints: &Hints) -> Result<Self> {
        let (text, place) = (file.text(), &file.place);
        if read::is_problem(text) {
            let (problem, mesh) = super::parse(text, place)?;
            let unsolved = || {
                let cure = "solve it in FEMM and give the .ans; if this is one, it is truncated";
                crate::error::Error::input(place.clone(), "this model has no solution in it", cure)
            };
            return Ok(Self::Solution(Box::new(problem), mesh.ok_or_else(unsolved)?));
        }
        let rows = rows::Rows::parse(file)?;
        if hints.columns.is_none() && (hints.quantity.is_some() && !rows.has_header() || plot::is_export(&rows)) {
            return Ok(Self::Plots(vec![plot::Plot::from_export(rows, place)?]));
        }
        let table = table::Table::new(rows, place, hints)?;
        let plots = table.plots(place)?;
        Ok(if plots.is_empty() { Self::Table(table) } else { Self::Plots(plots) })
    }
}

/// One comparison, or one for each field in a table of several.
pub(crate) fn compare(file: &TableFile, request: &Request) -> Result<Vec<Comparison>> {
    let place = &file.place;
    match Reference::parse(file, &request.hints)? {
        Reference::Solution(problem, mesh) => Ok(vec![solution::compare(&problem, &mesh, place, request)?]),
        Reference::Plots(plots) => plots.iter().map(|plot| contour::compare(plot, place, request)).collect(),
        Reference::Table(table) => Ok(vec![table.compare(place, request)?]),
    }
}

/// All that a comparison derives from a solution without a machine: the torque across each gap.
#[cfg(any(fuzzing, test))]
pub(super) fn examine(problem: &super::model::Problem, mesh: &super::mesh::Mesh) -> Result<Vec<f64>> {
    let place = crate::error::Place::default();
    let section = super::geometry::Section::new(problem, &place)?;
    let survey = super::geometry::Survey::new(&section)?;
    super::geometry::Coils::new(&survey);
    (0..2).filter_map(|side| survey.gap(side)).map(|clear| Ok(gap::Gap::new(&section, mesh, clear)?.torque())).collect()
}

/// Numbers for a message, to four significant digits of the largest.
fn listed(values: &[f64]) -> String {
    let largest = differences::peak(values).max(1e-9);
    let decimals = (3.0 - largest.log10().floor()).clamp(0.0, 9.0) as i32;
    let scale = 10_f64.powi(decimals);
    values.iter().map(|value| ((value * scale).round() / scale + 0.0).to_string()).collect::<Vec<_>>().join(", ")
}
