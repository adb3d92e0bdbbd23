//! FEMM's files: reading, writing, importing a drawing, and comparing with its results.

mod comment;
mod compare;
mod export;
mod formula;
mod frame;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod import;
mod materials;
mod mesh;
mod model;
mod motor;
mod notes;
mod parse;
mod read;
mod sketch;
mod spline;
mod surroundings;
mod write;

pub(crate) use compare::Comparison;
pub use compare::{CompareOptions, Comparisons, ContourDirection, Quantity, compare};
pub use export::{AirGapElement, ExportFemmOptions, FemmExport, export_femm};
pub(crate) use import::machine_file;
pub use import::{FemmImport, Form, ImportFemmOptions, Misplaced, import_femm};
#[cfg(feature = "cli")]
pub(crate) use model::length_unit;
pub(crate) use parse::LARGEST_FILE;
