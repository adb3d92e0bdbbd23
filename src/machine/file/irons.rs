//! The material of each body. A B-H file is read once, however many bodies and designs use it.

use super::section::Section;
use super::value::Value;
use crate::error::{Error, Place, Result};
use crate::files::table::TableFile;
use crate::material::{self, Iron, LossCoefficients, Permeability, Source};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The `file`, `columns`, `h_unit`, `b_unit` and `name` of a material.
type Request = [Option<String>; 5];

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Irons {
    folder: PathBuf,
    /// B-H tables that lie in no file, by the names that stand for them.
    pub tables: BTreeMap<String, String>,
    /// Whether those are all that may be named.
    pub is_closed: bool,
    loaded: Mutex<Vec<Material>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Material {
    request: Request,
    iron: Iron,
    file: Option<PathBuf>,
    /// What was inferred in reading the file.
    note: Option<String>,
    warnings: Vec<String>,
    /// Whether it has been asked for since that was last noted.
    #[serde(skip)]
    is_used: bool,
}

impl Clone for Irons {
    fn clone(&self) -> Self {
        Self {
            folder: self.folder.clone(),
            tables: self.tables.clone(),
            is_closed: self.is_closed,
            loaded: Mutex::new(self.loaded().clone()),
        }
    }
}

impl Irons {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), tables: BTreeMap::new(), is_closed: false, loaded: Mutex::default() }
    }

    fn loaded(&self) -> MutexGuard<'_, Vec<Material>> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The files that have been read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.loaded().iter().filter_map(|material| material.file.clone()).collect()
    }

    /// The file that was read for a material's name, if any.
    pub fn file_named(&self, name: &str) -> Option<PathBuf> {
        let (name, loaded) = (name.replace('\\', "/"), self.loaded());
        let found = |path: PathBuf| loaded.iter().find(|known| known.request[0].as_deref() == path.to_str());
        found(self.folder.join(&name)).or_else(|| found(name.into()))?.file.clone()
    }

    /// The name and the curve of each table that has been asked for since the last call, in a fixed order.
    pub fn take_used(&self) -> String {
        let mut lines = Vec::new();
        for material in self.loaded().iter_mut() {
            let path = Path::new(material.request[0].as_deref().unwrap_or_default());
            let name = path.strip_prefix(&self.folder).unwrap_or(path).to_string_lossy().replace('\\', "/");
            if std::mem::take(&mut material.is_used) && (material.file.is_some() || self.tables.contains_key(&name)) {
                let steel = match &material.iron.steel {
                    Permeability::Curve(curve) => format!("{:?}", curve.points()),
                    Permeability::Linear(relative) => relative.to_string(),
                    Permeability::Ideal => String::new(),
                };
                lines.push(format!("{name} {steel}\n"));
            }
        }
        lines.sort();
        lines.concat()
    }

    /// What was inferred in reading them.
    pub fn notes(&self) -> Vec<String> {
        self.loaded().iter().filter_map(|material| material.note.clone()).collect()
    }

    /// Has a file read again when it is next used, if it is still there: it may have been edited.
    pub fn forget(&self, name: &str) {
        let is_named = |file: &PathBuf| (*file == self.folder.join(name) || file == Path::new(name)) && file.exists();
        self.loaded().retain(|material| !material.file.as_ref().is_some_and(is_named));
    }

    /// The iron of a stator's or a rotor's table.
    pub fn read(&self, body: &Section, warnings: &mut Vec<String>) -> Result<Iron> {
        let plain = |name: String, steel| Iron { name, steel, stacking_factor: 1.0, losses: None };
        let iron = match body.value("material") {
            Some(&Value::Number(relative)) => plain(format!("permeability {relative}"), Permeability::Linear(relative)),
            _ => self.load(body, warnings)?,
        };
        adjusted(body, iron)
    }

    fn load(&self, body: &Section, warnings: &mut Vec<String>) -> Result<Iron> {
        let table = body.table("material");
        let mut request =
            ["file", "columns", "h_unit", "b_unit", "name"].map(|name| table.text(name).map(String::from));
        let key = if request[0].is_some() { "material.file" } else { "material" };
        let file = body.text(key).unwrap_or_default().replace('\\', "/");
        let mut loaded = self.loaded();
        // A machine carries its materials to computers that lack their files.
        let is_loaded = |path: &Path| loaded.iter().any(|known| known.request[0].as_deref() == path.to_str());
        let exists = |path: &Path| is_loaded(path) || path.exists();
        // In a file, a path is relative to that file. On the command line it is as likely relative to the shell.
        let from_shell = body.is_overridden(key) && !exists(&self.folder.join(&file)) && exists(Path::new(&file));
        let folder = if from_shell { Path::new("") } else { &self.folder };
        request[0] = Some(folder.join(&file).display().to_string());

        let index = loaded.iter().position(|known| known.request == request).unwrap_or(loaded.len());
        if index == loaded.len() {
            let [_, columns, h_unit, b_unit, name] = request.clone();
            let source = Source { name_or_file: file, columns, h_unit, b_unit, name };
            let found = match self.tables.get(&source.name_or_file) {
                Some(text) => TableFile::from_bytes(text.as_bytes(), Place::named(&source.name_or_file))
                    .and_then(|table| material::read_bh_file(&table, &source)),
                None if self.is_closed => material::load_without_file(&source),
                None => material::load(&source, folder),
            };
            let found = found.map_err(|error| match error {
                Error::Input { place, problem, cure } if place.to_string().is_empty() => {
                    body.refuse(&[key], problem, cure)
                }
                Error::Input { place, problem, cure } => {
                    Error::input(place, format!("{problem} (the material named at {})", body.place(&[key])), cure)
                }
                other => other,
            })?;
            loaded.push(Material {
                request,
                note: found.inference(),
                iron: found.iron,
                file: found.file,
                warnings: found.warnings,
                is_used: true,
            });
        }
        loaded[index].is_used = true;
        let Material { iron, warnings: doubts, .. } = &loaded[index];
        warnings.extend(doubts.iter().filter(|doubt| !warnings.contains(doubt)).cloned().collect::<Vec<_>>());
        Ok(iron.clone())
    }
}

/// An iron with the stacking factor and the loss coefficients that a table gives.
pub(super) fn adjusted(table: &Section, iron: Iron) -> Result<Iron> {
    let losses =
        if table.has("iron_loss") { Some(losses(&table.table("iron_loss"), iron.losses)?) } else { iron.losses };
    Ok(Iron { stacking_factor: table.given("stacking_factor").unwrap_or(iron.stacking_factor), losses, ..iron })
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
