//! A slotted stator, one slot pitch of it.

use super::{Body, Fill, Layer, Part, Region, Wall};
use crate::machine::{Arrangement, BodyKind, Form, Machine, Slot};
use std::f64::consts::PI;

pub(super) fn body(machine: &Machine) -> Body {
    let stator = &machine.stator;
    let slot = match &stator.form {
        Form::Polar(slot) => slot,
        Form::Drawn(drawing) => return Body::drawn(BodyKind::Stator, stator.slots, drawing),
    };
    let [bore, lip, top, bottom] = slot.radii;
    let flank = |radius: f64| (radius, slot.walls.half_angle(radius, stator.slots));
    let mut layers = Vec::new();

    if let Some(opening) = slot.opening {
        let side = |radius: f64| (radius, opening.walls.half_angle(radius, stator.slots));
        if opening.depth > 0.0 {
            layers.push(slotted(side(bore), side(lip), &[Fill::Air], Part::Tips));
        }
        if opening.taper_depth > 0.0 {
            layers.push(slotted(side(lip), flank(top), &[Fill::Air], Part::Tips));
        }
    }
    let coils: Vec<Fill> = (0..machine.winding.layout.len()).map(|row| Fill::Coil { row, slot: 0 }).collect();
    if coils.len() == 2 && machine.winding.arrangement == Arrangement::Stacked {
        let middle = flank(halving_radius(slot, stator.slots));
        layers.push(slotted(flank(top), middle, &coils[..1], Part::Teeth));
        layers.push(slotted(middle, flank(bottom), &coils[1..], Part::Teeth));
    } else {
        layers.push(slotted(flank(top), flank(bottom), &coils, Part::Teeth));
    }
    if slot.depth.is_some() {
        let radii = if bottom > top { [bottom, stator.outer_radius] } else { [stator.inner_radius, bottom] };
        let regions = vec![Region { wall: Wall::radial(0.0), fill: Fill::Iron(Part::StatorYoke) }];
        layers.push(Layer { radii, regions });
    }
    if bottom < top {
        layers.reverse();
    }
    Body::polar(BodyKind::Stator, stator.slots, layers, -PI / stator.slots as f64)
}

/// A slot and a tooth between two (radius, half angle of the slot), with `fills` side by side.
fn slotted(first: (f64, f64), second: (f64, f64), fills: &[Fill], part: Part) -> Layer {
    let (inner, outer) = if first.0 < second.0 { (first, second) } else { (second, first) };
    let walls = [Wall([-inner.1, -outer.1]), Wall::radial(0.0)];
    let slot = walls.into_iter().zip(fills).map(|(wall, &fill)| Region { wall, fill });
    let tooth = Region { wall: Wall([inner.1, outer.1]), fill: Fill::Iron(part) };
    Layer { radii: [inner.0, outer.0], regions: slot.chain([tooth]).collect() }
}

/// The radius that divides the wound part into equal areas.
fn halving_radius(slot: &Slot, slots: usize) -> f64 {
    let [.., top, bottom] = slot.radii;
    let half = slot.area_between(top, bottom, slots) / 2.0;
    crate::search::boundary(|radius| slot.area_between(top, radius, slots) < half, top, bottom)
}
