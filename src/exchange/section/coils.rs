//! The conductors in each slot, and what they carry.

use super::drawing::Kind;
use super::survey::Survey;
use super::weighted_median;
use crate::shape::{Outline, Point};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The part of one fill that lies in one slot of the whole machine.
#[derive(Clone, Copy, Default)]
pub(crate) struct Patch {
    pub fill: usize,
    pub feed: Option<usize>,
    /// -1 where it is a reversed copy of what is drawn.
    pub sign: f64,
    pub area: f64,
    /// With their sign, where the drawing has any.
    pub turns: Option<f64>,
    pub ampere_turns: f64,
}

/// A patch, and points that stand for its area, as they would lie in a slot at 0 degrees.
#[derive(Clone, Default)]
struct Sampled {
    patch: Patch,
    points: Vec<(Point, f64)>,
}

pub(crate) struct Coils {
    /// Counter-clockwise, from the slot at the survey's `slot_angle`.
    slots: Vec<Vec<Sampled>>,
    /// The radius that has half the coils' area on either side.
    halving: f64,
    faces_inward: bool,
}

/// How a slot is divided among the rows of a layout.
pub(crate) enum Division {
    Single,
    SideBySide,
    Stacked,
    /// The outlines of each row, in a slot at 0 degrees.
    Drawn(Vec<Vec<Outline>>),
}

impl Division {
    pub fn rows(&self) -> usize {
        match self {
            Self::Single => 1,
            Self::SideBySide | Self::Stacked => 2,
            Self::Drawn(rows) => rows.len(),
        }
    }
}

impl Coils {
    pub fn new(survey: &Survey) -> Self {
        const ACROSS: usize = 4;
        const MOST_POINTS: usize = 64;
        let drawing = survey.section.drawing;
        let pieces = || survey.stator.iter().flat_map(|ring| ring.of(Kind::Coil).map(move |piece| (ring, piece)));
        let pitch = TAU / survey.slots as f64;
        let mut areas = vec![0.0; drawing.fills.len()];
        let mut patches: BTreeMap<_, Sampled> = BTreeMap::new();
        for (ring, piece) in pieces() {
            let area = piece.width() * ring.weight();
            areas[piece.fill] += area / drawing.sector.copies as f64;
            let slot = ((piece.middle() - survey.slot_angle) / pitch).round();
            let key = (slot.rem_euclid(survey.slots as f64) as usize, piece.fill, piece.sign < 0.0);
            let Sampled { patch, points } = patches.entry(key).or_default();
            *patch = Patch { fill: piece.fill, sign: piece.sign, area: patch.area + area, ..*patch };
            let point = |angle: f64| Point::from_polar(ring.radius(), angle - survey.slot_angle - slot * pitch);
            points.extend(piece.samples(ACROSS).map(|angle| (point(angle), area / ACROSS as f64)));
        }

        let mut slots = vec![Vec::new(); survey.slots];
        for ((slot, ..), Sampled { patch, points }) in patches.into_iter().filter(|(_, found)| found.patch.area > 0.0) {
            let coil = drawing.coil(patch.fill).unwrap_or_default();
            let share = patch.sign * patch.area / areas[patch.fill];
            let turns = coil.turns.map(|turns| turns * share);
            let patch = Patch { feed: coil.feed, turns, ampere_turns: coil.ampere_turns * share, ..patch };
            slots[slot].push(Sampled { patch, points: thinned(&points, patch.area / MOST_POINTS as f64) });
        }
        let halving = weighted_median(pieces().map(|(ring, piece)| (ring.radius(), piece.width() * ring.weight())));
        Self { slots, halving, faces_inward: survey.rotors[0].is_some() }
    }

    /// Those of each slot.
    pub fn patches(&self) -> impl Iterator<Item = impl Iterator<Item = &Patch>> {
        self.slots.iter().map(|slot| slot.iter().map(|sampled| &sampled.patch))
    }

    fn row_at(&self, division: &Division, point: Point) -> Option<usize> {
        match division {
            Division::Single => Some(0),
            Division::SideBySide => Some(usize::from(point.im > 0.0)),
            Division::Stacked => Some(usize::from((point.norm() < self.halving) != self.faces_inward)),
            Division::Drawn(rows) => rows.iter().position(|row| row.iter().any(|outline| outline.contains(point))),
        }
    }

    /// The share of a patch that belongs to each row. One that lies in no row is spread over all.
    fn shares(&self, division: &Division, sampled: &Sampled) -> Vec<f64> {
        let mut shares = vec![0.0; division.rows()];
        for &(point, area) in &sampled.points {
            if let Some(row) = self.row_at(division, point) {
                shares[row] += area;
            }
        }
        let largest = shares.iter().copied().fold(0.0, f64::max);
        let belongs = |share: &f64| *share >= largest / 3.0;
        let rows = shares.iter().filter(|share| belongs(share)).count();
        shares.iter().map(|share| if belongs(share) { 1.0 / rows as f64 } else { 0.0 }).collect()
    }

    /// Whether the drawing has separate patches for the two rows of a division.
    pub fn follow(&self, division: &Division) -> bool {
        let (mut whole, mut apart) = (0.0, vec![0.0; division.rows()]);
        for sampled in self.slots.iter().flatten() {
            whole += sampled.patch.area;
            if let Some(row) = self.shares(division, sampled).iter().position(|&share| share == 1.0) {
                apart[row] += sampled.patch.area;
            }
        }
        apart.iter().all(|&area| area > 0.35 * whole)
    }

    /// The patches of each coil side, with the share of each that is in it: row by row, then slot by slot.
    pub fn sides(&self, division: &Division) -> Vec<Vec<(Patch, f64)>> {
        let mut sides = vec![Vec::new(); division.rows() * self.slots.len()];
        for (slot, patches) in self.slots.iter().enumerate() {
            for sampled in patches {
                for (row, share) in self.shares(division, sampled).into_iter().enumerate().filter(|part| part.1 > 0.0) {
                    sides[row * self.slots.len() + slot].push((sampled.patch, share));
                }
            }
        }
        sides
    }
}

/// Keeps a point each time that the weights have added up to `step`.
fn thinned(points: &[(Point, f64)], step: f64) -> Vec<(Point, f64)> {
    let (mut kept, mut gathered) = (Vec::new(), 0.0);
    // The points that are kept take turns across the slot.
    for (index, &(point, weight)) in points.iter().enumerate() {
        gathered += weight;
        if gathered >= step && (index + kept.len()) % 4 == 0 {
            kept.push((point, gathered));
            gathered = 0.0;
        }
    }
    if kept.len() < 8 { points.to_vec() } else { kept }
}
