//! A whole `.fem` or `.ans`.

use super::{mesh, model, read};
use crate::error::{Error, Place, Result};
use crate::material::femm_records::{Lines, SAVE_AGAIN};

/// A solution of this size has about three million nodes.
pub(crate) const LARGEST_FILE: u64 = 512 << 20;

/// Reads a `.fem`, or an `.ans` with its solution.
pub(super) fn parse(text: &str, place: &Place) -> Result<(model::Problem, Option<mesh::Mesh>)> {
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
