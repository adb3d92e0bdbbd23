//! The drive's maps: flux linkage over the d and q currents, and what follows from it under a drive's limits.
//!
//! Currents and flux linkages are peak values, as `d + i q`.

mod control;
mod flux;
mod point;
mod spline;
mod survey;

pub(crate) use control::Operating;
pub(crate) use flux::FluxMap;
pub(crate) use survey::{Limits, Survey};
