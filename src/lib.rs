//! The saturated magnetic field of radial-flux permanent-magnet machines.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

// Each module uses only those above it.
mod error;

mod files;

mod lanes;

mod material;

mod machine;

mod layout;

mod grid;

mod subdomain;

mod solver;

mod field;

mod study;

mod femm;

mod report;

mod cli;

#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, Place, Result};
pub use field::{Field, FieldValue, GapField, Solution, Solver};
pub use machine::{Drive, Excitation, Machine};
pub use solver::{Accuracy, Counts, Model, Settings};
pub use study::rotation::{Step, rotate};
