//! Tables in JSON, such as Pyleecan's material files.

use super::labels::Label;
use crate::error::{Error, Place, Result};
use crate::files::table::{self, Row, Table};
use serde_json::Value;

/// The tables of a JSON text, or `None` if the text is not meant as JSON.
pub(super) fn tables(text: &str, file: &Place) -> Result<Option<Vec<Table>>> {
    // Comments and code fences come along when JSON is pasted. Blank lines keep the others' numbers.
    let is_extra = |line: &str| ["//", "```"].iter().any(|mark| line.trim_start().starts_with(mark));
    let text = &text.lines().map(|line| if is_extra(line) { "" } else { line }).collect::<Vec<_>>().join("\n");
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(2).collect();
    if !["{\"", "[[", "[{"].contains(&start.as_str()) {
        return Ok(None);
    }
    let value = serde_json::from_str(text).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        Error::input(file.clone().at_line(error.line(), line), format!("broken JSON: {error}"), "mend the file")
    })?;
    let mut found = Vec::new();
    search(&value, "", file, &mut found);
    Ok(Some(found))
}

fn is_number(value: &Value) -> bool {
    value.is_number() || value.as_str().is_some_and(table::is_number)
}

/// Finds lists of pairs, lists of records, and records of lists.
fn search(value: &Value, path: &str, file: &Place, found: &mut Vec<Table>) {
    let mut add = |headings: Vec<&str>, rows: Vec<Vec<Option<&Value>>>| {
        let text = |cell: Option<&Value>| cell.map_or_else(String::new, |cell| cell.to_string().replace('"', ""));
        let row = |(cells, number): (Vec<_>, usize)| {
            Row::new(cells.into_iter().map(text).collect(), Place::named(format!("{file}, row {number} of the table")))
        };
        let origin = format!("{} rows of JSON, at `{}`", rows.len(), if path.is_empty() { "." } else { path });
        let headings = headings.into_iter().map(String::from).collect();
        let mut table = Table::new(origin, headings, rows.into_iter().zip(1..).map(row).collect());
        table.title.push(Row { text: path.into(), ..Row::default() });
        found.push(table);
    };
    let is_heading = |key: &&String| Label::parse(key).quantity.is_some();
    let is_numbers = |list: &Vec<Value>| list.iter().take(2).any(is_number);
    match value {
        Value::Array(rows)
            if rows.first().and_then(Value::as_array).is_some_and(|row| row.len() == 2 && is_numbers(row)) =>
        {
            let headings = if path.ends_with("BH_curve.value") { vec!["H (A/m)", "B (T)"] } else { Vec::new() };
            add(headings, rows.iter().map(|row| vec![row.get(0), row.get(1)]).collect());
        }
        Value::Array(items) => {
            let first = items.first().and_then(Value::as_object).into_iter().flatten();
            let keys = first.filter(|(key, value)| is_heading(key) && is_number(value)).map(|(key, _)| key.as_str());
            let keys: Vec<_> = keys.take(8).collect();
            if keys.len() >= 2 {
                return add(
                    keys.clone(),
                    items.iter().map(|item| keys.iter().map(|key| item.get(key)).collect()).collect(),
                );
            }
            items
                .iter()
                .enumerate()
                .for_each(|(index, item)| search(item, &format!("{path:.200}[{index}]"), file, found));
        }
        Value::Object(record) => {
            let lists = record.iter().filter_map(|(key, value)| Some((key, value.as_array()?)));
            let lists: Vec<_> = lists.filter(|(key, list)| is_heading(key) && is_numbers(list)).take(8).collect();
            if lists.len() >= 2 {
                let rows = 0..lists.iter().map(|(_, list)| list.len()).max().unwrap_or(0);
                let rows = rows.map(|row| lists.iter().map(|(_, list)| list.get(row)).collect()).collect();
                add(lists.iter().map(|(key, _)| key.as_str()).collect(), rows);
            }
            record.iter().for_each(|(key, item)| search(item, &format!("{path:.200}.{key:.60}"), file, found));
        }
        _ => {}
    }
}
