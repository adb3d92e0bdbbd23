//! One of FEMM's files, of whichever kind.

use super::differences::Comparison;
use super::request::{Hints, Request};
use super::{contour, plot, rows, solution, table};
use crate::error::Result;
use crate::exchange::femm::mesh::Mesh;
use crate::exchange::femm::model::Problem;
use crate::exchange::femm::parse::parse;
use crate::exchange::femm::read;
use crate::files::table::TableFile;

/// A file that has been read, and not yet held against anything.
pub(in crate::exchange::femm) enum Reference {
    Solution(Box<Problem>, Mesh),
    Plots(Vec<plot::Plot>),
    Table(table::Table),
}

impl Reference {
    pub fn parse(file: &TableFile, hints: &Hints) -> Result<Self> {
        let (text, place) = (file.text(), &file.place);
        if read::is_problem(text) {
            let (problem, mesh) = parse(text, place)?;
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
pub(super) fn compare(file: &TableFile, request: &Request) -> Result<Vec<Comparison>> {
    let place = &file.place;
    match Reference::parse(file, &request.hints)? {
        Reference::Solution(problem, mesh) => Ok(vec![solution::compare(&problem, &mesh, place, request)?]),
        Reference::Plots(plots) => plots.iter().map(|plot| contour::compare(plot, place, request)).collect(),
        Reference::Table(table) => Ok(vec![table.compare(place, request)?]),
    }
}

/// All that a comparison derives from a solution without a machine: the torque across each gap.
#[cfg(any(fuzzing, test))]
pub(in crate::exchange::femm) fn examine(problem: &Problem, mesh: &Mesh) -> Result<Vec<f64>> {
    use crate::exchange::section::{Coils, Section, Survey};
    let motor = crate::exchange::femm::motor::Motor::new(problem, &crate::Place::default())?;
    let section = Section::new(&motor.drawing)?;
    let survey = Survey::new(&section)?;
    Coils::new(&survey);
    let torque = |clear| Ok(super::gap::Gap::new(&motor, mesh, clear)?.torque());
    (0..2).filter_map(|side| survey.gap(side)).map(torque).collect()
}
