//! Losses and the magnets' margin, gathered from the slices of a run.

use super::Sheet;
use super::load::{Reading, currents};
use super::stack::{Slice, Stack};
use crate::layout::Part;
use crate::machine::Machine;
use crate::study::demagnetisation::Demagnetisation;
use crate::study::losses::{IronLoss, Power, Terms, resistance};
use std::collections::BTreeMap;

/// Empty where the iron was not read.
pub(super) fn iron(machine: &Machine, stack: &Stack<Reading>, speed: f64) -> Vec<(Part, Terms)> {
    let mut parts = BTreeMap::<Part, Terms>::new();
    for slice in stack.slices.iter().filter(|slice| !slice.run.readings[0].iron.is_empty()) {
        let samples: Vec<_> = slice.run.readings.iter().map(|reading| reading.iron.clone()).collect();
        for (part, terms) in IronLoss::of(machine, &slice.run.repeat, &samples).parts {
            let (sum, terms) = (parts.entry(part).or_default(), terms.at(speed));
            sum.hysteresis += slice.share() * terms.hysteresis;
            sum.eddy += slice.share() * terms.eddy;
            sum.excess += slice.share() * terms.excess;
        }
    }
    parts.into_iter().collect()
}

/// For each rotor, the slice that fares worst. Empty where the magnets were not read.
pub(super) fn magnets(machine: &Machine, stack: &Stack<Reading>) -> Vec<Demagnetisation> {
    let check = |slice: &Slice<Reading>| {
        let probes: Option<Vec<_>> = slice.run.readings.iter().map(|reading| reading.magnets.clone()).collect();
        Some(Demagnetisation::of(machine, &slice.run.repeat, &probes?))
    };
    let worse = |(a, b): (Demagnetisation, Demagnetisation)| if a.lowest <= b.lowest { a } else { b };
    let worst = stack.slices.iter().filter_map(check).reduce(|a, b| a.into_iter().zip(b).map(worse).collect());
    worst.unwrap_or_default()
}

impl Sheet<'_> {
    /// The harmonics of the current count too.
    pub(super) fn copper_loss(&self) -> f64 {
        let phase = &currents(self.machine, &self.operation)[0];
        let rms = phase.harmonics.iter().map(|harmonic| harmonic.norm_sqr() / 2.0).sum::<f64>().sqrt();
        resistance(self.machine).loss(self.machine, rms)
    }

    /// The sum of what `pick` takes from each part, if it takes anything.
    pub(super) fn iron_loss(&self, pick: impl Fn(Part, Terms) -> Option<f64>) -> Option<f64> {
        self.load.as_ref()?.iron_losses.iter().filter_map(|&(part, terms)| pick(part, terms)).reduce(|a, b| a + b)
    }

    pub(super) fn iron_loss_in(&self, wanted: Part) -> Option<f64> {
        self.iron_loss(|part, terms| (part == wanted).then(|| terms.total()))
    }

    pub(super) fn power(&self) -> Option<Power> {
        let iron = self.iron_loss(|_, terms| Some(terms.total())).unwrap_or(0.0);
        Some(Power::new(self.torque()? * self.operation.speed, self.copper_loss(), iron))
    }

    pub(super) fn efficiency(&self) -> Option<f64> {
        self.power().filter(|_| self.operation.current > 0.0).map(Power::efficiency)
    }

    /// Of two rotors, the one nearer to its knee.
    pub(super) fn weakest_magnet(&self) -> Option<&Demagnetisation> {
        let margin = |check: &Demagnetisation| check.lowest - check.knee.unwrap_or(0.0);
        self.load.as_ref()?.magnets.iter().min_by(|a, b| margin(a).total_cmp(&margin(b)))
    }
}
