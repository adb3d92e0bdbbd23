//! What every study's result can be turned into.

use crate::context::Context;
use crate::error::Result;
use crate::files::Folder;
use serde::Serialize;
use std::path::Path;

/// A study's result as text, CSV and files. Its JSON is its `Serialize`.
pub trait Report: Serialize {
    /// The study, as its command is named.
    const STUDY: &'static str;

    /// What may be wrong with the input or the result.
    fn warnings(&self) -> &[String];

    /// What was assumed. The text and the JSON include it; the CSV has no room for it.
    fn notes(&self) -> &[String] {
        &[]
    }

    /// What the command prints.
    fn text(&self) -> String;

    /// The main table.
    fn csv(&self) -> String;

    /// The name and the contents of each file that [`Report::save`] writes.
    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let study = Self::STUDY;
        Ok(vec![(format!("{study}.json"), json(self).into_bytes()), (format!("{study}.csv"), self.csv().into_bytes())])
    }

    /// Writes the files into a folder, and removes those that an earlier run of the study left there.
    ///
    /// # Errors
    /// If a file cannot be written, or is one that a study in this `context` has read.
    fn save(&self, folder: &Path, context: &Context) -> Result<()> {
        Folder { path: folder, study: Self::STUDY }.replace(&self.files()?, |path| context.protect(path))
    }
}

/// A result as the text of a JSON file.
pub(crate) fn json(result: &(impl Serialize + ?Sized)) -> String {
    serde_json::to_string_pretty(result).expect("the keys of a result are text") + "\n"
}
