//! Lays a machine over a drawing: which slot is the first, where the rotor stands, and what each coil side carries.

use super::differences::{peak, rms};
use crate::exchange::femm::geometry::{Coils, Patch, Survey, wrapped};
use crate::layout::{Fill, Layout};
use crate::machine::Winding;
use crate::material::Permeability;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A pattern that misses the machine's phases by less than this share is theirs.
const FITS: f64 = 5e-3;

/// The drawing's coil sides in the order of the machine's layout: row by row, from its slot 1.
pub(super) struct Sides {
    /// The angle of slot 1 in the drawing.
    pub offset: f64,
    pub patches: Vec<Vec<(Patch, f64)>>,
    pub ampere_turns: Vec<f64>,
    /// Each series circuit that has any, with its signed turns in every side.
    pub circuits: Vec<(usize, Vec<f64>)>,
}

impl Sides {
    /// Without an `offset`, slot 1 is the one that makes the machine's phases fit the drawing's currents best.
    pub fn new(survey: &Survey, winding: &Winding, offset: Option<f64>) -> Self {
        const MOST_CIRCUITS: usize = 32;
        let (problem, slots, pitch) = (survey.section.problem, survey.slots, TAU / survey.slots as f64);
        let patches = Coils::new(survey).sides(winding.layout.len(), winding.arrangement);
        let sum = |value: &dyn Fn(&Patch) -> f64| -> Vec<f64> {
            patches.iter().map(|side| side.iter().map(|(patch, share)| share * value(patch)).sum()).collect()
        };
        let turns =
            |circuit| sum(&|p| p.turns.filter(|_| problem.labels[p.label].circuit == Some(circuit)).unwrap_or(0.0));
        let circuits = (0..problem.circuits.len()).map(|circuit| (circuit, turns(circuit)));
        let circuits: Vec<_> = circuits.filter(|circuit| peak(&circuit.1) > 0.0).take(MOST_CIRCUITS).collect();
        let ampere_turns = sum(&|patch| patch.ampere_turns);

        let angle = |shift: usize| wrapped(survey.slot_angle + shift as f64 * pitch, TAU);
        let cost = |shift: usize| {
            let fits = circuits.iter().map(|circuit| fit(winding, &shifted(&circuit.1, slots, shift)));
            let (misfit, in_order) = fits.enumerate().fold((0.0, 0.0), |sums, (phase, (currents, misfit))| {
                (
                    sums.0 + misfit,
                    sums.1 + currents.get(phase).map_or(0.0, |current| current / peak(&currents).max(1e-30)),
                )
            });
            let misfit = misfit + fit(winding, &shifted(&ampere_turns, slots, shift)).1;
            // Of equal fits, the one with the circuits in the order of the phases, then the least turn.
            [(misfit / FITS).round(), -(in_order * 1e3).round(), (angle(shift).abs() * 1e3).round()]
        };
        let best = || (0..slots).map(|shift| (cost(shift), shift)).reduce(|a, b| if b.0 < a.0 { b } else { a });
        let nearest = |offset: f64| ((offset - survey.slot_angle) / pitch).round().rem_euclid(slots as f64) as usize;
        let shift = offset.map(nearest).or_else(|| best().map(|best| best.1)).unwrap_or(0);
        Self {
            offset: offset.unwrap_or(angle(shift)),
            patches: shifted(&patches, slots, shift),
            ampere_turns: shifted(&ampere_turns, slots, shift),
            circuits: circuits.iter().map(|(circuit, turns)| (*circuit, shifted(turns, slots, shift))).collect(),
        }
    }
}

fn shifted<T: Clone>(sides: &[T], slots: usize, shift: usize) -> Vec<T> {
    sides.chunks(slots).flat_map(|row| row[shift..].iter().chain(&row[..shift])).cloned().collect()
}

/// The phase currents that come nearest to these ampere-turns, and the share that they miss.
fn fit(winding: &Winding, ampere_turns: &[f64]) -> (Vec<f64>, f64) {
    let mut sums = vec![(0.0, 0.0); winding.phases];
    for (side, value) in winding.layout.iter().flatten().zip(ampere_turns) {
        let sum = &mut sums[side.phase];
        *sum = (sum.0 + f64::from(side.sign) * value, sum.1 + winding.turns_per_path());
    }
    let currents: Vec<f64> = sums.iter().map(|(sum, turns)| sum / turns + 0.0).collect();
    let missed = rms(spread(winding, &currents).iter().zip(ampere_turns).map(|(fitted, drawn)| fitted - drawn));
    (currents, missed / rms(ampere_turns.iter().copied()).max(f64::MIN_POSITIVE))
}

/// The phase currents that give these ampere-turns, if any do.
pub(super) fn phase_currents(winding: &Winding, ampere_turns: &[f64]) -> Option<Vec<f64>> {
    let (currents, missed) = fit(winding, ampere_turns);
    (missed < FITS).then_some(currents)
}

/// The ampere-turns of each coil side.
pub(super) fn spread(winding: &Winding, currents: &[f64]) -> Vec<f64> {
    let sides = winding.layout.iter().flatten();
    sides.map(|side| f64::from(side.sign) * winding.turns_per_path() * currents[side.phase]).collect()
}

/// The angle of a pole in the drawing, and the period by which that is uncertain.
pub(super) fn pole_angle(survey: &Survey, layout: &Layout) -> (f64, f64) {
    if let Some(poles) = survey.first_poles() {
        return (poles.angle, 2.0 * TAU / poles.count as f64);
    }
    // Without magnetisation only the rotor's permeability shows where it stands, and only that matters.
    let rotors = layout.bodies.iter().filter(|body| body.turns_with_rotor);
    let mut layers = rotors.flat_map(|body| body.layers.iter().map(move |layer| (body, layer)));
    let Some((body, layer)) = layers.find(|(_, layer)| !layer.is_ring()) else { return (0.0, TAU) };
    let (rings, radius) = (&survey.section.rings, (layer.radii[0] + layer.radii[1]) / 2.0);
    let order = body.pitches as f64;
    let described = body.spans(layer, 0).map(|(walls, fill)| {
        let contrast = match fill {
            Fill::Magnet(magnet) => 1.0 - 1.0 / magnet.permeability,
            Fill::Iron(part) if let Permeability::Linear(relative) = layout.iron(part) => 1.0 - 1.0 / relative,
            Fill::Iron(_) => 1.0,
            Fill::Air | Fill::Coil { .. } => 0.0,
        };
        contrast * (Complex64::cis(order * walls[1].0[0]) - Complex64::cis(order * walls[0].0[0])) / Complex64::I
    });
    let pieces = rings.iter().find(|ring| ring.radii[1] > radius).into_iter().flat_map(|ring| &ring.pieces);
    let drawn = pieces.filter_map(|piece| {
        let material = survey.section.material(piece.label)?;
        let reluctivity = if material.points.is_empty() { 1.0 / material.permeability[0].max(1.0) } else { 0.0 };
        Some((1.0 - reluctivity) * piece.harmonic(body.pitches))
    });
    let product = drawn.sum::<Complex64>() * described.sum::<Complex64>().conj();
    // A rotor that looks the same at every angle is taken where an air-gap element puts it.
    if product.norm() < 1e-9 { (survey.section.turn_at(radius), TAU) } else { (product.arg() / order, body.pitch()) }
}
