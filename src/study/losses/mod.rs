//! Copper and iron losses.

mod copper;
mod iron;
mod power;
mod waveform;

pub(crate) use copper::{Resistance, resistance};
pub(crate) use iron::{IronLoss, Terms, has_coefficients, positions};
pub(crate) use power::Power;

use crate::machine::Machine;

/// A sentence on the losses that are not counted.
pub(crate) fn left_out(machine: &Machine) -> String {
    let bare = iron::bodies(machine).filter(|body| body.coefficients().is_none());
    let bare: Vec<_> = bare.map(|body| body.name).collect();
    let iron =
        if bare.is_empty() { String::new() } else { format!("{} iron (no loss coefficients), ", bare.join(" and ")) };
    format!("Losses leave out {iron}eddy currents in magnets and wires, PWM ripple and friction.")
}
