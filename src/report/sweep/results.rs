//! The files that a finished sweep adds to its rows.

use super::listing::{Listing, Style};
use super::plots;
use crate::context::Context;
use crate::error::Result;
use crate::files::{self, Folder, unwritable};
use crate::report::Report;
use crate::study::{Sweep, Swept};
use std::path::Path;

const JSON: &str = "sweep.json";

impl Swept {
    fn listed(&self, style: Style) -> String {
        let mut listing = Listing::new(&self.plan, style);
        let rows: String = self.rows.iter().map(|row| listing.row(row)).collect();
        listing.head() + &rows + listing.foot()
    }
}

impl Report for Swept {
    const STUDY: &'static str = "sweep";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        self.listed(Style::Table)
    }

    fn csv(&self) -> String {
        self.listed(Style::Csv)
    }

    /// The JSON and the plots. `sweep.csv` is written by the run itself, which may resume from it.
    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files = plots::draw(&self.plan, self.rows.iter().cloned().map(Ok))?;
        files.push((JSON.into(), self.listed(Style::Json).into_bytes()));
        Ok(files)
    }
}

impl Sweep {
    /// What [`Swept`] saves, but from the stored rows, of which few are in memory at a time.
    pub(crate) fn save_stored(&self, folder: &Path, context: &Context) -> Result<()> {
        let Some(journal) = self.journal() else { return Ok(()) };
        let plots = plots::draw(&self.plan, journal.rows()?)?;
        Folder { path: folder, study: Swept::STUDY }.replace(&plots, |path| context.protect(path))?;
        let (path, mut listing) = (folder.join(JSON), Listing::new(&self.plan, Style::Json));
        files::write_in_parts(&path, |out| {
            let mut put = |text: &str| out.write_all(text.as_bytes()).map_err(unwritable(&path));
            put(&listing.head())?;
            journal.rows()?.try_for_each(|row| put(&listing.row(&row?)))?;
            put(listing.foot())
        })
    }
}
