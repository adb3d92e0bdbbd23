//! The conductors in each slot, and what they carry.

use super::{Kind, Ring, Survey, weighted_median, wrapped};
use crate::machine::Arrangement;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The part of one labelled region that lies in one slot of the whole machine.
#[derive(Clone, Copy, Default)]
pub(in crate::exchange::femm) struct Patch {
    pub label: usize,
    /// -1 where it is a reversed copy of what is drawn.
    pub sign: f64,
    pub area: f64,
    /// With its sign, where it is in a series circuit.
    pub turns: Option<f64>,
    pub ampere_turns: f64,
    /// The parts of its area in the slot's clockwise half, and in the half nearer the gap.
    first_halves: [f64; 2],
}

pub(in crate::exchange::femm) struct Coils {
    /// Counter-clockwise, from the slot at the survey's `slot_angle`.
    pub slots: Vec<Vec<Patch>>,
}

impl Patch {
    /// The share of it that belongs to the first row of a two-layer winding: none, half or all.
    pub fn first_share(&self, arrangement: Arrangement) -> f64 {
        (2.0 * self.first_halves[usize::from(arrangement == Arrangement::Stacked)] / self.area).round() / 2.0
    }
}

impl Coils {
    pub fn new(survey: &Survey) -> Self {
        let (section, problem) = (survey.section, survey.section.problem);
        let slotted: Vec<&Ring> = survey.stator.iter().filter(|r| r.angle(Kind::Iron) < 0.999 * TAU).collect();
        let mut areas = vec![0.0; problem.labels.len()];
        let mut kinds = vec![Kind::Iron; problem.labels.len()];
        for ring in &slotted {
            for piece in &ring.pieces {
                areas[piece.label] += piece.width() * ring.weight() / section.sector.copies as f64;
                kinds[piece.label] = piece.kind;
            }
        }
        // A phase that is drawn by its current density alone looks like air while that is zero.
        let by_density = |label: usize| section.material(label).is_some_and(|m| m.current_density != 0.0);
        let live: Vec<f64> = (0..areas.len()).filter(|&label| by_density(label)).map(|label| areas[label]).collect();
        let is_conductor = |label: usize| {
            let conducts = section.material(label).is_some_and(|m| m.conductivity > 0.0 || m.lamination >= 3);
            let is_twin = live.iter().take(16).any(|area| (area / areas[label] - 1.0).abs() < 0.01);
            kinds[label] == Kind::Coil || (kinds[label] == Kind::Air && (conducts || is_twin))
        };
        let conductors: Vec<bool> = (0..areas.len()).map(is_conductor).collect();
        let pieces =
            || slotted.iter().flat_map(|r| r.pieces.iter().filter(|p| conductors[p.label]).map(move |p| (r, p)));

        let halving = weighted_median(pieces().map(|(ring, piece)| (ring.radius(), piece.width() * ring.weight())));
        let pitch = TAU / survey.slots as f64;
        let mut patches: BTreeMap<_, Patch> = BTreeMap::new();
        for (ring, piece) in pieces() {
            let slot = (((piece.middle() - survey.slot_angle) / pitch).round() as i64).rem_euclid(survey.slots as i64);
            let new = Patch { label: piece.label, sign: piece.sign, ..Patch::default() };
            let patch = patches.entry((slot as usize, piece.label, piece.sign < 0.0)).or_insert(new);
            let clockwise = piece.width() / 2.0 - wrapped(piece.middle() - survey.slot_angle, pitch);
            let is_near = (ring.radius() < halving) == survey.rotors[0].is_some();
            patch.area += piece.width() * ring.weight();
            patch.first_halves[0] += clockwise.clamp(0.0, piece.width()) * ring.weight();
            patch.first_halves[1] += if is_near { piece.width() * ring.weight() } else { 0.0 };
        }

        let mut circuit_areas = vec![0.0; problem.circuits.len()];
        for (label, area) in problem.labels.iter().zip(&areas) {
            label.circuit.into_iter().for_each(|circuit| circuit_areas[circuit] += area);
        }
        let mut slots = vec![Vec::new(); survey.slots];
        for ((slot, ..), mut patch) in patches.into_iter().filter(|(_, patch)| patch.area > 0.0) {
            let (label, area) = (&problem.labels[patch.label], patch.sign * patch.area);
            patch.ampere_turns = area * section.material(patch.label).map_or(0.0, |m| m.current_density);
            if let Some(index) = label.circuit {
                let circuit = &problem.circuits[index];
                patch.turns = circuit.series.then(|| label.turns * area / areas[patch.label]);
                patch.ampere_turns += circuit.current * patch.turns.unwrap_or(area / circuit_areas[index]);
            }
            slots[slot].push(patch);
        }
        Self { slots }
    }

    /// The patches of each coil side, with the share of each that is in it: row by row, then slot by slot.
    pub fn sides(&self, rows: usize, arrangement: Arrangement) -> Vec<Vec<(Patch, f64)>> {
        let share = move |patch: &Patch, row: usize| match (rows, row) {
            (1, _) => 1.0,
            (_, 0) => patch.first_share(arrangement),
            _ => 1.0 - patch.first_share(arrangement),
        };
        let side = |slot: &[Patch], row| slot.iter().map(|p| (*p, share(p, row))).filter(|part| part.1 > 0.0).collect();
        (0..rows).flat_map(|row| self.slots.iter().map(move |slot| side(slot, row))).collect()
    }
}
