//! Lays a machine over a drawing: which slot is the first, where the rotor stands, and what each coil side carries.

use super::differences::{peak, rms};
use crate::error::Result;
use crate::exchange::femm::model::Problem;
use crate::exchange::section::{Coils, Division, Drawing, Fill, Law, Patch, Section, Steel, Survey, wrapped};
use crate::layout;
use crate::machine::{Arrangement, Winding};
use crate::shape::Point;
use crate::solver::Model;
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
    pub fn new(problem: &Problem, survey: &Survey, model: &Model, landmarks: &Landmarks, offset: Option<f64>) -> Self {
        const MOST_CIRCUITS: usize = 32;
        let (winding, slots, pitch) = (&model.machine().winding, survey.slots, TAU / survey.slots as f64);
        let patches = Coils::new(survey).sides(&division(model, landmarks.own_slot));
        let sum = |value: &dyn Fn(&Patch) -> f64| -> Vec<f64> {
            patches.iter().map(|side| side.iter().map(|(patch, share)| share * value(patch)).sum()).collect()
        };
        let turns = |circuit| sum(&|p| p.turns.filter(|_| p.feed == Some(circuit)).unwrap_or(0.0));
        let circuits = (0..problem.circuits.len()).map(|circuit| (circuit, turns(circuit)));
        let circuits: Vec<_> = circuits.filter(|circuit| peak(&circuit.1) > 0.0).take(MOST_CIRCUITS).collect();
        let ampere_turns = sum(&|patch| patch.ampere_turns);

        let angle = |shift: usize| wrapped(survey.slot_angle - landmarks.own_slot + shift as f64 * pitch, TAU);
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

/// How the machine divides a slot, which lies at `slot_angle` in its own frame.
fn division(model: &Model, slot_angle: f64) -> Division {
    let (winding, stator) = (&model.machine().winding, model.layout().stator());
    if winding.layout.len() == 1 {
        return Division::Single;
    } else if stator.drawing.is_none() {
        return if winding.arrangement == Arrangement::Stacked { Division::Stacked } else { Division::SideBySide };
    }
    let mut rows = vec![Vec::new(); winding.layout.len()];
    for piece in stator.pieces() {
        if let layout::Fill::Coil { row, slot: 0 } = piece.fill {
            rows[row].push(piece.face.outline.times(Point::cis(-slot_angle)));
        }
    }
    Division::Drawn(rows)
}

/// What the drawing and the machine are aligned by.
pub(super) struct Landmarks {
    /// Where a survey of the machine itself finds slot 1, which is off 0 only if slots are lopsided.
    own_slot: f64,
    /// The angle of the machine's d axis in the drawing, and the period by which that is uncertain.
    /// A round rotor without magnets has none.
    pub pole: f64,
    pub period: Option<f64>,
}

impl Landmarks {
    pub fn new(survey: &Survey, model: &Model) -> Result<Self> {
        let drawing = Drawing::of(model.layout(), 0.0, 0.0);
        let section = Section::new(&drawing)?;
        let is_drawn = model.layout().bodies.iter().any(|body| body.drawing.is_some());
        let own = is_drawn.then(|| Survey::new(&section).ok()).flatten();
        let own_slot = own.as_ref().map_or(0.0, |own| own.slot_angle);
        if let Some(poles) = survey.first_poles() {
            let own_pole = own.and_then(|own| own.first_poles()).map_or(0.0, |poles| poles.angle);
            return Ok(Self { own_slot, pole: poles.angle - own_pole, period: Some(2.0 * TAU / poles.count as f64) });
        }
        // Without magnetisation only the rotor's permeability shows where it stands, and only that matters.
        const CIRCLES: usize = 48;
        let Some(rotor) = model.layout().bodies.iter().find(|body| body.turns_with_rotor) else { unreachable!() };
        let [inner, outer] = rotor.radii();
        let radius = |circle: usize| inner + (outer - inner) * (circle as f64 + 0.5) / CIRCLES as f64;
        let product = |circle| {
            let [drawn, own] =
                [survey.section, &section].map(|section| contrast(section, radius(circle), rotor.pitches));
            drawn * own.conj()
        };
        let product: Point = (0..CIRCLES).map(product).sum();
        Ok(if product.norm() < 1e-8 {
            // A rotor that looks the same at every angle is taken where an air-gap element puts it.
            Self { own_slot, pole: survey.section.drawing.turn_at(radius(0)), period: None }
        } else {
            Self { own_slot, pole: product.arg() / rotor.pitches as f64, period: Some(rotor.pitch()) }
        })
    }

    /// Whether the rotor may stand at a position from the slot that the survey found first.
    pub fn allow(&self, survey: &Survey, position: f64) -> bool {
        self.period.is_none_or(|period| wrapped(self.pole - survey.slot_angle - position, period).abs() < 2e-4 * period)
    }
}

/// A harmonic, along a circle, of how much more permeable things are than air.
fn contrast(section: &Section, radius: f64, order: usize) -> Point {
    let reluctivity = |fill: usize| match &section.drawing.fills[fill] {
        Fill::Magnet(magnet) => 1.0 / magnet.permeability,
        Fill::Iron(Steel { law: Law::Linear(relative), .. }) => 1.0 / relative,
        Fill::Iron(_) => 0.0,
        Fill::Air | Fill::Coil(_) => 1.0,
    };
    section.ring([radius; 2]).pieces.iter().map(|piece| (1.0 - reluctivity(piece.fill)) * piece.harmonic(order)).sum()
}
