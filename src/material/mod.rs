//! Iron: B-H curves, their readers and the built-in steels.

mod bh_file;
mod built_in;
mod curve;
pub(crate) mod femm_records;
mod grades;
mod iron;
mod loaded;
mod source;

pub(crate) use bh_file::read_bh_file;
pub(crate) use built_in::STEELS;
pub(crate) use curve::BhCurve;
pub(crate) use grades::{GRADE_TEMPERATURE, Grade};
pub(crate) use iron::{Iron, LossCoefficients, Permeability};
pub(crate) use loaded::{Loaded, Source};
pub(crate) use source::{load, load_without_file};

/// The permeability of free space, in H/m.
pub(crate) const MU0: f64 = 4e-7 * std::f64::consts::PI;
