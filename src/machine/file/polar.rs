//! The dimensions of a polar body's slots and magnets, in SI units.

use super::section::{MM, Section, brief};
use crate::error::Result;
use crate::machine::{Magnetisation, Magnets, Mounting, Opening, Slot, Walls};
use std::f64::consts::TAU;

/// An angle may exceed its room by this share, as a pole pitch rounded to four digits does.
const ROUNDING: f64 = 5e-4;

pub(super) fn slot(table: &Section) -> Result<Slot> {
    let radial = |name| table.given(name).map(|angle| Walls::Radial { angle: angle.to_radians() });
    let parallel = |name| table.given(name).map(|width| Walls::Parallel { width: width * MM });
    let teeth = table.given("tooth_width").map(|width| Walls::ParallelTeeth { tooth_width: width * MM });
    let Some(walls) = teeth.or(parallel("width")).or(radial("angle")) else {
        let cure = "add `tooth_width` for parallel teeth, `width` for parallel walls or `angle` for radial walls";
        return Err(table.refuse(&["width"], "a key for the slot's width is missing", cure));
    };
    let (depth, taper_depth) = (table.metres("opening_depth"), table.metres("taper_depth"));
    let opening = match (parallel("opening_width").or(radial("opening_angle")), depth + taper_depth > 0.0) {
        (Some(walls), true) => Some(Opening { walls, depth, taper_depth }),
        (None, true) => {
            let cure = "add `opening_width` or `opening_angle`, or remove the depth for an open slot";
            return Err(table.refuse(&["opening_depth", "taper_depth"], "the opening has a depth but no width", cure));
        }
        (Some(_), false) if !table.has("opening_depth") && !table.has("taper_depth") => {
            let problem = "the key `stator.slot.opening_depth` is missing";
            let cure = "add it, or remove the opening's width for an open slot";
            return Err(table.refuse(&["opening_width", "opening_angle"], problem, cure));
        }
        (_, false) => None,
    };
    let depth = table.given("depth").map(|depth| depth * MM);
    match (depth, table.has("/inner_rotor") && table.has("/outer_rotor")) {
        (None, false) => {
            let cure = "add `depth = ...` to [stator.slot]: the radial depth of the wound part, in mm";
            Err(table.refuse(&["depth"], "the key `stator.slot.depth` is missing", cure))
        }
        (Some(_), true) => {
            let problem = "between two rotors the slot goes right through the stator, and has no `depth`";
            Err(table.refuse(&["depth"], problem, "remove `depth`"))
        }
        _ => Ok(Slot { opening, depth, walls, radii: slot_radii(table, opening, depth) }),
    }
}

fn slot_radii(table: &Section, opening: Option<Opening>, depth: Option<f64>) -> [f64; 4] {
    let (inner, outer) = (table.metres("/stator.inner_radius"), table.metres("/stator.outer_radius"));
    let (bore, outward) = if table.has("/inner_rotor") { (inner, 1.0) } else { (outer, -1.0) };
    let (opening, taper) = opening.map_or((0.0, 0.0), |opening| (opening.depth, opening.taper_depth));
    let top = bore + outward * (opening + taper);
    [bore, bore + outward * opening, top, depth.map_or(outer, |depth| top + outward * depth)]
}

pub(super) fn magnets(table: &Section, poles: usize, warnings: &mut Vec<String>) -> Result<Magnets> {
    let pitch = TAU / poles as f64;
    let degrees = |angle: f64| format!("{} degrees", brief(angle.to_degrees()));
    let mounting = if table.text("mounting") == Some("inset") { Mounting::Inset } else { Mounting::Surface };
    let magnetisation = match table.text("magnetisation") {
        Some("radial") => Magnetisation::Radial,
        Some("halbach") => Magnetisation::Halbach,
        _ => Magnetisation::Parallel,
    };
    let angle = table.given("angle").map_or(table.given("arc").unwrap_or(1.0) * pitch, f64::to_radians);
    if angle > pitch * (1.0 + ROUNDING) {
        let problem = format!("magnets of {} overlap: the pole pitch is {}", degrees(angle), degrees(pitch));
        let cure = "give `angle` in mechanical degrees, or `arc` as a share of the pole pitch";
        return Err(table.refuse(&["angle", "/poles"], problem, cure));
    }
    let angle = angle.min(pitch);
    let recess = table.given("recess_arc").filter(|_| mounting == Mounting::Inset).map_or(angle, |arc| arc * pitch);
    if recess < angle * (1.0 - ROUNDING) {
        let problem = format!("a magnet of {} does not fit its recess of {}", degrees(angle), degrees(recess));
        let cure = format!("make `recess_arc` at least {}, or remove it", brief(angle / pitch));
        return Err(table.refuse(&["recess_arc", "arc", "angle"], problem, cure));
    }
    if mounting == Mounting::Surface && table.has("recess_arc") {
        warnings.push(table.warning(&["recess_arc"], "`recess_arc` has no effect on surface magnets"));
    }
    let segments = table.count("segments");
    let segment_gap = if segments > 1 { table.number("segment_gap").to_radians() } else { 0.0 };
    if (segments - 1) as f64 * segment_gap >= angle * (1.0 - ROUNDING) {
        let problem =
            format!("{segments} segments {} apart leave no magnet in {}", degrees(segment_gap), degrees(angle));
        let cure = format!("make `segment_gap` well below {}", degrees(angle / (segments - 1) as f64));
        return Err(table.refuse(&["segment_gap", "segments", "arc", "angle"], problem, cure));
    }
    if magnetisation == Magnetisation::Halbach && (angle < pitch * (1.0 - ROUNDING) || segment_gap > 0.0) {
        let problem = "a Halbach ring is full, with no space between its pieces";
        let cure = "make `arc` 1 or remove it, and remove `segment_gap`";
        return Err(table.refuse(&["arc", "angle", "segment_gap", "magnetisation"], problem, cure));
    }

    Ok(Magnets {
        mounting,
        thickness: table.metres("thickness"),
        angle,
        recess_angle: recess.max(angle),
        segments,
        segment_gap,
        magnetisation,
    })
}
