//! A machine file's tables as TOML again, in plain numbers, for files that take some of them over.

use super::document::Entry;
use super::names::{PARAMETERS, parent};
use super::section::Section;
use super::toml_text::{corner, harmonic};
use super::value::Value;
use super::{MachineFile, formulas};
use crate::error::Result;
use crate::material::Iron;

/// One table, without those within it.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    /// Dotted, and empty for the keys above the first table. A region ends in its number.
    pub path: String,
    /// Each with its value as TOML, but for `material`.
    pub keys: Vec<(String, String)>,
    /// What its `material` stands for.
    pub iron: Option<Iron>,
}

impl MachineFile {
    /// Each table before those within it, and the regions in their order.
    pub(crate) fn written(&self) -> Result<Vec<Written>> {
        let (document, _) = formulas::evaluate(&self.document)?;
        let is_material = |path: &str| path.ends_with(".material");
        let mut tables = Vec::new();
        for (path, entry) in document.entries() {
            if !matches!(entry.value, Value::Table)
                || is_material(path)
                || path == PARAMETERS
                || path.ends_with(".regions")
            {
                continue;
            }
            let own = document.entries().filter(|(key, _)| parent(key) == path && !is_material(key));
            let keys =
                own.filter_map(|(key, entry)| Some((key.rsplit('.').next()?.to_owned(), text(entry)?))).collect();
            let section = Section { document: &document, path: path.into() };
            let iron =
                section.has("material").then(|| self.origin.irons.read(&section, &mut Vec::new())).transpose()?;
            tables.push(Written { path: path.into(), keys, iron });
        }
        let order =
            |path: &str| path.split('.').map(|part| (part.parse::<usize>().ok(), part.to_owned())).collect::<Vec<_>>();
        tables.sort_by_key(|table| order(&table.path));
        Ok(tables)
    }
}

/// `None` for a table.
fn text(entry: &Entry) -> Option<String> {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let list =
        |items: Vec<String>| format!("[\n{}]", items.iter().map(|item| format!("  {item},\n")).collect::<String>());
    let row = |values: Vec<toml::Value>| toml::Value::from(values).to_string();
    Some(match &entry.value {
        Value::Number(number) => number.to_string(),
        Value::Flag(flag) => flag.to_string(),
        Value::Text(text) | Value::Formula(text) => quoted(text),
        Value::Rows(rows) => list(rows.iter().map(|(row, _)| quoted(row)).collect()),
        Value::Harmonics(harmonics) => list(harmonics.iter().map(harmonic).map(row).collect()),
        Value::Outline(corners) => list(corners.iter().map(corner).map(row).collect()),
        Value::Table => return None,
        Value::Numbers(numbers) => format!("{numbers:?}"),
    })
}
