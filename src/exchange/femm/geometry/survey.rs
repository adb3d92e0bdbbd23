//! Finds the stator, the rotors, the slots and the poles in a section.

use super::{Kind, Ring, Section, commonest, weighted_median, wrapped};
use crate::error::Result;
use num_complex::Complex64;
use std::f64::consts::TAU;
use std::ops::Range;

pub(in crate::exchange::femm) struct Survey<'a> {
    pub section: &'a Section<'a>,
    pub stator: &'a [Ring],
    /// The inner and the outer one.
    pub rotors: [Option<&'a [Ring]>; 2],
    pub slots: usize,
    /// The angle of the slot that is nearest to 0.
    pub slot_angle: f64,
    /// Of each rotor that has magnets.
    pub poles: [Option<Poles>; 2],
}

#[derive(Clone, Copy)]
pub(in crate::exchange::femm) struct Poles {
    pub count: usize,
    /// The centre of one whose flux points outward.
    pub angle: f64,
}

/// The innermost and outermost radius of some rings.
pub(in crate::exchange::femm) fn radii(rings: &[Ring]) -> [f64; 2] {
    [rings[0].radii[0], rings[rings.len() - 1].radii[1]]
}

/// The ring that has half of one kind's area on either side.
pub(in crate::exchange::femm) fn median_ring(rings: &[Ring], kind: Kind) -> &Ring {
    let weighted = rings.iter().enumerate().map(|(index, ring)| (index as f64, ring.weight() * ring.angle(kind)));
    &rings[weighted_median(weighted.filter(|ring| ring.1 > 0.0)) as usize]
}

fn has(rings: &[Ring], kind: Kind) -> bool {
    rings.iter().any(|ring| ring.has(kind))
}

impl<'a> Survey<'a> {
    pub fn new(section: &'a Section<'a>) -> Result<Self> {
        let ranges = bodies(&section.rings);
        let bodies: Vec<&[Ring]> = ranges.iter().map(|range| &section.rings[range.clone()]).collect();
        let magnetic = |index: usize| bodies.get(index).is_some_and(|body| has(body, Kind::Magnet));
        let candidates = (0..bodies.len()).filter(|&index| !magnetic(index)).filter_map(|index| {
            let faces_magnets = magnetic(index + 1) || magnetic(index.wrapping_sub(1));
            let slots = slots(bodies[index])?;
            Some(((has(bodies[index], Kind::Coil), faces_magnets, slots.0), index, slots))
        });
        let Some((_, index, (slots, slot_angle))) = candidates.max_by_key(|candidate| candidate.0) else {
            return Err(section.refuse(
                "found no slotted stator that a clear, round air gap parts from the magnets",
                "give a radial-flux machine with slots and a concentric rotor, with a block label in every region",
            ));
        };
        let stator = bodies[index];
        let coverage = |ring: &Ring| ring.pieces.iter().map(super::Piece::width).sum::<f64>() / TAU;
        let covered = stator.iter().map(coverage).fold(0.0, f64::max);
        if !(0.7..1.01).contains(&covered) {
            return Err(section.refuse(
                format!("the stator and its periodic copies make {:.0} degrees, and not a circle", covered * 360.0),
                "draw the whole machine, or a sector whose two sides have periodic or antiperiodic boundaries",
            ));
        }
        // Without magnets anywhere, a rotor is the iron close by.
        let any_magnets = (0..bodies.len()).any(magnetic);
        let is_near = |body: &&[Ring]| {
            let ([inner, outer], [from, to]) = (radii(stator), radii(body));
            to > 0.5 * inner && from < 1.5 * outer
        };
        let rotors = if any_magnets {
            // A loose sleeve between the magnets and the stator belongs to the rotor.
            let inner = (0..index).rfind(|&body| magnetic(body)).map(|body| [body, index - 1]);
            let outer = (index + 1..bodies.len()).find(|&body| magnetic(body)).map(|body| [index + 1, body]);
            [inner, outer].map(|ends| ends.map(|[first, last]| &section.rings[ranges[first].start..ranges[last].end]))
        } else {
            [index.wrapping_sub(1), index + 1].map(|index| bodies.get(index).copied().filter(is_near))
        };
        let poles_of = |side: usize| rotors[side].filter(|_| any_magnets).map(|r| poles(section, r, side)).transpose();
        Ok(Self { section, stator, rotors, slots, slot_angle, poles: [poles_of(0)?, poles_of(1)?] })
    }

    /// The radii of the gap on the stator's inside (0) or outside (1).
    pub fn gap(&self, side: usize) -> Option<[f64; 2]> {
        let (rotor, stator) = (radii(self.rotors[side]?), radii(self.stator));
        Some(if side == 0 { [rotor[1], stator[0]] } else { [stator[1], rotor[0]] })
    }

