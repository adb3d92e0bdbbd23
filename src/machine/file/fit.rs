//! Whether the parts fit together.

use super::section::{Section, brief, mm};
use crate::error::Result;
use crate::machine::{Machine, Opening, Slot, Walls};
use std::f64::consts::PI;

/// A part thinner than this share of its radius or pitch is rounding, and counts as absent.
const THINNEST: f64 = 1e-6;

fn ordered(inner: f64, outer: f64) -> bool {
    outer - inner > THINNEST * outer.abs()
}

pub(super) fn check(file: &Section, machine: &Machine) -> Result<()> {
    magnets(file, machine)?;
    let Some(slot) = machine.stator.form.polar() else { return Ok(()) };
    let table = file.table("stator.slot");
    depths(&table, machine, slot)?;
    walls(&table, machine, slot)?;
    slot.opening.map_or(Ok(()), |found| opening(&table, machine, slot, found))
}

/// Whether the radii rise from body to body.
pub(super) fn bodies(file: &Section) -> Result<()> {
    let names: Vec<&str> = ["inner_rotor", "stator", "outer_rotor"].into_iter().filter(|name| file.has(name)).collect();
    let keys: Vec<String> =
        names.iter().flat_map(|name| ["inner", "outer"].map(|side| format!("{name}.{side}_radius"))).collect();
    // Each body's own radii come first, since a swapped pair also looks like an overlap.
    for index in (0..keys.len() - 1).step_by(2).chain((1..keys.len() - 1).step_by(2)) {
        let [first, second] = [&keys[index], &keys[index + 1]].map(String::as_str);
        let (inner, outer) = (file.metres(first), file.metres(second));
        if ordered(inner, outer) {
            continue;
        }
        let fault = format!("`{first}` ({}) must be less than `{second}` ({})", mm(inner), mm(outer));
        if index % 2 == 0 {
            return Err(file.refuse(&[first, second], fault, "correct one of the two radii"));
        }
        let blamed = if first.starts_with("stator") { [second, first] } else { [first, second] };
        let cure = "leave an air gap between them; a rotor's radii include its magnets";
        return Err(file.refuse(&blamed, format!("the rotor and the stator overlap or touch: {fault}"), cure));
    }
    Ok(())
}

fn magnets(file: &Section, machine: &Machine) -> Result<()> {
    for (kind, rotor) in machine.rotors() {
        let Some(magnets) = rotor.form.polar() else { continue };
        let (table, thickness) = (file.table(kind.key()), magnets.thickness);
        if !ordered(rotor.inner_radius + thickness, rotor.outer_radius) {
            let room = mm(rotor.outer_radius - rotor.inner_radius);
            let problem = format!("magnets {} thick leave no yoke in a rotor {room} thick", mm(thickness));
            let cure = "the rotor's radii include its magnets; for a rotor without iron, keep a yoke of `material = 1`";
            return Err(table.refuse(&["magnets.thickness", "inner_radius", "outer_radius"], problem, cure));
        }
        if !ordered(rotor.outer_radius - thickness, rotor.outer_radius) {
            let problem = format!("magnets {} thick are too thin to model", mm(thickness));
            return Err(table.refuse(&["magnets.thickness"], problem, "give the thickness in mm"));
        }
    }
    Ok(())
}

fn depths(slot: &Section, machine: &Machine, shape: &Slot) -> Result<()> {
    let stator = &machine.stator;
    let names = ["depth", "opening_depth", "taper_depth"];
    let given = names.map(|name| slot.given(name).map_or(0.0, |_| slot.metres(name)));
    let total: f64 = given.iter().sum();
    if !ordered(stator.inner_radius + total, stator.outer_radius) {
        let lost = if shape.depth.is_some() { "yoke" } else { "wound part" };
        let room = mm(stator.outer_radius - stator.inner_radius);
        let problem = format!("the slot's depths add up to {} and leave no {lost} in a stator {room} thick", mm(total));
        let cure = format!("make `depth`, `opening_depth` and `taper_depth` together less than {room}");
        return Err(slot.refuse(
            &[&names[..], &["/stator.outer_radius", "/stator.inner_radius"]].concat(),
            problem,
            cure,
        ));
    }
    match names.into_iter().zip(given).find(|&(_, depth)| depth > 0.0 && depth < THINNEST * stator.outer_radius) {
        Some((name, depth)) => {
            Err(slot.refuse(&[name], format!("a `{name}` of {} is too thin to model", mm(depth)), "give it in mm"))
        }
        None => Ok(()),
    }
}

