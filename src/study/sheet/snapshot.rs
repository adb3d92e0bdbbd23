//! The field at one position, from each source alone and from both.

use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::machine::Operation;
use crate::solver::Model;

pub(crate) struct Snapshot<'m> {
    /// Named by their sources. The last is the operating point's.
    pub fields: Vec<(&'static str, Solution<'m>)>,
}

impl<'m> Snapshot<'m> {
    /// Each source saturates the iron in its own way, so the first two add up to the third only in linear iron.
    pub fn new(model: &'m Model, operation: &Operation, position: f64) -> Result<Self> {
        let mut drives = vec![("Magnets", super::idle::drive())];
        if operation.current > 0.0 {
            drives.extend([("Currents", operation.drive().without_magnets()), ("Both", operation.drive())]);
        }
        let mut solver = Solver::new(model);
        let fields =
            drives.iter().map(|(name, drive)| Ok((*name, solver.solve(&drive.at(model.machine(), position))?)));
        Ok(Self { fields: fields.collect::<Result<_>>()? })
    }
}
