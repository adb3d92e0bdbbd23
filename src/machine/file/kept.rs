//! A machine keeps its file, so that it can be changed, stored and sent elsewhere.

use super::document::Document;
use super::origin::Origin;
use super::{MachineFile, quoted};
use crate::context::Context;
use crate::error::{Place, Result};
use crate::machine::Machine;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::path::Path;
use std::sync::Arc;

impl MachineFile {
    /// The file as it was read and overridden. What it loads from here on is its own.
    pub(crate) fn restore(origin: &Origin) -> Result<Self> {
        let mut document = Document::parse(&origin.text, &origin.place)?;
        for change in &origin.overrides {
            document.set(&change.key, &change.value, &change.place)?;
        }
        Ok(Self { document, origin: Origin { irons: Arc::new((*origin.irons).clone()), ..origin.clone() } })
    }

    /// Lets `name` stand for the text of a B-H table, where a file's name could stand.
    pub(crate) fn with_table(mut self, name: &str, text: &str) -> Self {
        Arc::make_mut(&mut self.origin.irons).tables.insert(name.into(), text.into());
        self
    }

    /// Says that the text stands for another program's model, and what had to give way.
    pub(crate) fn converted_from(mut self, model: &Path, warnings: Vec<String>) -> Self {
        (self.origin.path, self.origin.conversion) = (Some(model.into()), Some(warnings));
        self
    }

    /// For text that came within another file, and so must not lead to the user's own.
    pub(crate) fn without_other_files(mut self) -> Self {
        Arc::make_mut(&mut self.origin.irons).is_closed = true;
        self
    }

    /// Notes the file that the text was read or made from, so that no output replaces it.
    pub(crate) fn read_from(mut self, path: &std::path::Path) -> Self {
        self.origin.path = Some(path.into());
        self
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(crate) fn note_inputs(&self, context: &Context) {
        self.origin.note_inputs(context);
    }

    /// Every key and value. Comments and the order of the lines make no difference.
    pub(crate) fn values(&self) -> String {
        self.document.values()
    }

    /// Text that changes with any B-H table that this file or its clones use during `work`.
    pub(crate) fn files_used_by(&self, work: impl FnOnce()) -> String {
        self.origin.irons.take_used();
        work();
        self.origin.irons.take_used()
    }
}

impl Origin {
    /// The other program's model that the machine was read from.
    pub(crate) fn model(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| self.conversion.is_some())
    }

    /// Keeps the machine file and its B-H files from being overwritten.
    pub(crate) fn note_inputs(&self, context: &Context) {
        for path in self.path.iter().chain(&self.irons.files()) {
            context.note_input(path);
        }
    }
}

impl Machine {
    /// The same machine with other values for some keys, written as in its file. The value `none` removes a key.
    ///
    /// ```
    /// let machine = fluxgap::Machine::read("machines/servo-12s10p.toml")?;
    /// assert_eq!(machine.replace([("length", 80.0), ("magnets.arc", 0.8)])?.length(), 0.08);
    /// assert!(machine.replace([("thickness", "30")]).is_err());
    /// # Ok::<(), fluxgap::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), where a key is unknown or the parts no longer fit.
    pub fn replace(&self, changes: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>) -> Result<Self> {
        let mut file = MachineFile::restore(&self.origin)?;
        for (key, value) in changes {
            let (key, value) = (key.as_ref(), value.to_string());
            file.origin.irons.forget(value.trim_matches('"'));
            file.set(
                key,
                &value,
                &Place::named(format!("option `set` {}", quoted(&format!("{key}={value}")).trim_matches('`'))),
            )?;
        }
        file.machine()
    }

    pub(crate) fn note_inputs(&self, context: &Context) {
        self.origin.note_inputs(context);
    }
}

/// A machine is stored as its file's text, its changes and its B-H curves, so it needs no file to be read again.
impl Serialize for Machine {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.origin.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Machine {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let file = MachineFile::restore(&Origin::deserialize(deserializer)?);
        file.and_then(|file| file.machine()).map_err(serde::de::Error::custom)
    }
}
