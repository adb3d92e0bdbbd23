//! FEMM's files: reading, writing, importing a drawing, and comparing with its results.

mod compare;
mod export;
mod formula;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod geometry;
mod import;
mod mesh;
mod model;
mod read;
mod write;

pub(crate) use compare::{Comparison, Hints, Quantity, Request, Wave, compare};
pub(crate) use export::{SIGNATURE, export};
pub(crate) use import::import;
pub(crate) use model::length_unit;

use crate::error::{Error, Place, Result};
use crate::material::femm_records::Lines;
use crate::material::femm_records::SAVE_AGAIN;

/// A solution of this size has about three million nodes.
pub(crate) const LARGEST_FILE: u64 = 512 << 20;

/// Reads a `.fem`, or an `.ans` with its solution.
fn parse(text: &str, place: &Place) -> Result<(model::Problem, Option<mesh::Mesh>)> {
    if text.trim().is_empty() {
        return Err(Error::input(place.clone(), "the file is empty", SAVE_AGAIN));
    }
    if !read::is_problem(text) {
        let cure = "give a .fem or an .ans, which starts with [Format]";
        return Err(Error::input(place.clone(), "this is not a FEMM model or solution", cure));
    }
    let mut lines = Lines::new(text, place);
    let problem = read::problem(&mut lines, place)?;
    let mesh = mesh::Mesh::read(&mut lines, &problem)?;
    Ok((problem, mesh))
}

/// A number to at most six significant digits, for files and messages.
fn brief(value: f64) -> f64 {
    format!("{value:.5e}").parse().map_or(value, |rounded: f64| rounded + 0.0)
}

/// Metres as millimetres, for files and messages.
fn mm(metres: f64) -> f64 {
    brief(metres * 1e3)
}

/// Radians as degrees to four decimals, for files and messages.
fn degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 1e4).round() / 1e4 + 0.0
}
