//! The machine file: from text and overrides to a checked `Machine`.

mod bodies;
mod coils;
mod document;
mod fit;
mod formulas;
mod irons;
mod kept;
mod keys;
mod magnet_material;
mod moved;
mod names;
mod origin;
mod parts;
mod polar;
mod regions;
mod schema;
mod section;
mod slips;
mod syntax;
mod toml_text;
mod value;
mod written;

pub(crate) use keys::MAGNET_SHAPE;
pub(crate) use names::{are_alternatives, unit_of};
pub(crate) use origin::Origin;
pub(crate) use schema::schema;
pub(crate) use section::brief;
pub(crate) use slips::angle_in_radians;
pub(crate) use syntax::quoted;
pub(crate) use value::parse_number;
pub(crate) use written::Written;

use super::Machine;
use crate::error::{Error, Place, Result};
use crate::files::{self, limits};
use crate::material::Permeability;
use document::Document;
use irons::Irons;
use origin::Override;
use section::Section;
use std::path::Path;
use std::sync::Arc;

/// A parsed file, which may still be incomplete or unsound. Its clones share the materials that any of them loads.
#[derive(Clone)]
pub(crate) struct MachineFile {
    document: Document,
    origin: Origin,
}

impl MachineFile {
    pub fn read(path: &Path) -> Result<Self> {
        let text = files::read_text(path, limits::MACHINE_FILE_BYTES)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self::parse(&text, &Place::file(path), &name, path.parent().unwrap_or(Path::new("")))?.read_from(path))
    }

    /// `folder` is where the B-H files that the text names are found.
    pub fn parse(text: &str, place: &Place, default_name: &str, folder: &Path) -> Result<Self> {
        let document = Document::parse(text, place)?;
        let origin = Origin {
            text: text.into(),
            path: None,
            conversion: None,
            place: place.clone(),
            default_name: default_name.into(),
            overrides: Vec::new(),
            irons: Arc::new(Irons::new(folder)),
        };
        Ok(Self { document, origin })
    }

    /// Overrides one key. Messages about it point at `place`.
    pub fn set(&mut self, key: &str, value: &str, place: &Place) -> Result<()> {
        self.document.set(key, value, place)?;
        self.origin.overrides.push(Override { key: key.into(), value: value.into(), place: place.clone() });
        Ok(())
    }

    /// Applies overrides of the form `key=value`, in order.
    pub fn with(mut self, overrides: &[impl AsRef<str>]) -> Result<Self> {
        for text in overrides.iter().map(AsRef::as_ref) {
            let place = Place::named(format!("option `set` {}", syntax::quoted(text).trim_matches('`')));
            let Some((key, value)) = text.split_once('=') else {
                return Err(Error::input(place, "there is no `=`", "write KEY=VALUE, as in stator.slot.depth=14"));
            };
            self.set(key, value, &place)?;
        }
        Ok(self)
    }

    /// The full path of a key that may be given by its end alone.
    pub fn key(&self, name: &str, place: &Place) -> Result<String> {
        self.document.resolve(name, place).map(|(path, _)| path)
    }

    /// What was inferred in reading the B-H files so far.
    pub fn notes(&self) -> Vec<String> {
        self.origin.irons.notes()
    }

    /// Refuses a file that lacks a key which every machine needs.
    pub fn check_complete(&self) -> Result<()> {
        self.document.check_complete()
    }

    /// The values and the B-H curves, as the first release hashed them for a sweep. Stored sweeps rely on this text.
    pub fn contents(&self) -> String {
        let root = Section::root(&self.document);
        let bodies = ["stator", "inner_rotor", "outer_rotor"].map(|name| root.table(name));
        let irons = bodies.iter().filter(|body| body.has("material"));
        let curves = irons.map(|body| match self.origin.irons.read(body, &mut Vec::new()).map(|iron| iron.steel) {
            Ok(Permeability::Curve(curve)) => format!("{:?}", curve.points()),
            _ => String::new(),
        });
        self.document.values() + &curves.collect::<String>()
    }

    pub fn machine(&self) -> Result<Machine> {
        self.document.check_complete()?;
        let (document, unused) = formulas::evaluate(&self.document)?;
        let mut machine = parts::machine(&Section::root(&document), &self.origin)?;
        machine.warnings.extend(unused);
        machine.warnings.extend(self.origin.conversion.iter().flatten().cloned());
        Ok(machine)
    }
}

impl Machine {
    /// What was inferred or passed over in reading its B-H files, one line a file.
    pub fn notes(&self) -> Vec<String> {
        self.origin.irons.notes()
    }

    /// Like [`Machine::read`], from the text of a machine file. B-H files are found from the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        MachineFile::parse(text, &Place::named("machine text"), "Machine", Path::new(""))?.machine()
    }
}
