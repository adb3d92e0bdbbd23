//! A sweep whose designs may be solved elsewhere. Batches and their rows travel as JSON.

use crate::errors::{self, InputError, raise};
use crate::machine::Machine;
use crate::outcome::Outcome;
use crate::running::watched;
use fluxgap::study::{self, Batch, Row, SweepOptions};
use fluxgap::{Context, Error};
use pyo3::prelude::*;
use serde::Serialize;

#[pyclass(module = "fluxgap._native")]
pub struct Sweep {
    /// `None` once it is finished or closed.
    sweep: Option<study::Sweep>,
    context: Context,
}

fn ended() -> PyErr {
    InputError::new_err("the sweep has ended")
}

fn pack(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|reason| raise(Error::Failed(reason.to_string())))
}

#[pymethods]
impl Sweep {
    #[new]
    fn new(py: Python<'_>, machine: &Machine, options: &str) -> PyResult<Self> {
        let (options, context): (SweepOptions, _) = (errors::options(options)?, Context::default());
        let sweep = py.detach(|| study::Sweep::new(&machine.0, &options, &context)).map_err(raise)?;
        Ok(Self { sweep: Some(sweep), context })
    }

    fn missing(&self) -> PyResult<Vec<usize>> {
        Ok(self.sweep.as_ref().ok_or_else(ended)?.missing())
    }

    fn batch(&self, designs: Vec<usize>) -> PyResult<String> {
        pack(&self.sweep.as_ref().ok_or_else(ended)?.batch(&designs))
    }

    fn accept(&mut self, rows: &str) -> PyResult<()> {
        let rows: Vec<Row> = errors::unpack("a worker's rows", rows)?;
        self.sweep.as_mut().ok_or_else(ended)?.accept(rows).map_err(raise)
    }

    /// Solves what is missing, and gives the table with the keys of its outputs.
    fn finish(&mut self, py: Python<'_>, threads: usize, tick: Option<Py<PyAny>>) -> PyResult<(Outcome, Vec<&str>)> {
        let (sweep, context) = (self.sweep.take().ok_or_else(ended)?, self.context.clone());
        let table = watched(py, threads, &context, tick.as_ref(), || sweep.finish(&context))?;
        let outputs = table.outputs().to_vec();
        Ok((Outcome { report: Box::new(table), context }, outputs))
    }

    /// Lets go of the sweep's folder.
    fn close(&mut self) {
        self.sweep = None;
    }
}

/// On one thread, since a cluster runs a task on each of its threads.
#[pyfunction]
pub fn solve_batch(py: Python<'_>, batch: &str) -> PyResult<String> {
    let (batch, context): (Batch, _) = (errors::unpack("a batch of designs", batch)?, Context::default());
    pack(&watched(py, 1, &context, None, || batch.solve(&context))?)
}
