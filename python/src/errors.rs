//! The library's errors as Python's exceptions.

use fluxgap::Error;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

pyo3::import_exception!(fluxgap._errors, InputError);
pyo3::import_exception!(fluxgap._errors, SolveError);

pub fn raise(error: Error) -> PyErr {
    // `Machine.replace` is Python's way to set a key, and has no such option.
    let message = error.to_string().replace("option `set` ", "");
    match error {
        Error::Input { .. } => InputError::new_err(message),
        Error::Output { .. } => PyOSError::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(message),
        _ => SolveError::new_err(message),
    }
}

/// Reads what this module has written before, in this process or another.
pub fn unpack<T: DeserializeOwned>(what: &str, json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|reason| {
        InputError::new_err(format!(
            "cannot read {what}: {reason}\n  help: use the fluxgap that wrote it, or a later one"
        ))
    })
}

/// Reads a study's options from a JSON object.
pub fn options<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    let given: Map<String, Value> = unpack("the options", json)?;
    T::deserialize(&given).map_err(|reason| {
        // The reason names no option, so each is tried alone.
        let is_wrong = |(name, value): &(&String, &Value)| {
            T::deserialize(&Map::from_iter([((*name).clone(), (*value).clone())])).is_err()
        };
        let place = given.iter().find(is_wrong).map_or(String::new(), |(name, _)| format!("option `{name}`: "));
        InputError::new_err(format!("{place}{reason}"))
    })
}
