//! The copper of the winding: its resistance, its volume and its end turns.

use super::quadrature::arcs;
use crate::layout::{Fill, Layout};
use crate::machine::Machine;
use crate::material::MU0;
use crate::shape::Face;
use std::f64::consts::{PI, TAU};

/// Of annealed copper at 20 degrees Celsius, in ohm m, and its rise per kelvin.
const RESISTIVITY: f64 = 1.7241e-8;
const WARMING: f64 = 0.00393;
const USUAL_FILL_FACTOR: f64 = 0.45;
const ROOM_TEMPERATURE: f64 = 20.0;

/// What the file gives, with estimates for the rest.
#[derive(Clone, Debug)]
pub(crate) struct Coils {
    /// Of one phase, for direct current.
    pub ohms: f64,
    /// Where the resistance comes from, with what was assumed.
    pub basis: String,
    pub fill_factor: f64,
    /// Of all phases, with the end turns.
    pub volume: f64,
    /// Of one phase.
    pub end_turn_inductance: f64,
}

/// At the winding's temperature, in S/m.
pub(super) fn conductivity(machine: &Machine) -> f64 {
    let temperature = machine.winding.copper.temperature.unwrap_or(ROOM_TEMPERATURE);
    1.0 / (RESISTIVITY * (1.0 + WARMING * (temperature - ROOM_TEMPERATURE)))
}

impl Coils {
    pub fn of(machine: &Machine, layout: &Layout) -> Self {
        let winding = &machine.winding;
        let copper = &winding.copper;
        let fill_factor = machine.fill_factor().unwrap_or(USUAL_FILL_FACTOR);
        let end_turn = copper.end_turn_length.unwrap_or_else(|| end_turn_length(machine, layout));

        let layers = winding.layout.len() as f64;
        let sides = layers * machine.slots() as f64 / winding.phases as f64;
        let side_area = fill_factor * machine.wound_area() / layers;
        let side_length = machine.length + end_turn;
        let ohms = sides * winding.turns_per_path().powi(2) * side_length / side_area / conductivity(machine);

        let assumed = |given: Option<f64>| if given.is_some() { "" } else { " (assumed)" };
        let basis = format!(
            "fill factor {}{}, end turns {:.1} mm{}, {} °C{}",
            (fill_factor * 1e3).round() / 1e3,
            assumed(machine.fill_factor()),
            end_turn * 1e3,
            assumed(copper.end_turn_length),
            copper.temperature.unwrap_or(ROOM_TEMPERATURE),
            assumed(copper.temperature)
        );
        Self {
            ohms: copper.resistance.unwrap_or(ohms),
            basis: if copper.resistance.is_some() { "as given".into() } else { basis },
            fill_factor,
            volume: winding.phases as f64 * sides * side_area * side_length,
            end_turn_inductance: copper.end_turn_inductance.unwrap_or_else(|| end_turn_inductance(machine, end_turn)),
        }
    }

    /// The loss in all phases, in W.
    pub fn loss(&self, machine: &Machine, rms_current: f64) -> f64 {
        machine.winding.phases as f64 * self.ohms * rms_current * rms_current
    }
}

fn span(machine: &Machine) -> usize {
    machine.winding.span.unwrap_or((machine.slots() / machine.poles).max(1))
}

/// A half circle from the middle of one coil side to the middle of the other.
fn end_turn_length(machine: &Machine, layout: &Layout) -> f64 {
    let mut sides: Vec<(usize, Face)> = Vec::new();
    for piece in layout.bodies.iter().filter(|body| !body.turns_with_rotor).flat_map(|body| body.pieces()) {
        if let Fill::Coil { row, slot: 0 } = piece.fill {
            sides.push((row, piece.face));
        }
    }
    let top = sides.iter().map(|(_, face)| *face.radii().start()).fold(f64::INFINITY, f64::min);
    let bottom = sides.iter().map(|(_, face)| *face.radii().end()).fold(0.0, f64::max);
    let radius = (top + bottom) / 2.0;
    let middle = |wanted: usize| {
        let arcs = sides.iter().filter(|(row, _)| *row == wanted).flat_map(|(_, face)| arcs(face, radius));
        let (moment, width) = arcs.fold((0.0, 0.0), |(moment, width), arc| {
            (moment + (arc.end * arc.end - arc.start * arc.start) / 2.0, width + arc.end - arc.start)
        });
        (width > 0.0).then(|| moment / width)
    };
    // Side by side, a coil takes the nearer half of each of its slots.
    let saved = middle(0).zip(middle(1)).map_or(0.0, |(first, second)| (first - second).abs());
    let angle = TAU * span(machine) as f64 / machine.slots() as f64 - saved;
    PI * radius * (angle / 2.0).sin().abs()
}

/// The two ends of a coil make one ring in air. The overlapping coils of a phase belt count as one.
fn end_turn_inductance(machine: &Machine, end_turn: f64) -> f64 {
    let winding = &machine.winding;
    let (slots, layers) = (machine.slots() as f64, winding.layout.len() as f64);
    let belt = slots / (machine.poles * winding.phases) as f64;
    let together = if span(machine) > 1 { belt.max(1.0) } else { 1.0 };
    let rings = slots * layers / 2.0 / winding.phases as f64 / together;
    let ring = ring_inductance(end_turn / PI, together * machine.wound_area() / layers);
    rings * (together * winding.turns_per_path()).powi(2) * ring
}

/// Of one turn that fills a square section of this area.
fn ring_inductance(radius: f64, area: f64) -> f64 {
    /// A square's geometric mean distance from itself, over its side.
    const MEAN_DISTANCE: f64 = 0.447;
    /// The formula is for a thin ring. One that has closed into a disc has about this factor.
    const DISC: f64 = 0.4;
    MU0 * radius * ((8.0 * radius / (MEAN_DISTANCE * area.sqrt())).ln() - 2.0).max(DISC)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_ring_of_brooks_proportions_has_his_inductance() {
        assert!((super::ring_inductance(1.5, 1.0) / (1.6994e-6 * 1.5) - 1.0).abs() < 0.05);
    }
}
