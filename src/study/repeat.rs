//! The symmetries that carry the field at one rotor position into the field at another.

use crate::machine::{Arrangement, BodyKind, Drive, Machine, Mirror};
use num_integer::{gcd, lcm};
use std::f64::consts::TAU;

/// How many times a body's shape fits into the circle: its slots or poles, unless a drawn region repeats less often.
pub(crate) fn periods(machine: &Machine, body: BodyKind) -> usize {
    let (drawing, pitches) = match machine.rotors().find(|(kind, _)| *kind == body) {
        Some((_, rotor)) => (rotor.form.drawing(), machine.poles),
        None => (machine.stator.form.drawing(), machine.slots()),
    };
    drawing.map_or(pitches, |drawing| drawing.periods)
}

/// The same for all that turns.
fn rotor_periods(machine: &Machine) -> usize {
    machine.rotors().map(|(kind, _)| periods(machine, kind)).fold(0, gcd)
}

/// How many cogging periods make a turn. Every repeat is a whole number of them.
pub(crate) fn cogging_order(machine: &Machine) -> usize {
    lcm(periods(machine, BodyKind::Stator), rotor_periods(machine))
}

/// The electrical periods after which the rotor looks the same: 1, unless its pole pairs differ.
pub(crate) fn electrical_periods(machine: &Machine) -> usize {
    lcm(machine.poles / rotor_periods(machine), 2) / 2
}

/// Whether every body is its own image in the x axis.
pub(crate) fn is_mirrored(machine: &Machine) -> bool {
    let drawings = machine.rotors().map(|(_, rotor)| rotor.form.drawing()).chain([machine.stator.form.drawing()]);
    drawings.flatten().all(|drawing| drawing.mirror.is_some())
}

/// The field at position `angle + x` is `sign` times that at `x`, turned by `slots` slot pitches.
/// In a mirror, it is the image of the field at `-x` that is turned.
#[derive(Clone, Debug)]
pub(crate) struct Repeat {
    pub angle: f64,
    /// The angle in cogging periods.
    pub periods: usize,
    pub slots: usize,
    pub sign: f64,
    pub mirror: bool,
    /// For each phase, the phase that takes its place, and -1 if that one is wound the other way.
    pub phases: Vec<(usize, f64)>,
}

impl Repeat {
    /// The shortest turn after which the machine and its currents look alike: 60 electrical degrees for three
    /// balanced phases, and the rotor's [`electrical_periods`] at worst.
    pub fn of(machine: &Machine, drive: &Drive) -> Self {
        let shortest = Self::candidates(machine, false).filter(|repeat| repeat.carries(machine, drive));
        shortest.min_by_key(|repeat| repeat.periods).expect("the rotor's period always repeats")
    }

    /// A mirror of the machine without currents, if its bodies and its winding have one.
    pub fn mirror(machine: &Machine) -> Option<Self> {
        Self::candidates(machine, true).min_by_key(|mirror| mirror.periods).filter(|_| is_mirrored(machine))
    }

    /// How many of these make the rotor's [`electrical_periods`].
    pub fn count(&self, machine: &Machine) -> usize {
        2 * electrical_periods(machine) * cogging_order(machine) / machine.poles / self.periods
    }

    /// The even steps in one of these that give the mean of a flux linkage: more than its second slot harmonic has cycles.
    pub fn steps_for_mean_flux(&self, machine: &Machine) -> usize {
        ((2.0 * machine.slots() as f64 * self.angle / TAU + 1.001) as usize).max(3)
    }

    /// The angle by which the field is turned, in a stator of this many slots.
    pub fn turn(&self, stator_slots: usize) -> f64 {
        TAU * self.slots as f64 / stator_slots as f64
    }

    /// The values of the phases one repeat on, times `sign`.
    pub fn by_phase(&self, values: &[f64], sign: f64) -> Vec<f64> {
        let mut moved = values.to_vec();
        self.phases.iter().zip(values).for_each(|(&(image, wound), value)| moved[image] = sign * wound * value + 0.0);
        moved
    }

    /// By how many of its own [`periods`] a body sees the field turned.
    pub fn shift(&self, machine: &Machine, body: BodyKind) -> i64 {
        let turn = self.turn(machine.slots());
        let seen = if body == BodyKind::Stator { turn } else { turn - self.angle };
        (seen / TAU * periods(machine, body) as f64).round() as i64
    }

    /// Every turn by whole periods of the stator that maps phases onto phases, with the magnets as they are, and
    /// reversed if a turn of the rotor can do that.
    fn candidates(machine: &Machine, mirror: bool) -> impl Iterator<Item = Self> {
        let (order, stator_periods) = (cogging_order(machine), periods(machine, BodyKind::Stator));
        let rotor_period = order / rotor_periods(machine);
        let signs: &[f64] =
            if (machine.poles / rotor_periods(machine)).is_multiple_of(2) { &[1.0] } else { &[1.0, -1.0] };
        let cycle = signs.len() * rotor_period;
        let turns = (0..stator_periods).filter_map(move |turn| {
            let slots = turn * machine.slots() / stator_periods;
            Some((turn * order / stator_periods, slots, images(machine, slots, mirror)?))
        });
        turns.flat_map(move |(turn, slots, phases)| {
            signs.iter().enumerate().map(move |(reversals, &sign)| {
                let periods = (turn + reversals * rotor_period + cycle - 1) % cycle + 1;
                let angle = TAU * periods as f64 / order as f64;
                Self { angle, periods, slots, sign, mirror, phases: phases.clone() }
            })
        })
    }

    /// Whether the drive's currents pass from phase to phase as the field does.
    fn carries(&self, machine: &Machine, drive: &Drive) -> bool {
        // Positions unrelated to any period, so that no harmonic hides.
        [0.137, 0.591, 1.733].into_iter().all(|position| {
            let [now, later] = [position, position + self.angle].map(|at| drive.at(machine, at).currents);
            let size: f64 = now.iter().map(|current| current.abs()).sum();
            let passed = |(&(image, wound), current): (&(usize, f64), &f64)| {
                (later[image] - self.sign * wound * current).abs() <= 1e-9 * size
            };
            self.phases.iter().zip(&now).all(passed)
        })
    }
}

/// Where each phase lands when the winding is mirrored or not, and then turned. `None` if one lands on several.
fn images(machine: &Machine, turn: usize, mirror: bool) -> Option<Vec<(usize, f64)>> {
    let (winding, slots) = (&machine.winding, machine.stator.slots);
    let side_by_side = match machine.stator.form.drawing() {
        Some(drawing) => drawing.mirror == Some(Mirror::SwapsLayers),
        None => winding.arrangement == Arrangement::SideBySide,
    };
    let rows_swap = mirror && side_by_side;
    let mut found = vec![None; winding.phases];
    for (index, row) in winding.layout.iter().enumerate() {
        let landing = &winding.layout[if rows_swap { winding.layout.len() - 1 - index } else { index }];
        for (slot, side) in row.iter().enumerate() {
            let there = landing[(turn + if mirror { slots - slot } else { slot }) % slots];
            let image = (there.phase, f64::from(there.sign * side.sign));
            if *found[side.phase].get_or_insert(image) != image {
                return None;
            }
        }
    }
    Some(found.into_iter().enumerate().map(|(phase, image)| image.unwrap_or((phase, 1.0))).collect())
}
