//! The `[stator]` table.

use super::iron::{self, yoke_end};
use super::misfit::Misfit;
use super::slot::{self, Shape, Slice};
use crate::exchange::section::{Draft, Kind, Ring, Survey, brief, mm, radii, wrapped};
use crate::machine::Walls;
use std::f64::consts::TAU;

pub(super) fn describe(survey: &Survey, draft: &mut Draft) -> Result<(), Misfit> {
    let (section, slots) = (survey.section, survey.slots);
    let outward = survey.rotors[0].is_some();
    let is_dual = outward && survey.rotors[1].is_some();
    let has_iron = survey.stator.iter().any(|ring| ring.has(Kind::Iron));
    let mut rings: Vec<&Ring> = survey.stator.iter().filter(|ring| ring.has(Kind::Iron) == has_iron).collect();
    if !outward {
        rings.reverse();
    }
    let from_gap = |[inner, outer]: [f64; 2]| if outward { [inner, outer] } else { [outer, inner] };
    let slice = |ring: &&Ring| Slice {
        radii: from_gap(ring.radii),
        half_angle: half_angle(ring, survey, has_iron),
        after_corner: (from_gap(ring.radii)[0] / from_gap(ring.band)[0] - 1.0).abs() < 1e-12,
    };
    let mut slices: Vec<Slice> = rings.iter().map(slice).collect();
    let bridge = slices.iter().take_while(|slice| slice.half_angle == 0.0).count();
    let end = bridge + slices[bridge..].iter().take_while(|slice| slice.half_angle > 0.0).count();
    if is_dual && end < slices.len() {
        return Err(Misfit("the stator has a yoke between its two rotors".into()));
    }
    slices.truncate(end);
    if bridge > 0 && bridge < end {
        let narrow = TAU / slots as f64 / 100.0;
        draft.note(format!(
            "The slots are closed by {:.2} mm of iron; here a slit {:.2} mm wide opens them, so leakage is too low.",
            1e3 * (slices[bridge].radii[0] - slices[0].radii[0]).abs(),
            2e3 * narrow * slices[0].radius()
        ));
        slices[..bridge].iter_mut().for_each(|slice| slice.half_angle = narrow);
    }

    let coil_top = rings.iter().find(|ring| ring.has(Kind::Coil)).unwrap_or(&rings[0]);
    let Some(shape) = slot::fit(&slices, slots, from_gap(coil_top.radii)[0]) else {
        return Err(Misfit("no slot of an opening, a taper and straight walls comes near those drawn".into()));
    };
    note_misfit(&slices, &shape, slots, draft);
    let [bore, lip, top, bottom] = shape.radii;
    let (drawn_bottom, drawn_back) = (slices[end - 1].radii[1], from_gap(radii(survey.stator))[1]);
    let way = if outward { 1.0 } else { -1.0 };
    let back = if is_dual { drawn_bottom } else { yoke_end(section, survey.stator, drawn_bottom, way) };
    if has_iron && back != drawn_back {
        let (back, drawn) = (mm(back), mm(drawn_back));
        draft.note(format!("The stator's yoke is a ring of equal area, which ends at {back} mm, not {drawn}."));
    }

    let [inner, outer] = from_gap([bore, back]);
    draft.table("stator").set("slots", slots).set("inner_radius", mm(inner)).set("outer_radius", mm(outer));
    iron::describe(section, survey.stator, "stator", draft);
    draft.table("stator.slot");
    if top != bore {
        set_walls(draft, "opening_", shape.opening);
        for (key, depth) in [("opening_depth", lip - bore), ("taper_depth", top - lip)] {
            if depth != 0.0 {
                draft.set(key, mm(depth.abs()));
            }
        }
    }
    if !is_dual {
        draft.set("depth", mm((bottom - top).abs()));
    }
    set_walls(draft, "", shape.walls);
    Ok(())
}

/// Of the mean slot. Notches in the teeth and holes in the yoke are not part of it.
fn half_angle(ring: &Ring, survey: &Survey, has_iron: bool) -> f64 {
    let pitch = TAU / survey.slots as f64;
    let is_slot = |[from, to]: &[f64; 2]| wrapped((from + to) / 2.0 - survey.slot_angle, pitch).abs() < pitch / 4.0;
    let breaks = ring.breaks_in(Kind::Iron).into_iter().filter(is_slot).map(|[from, to]| to - from);
    (if has_iron { breaks.sum() } else { ring.angle(Kind::Coil) }) / (2 * survey.slots) as f64
}

fn set_walls(draft: &mut Draft, prefix: &str, walls: Walls) {
    let (key, value) = match walls {
        Walls::Radial { angle } => ("angle", brief(angle.to_degrees())),
        Walls::Parallel { width } => ("width", mm(width)),
        Walls::ParallelTeeth { tooth_width } => ("tooth_width", mm(tooth_width)),
    };
    draft.set(&format!("{prefix}{key}"), value);
}

fn note_misfit(slices: &[Slice], shape: &Shape, slots: usize, draft: &mut Draft) {
    let area: f64 = slices.iter().map(|slice| slice.half_angle * slice.weight()).sum();
    let misplaced: f64 = slices.iter().map(|slice| shape.misfit(slice, slots) * slice.weight()).sum();
    if misplaced > 1e-3 * area {
        draft.note(format!(
            "The slot's outline becomes arcs and straight walls, which moves it by {:.3} mm on average, or {:.1} % of \
             its area.",
            1e3 * misplaced / (shape.radii[3] - shape.radii[0]).abs(),
            100.0 * misplaced / area
        ));
    }
}
