//! The slots of a body.

use super::drawing::Kind;
use super::rings::{Ring, has};
use super::{commonest, weighted_median, wrapped};
use crate::shape::Point;
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub(super) struct Slots {
    pub count: usize,
    /// Of the one that is nearest to 0.
    pub angle: f64,
    /// The radii between which they run.
    pub inner: f64,
    pub outer: f64,
}

impl Slots {
    /// A stator without teeth shows them by its coils.
    pub fn find(rings: &[Ring], given: Option<usize>) -> Option<Self> {
        let beside_coils = |ring: &Ring| ring.has(Kind::Coil) && ring.has(Kind::Iron);
        let has_teeth = if has(rings, Kind::Coil) { rings.iter().any(beside_coils) } else { true };
        let count_in = |ring: &Ring| match (has_teeth, ring.breaks_in(Kind::Coil).len()) {
            (true, _) => ring.breaks_in(Kind::Iron).len(),
            (false, 0) => ring.of(Kind::Coil).count(),
            (false, breaks) => breaks,
        };
        let weight = |ring: &Ring| if ring.has(Kind::Coil) { 100.0 } else { 1.0 };
        let counted = rings.iter().map(|ring| (count_in(ring), ring.weight() * weight(ring)));
        let count = given.or_else(|| commonest(counted.filter(|&(count, _)| count > 1)))?;
        let slotted: Vec<&Ring> =
            rings.iter().filter(|ring| count_in(ring) > 0 && count_in(ring) % count == 0).collect();

        let harmonic = |ring: &&Ring| -> Point {
            match (has_teeth, ring.breaks_in(Kind::Coil).is_empty()) {
                (true, _) => -ring.harmonic(Kind::Iron, count) * weight(ring),
                (false, false) => ring.harmonic(Kind::Coil, count),
                (false, true) => ring.of(Kind::Coil).map(|piece| Point::cis(count as f64 * piece.middle())).sum(),
            }
        };
        let sum: Point = slotted.iter().map(harmonic).sum();
        // Halfway between two slots, the counter-clockwise one is taken.
        let angle = (wrapped(sum.arg() - 1e-3, TAU) + 1e-3) / count as f64;
        Some(Self { count, angle, inner: slotted.first()?.radii[0], outer: slotted.last()?.radii[1] })
    }

    pub fn pitch(&self) -> f64 {
        TAU / self.count as f64
    }

    /// Whether they face a rotor within, and not around.
    pub fn open_inward(&self, rings: &[Ring]) -> bool {
        let [inner, outer] = super::rings::radii(rings);
        self.inner - inner <= outer - self.outer
    }

    /// The angle that the body's teeth and coils leave empty, where that is far more than a slot.
    pub fn missing_angle(&self, rings: &[Ring]) -> Option<f64> {
        let widest = |ring: &Ring| {
            let starts = ring.pieces.iter().skip(1).map(|piece| piece.angles[0]);
            let starts = starts.chain(ring.pieces.first().map(|piece| piece.angles[0] + TAU));
            ring.pieces.iter().zip(starts).map(|(piece, next)| next - piece.angles[1]).fold(0.0, f64::max)
        };
        let slotted = rings.iter().filter(|ring| (self.inner..self.outer).contains(&ring.radius()));
        let missing = weighted_median(slotted.map(|ring| (widest(ring), ring.weight())));
        (missing > 1.02 * self.pitch()).then_some(missing)
    }

    /// The radius at which an empty slot has widened from its opening.
    pub fn neck(&self, rings: &[Ring]) -> f64 {
        let mut slotted: Vec<&Ring> =
            rings.iter().filter(|ring| (self.inner..self.outer).contains(&ring.radius())).collect();
        let width = |ring: &Ring| (TAU - ring.angle(Kind::Iron)) * ring.radius();
        let usual = weighted_median(slotted.iter().map(|ring| (width(ring), ring.weight())));
        let (bore, bottom) = if self.open_inward(rings) { (self.inner, self.outer) } else { (self.outer, self.inner) };
        slotted.sort_by(|a, b| (a.radius() - bore).abs().total_cmp(&(b.radius() - bore).abs()));
        let depth = |ring: &Ring| (ring.radius() - bore) / (bottom - bore);
        let is_wide = |ring: &&&Ring| depth(ring) > 0.2 || (depth(ring) > 0.03 && width(ring) > 0.65 * usual);
        slotted.iter().find(is_wide).map_or(bore, |ring| ring.radius())
    }
}
