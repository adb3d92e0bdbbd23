//! How much the iron's permeability matters.

mod derivatives;
mod materials;

pub(crate) use derivatives::{Derivative, derivatives};
pub(crate) use materials::{Comparison, FIGURES, Figures, SMALL_ERROR};
