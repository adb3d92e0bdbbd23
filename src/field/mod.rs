//! A solved field and what follows from it.

mod gap;
mod iron;
mod probe;
mod solution;
mod solver;

pub use gap::GapField;
pub(crate) use iron::IronSample;
pub use probe::{Field, FieldValue};
pub use solution::Solution;
pub use solver::Solver;
