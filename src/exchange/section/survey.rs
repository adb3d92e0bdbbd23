//! Finds the stator, the rotors, the slots and the poles in a section.

use super::drawing::Kind;
use super::poles::{Poles, Rotor};
use super::rings::{Ring, Section, has, radii};
use super::slots::Slots;
use super::{degrees, wrapped};
use crate::error::Result;
use std::f64::consts::TAU;
use std::ops::Range;

pub(crate) struct Survey<'a> {
    pub section: &'a Section<'a>,
    pub stator: &'a [Ring],
    /// The inner and the outer one.
    pub rotors: [Option<&'a [Ring]>; 2],
    pub slots: usize,
    /// The angle of the slot that is nearest to 0.
    pub slot_angle: f64,
    /// Of each rotor that has magnets.
    pub poles: [Option<Poles>; 2],
    pub(super) slotting: Slots,
}

impl<'a> Survey<'a> {
    pub fn new(section: &'a Section<'a>) -> Result<Self> {
        Self::with_slots(section, None)
    }

    pub fn with_slots(section: &'a Section<'a>, slots: Option<usize>) -> Result<Self> {
        let ranges = bodies(&section.rings);
        let bodies: Vec<&[Ring]> = ranges.iter().map(|range| &section.rings[range.clone()]).collect();
        let magnetic = |index: usize| bodies.get(index).is_some_and(|body| has(body, Kind::Magnet));
        let candidates = (0..bodies.len()).filter(|&index| !magnetic(index)).filter_map(|index| {
            let faces_magnets = magnetic(index + 1) || magnetic(index.wrapping_sub(1));
            let slots = Slots::find(bodies[index], slots)?;
            // Of two wound bodies, as in an induction machine, the outer one is taken.
            let is_wound = has(bodies[index], Kind::Coil);
            Some(((is_wound, faces_magnets, if is_wound { index } else { slots.count }), index, slots))
        });
        let Some((_, index, slotting)) = candidates.max_by_key(|candidate| candidate.0) else {
            return Err(section.drawing.refuse(
                "found no slotted stator that a clear, round air gap parts from the rotor and its magnets",
                "give a radial-flux machine with slots and a concentric rotor, with a material in every region",
            ));
        };
        let stator = bodies[index];
        let covered = stator.iter().map(|ring| ring.pieces.iter().map(|piece| piece.width()).sum()).fold(0.0, f64::max);
        let covered =
            slotting.missing_angle(stator).map(|missing| TAU - missing).or((covered > 1.01 * TAU).then_some(covered));
        if let Some(covered) = covered {
            return Err(section.drawing.refuse(
                format!(
                    "the stator and its periodic copies make {:.0} degrees, and not a circle",
                    covered.to_degrees()
                ),
                "draw the whole machine, or a sector whose two sides have periodic or antiperiodic boundaries",
            ));
        }

        let any_magnets = (0..bodies.len()).any(magnetic);
        // Without magnets anywhere, the rotor is the iron that the slots face.
        let is_rotor = |body: usize| {
            let is_faced = (body < index) == slotting.open_inward(stator) || !has(stator, Kind::Iron);
            if any_magnets { magnetic(body) } else { is_faced && has(bodies[body], Kind::Iron) }
        };
        // A loose sleeve between the magnets and the stator belongs to the rotor.
        let inner = (0..index).rfind(|&body| is_rotor(body)).map(|body| [body, index - 1]);
        let outer = (index + 1..bodies.len()).find(|&body| is_rotor(body)).map(|body| [index + 1, body]);
        let outer = outer.filter(|_| any_magnets || inner.is_none());
        let rotors =
            [inner, outer].map(|ends| ends.map(|[first, last]| &section.rings[ranges[first].start..ranges[last].end]));
        let (slots, slot_angle) = (slotting.count, slotting.angle);
        let mut survey = Self { section, stator, rotors, slots, slot_angle, poles: [None; 2], slotting };
        if any_magnets {
            survey.poles = [0, 1].map(|side| Some(survey.rotor(side)?.magnetised_poles(section)));
        }
        Ok(survey)
    }

    pub(super) fn rotor(&self, side: usize) -> Option<Rotor<'a>> {
        self.rotors[side].map(|rings| Rotor { rings, face: radii(rings)[1 - side] })
    }

    /// The radii of the gap on the stator's inside (0) or outside (1).
    pub fn gap(&self, side: usize) -> Option<[f64; 2]> {
        let (rotor, stator) = (radii(self.rotors[side]?), radii(self.stator));
        Some(if side == 0 { [rotor[1], stator[0]] } else { [stator[1], rotor[0]] })
    }

    /// The innermost and the outermost radius of the stator and its rotors.
    pub fn extent(&self) -> [f64; 2] {
        [0, 1].map(|side| radii(self.rotors[side].unwrap_or(self.stator))[side])
    }

    /// Of the first rotor that has magnets.
    pub fn first_poles(&self) -> Option<Poles> {
        self.poles[0].or(self.poles[1])
    }

    /// How often the first rotor's shape repeats, unless it is round.
    pub fn rotor_repeats(&self) -> Option<usize> {
        self.rotor(0).or(self.rotor(1))?.repeats()
    }

    /// Of all the positions a `period` apart, the one that the drawing's author would name.
    pub fn customary(&self, position: f64, period: f64) -> f64 {
        let turn = |body: &[Ring]| self.section.drawing.turn_at(body[0].radius());
        let slid = self.rotors[0].or(self.rotors[1]).map_or(0.0, |rotor| turn(rotor) - turn(self.stator));
        let near = if slid == 0.0 { 0.45 * period } else { slid };
        // Integration leaves an error of some millionths of a degree.
        degrees(near + wrapped(position - near, period)).to_radians()
    }
}

/// The runs of rings that are not all air.
fn bodies(rings: &[Ring]) -> Vec<Range<usize>> {
    let mut bodies: Vec<Range<usize>> = Vec::new();
    for index in (0..rings.len()).filter(|&index| !rings[index].pieces.is_empty()) {
        match bodies.last_mut() {
            Some(body) if body.end == index => body.end += 1,
            _ => bodies.push(index..index + 1),
        }
    }
    // A layer of glue may part magnets from their yoke.
    let is_bare = |body: &[Ring]| has(body, Kind::Magnet) && !has(body, Kind::Iron);
    let is_yoke = |body: &[Ring], face: &Ring| !has(body, Kind::Coil) && face.angle(Kind::Iron) > 0.99 * TAU;
    // Insulation may part the layers of a winding without teeth.
    let is_winding = |body: &[Ring]| has(body, Kind::Coil) && !has(body, Kind::Iron);
    bodies.dedup_by(|next, kept| {
        let (inner, outer) = (&rings[kept.clone()], &rings[next.clone()]);
        let ([a, b], [c, d]) = (radii(inner), radii(outer));
        let joined = (is_bare(outer) && is_yoke(inner, &inner[inner.len() - 1]) && c - b < 0.2 * (d - c))
            || (is_bare(inner) && is_yoke(outer, &outer[0]) && c - b < 0.2 * (b - a))
            || (is_winding(inner) && is_winding(outer));
        kept.end = if joined { next.end } else { kept.end };
        joined
    });
    bodies
}
