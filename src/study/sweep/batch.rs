//! Some designs of a sweep, with all that another computer needs to solve them.

use super::options::Conditions;
use super::ordered;
use super::plan::Plan;
use super::row::Row;
use crate::context::Context;
use crate::error::{Place, Result};
use crate::machine::{MachineFile, Origin};
use crate::study::sheet::named_keys;
use serde::{Deserialize, Serialize};

/// Designs to be solved elsewhere. Serialised, it holds the machine and its B-H curves, and refers to no file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    origin: Origin,
    conditions: Conditions,
    outputs: Vec<String>,
    /// Each with its keys and their values.
    designs: Vec<(usize, Vec<(String, String)>)>,
    /// Their reasons may lie in files that only this computer has.
    impossible: Vec<Row>,
}

impl Batch {
    pub(super) fn new(plan: &Plan, chosen: &[usize]) -> Self {
        let (mut designs, mut impossible) = (Vec::new(), Vec::new());
        for &design in chosen.iter().filter(|&&design| design < plan.designs.count) {
            let changes = plan.designs.changes(design).map(|(key, value)| (key.into(), value.into()));
            // This also loads the design's materials.
            match plan.machine(design) {
                Ok(_) => designs.push((design, changes.collect())),
                Err(error) => impossible.push(Row::impossible(design, plan.outputs.len(), &error)),
            }
        }
        let outputs = plan.outputs.iter().map(|&key| key.into()).collect();
        Self { origin: plan.file.origin().clone(), conditions: plan.conditions.clone(), outputs, designs, impossible }
    }

    /// The rows, for [`Sweep::accept`](super::Sweep::accept).
    pub fn solve(&self, context: &Context) -> Result<Vec<Row>> {
        let (base, outputs) = (MachineFile::restore(&self.origin)?, named_keys(&self.outputs)?);
        let solve = |index: usize| {
            let (design, changes) = &self.designs[index];
            let mut file = base.clone();
            let changed = changes.iter().try_for_each(|(key, value)| file.set(key, value, &Place::option("vary")));
            Row::solve(*design, changed.and_then(|()| file.machine()), &self.conditions, &outputs, context)
        };
        let mut rows = self.impossible.clone();
        ordered::for_each(0..self.designs.len(), solve, |row| row.map(|row| rows.push(row)))?;
        Ok(rows)
    }
}
