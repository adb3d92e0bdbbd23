//! Where a machine came from: all that is needed to build it again, with changes or on another computer.

use super::irons::Irons;
use crate::error::Place;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

/// Clones share the materials that any of them loads.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(super) text: Arc<str>,
    /// Where the text was read, if that was a file.
    pub(super) path: Option<PathBuf>,
    /// Where that file was another program's model: the warnings of its conversion into the text.
    pub(super) conversion: Option<Vec<String>>,
    pub(super) place: Place,
    pub(super) default_name: String,
    /// In the order in which they were made.
    pub(super) overrides: Vec<Override>,
    pub(super) irons: Arc<Irons>,
}

impl Origin {
    /// The file's text, with a comment for each override.
    pub fn listing(&self) -> String {
        let overrides =
            self.overrides.iter().map(|Override { key, value, .. }| format!("# Overridden: {key} = {value}\n"));
        overrides.collect::<String>() + &self.text
    }
}

/// Says nothing, since the machine that holds it shows all that was read.
impl std::fmt::Debug for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Origin").finish_non_exhaustive()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Override {
    pub key: String,
    pub value: String,
    pub place: Place,
}
