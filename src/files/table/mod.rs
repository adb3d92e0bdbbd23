//! The one reader of tables: B-H files, design lists and other programs' results, as text or as workbooks.
//!
//! A file becomes sheets of rows of cells. In those, [`TableFile::tables`] finds blocks of numbers, and
//! [`TableFile::list`] a list under a header. Whatever is passed over or inferred comes back as a note.

mod blocks;
mod headings;
mod list;
mod number;
#[cfg(test)]
mod properties;
mod row;
mod script;
mod sheet;
mod split;
mod workbook;

pub(crate) use blocks::Table;
pub(crate) use headings::Vocabulary;
pub(crate) use list::List;
pub(crate) use number::{Doubt, Fault, Marks, is_missing, is_number, narrow};
pub(crate) use row::Row;

use super::limits;
use super::read::{decode, read_bytes};
use crate::error::{Error, Place, Result};
use sheet::Sheet;
use std::path::Path;

pub(crate) struct TableFile {
    pub place: Place,
    content: Content,
}

enum Content {
    Text(String),
    Workbook(Vec<workbook::Worksheet>),
}

impl TableFile {
    /// Reads an input of at most `limit` bytes.
    pub fn read(path: &Path, limit: u64) -> Result<Self> {
        Self::from_bytes(&read_bytes(path, limit)?, Place::file(path))
    }

    /// The contents tell a workbook from text, whatever the file's name.
    pub fn from_bytes(bytes: &[u8], place: Place) -> Result<Self> {
        let content = if workbook::is_workbook(bytes) {
            Content::Workbook(workbook::read(bytes, &place)?)
        } else {
            Content::Text(decode(bytes))
        };
        Ok(Self { place, content })
    }

    /// For the formats that are no tables. A workbook has no text.
    pub fn text(&self) -> &str {
        match &self.content {
            Content::Text(text) => text,
            Content::Workbook(_) => "",
        }
    }

    /// Every table of numbers. A damaged row stays in its table, for whoever reads that table to name.
    pub fn tables(&self, vocabulary: &Vocabulary) -> Result<Vec<Table>> {
        if let Content::Workbook(worksheets) = &self.content {
            let sheets = worksheets.iter().map(Sheet::Workbook);
            return Ok(sheets.flat_map(|sheet| blocks::find(&sheet, vocabulary)).collect());
        }
        let text = self.text();
        if text.len() > limits::TABLE_BYTES || text.lines().count() > limits::TABLE_LINES {
            let (megabytes, lines) = (limits::TABLE_BYTES >> 20, limits::TABLE_LINES);
            let problem = format!("a table may not have more than {megabytes} MB or {lines} lines");
            return Err(Error::input(self.place.clone(), problem, "check that this is the file you meant"));
        }
        let lists = script::named_lists(text, &self.place)?;
        if !lists.is_empty() {
            return Ok(lists);
        }
        let found = blocks::find(&Sheet::of_numbers(text, &self.place), vocabulary);
        Ok(if found.is_empty() { script::assignments(text, &self.place)?.into_iter().collect() } else { found })
    }

    /// The list whose header holds the most names that `is_name` knows. `None` if there is not a word in the file.
    pub fn list(&self, is_name: &dyn Fn(&str) -> bool) -> Result<Option<List<'_>>> {
        let sheets = match &self.content {
            Content::Text(text) => vec![Sheet::of_names(text, &self.place, is_name)],
            Content::Workbook(worksheets) => worksheets.iter().map(Sheet::Workbook).collect(),
        };
        list::find(sheets, is_name, &self.place)
    }
}
