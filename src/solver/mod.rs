//! Numbering, assembly, factorisation and Newton's method.
//!
//! A vector holds every node of every modelled pitch, with one pitch in each vector lane. In a vector
//! of potentials, nodes that pitches share and nodes that are tied hold their values. In a vector of
//! loads or residuals, such nodes hold partial sums. The plain dot product of the two kinds is then
//! the true one, and only a linear solve has to reconcile them.

mod adaptation;
mod amalgamation;
mod assembly;
mod backs;
mod bundle;
mod cholesky;
mod coil;
mod elimination;
mod estimate;
mod examination;
mod faces;
mod factor;
mod interface;
mod line_search;
mod loads;
mod memory;
mod model;
mod newton;
mod numbers;
mod ordering;
mod pitch;
mod place;
mod plan;
mod rings;
mod scales;
mod settings;
mod system;
mod tile_algebra;
mod tiles;
mod top_modes;
mod transfer;
mod trial;
mod verdict;
mod weights;
mod window;

pub(crate) use adaptation::Modeller;
pub use model::Model;
pub(crate) use newton::Newton;
pub(crate) use pitch::Pitch;
pub(crate) use settings::Tolerance;
pub use settings::{Accuracy, Settings};
pub use system::Counts;
pub(crate) use trial::{Errors, Trial};
