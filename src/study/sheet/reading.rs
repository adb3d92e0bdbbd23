//! What is read at the solved positions only, because symmetry would add nothing to it.

use super::need::Need;
use super::sections::Sections;
use crate::error::Result;
use crate::field::{FieldValue, IronSample, Solution};
use crate::solver::Model;
use crate::study::demagnetisation::{MagnetSites, Probe};
use crate::study::losses::{Conductors, has_coefficients};
use crate::study::repeat::Repeat;

#[derive(Default)]
pub(super) struct Reading {
    /// By [`Part::index`](crate::layout::Part::index).
    pub flux_densities: Vec<f64>,
    pub iron: Vec<IronSample>,
    pub conductors: Vec<FieldValue>,
    pub magnets: Option<Probe>,
}

pub(super) fn reader<'m>(
    model: &'m Model,
    repeat: &Repeat,
    needs: &[Need],
) -> impl Fn(&Solution) -> Result<Reading> + Sync + use<'m> {
    let machine = model.machine();
    let sections = needs.contains(&Need::Sections).then(|| Sections::new(model));
    let iron = needs.contains(&Need::Losses) && has_coefficients(machine);
    let conductors = if needs.contains(&Need::Losses) { Conductors::new(model, repeat) } else { Conductors::default() };
    let magnets = needs.contains(&Need::Magnets).then(|| MagnetSites::new(model));
    move |solution| {
        let mut reading =
            Reading { iron: if iron { solution.iron_samples() } else { Vec::new() }, ..Reading::default() };
        if magnets.is_some() || sections.is_some() || !conductors.is_empty() {
            let (field, position) = (solution.field()?, solution.excitation().position);
            reading.flux_densities =
                sections.as_ref().map_or(Vec::new(), |sections| sections.highest(&field, position));
            reading.conductors = conductors.read(&field, position);
            reading.magnets = magnets.as_ref().map(|sites| sites.probe(&field, position));
        }
        Ok(reading)
    }
}
