//! What each face of a stator holds, from its shape and its place.

use super::gap::Side;
use super::layers::Matter;
use super::plan::Plan;
use crate::shape::Point;
use std::f64::consts::TAU;

/// Sets the matter of the stator's faces, and returns notes on what is in doubt.
pub(super) fn classify(plan: &Plan, side: &Side, matters: &mut [Matter]) -> Vec<String> {
    let area = |face: usize| plan.face(face).area();
    let slots = side.pattern.map_or(1, |pattern| pattern.repeats);
    let depth = |face: usize| {
        let radii = plan.face(face).radii();
        if side.is_outer { radii.start() - side.surface } else { side.surface - radii.end() }
    };
    let mut rings: Vec<usize> = side.faces.iter().copied().filter(|&face| plan.goes_round(face)).collect();
    if rings.len() > 1 {
        rings.retain(|&face| !plan.face(face).contains(Point::ZERO));
    }
    let back = [if side.is_outer { None } else { plan.locate(Point::ZERO) }];
    let pitch = TAU * side.surface / slots as f64;
    // A stator of segments has no ring, and teeth may be drawn apart from their yoke.
    let is_iron = |face: usize| {
        let is_tooth = plan.border(face, &side.gap) > 0.62 * pitch
            && depth(face) < 4.0 * plan.tolerance
            && plan.face(face).clearance > 0.1 * pitch;
        rings.contains(&face)
            || !plan.goes_round(face) && (is_tooth || rings.is_empty() && plan.border(face, &back) > 0.0)
    };
    let (iron, cavities): (Vec<usize>, Vec<usize>) = side.faces.iter().partition(|&&face| is_iron(face));
    iron.iter().for_each(|&face| matters[face] = Matter::Iron);

    // Bolt holes and cooling ducts lie behind the slots, and a liner has its coils within it.
    let reach = side.pattern.map_or(0.0, |pattern| pattern.depth);
    let is_in_slot = |&face: &usize| {
        let is_as_many = cavities.iter().filter(|&&other| plan.are_alike(face, other)).take(slots).count() == slots;
        depth(face) < 0.95 * reach && plan.face(face).holes.is_empty() && !plan.goes_round(face) && is_as_many
    };
    let in_slots: Vec<usize> = cavities.iter().copied().filter(is_in_slot).collect();
    let largest = in_slots.iter().map(|&face| area(face)).fold(0.0, f64::max);
    let coils: Vec<usize> = in_slots.into_iter().filter(|&face| area(face) > 0.45 * largest).collect();
    // Where slots are one with their openings, or with the gap, the coils are put in later.
    let is_whole_slot = coils.len() == slots && coils.iter().all(|&face| plan.border(face, &side.gap) > 0.0);
    let is_slight = coils.iter().map(|&face| area(face)).sum::<f64>() < 0.06 * TAU * side.surface * reach;
    if !is_whole_slot && !is_slight {
        coils.iter().for_each(|&face| matters[face] = Matter::Coil);
    }
    let note = "The stator has several rings, and all are taken for iron. Mark a housing that is not magnetic with option `air`.";
    Vec::from_iter((rings.len() > 1).then(|| note.into()))
}
