//! Values that can be solved, but are more likely a slip than a design.

use super::section::{MM, Section, brief, mm};
use super::value::is_steel;
use crate::files::is_garbled;
use crate::machine::{Machine, MagnetMaterial, Magnetisation, Magnets};
use std::f64::consts::{PI, TAU};

pub(super) fn find(file: &Section, machine: &Machine) -> Vec<String> {
    let mut found = Vec::new();
    lengths(file, machine, &mut found);
    let slot = file.table("stator.slot");
    let slot_pitch = 360.0 / machine.stator.slots as f64;
    radians(&slot, "angle", slot_pitch, &mut found);
    // Narrow openings are real, so alone they say nothing.
    if slot.given("opening_angle").is_some_and(|angle| angle < 0.01 * slot_pitch) {
        radians(&slot, "opening_angle", slot_pitch, &mut found);
    }
    for (kind, rotor) in machine.rotors() {
        let table = file.table(kind.key()).table("magnets");
        if let Some(dimensions) = rotor.form.polar() {
            magnets(&table, dimensions, machine.poles, &mut found);
        }
        if let Some(material) = &rotor.material {
            magnet_material(&table, material, &mut found);
        }
    }
    for key in ["stator.material", "inner_rotor.material", "outer_rotor.material"] {
        if let Some(number) = file.given(key).filter(|number| is_steel(&number.to_string())) {
            let text = format!("{number} is read as a relative permeability; for the steel, write \"{number}\"");
            found.push(file.warning(&[key], text));
        }
    }
    if file.text("name").is_some_and(is_garbled) {
        found.push(file.warning(&["name"], "the name looks garbled: save the file as UTF-8"));
    }
    let point = file.table("operating_point");
    if let Some(slip) = point.given("current_angle").and_then(angle_in_radians) {
        found.push(point.warning(&["current_angle"], slip));
    }
    found
}

/// A warning where a current angle in degrees is a round angle in radians, such as 0.5236.
pub(crate) fn angle_in_radians(angle: f64) -> Option<String> {
    let steps = angle / (PI / 12.0);
    let round = (1.0..=12.0).contains(&steps.abs().round()) && (steps - steps.round()).abs() < 0.004;
    round
        .then(|| format!("the current angle is in degrees, and {angle} looks like {} in radians", 15.0 * steps.round()))
}

fn lengths(file: &Section, machine: &Machine, found: &mut Vec<String>) {
    let (radius, length) = (machine.stator.outer_radius, machine.length);
    let metres = "lengths are in millimetres, not metres";
    if radius < 2.0 * MM {
        found.push(
            file.warning(&["stator.outer_radius"], format!("the stator's radius is only {}: {metres}", mm(radius))),
        );
        return;
    }
    if length < MM.min(radius / 20.0) {
        found.push(file.warning(&["length"], format!("the machine is only {} long: {metres}", mm(length))));
    }
    let slot = ["depth", "width", "tooth_width", "opening_width", "opening_depth", "taper_depth"];
    let keys = slot.map(|name| format!("stator.slot.{name}")).into_iter();
    for key in keys.chain(["inner", "outer"].map(|side| format!("{side}_rotor.magnets.thickness"))) {
        if let Some(size) = file.given(&key).filter(|&size| size > 0.0 && size < 0.05 && size * MM < radius / 2000.0) {
            found.push(file.warning(&[&key], format!("`{key}` is only {size} mm: {metres}")));
        }
    }
}

/// Warns of an angle that would still fit its pitch, in degrees, if it were read as radians.
fn radians(table: &Section, name: &str, pitch: f64, found: &mut Vec<String>) {
    if let Some(angle) = table.given(name).filter(|angle| angle.to_degrees() <= pitch * 1.001) {
        let text = format!(
            "`{name}` is only {angle} of a pitch of {} degrees: angles are in degrees, and {angle} radians would be {}",
            brief(pitch),
            brief(angle.to_degrees())
        );
        found.push(table.warning(&[name], text));
    }
}

fn magnets(table: &Section, magnets: &Magnets, poles: usize, found: &mut Vec<String>) {
    radians(table, "angle", 360.0 / poles as f64, found);
    let mut warn = |name: &str, text: String| found.push(table.warning(&[name], text));
    let arc = magnets.angle / (TAU / poles as f64);
    if table.has("angle") && (0.25..=0.5).contains(&arc) {
        let share = brief(100.0 * arc);
        warn("angle", format!("the magnets cover only {share} % of the rotor: `poles` counts poles, not pole pairs"));
    }
    if magnets.magnetisation == Magnetisation::Halbach && magnets.segments == 1 {
        warn("magnetisation", "a Halbach ring of one segment a pole is plain parallel magnets: set `segments`".into());
    }
}

fn magnet_material(table: &Section, material: &MagnetMaterial, found: &mut Vec<String>) {
    let mut warn = |name: &str, text: String| found.push(table.warning(&[name], text));
    if table.given("remanence").is_some_and(|remanence| remanence > 1.7) {
        warn("remanence", "no magnet has a remanence above 1.7 T".into());
    }
    if table.given("remanence_coefficient").is_some_and(|rate| rate > 0.0 || rate < 0.0 && rate > -0.005) {
        warn("remanence_coefficient", "the coefficient is in per cent per kelvin, such as -0.12 for NdFeB".into());
    }
    if material.temperature != table.number("reference_temperature") && !table.has("grade") {
        if !table.has("remanence_coefficient") {
            warn("temperature", "no `remanence_coefficient` is given, so NdFeB's -0.12 % per kelvin is used".into());
        }
        if table.has("knee") && !table.has("knee_coefficient") {
            warn("knee", "no `knee_coefficient` is given, so the knee does not follow the temperature".into());
        }
    }
}
