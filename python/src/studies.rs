//! Every study by its name.

use crate::errors::{self, InputError};
use crate::exchanged::Exchanged;
use crate::machine::Machine;
use crate::outcome::{AnyReport, Outcome, to_python};
use crate::running::watched;
use fluxgap::{Context, Report, Result, exchange, study};
use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

fn find(name: &str) -> PyResult<Box<dyn Study>> {
    Ok(match name {
        "analyse" => of_machine(study::analyse),
        "map" => of_machine(study::map),
        "check" => of_machine(study::check),
        "winding" => Box::new(Function::Either(study::winding)),
        "solve" => of_machine(study::solve),
        "rotate" => of_machine(study::rotate),
        "field" => of_machine(study::field),
        "draw" => of_machine(fluxgap::draw),
        "sensitivity" => of_machine(study::sensitivity),
        "sweep" => of_machine(study::sweep),
        "compare" => of_machine(exchange::compare),
        "export_femm" => of_machine(|machine, options, context| {
            let export = exchange::export_femm(machine, options, context)?;
            Ok(Exchanged::new(&export, export.text()).with("model", &export.model))
        }),
        "export_dxf" => of_machine(|machine, options, context| {
            let export = exchange::export_dxf(machine, options, context)?;
            Ok(Exchanged::new(&export, export.text()).with("dxf", &export.dxf))
        }),
        "export_regions" => of_machine(|machine, options, context| {
            let export = exchange::export_regions(machine, options, context)?;
            Ok(Exchanged::new(&export, export.text()).with("toml", &export.toml))
        }),
        "import_dxf" => alone(|options, context| {
            let import = exchange::import_dxf(options, context)?;
            Ok(Exchanged::new(&import, import.text()).with("machine", json!(import.machine).to_string()))
        }),
        "import_femm" => alone(|options, context| {
            let import = exchange::import_femm(options, context)?;
            Ok(Exchanged::new(&import, import.text()).with("machine", json!(import.machine).to_string()))
        }),
        "material" => alone(study::material),
        "steels" => alone(|_: &serde_json::Map<String, Value>, _| Ok(study::steels())),
        _ => return Err(InputError::new_err(format!("there is no study `{name}`"))),
    })
}

/// A study that only waits for its context.
type Job<'a> = Box<dyn FnOnce(&Context) -> Result<Box<dyn AnyReport>> + Send + 'a>;

trait Study {
    fn defaults(&self) -> Value;
    fn job<'a>(&self, machine: Option<&'a fluxgap::Machine>, options: &str) -> PyResult<Job<'a>>;
}

enum Function<O, R> {
    OfMachine(fn(&fluxgap::Machine, &O, &Context) -> Result<R>),
    Alone(fn(&O, &Context) -> Result<R>),
    Either(fn(Option<&fluxgap::Machine>, &O, &Context) -> Result<R>),
}

trait Options: Default + Serialize + DeserializeOwned + Send + 'static {}

impl<O: Default + Serialize + DeserializeOwned + Send + 'static> Options for O {}

fn of_machine<O: Options, R: Report + Send + Sync + 'static>(
    function: fn(&fluxgap::Machine, &O, &Context) -> Result<R>,
) -> Box<dyn Study> {
    Box::new(Function::OfMachine(function))
}

fn alone<O: Options, R: Report + Send + Sync + 'static>(function: fn(&O, &Context) -> Result<R>) -> Box<dyn Study> {
    Box::new(Function::Alone(function))
}

impl<O: Options, R: Report + Send + Sync + 'static> Study for Function<O, R> {
    fn defaults(&self) -> Value {
        json!(O::default())
    }

    fn job<'a>(&self, machine: Option<&'a fluxgap::Machine>, options: &str) -> PyResult<Job<'a>> {
        let options: O = errors::options(options)?;
        let erase = |report: R| Box::new(report) as Box<dyn AnyReport>;
        match (self, machine) {
            (&Self::OfMachine(run), Some(machine)) => {
                Ok(Box::new(move |context| run(machine, &options, context).map(erase)))
            }
            (&Self::Alone(run), _) => Ok(Box::new(move |context| run(&options, context).map(erase))),
            (&Self::Either(run), _) => Ok(Box::new(move |context| run(machine, &options, context).map(erase))),
            (Self::OfMachine(_), None) => Err(InputError::new_err("this study needs a machine")),
        }
    }
}

/// Each of a study's options with its default.
#[pyfunction]
pub fn defaults<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    let defaults = if name == "template" { json!(study::TemplateOptions::default()) } else { find(name)?.defaults() };
    to_python(py, &defaults)
}

#[pyfunction]
pub fn run(
    py: Python<'_>,
    name: &str,
    machine: Option<PyRef<'_, Machine>>,
    options: &str,
    threads: usize,
    tick: Option<Py<PyAny>>,
) -> PyResult<Outcome> {
    let job = find(name)?.job(machine.as_ref().map(|machine| &machine.0), options)?;
    let context = Context::default();
    let report = watched(py, threads, &context, tick.as_ref(), || job(&context))?;
    Ok(Outcome { report, context })
}
