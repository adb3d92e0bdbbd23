//! The symmetries that carry the field at one rotor position into the field at another.

use crate::machine::{Arrangement, Drive, Machine};
use num_integer::lcm;
use std::f64::consts::TAU;

/// How many cogging periods make a turn. Every repeat is a whole number of them.
pub(crate) fn cogging_order(machine: &Machine) -> usize {
    lcm(machine.stator.slots, machine.poles)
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
    /// balanced phases, and a whole electrical period at worst.
    pub fn of(machine: &Machine, drive: &Drive) -> Self {
        let shortest = Self::candidates(machine, false).filter(|repeat| repeat.carries(machine, drive));
        shortest.min_by_key(|repeat| repeat.periods).expect("an electrical period always repeats")
    }

    /// A mirror of the machine without currents, if its winding has one.
    pub fn mirror(machine: &Machine) -> Option<Self> {
        Self::candidates(machine, true).min_by_key(|mirror| mirror.periods)
    }

    /// How many of these make an electrical period.
    pub fn count(&self, machine: &Machine) -> usize {
        2 * cogging_order(machine) / machine.poles / self.periods
    }

    /// The pole pitches by which the rotor sees the field turned.
    pub fn poles(&self, machine: &Machine) -> i64 {
        let order = cogging_order(machine);
        ((self.slots * order / machine.stator.slots) as i64 - self.periods as i64) / (order / machine.poles) as i64
    }

    /// Every turn by whole slots that maps phases onto phases, with the magnets as they are and reversed.
    fn candidates(machine: &Machine, mirror: bool) -> impl Iterator<Item = Self> {
        let order = cogging_order(machine);
        let (slot, pole) = (order / machine.stator.slots, order / machine.poles);
        let turns = (0..machine.stator.slots).filter_map(move |slots| Some((slots, images(machine, slots, mirror)?)));
        turns.flat_map(move |(slots, phases)| {
            [(0, 1.0), (pole, -1.0)].map(|(reversal, sign)| {
                let periods = (slots * slot + reversal + 2 * pole - 1) % (2 * pole) + 1;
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
    let rows_swap = mirror && winding.arrangement == Arrangement::SideBySide;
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