    /// Of the first rotor that has magnets.
    pub fn first_poles(&self) -> Option<Poles> {
        self.poles[0].or(self.poles[1])
    }

    /// Of all the positions a `period` apart, the one that the drawing's author would name.
    pub fn customary(&self, position: f64, period: f64) -> f64 {
        let turn = |body: &[Ring]| self.section.turn_at(body[0].radius());
        let slid = self.rotors[0].or(self.rotors[1]).map_or(0.0, |rotor| turn(rotor) - turn(self.stator));
        let near = if slid == 0.0 { 0.45 * period } else { slid };
        // Integration leaves an error of some millionths of a degree.
        crate::exchange::femm::degrees(near + wrapped(position - near, period)).to_radians()
    }
}

/// The runs of rings that are not all air.
fn bodies(rings: &[Ring]) -> Vec<Range<usize>> {
    let mut bodies: Vec<Range<usize>> = Vec::new();
    for (index, _) in rings.iter().enumerate().filter(|(_, ring)| ring.pieces.iter().any(|p| p.kind != Kind::Air)) {
        match bodies.last_mut() {
            Some(body) if body.end == index => body.end += 1,
            _ => bodies.push(index..index + 1),
        }
    }
    // A layer of glue may part magnets from their yoke.
    let is_bare = |body: &[Ring]| has(body, Kind::Magnet) && !has(body, Kind::Iron);
    let is_yoke = |body: &[Ring], face: &Ring| !has(body, Kind::Coil) && face.angle(Kind::Iron) > 0.99 * TAU;
    bodies.dedup_by(|next, kept| {
        let (inner, outer) = (&rings[kept.clone()], &rings[next.clone()]);
        let ([a, b], [c, d]) = (radii(inner), radii(outer));
        let glued = (is_bare(outer) && is_yoke(inner, &inner[inner.len() - 1]) && c - b < 0.2 * (d - c))
            || (is_bare(inner) && is_yoke(outer, &outer[0]) && c - b < 0.2 * (b - a));
        kept.end = if glued { next.end } else { kept.end };
        glued
    });
    bodies
}

/// The number of slots, and the angle of one. A stator without iron shows them by its coils.
fn slots(rings: &[Ring]) -> Option<(usize, f64)> {
    let (kind, sign) = if has(rings, Kind::Iron) { (Kind::Iron, -1.0) } else { (Kind::Coil, 1.0) };
    let counted: Vec<(&Ring, usize)> = rings.iter().map(|ring| (ring, ring.breaks_in(kind).len())).collect();
    let weight = |ring: &Ring| ring.weight() * if ring.has(Kind::Coil) { 100.0 } else { 1.0 };
    let count = commonest(counted.iter().filter(|ring| ring.1 > 1).map(|&(ring, count)| (count, weight(ring))))?;
    let slotted = counted.iter().filter(|ring| ring.1 == count);
    let sum: Complex64 = slotted.flat_map(|(ring, _)| ring.of(kind).map(|p| p.harmonic(count) * weight(ring))).sum();
    // Halfway between two slots, the counter-clockwise one is taken.
    Some((count, (wrapped((sign * sum).arg() - 1e-3, TAU) + 1e-3) / count as f64))
}

/// From the lowest strong harmonic of the magnetisation.
fn poles(section: &Section, rotor: &[Ring], side: usize) -> Result<Poles> {
    const SAMPLES: f64 = 2880.0;
    const MOST_PAIRS: usize = 500;
    let ring = median_ring(rotor, Kind::Magnet);
    let mut sums = vec![Complex64::ZERO; MOST_PAIRS];
    for piece in ring.of(Kind::Magnet) {
        let count = (piece.width() / TAU * SAMPLES).ceil().max(4.0);
        for index in 0..count as usize {
            let angle = piece.angles[0] + piece.width() * (index as f64 + 0.5) / count;
            let along = section.magnetisation(piece, ring.radius(), angle)?;
            // The tangential part strengthens the field on one side of the ring and weakens it on the other.
            let (mut term, step) = (if side == 0 { along } else { along.conj() }, Complex64::cis(angle));
            for sum in &mut sums {
                term *= step;
                *sum += term * piece.width() / count;
            }
        }
    }
    let strongest = sums.iter().map(|sum| sum.norm()).fold(0.0, f64::max);
    let index = sums.iter().position(|sum| sum.norm() >= 0.4 * strongest).unwrap_or(0);
    Ok(Poles { count: 2 * (index + 1), angle: sums[index].arg() / (index + 1) as f64 })
}
