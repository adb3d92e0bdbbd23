//! A machine.

use crate::errors::{self, raise};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "fluxgap._native")]
pub struct Machine(pub fluxgap::Machine);

#[pymethods]
impl Machine {
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, overrides: Vec<String>) -> PyResult<Self> {
        let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
        py.detach(|| fluxgap::Machine::read_with(path, &overrides)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        fluxgap::Machine::parse(text).map(Self).map_err(raise)
    }

    /// The text of a template, for options in JSON.
    #[staticmethod]
    fn template(options: &str) -> PyResult<String> {
        fluxgap::study::template(&errors::options(options)?).map_err(raise)
    }

    #[staticmethod]
    fn unpack(json: &str) -> PyResult<Self> {
        errors::unpack("a stored machine", json).map(Self)
    }

    fn pack(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(|reason| raise(fluxgap::Error::Failed(reason.to_string())))
    }

    fn replace(&self, changes: Vec<(String, String)>) -> PyResult<Self> {
        self.0.replace(changes).map(Self).map_err(raise)
    }

    fn text(&self) -> PyResult<String> {
        self.0.to_toml().map_err(raise)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn slots(&self) -> usize {
        self.0.slots()
    }

    fn poles(&self) -> usize {
        self.0.poles()
    }

    fn phases(&self) -> usize {
        self.0.phases()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }
}
