//! Which losses a machine's description leaves uncounted.

use super::iron;
use crate::machine::Machine;

/// A sentence on the losses that are not counted.
pub(crate) fn left_out(machine: &Machine) -> String {
    let bare = iron::irons(machine).filter(|(_, iron)| iron::coefficients(iron).is_none());
    let bare: Vec<_> = bare.map(|(name, _)| name).collect();
    let mut omitted = Vec::new();
    if !bare.is_empty() {
        omitted.push(format!("{} iron (no loss coefficients)", bare.join(" and ")));
    }
    let magnets = machine.magnets_by_body().flatten().any(|material| material.conductivity.is_none());
    match (magnets, machine.winding.copper.wire.is_none()) {
        (true, true) => omitted.push("eddy currents in magnets and wires".into()),
        (true, false) => omitted.push("eddy currents in magnets".into()),
        (false, true) => omitted.push("eddy currents in wires".into()),
        (false, false) => {}
    }
    omitted.push("PWM ripple".into());
    if machine.allowances.friction.is_none() && machine.allowances.windage.is_none() {
        omitted.push("friction".into());
    }
    let last = omitted.pop().unwrap_or_default();
    let list = if omitted.is_empty() { last } else { format!("{} and {last}", omitted.join(", ")) };
    format!("Losses leave out {list}.")
}
