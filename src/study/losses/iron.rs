//! Iron loss by part, from the fields of one repeat.
//!
//! After a repeat, each pitch of a body has the field that another had before. Following a sample point from pitch
//! to pitch until it is back gives its whole period: an electrical one in the stator, and often more in a rotor.

use super::terms::Terms;
use super::waveform::Analyser;
use crate::field::IronSample;
use crate::layout::{BodyKind, Part, Symmetry};
use crate::machine::Machine;
use crate::material::{Iron, LossCoefficients, Permeability};
use crate::study::repeat::{Repeat, periods};
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The loss in each part that has coefficients.
#[derive(Clone, Debug)]
pub(crate) struct IronLoss {
    pub parts: Vec<(Part, Terms)>,
}

/// Each body's own iron and each named part's, with its name.
pub(super) fn irons(machine: &Machine) -> impl Iterator<Item = (String, &Iron)> {
    let rotors = machine.rotors().map(|(kind, rotor)| (kind.key().replace('_', " "), &rotor.iron));
    let named = machine.named_parts.iter().map(|part| (part.name.clone(), &part.iron));
    [("stator".to_owned(), &machine.stator.iron)].into_iter().chain(rotors).chain(named)
}

/// Ideal iron has no loss.
pub(super) fn coefficients(iron: &Iron) -> Option<LossCoefficients> {
    iron.losses.filter(|_| !matches!(iron.steel, Permeability::Ideal))
}

pub(crate) fn has_coefficients(machine: &Machine) -> bool {
    irons(machine).any(|(_, iron)| coefficients(iron).is_some())
}

/// How many positions in a repeat resolve the waveforms: 36 an electrical period, and 8 as a slot goes by.
pub(crate) fn positions(machine: &Machine, repeat: &Repeat) -> usize {
    let per_turn = (18 * machine.poles).max(8 * machine.stator.slots);
    ((per_turn as f64 * repeat.angle / TAU - 1e-6).ceil() as usize).max(2)
}

impl IronLoss {
    /// `samples` are those of even steps over one repeat, without its end.
    pub fn of(machine: &Machine, repeat: &Repeat, samples: &[Vec<IronSample>]) -> Self {
        let mut parts = BTreeMap::<Part, Terms>::new();
        let (mut analyser, mut wave) = (Analyser::new(), Vec::new());
        for body in [BodyKind::InnerRotor, BodyKind::Stator, BodyKind::OuterRotor] {
            let own: Vec<usize> = (0..samples[0].len()).filter(|&i| samples[0][i].part.body(machine) == body).collect();
            let Some(&last) = own.last() else { continue };
            let modelled = samples[0][last].pitch + 1;
            let per_pitch = own.len() / modelled;
            let copies = periods(machine, body) / modelled;
            let symmetry = Symmetry { copies, antiperiodic: (machine.poles / copies) % 2 == 1 };
            for (orbit, members) in orbits(symmetry, modelled, repeat.shift(machine, body), repeat.sign) {
                for point in 0..per_pitch {
                    let sample = &samples[0][own[point]];
                    let iron = sample.part.iron(machine);
                    let Some(steel) = coefficients(iron) else { continue };
                    // The flux crowds into the steel of a stack.
                    let stacking = iron.stacking_factor;
                    wave.clear();
                    for &(pitch, sign) in &orbit {
                        let steps = samples.iter().map(|step| &step[own[pitch * per_pitch + point]]);
                        wave.extend(steps.map(|sample| Complex64::new(sample.br, sample.bt) * (sign / stacking)));
                    }
                    let loss = analyser.loss(&mut wave, orbit.len() as f64 * repeat.angle, &steel);
                    let mass_per_area = (members * copies) as f64 * machine.length * stacking * steel.density;
                    parts.entry(sample.part).or_default().add(mass_per_area * sample.area, loss);
                }
            }
        }
        Self { parts: parts.into_iter().collect() }
    }

    pub fn sum(&self) -> Terms {
        let mut sum = Terms::default();
        self.parts.iter().for_each(|&(_, terms)| sum.add(1.0, terms));
        sum
    }
}

/// For each set of pitches that pass one waveform round: whose field the first has in each repeat, with its sign,
/// and how many pitches are in the set.
fn orbits(symmetry: Symmetry, modelled: usize, shift: i64, sign: f64) -> Vec<(Vec<(usize, f64)>, usize)> {
    let sets = num_integer::gcd(shift.unsigned_abs() as usize, modelled);
    let orbit = |first: usize| {
        let next = |&(pitch, so_far): &(usize, f64)| {
            let (pitch, folded) = symmetry.fold(pitch as i64 - shift, modelled);
            Some((pitch, so_far * folded * sign)).filter(|&next| next != (first, 1.0))
        };
        (std::iter::successors(Some((first, 1.0)), next).collect(), modelled / sets)
    };
    (0..sets).map(orbit).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Solver;
    use crate::machine::Drive;
    use crate::solver::{Accuracy, Model, Settings};

    fn losses(machine: &Machine, drive: &Drive, repeat: &Repeat, count: usize, symmetry: bool) -> IronLoss {
        let model = Model::new(machine, Settings { symmetry, ..Accuracy::Draft.into() }).unwrap();
        let mut solver = Solver::new(&model);
        let mut solve = |position| solver.solve(&drive.at(machine, position)).unwrap().iron_samples();
        let samples: Vec<_> = (0..count).map(|step| solve(repeat.angle * step as f64 / count as f64)).collect();
        IronLoss::of(machine, repeat, &samples)
    }

    #[test]
    fn one_repeat_of_a_sector_gives_the_loss_of_a_whole_turn_of_the_whole_machine() {
        for name in ["servo-12s10p", "outrunner-12s14p", "vahaj-9s8p"] {
            let path = format!("{}/machines/{name}.toml", env!("CARGO_MANIFEST_DIR"));
            let mut machine = Machine::read(path).unwrap();
            let losses_of_a_steel = crate::material::STEELS[0].load().iron.losses;
            let rotors = [&mut machine.inner_rotor, &mut machine.outer_rotor].into_iter().flatten();
            for iron in rotors.map(|rotor| &mut rotor.iron).chain([&mut machine.stator.iron]) {
                (iron.steel, iron.losses) = (Permeability::Linear(500.0), losses_of_a_steel);
            }
            let drive = Drive::sinusoidal(20.0, 0.4);
            let repeat = Repeat::of(&machine, &drive);
            let turn = Repeat { angle: TAU, slots: 0, sign: 1.0, ..repeat.clone() };
            let short = losses(&machine, &drive, &repeat, 3, true);
            let long = losses(&machine, &drive, &turn, (3.0 * TAU / repeat.angle).round() as usize, false);
            assert!(short.parts.len() >= 3 && short.parts.len() == long.parts.len());
            for ((part, short), (_, long)) in short.parts.iter().zip(&long.parts) {
                for ratio in [short.hysteresis / long.hysteresis, short.eddy / long.eddy, short.excess / long.excess] {
                    assert!((ratio - 1.0).abs() < 1e-3, "{name}, {part:?}: {ratio}");
                }
            }
        }
    }
}
