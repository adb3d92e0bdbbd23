//! The data sheet as text, and as a folder of tables, plots and one web page.

mod faults;
mod fields;
mod page;
mod plate;
mod summary;
mod waveforms;

use super::study::{Report, json};
use super::table::Table;
use crate::error::Result;
use crate::files::{Cell, printable};
use crate::study::DataSheet;

impl Report for DataSheet {
    const STUDY: &'static str = "analyse";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let mut text = format!("{}\n", printable(&self.name));
        let notes = if self.options.outputs.is_empty() {
            text += &summary::summary(self, &self.figures).text();
            self.sheet.assumptions()
        } else {
            text += &summary::listed(&self.figures).text();
            self.sheet.operation.notes()
        };
        text.extend(notes.iter().map(|note| format!("{note}\n")));
        text.extend(self.verification_text().map(|table| format!("\n{table}")));
        text
    }

    fn csv(&self) -> String {
        let mut table = Table::default();
        table.column("name", [Cell::from(self.name.as_str())]);
        for (key, value) in self.figures.iter() {
            table.column(key, [value]);
        }
        table.csv()
    }

    /// The plots and `report.html` are there only with [`AnalyseOptions::plots`](crate::study::AnalyseOptions::plots).
    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files =
            vec![("sheet.json".into(), json(self).into_bytes()), ("sheet.csv".into(), self.csv().into_bytes())];
        if let Some(plotted) = &self.plotted {
            files.extend(page::files(self, plotted)?);
        }
        Ok(files)
    }
}

impl DataSheet {
    pub(crate) fn verification_text(&self) -> Option<String> {
        let checked = self.verification.as_ref()?;
        Some(format!(
            "Estimated errors, against accuracy {}\n{}",
            checked.reference,
            summary::verification(checked).text()
        ))
    }
}
