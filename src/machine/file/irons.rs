//! The material of each body. A B-H file is read once, however many bodies and designs use it.

use super::section::Section;
use super::value::Value;
use crate::error::{Error, Result};
use crate::material::{self, Iron, LossCoefficients, Permeability, Source};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The `file`, `columns`, `h_unit`, `b_unit` and `name` of a material.
type Request = [Option<String>; 5];

pub(super) struct Irons {
    folder: PathBuf,
    /// Each with its warnings.
    loaded: Mutex<HashMap<Request, (Iron, Vec<String>)>>,
}

impl Irons {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), loaded: Mutex::default() }
    }

    /// The iron of a stator's or a rotor's table.
    pub fn read(&self, body: &Section, warnings: &mut Vec<String>) -> Result<Iron> {
        let plain = |name: String, steel| Iron { name, steel, stacking_factor: 1.0, losses: None };
        let iron = match body.value("material") {
            Some(&Value::Number(relative)) => plain(format!("permeability {relative}"), Permeability::Linear(relative)),
            _ => self.load(body, warnings)?,
        };
        let losses =
            if body.has("iron_loss") { Some(losses(&body.table("iron_loss"), iron.losses)?) } else { iron.losses };
        Ok(Iron { stacking_factor: body.number("stacking_factor"), losses, ..iron })
    }

    fn load(&self, body: &Section, warnings: &mut Vec<String>) -> Result<Iron> {
        let table = body.table("material");
        let mut request =
            ["file", "columns", "h_unit", "b_unit", "name"].map(|name| table.text(name).map(String::from));
        let key = if request[0].is_some() { "material.file" } else { "material" };
        let file = body.text(key).unwrap_or_default().replace('\\', "/");
        // In a file, a path is relative to that file. On the command line it is as likely relative to the shell.
        let from_shell = body.is_overridden(key) && !self.folder.join(&file).exists() && Path::new(&file).exists();
        let folder = if from_shell { Path::new("") } else { &self.folder };
        request[0] = Some(folder.join(&file).display().to_string());

        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if !loaded.contains_key(&request) {
            let [_, columns, h_unit, b_unit, name] = request.clone();
            let source = Source { name_or_file: file, columns, h_unit, b_unit, name };
            let found = material::load(&source, folder).map_err(|error| match error {
                Error::Input { place, problem, cure } if place.to_string().is_empty() => {
                    body.refuse(&[key], problem, cure)
                }
                Error::Input { place, problem, cure } => {
                    Error::input(place, format!("{problem} (the material named at {})", body.place(&[key])), cure)
                }
                other => other,
            })?;
            loaded.insert(request.clone(), (found.iron, found.warnings));
        }
        let (iron, doubts) = &loaded[&request];
        warnings.extend(doubts.iter().filter(|doubt| !warnings.contains(doubt)).cloned().collect::<Vec<_>>());
        Ok(iron.clone())
    }
}

/// The user's coefficients, completed from the steel's `own`.
fn losses(table: &Section, own: Option<LossCoefficients>) -> Result<LossCoefficients> {
    let usual = LossCoefficients { hysteresis: 0.0, exponent: 2.0, eddy: 0.0, excess: 0.0, density: 7650.0 };
    if own.is_none()
        && let Some(name) = ["hysteresis", "eddy"].into_iter().find(|name| !table.has(name))
    {
        let problem =
            format!("the key `{}` is missing, and the material has no coefficients of its own", table.key(name));
        return Err(table.refuse(&[name], problem, "give at least `hysteresis` and `eddy`"));
    }
    let base = own.unwrap_or(usual);
    Ok(LossCoefficients {
        hysteresis: table.given("hysteresis").unwrap_or(base.hysteresis),
        exponent: table.given("exponent").unwrap_or(base.exponent),
        eddy: table.given("eddy").unwrap_or(base.eddy),
        excess: table.given("excess").unwrap_or(base.excess),
        density: table.given("density").unwrap_or(base.density),
    })
}