/// Keys that move the walls without being a width.
const MOVERS: [&str; 6] =
    ["/stator.slots", "depth", "opening_depth", "taper_depth", "/stator.inner_radius", "/stator.outer_radius"];

fn walls(slot: &Section, machine: &Machine, shape: &Slot) -> Result<()> {
    let [.., top, bottom] = shape.radii;
    let names = [&["tooth_width", "width", "angle"][..], &MOVERS].concat();
    leaves_both(slot, &names, shape.walls, top.min(bottom), machine.stator.slots, "slots")
}

/// Refuses walls that meet each other or those of the next slot at `radius`, where they have the least room.
fn leaves_both(slot: &Section, names: &[&str], walls: Walls, radius: f64, slots: usize, what: &str) -> Result<()> {
    let half_pitch = PI / slots as f64;
    let share = walls.half_angle(radius, slots) / half_pitch;
    if share > THINNEST && share < 1.0 - THINNEST {
        return Ok(());
    }
    let chord = mm(2.0 * radius * half_pitch.sin());
    let (subject, room) = match walls {
        Walls::Radial { angle } => (
            format!("{what} of {} degrees", brief(angle.to_degrees())),
            format!("the slot pitch of {} degrees", brief(360.0 / slots as f64)),
        ),
        Walls::Parallel { width } => (format!("{what} {} wide", mm(width)), chord),
        Walls::ParallelTeeth { tooth_width } => (format!("teeth {} wide", mm(tooth_width)), chord),
    };
    // A width beyond the diameter gives NaN.
    let no_slot = share <= THINNEST || share.is_nan() && matches!(walls, Walls::ParallelTeeth { .. });
    let problem =
        format!("{subject} leave no {} at a radius of {}", if no_slot { "slot" } else { "tooth" }, mm(radius));
    Err(slot.refuse(names, problem, format!("keep them between 0 and {room}")))
}

fn opening(slot: &Section, machine: &Machine, shape: &Slot, opening: Opening) -> Result<()> {
    let slots = machine.stator.slots;
    let [bore, lip, top, _] = shape.radii;
    let names = [&["opening_width", "opening_angle", "tooth_width", "width", "angle"][..], &MOVERS].concat();
    let (narrow, wide) = (opening.walls.half_angle(lip, slots), shape.walls.half_angle(top, slots));
    let (mouth, room) = (2.0 * lip * narrow.sin(), 2.0 * top * wide.sin());
    // Across a taper the two are at different radii, and either measure may be the one that the user kept equal.
    if narrow > wide * (1.0 + THINNEST) && (narrow > PI / 2.0 || mouth > room * (1.0 + THINNEST)) {
        let show = |width: f64, half: f64| format!("{}, {} degrees", mm(width), brief(2.0 * half.to_degrees()));
        let problem =
            format!("the opening ({}) is wider than the top of the slot ({})", show(mouth, narrow), show(room, wide));
        return Err(slot.refuse(&names, problem, "narrow the opening, or leave it out for an open slot"));
    }
    leaves_both(slot, &names, opening.walls, bore.min(lip), slots, "openings")?;

    let turn = (wide - narrow).abs();
    if opening.taper_depth > 0.0 && lip.max(top) * turn.cos() < lip.min(top) {
        let least = if top > lip { lip * (1.0 / turn.cos() - 1.0) } else { lip * (1.0 - turn.cos()) };
        let problem = format!(
            "a taper {} deep is so flat that its straight edge would dip inside the radius of {}",
            mm(opening.taper_depth),
            mm(lip.min(top))
        );
        let cure = format!("make `taper_depth` more than about {}, or 0 for a tip that follows the arc", mm(least));
        return Err(slot.refuse(&[&["taper_depth"], &names[..]].concat(), problem, cure));
    }
    Ok(())
}
