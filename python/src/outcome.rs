//! The result of any study.

use fluxgap::{Context, Report, Result};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// [`Report`] without its type.
pub trait AnyReport: Send + Sync {
    fn json(&self) -> Value;
    fn warnings(&self) -> &[String];
    fn notes(&self) -> &[String];
    fn text(&self) -> String;
    fn csv(&self) -> String;
    fn files(&self) -> Result<Vec<(String, Vec<u8>)>>;
    fn save(&self, folder: &Path, context: &Context) -> Result<()>;
}

impl<R: Report + Send + Sync> AnyReport for R {
    fn json(&self) -> Value {
        serde_json::to_value(self).expect("the keys of a result are text")
    }

    fn warnings(&self) -> &[String] {
        Report::warnings(self)
    }

    fn notes(&self) -> &[String] {
        Report::notes(self)
    }

    fn text(&self) -> String {
        Report::text(self)
    }

    fn csv(&self) -> String {
        Report::csv(self)
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        Report::files(self)
    }

    fn save(&self, folder: &Path, context: &Context) -> Result<()> {
        Report::save(self, folder, context)
    }
}

#[pyclass(frozen, module = "fluxgap._native")]
pub struct Outcome {
    pub report: Box<dyn AnyReport>,
    /// The study's, which knows the files that it read.
    pub context: Context,
}

#[pymethods]
impl Outcome {
    fn data<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.report.json())
    }

    fn warnings(&self) -> Vec<String> {
        self.report.warnings().to_vec()
    }

    fn notes(&self) -> Vec<String> {
        self.report.notes().to_vec()
    }

    fn text(&self) -> String {
        self.report.text()
    }

    fn csv(&self) -> String {
        self.report.csv()
    }

    fn files<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Bound<'py, PyBytes>)>> {
        let files = crate::running::on_threads(py, || self.report.files())?;
        Ok(files.into_iter().map(|(name, contents)| (name, PyBytes::new(py, &contents))).collect())
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        crate::running::on_threads(py, || self.report.save(&folder, &self.context))
    }
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => whole.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Value::String(text) => text.into_bound_py_any(py),
        Value::Array(items) => {
            let items = items.iter().map(|item| to_python(py, item)).collect::<PyResult<Vec<_>>>()?;
            Ok(PyList::new(py, items)?.into_any())
        }
        Value::Object(entries) => {
            let dict = PyDict::new(py);
            for (key, value) in entries {
                dict.set_item(key, to_python(py, value)?)?;
            }
            Ok(dict.into_any())
        }
    }
}
