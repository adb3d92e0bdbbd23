//! A material as it is asked for, and as it is found.

use super::{Iron, Permeability};
use std::path::PathBuf;

/// A material as the user names it, with whatever they say about how to read its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
    /// `ideal`, a relative permeability, a built-in steel or a path.
    pub name_or_file: String,
    /// What each column holds, such as `b,h`.
    pub columns: Option<String>,
    pub h_unit: Option<String>,
    pub b_unit: Option<String>,
    /// One of the materials in a FEMM file.
    pub name: Option<String>,
}

/// A material, with a stacking factor of 1.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub iron: Iron,
    /// The file that was read, if any.
    pub file: Option<PathBuf>,
    /// How the file was read, or where a built-in steel comes from.
    pub notes: Vec<String>,
    /// Whether the notes hold anything that neither the file nor the user said.
    pub is_inferred: bool,
    /// Likely slips, which did not stop the file from being read.
    pub warnings: Vec<String>,
}

impl Loaded {
    /// How its file was read, in one line, where that took any inference.
    pub fn inference(&self) -> Option<String> {
        self.is_inferred.then(|| format!("{}: {}", self.iron.name, self.notes.join("; ")))
    }

    pub(super) fn new(name: &str, steel: Permeability) -> Self {
        let iron = Iron { name: name.into(), steel, stacking_factor: 1.0, losses: None };
        Self { iron, file: None, notes: Vec::new(), is_inferred: false, warnings: Vec::new() }
    }
}
