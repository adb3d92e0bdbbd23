//! Losses and the magnets' margin, gathered from the slices of a run.

use super::reading::Reading;
use super::stack::{Slice, Stack};
use crate::layout::Part;
use crate::machine::Machine;
use crate::solver::Model;
use crate::study::demagnetisation::{Demagnetisation, MagnetSites};
use crate::study::losses::{Conductors, Eddies, IronLoss, Terms};
use std::collections::BTreeMap;

/// Empty where the iron was not read.
pub(super) fn iron(machine: &Machine, stack: &Stack<Reading>, speed: f64) -> Vec<(Part, Terms)> {
    let mut parts = BTreeMap::<Part, Terms>::new();
    for slice in stack.slices.iter().filter(|slice| !slice.run.readings[0].iron.is_empty()) {
        let samples: Vec<_> = slice.run.readings.iter().map(|reading| reading.iron.clone()).collect();
        for (part, terms) in IronLoss::of(machine, &slice.run.repeat, &samples).parts {
            parts.entry(part).or_default().add(slice.share(), terms.at(speed));
        }
    }
    parts.into_iter().collect()
}

/// For each rotor, the slice that fares worst. Empty where the magnets were not read.
pub(super) fn magnets(model: &Model, stack: &Stack<Reading>) -> Vec<Demagnetisation> {
    let check = |slice: &Slice<Reading>| {
        let probes: Option<Vec<_>> = slice.run.readings.iter().map(|reading| reading.magnets.clone()).collect();
        probes.map(|probes| MagnetSites::new(model).check(&slice.run.repeat, &probes))
    };
    Demagnetisation::worst_of_each(stack.slices.iter().filter_map(check))
}

/// Zero where the conductors were not read.
pub(super) fn eddies(model: &Model, stack: &Stack<Reading>) -> Eddies {
    let mut sum = Eddies::default();
    for slice in stack.slices.iter().filter(|slice| !slice.run.readings[0].conductors.is_empty()) {
        let steps: Vec<_> = slice.run.readings.iter().map(|reading| &reading.conductors).collect();
        sum.add(slice.share(), Conductors::new(model, &slice.run.repeat).losses(&steps));
    }
    sum
}
