//! A solved field and what follows from it.

mod energy;
mod gap;
mod iron;
mod probe;
mod solution;
mod solver;

pub(crate) use energy::Energy;
pub use gap::GapField;
pub(crate) use iron::IronSample;
pub use probe::{Field, FieldValue};
pub use solution::Solution;
pub use solver::Solver;
