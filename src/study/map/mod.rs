//! The drive's maps: flux linkage over the d and q currents, and what follows from it under a drive's limits.

mod rows;
mod study;
mod survey;

pub(crate) use rows::grid;
pub use rows::{CurrentPoint, FluxPoint, MapPoint, MtpaPoint, SpotCheck};
pub use study::{DriveMap, MapOptions, map};
pub(crate) use survey::Quadrant;
