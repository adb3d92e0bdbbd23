//! The native part of the Python package. Options come in as JSON and results go out by their `Serialize`,
//! so a study's new options and keys need no change here.

mod errors;
mod exchanged;
mod machine;
mod outcome;
mod running;
mod studies;
mod sweep;

use pyo3::prelude::*;

/// Runs the command line with these arguments, and returns its exit status.
#[pyfunction]
fn command_line(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| fluxgap::run_command_line_with(arguments))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<machine::Machine>()?;
    module.add_class::<outcome::Outcome>()?;
    module.add_class::<sweep::Sweep>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(studies::defaults, module)?)?;
    module.add_function(wrap_pyfunction!(studies::run, module)?)?;
    module.add_function(wrap_pyfunction!(sweep::solve_batch, module)?)
}
