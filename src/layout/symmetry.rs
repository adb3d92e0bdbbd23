//! The smallest sector whose field repeats around the machine.

use crate::machine::{CoilSide, Machine};
use num_integer::gcd;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Symmetry {
    /// How many sectors make the circle.
    pub copies: usize,
    /// Whether the field reverses from one sector to the next.
    pub antiperiodic: bool,
}

impl Symmetry {
    pub const NONE: Self = Self { copies: 1, antiperiodic: false };

    /// Found from the bodies' periods and the winding, so that it holds for any currents.
    pub fn of(machine: &Machine) -> Self {
        let (slots, poles) = (machine.stator.slots, machine.poles);
        let drawings = machine.rotors().map(|(_, rotor)| rotor.form.drawing()).chain([machine.stator.form.drawing()]);
        let most = drawings.flatten().map(|drawing| drawing.periods).fold(gcd(slots, poles), gcd);
        let candidates = (2..=most).rev().filter(|copies| most.is_multiple_of(*copies));
        let repeats = |symmetry: &Self| {
            let flip = if symmetry.antiperiodic { -1 } else { 1 };
            let next = |row: &[CoilSide], slot: usize| row[(slot + slots / symmetry.copies) % slots];
            machine.winding.layout.iter().all(|row| {
                (0..slots).all(|slot| next(row, slot) == CoilSide { sign: flip * row[slot].sign, ..row[slot] })
            })
        };
        candidates
            .map(|copies| Self { copies, antiperiodic: (poles / copies) % 2 == 1 })
            .find(repeats)
            .unwrap_or(Self::NONE)
    }

    /// Where pitch `index` of a body with `modelled` pitches in the sector lies in it, and its sign.
    pub fn fold(self, index: i64, modelled: usize) -> (usize, f64) {
        // Most indices need no division.
        if (0..modelled as i64).contains(&index) {
            return (index as usize, 1.0);
        }
        let reversed = self.antiperiodic && index.div_euclid(modelled as i64) % 2 != 0;
        (index.rem_euclid(modelled as i64) as usize, if reversed { -1.0 } else { 1.0 })
    }
}
