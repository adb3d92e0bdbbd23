//! The machine in its d and q axes, as means over the rotor's position.
//!
//! Currents and flux linkages are peak values, as `d + i q`.

mod control;
mod demand;
mod flux;
mod point;
mod short_circuit;
mod spline;

pub(crate) use control::{Control, Sense, SteadyState};
pub(crate) use demand::Demand;
pub(crate) use flux::{FluxMap, Halves};
pub(crate) use point::{Averager, Detail, check_winding, dq_current, polar};
pub(crate) use short_circuit::{ShortCircuit, Surge};
