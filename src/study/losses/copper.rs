//! The resistance of a phase.

use crate::machine::{Arrangement, Machine};
use std::f64::consts::{FRAC_PI_2, TAU};

/// Of annealed copper at 20 degrees Celsius, in ohm m, and its rise per kelvin.
const RESISTIVITY: f64 = 1.7241e-8;
const WARMING: f64 = 0.00393;
const USUAL_FILL_FACTOR: f64 = 0.45;
const ROOM_TEMPERATURE: f64 = 20.0;

/// Of one phase at its terminals, for direct current.
#[derive(Clone, Debug)]
pub(crate) struct Resistance {
    pub ohms: f64,
    /// Where the figure comes from, with what was assumed.
    pub basis: String,
}

impl Resistance {
    /// The loss in all phases, in W.
    pub fn loss(&self, machine: &Machine, rms_current: f64) -> f64 {
        machine.winding.phases as f64 * self.ohms * rms_current * rms_current
    }
}

pub(crate) fn resistance(machine: &Machine) -> Resistance {
    let winding = &machine.winding;
    let copper = &winding.copper;
    if let Some(ohms) = copper.resistance {
        return Resistance { ohms, basis: "as given".into() };
    }
    let fill = machine.fill_factor().unwrap_or(USUAL_FILL_FACTOR);
    let end_turn = copper.end_turn_length.unwrap_or_else(|| end_turn_length(machine));
    let temperature = copper.temperature.unwrap_or(ROOM_TEMPERATURE);
    let resistivity = RESISTIVITY * (1.0 + WARMING * (temperature - ROOM_TEMPERATURE));

    let layers = winding.layout.len() as f64;
    let sides = layers * machine.stator.slots as f64 / winding.phases as f64;
    let side_area = fill * machine.wound_area() / layers;
    let ohms = resistivity * sides * winding.turns_per_path().powi(2) * (machine.length + end_turn) / side_area;

    let assumed = |given: Option<f64>| if given.is_some() { "" } else { " (assumed)" };
    let basis = format!(
        "fill factor {}{}, end turns {:.1} mm{}, {temperature} °C{}",
        (fill * 1e3).round() / 1e3,
        assumed(machine.fill_factor()),
        end_turn * 1e3,
        assumed(copper.end_turn_length),
        assumed(copper.temperature)
    );
    Resistance { ohms, basis }
}

/// A half circle from the middle of one coil side to the middle of the other.
fn end_turn_length(machine: &Machine) -> f64 {
    let (winding, slots) = (&machine.winding, machine.stator.slots);
    let pieces = crate::layout::Layout::new(machine).stator().pieces();
    let coils = || {
        pieces.iter().filter(|piece| matches!(piece.fill, crate::layout::Fill::Coil { .. })).map(|piece| &piece.face)
    };
    let least = coils().map(|face| *face.radii().start()).fold(f64::INFINITY, f64::min);
    let radius = (least + coils().map(|face| *face.radii().end()).fold(0.0, f64::max)) / 2.0;
    let span = winding.span.unwrap_or((slots / machine.poles).max(1));
    // Side by side, a coil takes the nearer half of each of its slots.
    let saved = match machine.stator.form.polar() {
        Some(slot) if winding.layout.len() == 2 && winding.arrangement == Arrangement::SideBySide => {
            slot.walls.half_angle(radius, slots)
        }
        Some(_) => 0.0,
        None => 2.0 * coils().map(|face| face.centroid().arg().abs()).fold(f64::INFINITY, f64::min),
    };
    let angle = TAU * span as f64 / slots as f64 - saved;
    FRAC_PI_2 * 2.0 * radius * (angle / 2.0).sin()
}
