//! A sweep under way, and its table.

use super::batch::Batch;
use super::designs::Shard;
use super::journal::Journal;
use super::options::SweepOptions;
use super::ordered;
use super::plan::Plan;
use super::row::Row;
use super::storage::Storage;
use super::tally::Tally;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::files;
use crate::machine::{Machine, MachineFile, quoted};
use serde::{Serialize, Serializer};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A sweep that is checked and ready, for callers who have its designs solved elsewhere.
///
/// ```
/// use fluxgap::study::{Batch, Sweep, SweepOptions};
/// use fluxgap::{Context, Machine};
///
/// let (machine, context) = (Machine::read("machines/jing-12s8p.toml")?, Context::default());
/// let mut options = SweepOptions::default();
/// options.vary = vec!["length=10..40:4".into()];
/// options.outputs = vec!["emf_phase_peak_v".into()];
/// let mut sweep = Sweep::new(&machine, &options, &context)?;
/// for designs in sweep.missing().chunks(3) {
///     let message = serde_json::to_string(&sweep.batch(designs)).unwrap();
///     let rows = serde_json::from_str::<Batch>(&message).unwrap().solve(&context)?;
///     sweep.accept(rows)?;
/// }
/// assert_eq!(sweep.finish(&context)?.rows, fluxgap::study::sweep(&machine, &options, &context)?.rows);
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub struct Sweep {
    pub(crate) plan: Arc<Plan>,
    pub(crate) shard: Shard,
    storage: Option<Storage>,
    /// Rows that were solved elsewhere, by design.
    accepted: BTreeMap<usize, Row>,
    /// How many of the shard's designs, from its first on, have been handed to the journal.
    stored: usize,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

/// The table of a sweep. Its JSON is a list with one object for each design.
#[non_exhaustive]
pub struct Swept {
    pub(crate) plan: Arc<Plan>,
    /// In the order of the designs.
    pub rows: Vec<Row>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong with the sweep, and the first warnings of its rows.
    pub warnings: Vec<String>,
}

/// Analyses many designs, on all threads. An impossible design is a row with its reason, and no error.
///
/// ```
/// use fluxgap::study::{SweepOptions, sweep};
/// use fluxgap::{Context, Machine};
///
/// let mut options = SweepOptions::default();
/// options.vary = vec!["arc=0.6,0.8,1.2".into()];
/// options.outputs = vec!["torque_mean_nm".into()];
/// options.conditions.duty.operating.current = Some(2.0);
/// let table = sweep(&Machine::read("machines/jing-12s8p.toml")?, &options, &Context::default())?;
/// assert!(table.rows[0].values[0] < table.rows[1].values[0] && table.rows[2].error.is_some());
/// # Ok::<(), fluxgap::Error>(())
/// ```
pub fn sweep(machine: &Machine, options: &SweepOptions, context: &Context) -> Result<Swept> {
    Sweep::new(machine, options, context)?.finish(context)
}

impl Sweep {
    /// Checks the options, and finds the rows that their folder has already.
    pub fn new(machine: &Machine, options: &SweepOptions, context: &Context) -> Result<Self> {
        Self::of_file(MachineFile::restore(&machine.origin)?, options, context)
    }

    /// The file need only become a sound machine with each design's values.
    pub(crate) fn of_file(file: MachineFile, options: &SweepOptions, context: &Context) -> Result<Self> {
        options.designs.iter().for_each(|list| context.note_input(list));
        let plan = Arc::new(Plan::new(file, options)?);
        let operating = &plan.conditions.duty.operating;
        let mut warnings = operating.warnings();
        if let Some(column) = plan.designs.parameters.iter().find(|column| column.values().any(files::is_garbled)) {
            let name = quoted(&column.name);
            warnings.push(format!("{}: the column {name} looks garbled: save the list as UTF-8", column.place));
        }
        let storage =
            options.out.as_deref().map(|folder| Storage::open(&plan, folder, options, context)).transpose()?;
        warnings.extend(storage.iter().flat_map(|storage| storage.journal.warnings.clone()));
        let first = (0..plan.designs.count.min(100)).find_map(|design| plan.machine(design).ok());
        let defaults =
            first.map_or(Ok(Vec::new()), |machine| operating.resolve(&machine).map(|point| point.notes()))?;
        super::fingerprint::build_each_choice_of_materials(&plan);
        let notes = plan.designs.note.iter().cloned().chain(plan.file.notes()).chain(defaults).collect();
        Ok(Self { plan, shard: Shard::of(options), storage, accepted: BTreeMap::new(), stored: 0, notes, warnings })
    }

    pub(crate) fn journal(&self) -> Option<&Journal> {
        self.storage.as_ref().map(|storage| &storage.journal)
    }

    pub(crate) fn designs(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        self.shard.designs(self.plan.designs.count)
    }

    fn has(&self, design: usize) -> bool {
        self.accepted.contains_key(&design) || self.journal().is_some_and(|journal| journal.has(design))
    }

    fn known(&self, design: usize) -> Result<Option<Row>> {
        match self.accepted.get(&design) {
            Some(row) => Ok(Some(row.clone())),
            None => self.journal().map_or(Ok(None), |journal| journal.read(design)),
        }
    }

    /// The designs that have no row yet, counted from 0.
    pub fn missing(&self) -> Vec<usize> {
        self.designs().filter(|&design| !self.has(design)).collect()
    }

    /// Some of the designs, to be sent elsewhere.
    pub fn batch(&self, designs: &[usize]) -> Batch {
        Batch::new(&self.plan, designs)
    }

    /// Takes the rows of a batch. Batches may come in any order, and more than once.
    pub fn accept(&mut self, rows: Vec<Row>) -> Result<()> {
        for row in rows {
            let is_design = row.design < self.plan.designs.count && self.shard.holds(row.design);
            if !is_design || row.values.len() != self.plan.outputs.len() {
                return Err(Error::Failed(format!("the row of design {} is from another sweep", row.design + 1)));
            }
            if !self.has(row.design) {
                self.accepted.insert(row.design, row);
            }
        }
        // The journal keeps the order of the designs, so it takes rows up to the first gap.
        for design in self.designs().skip(self.stored) {
            let Some((journal, row)) = self.journal().zip(self.known(design)?) else { break };
            journal.append(&row)?;
            self.stored += 1;
        }
        Ok(())
    }

    /// Solves what is missing and hands every row to `report`, in order, keeping none. Returns the rows' warnings.
    pub(crate) fn run(&self, context: &Context, mut report: impl FnMut(Row) -> Result<()>) -> Result<Vec<String>> {
        let plan = &*self.plan;
        let row = |design| match self.known(design)? {
            Some(row) => Ok(row),
            None => Row::solve(design, plan.machine(design), &plan.conditions, &plan.outputs, context),
        };
        let mut tally = Tally::default();
        context.expect(self.designs().len());
        ordered::for_each(self.designs(), row, |row: Result<Row>| {
            let row = row?;
            if let Some(journal) = self.journal().filter(|_| tally.done >= self.stored) {
                journal.append(&row)?;
            }
            tally.add(&row);
            context.advance(1);
            report(row)
        })?;
        Ok(tally.warnings())
    }

    /// Solves what is missing, here.
    pub fn finish(self, context: &Context) -> Result<Swept> {
        let mut rows = Vec::new();
        let of_rows = self.run(context, |row| {
            rows.push(row);
            Ok(())
        })?;
        Ok(Swept { plan: self.plan, rows, notes: self.notes, warnings: [self.warnings, of_rows].concat() })
    }
}

impl Swept {
    /// The keys of each row's values.
    pub fn outputs(&self) -> &[&'static str] {
        &self.plan.outputs
    }

    /// The machine of a design, which counts from 0.
    pub fn machine(&self, design: usize) -> Result<Machine> {
        if design >= self.plan.designs.count {
            return Err(Error::Failed(format!("the sweep has {} designs", self.plan.designs.count)));
        }
        self.plan.machine(design)
    }
}

impl Serialize for Swept {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().map(|row| self.plan.json_row(row)))
    }
}

impl std::fmt::Debug for Swept {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Swept").field("outputs", &self.outputs()).field("rows", &self.rows).finish_non_exhaustive()
    }
}
