//! A list of designs, as text or in a workbook: one key a column, one design a row.

use super::Parameter;
use crate::error::{Error, Place, Result};
use crate::files::limits;
use crate::files::table::{Fault, List, Marks, Row, TableFile, is_missing, is_number};
use crate::machine::{MachineFile, parse_number, quoted, unit_of};
use std::path::Path;

/// Columns that are carried along and not applied.
const LABELS: [&str; 6] = ["id", "design", "label", "note", "notes", "comment"];

/// The list's columns, and a note on whatever was inferred or passed over.
pub(super) fn read(path: &Path, file: &MachineFile) -> Result<(Vec<Parameter>, Option<String>)> {
    let table = TableFile::read(path, limits::DESIGN_LIST_BYTES)?;
    let Some(list) = table.list(&|name| file.key(split_unit(name).0, &Place::default()).is_ok())? else {
        let cure = "name a key of the machine file at the top of each column, and give one design a row";
        return Err(Error::input(Place::file(path), "the list is empty", cure));
    };
    let header = &list.header;
    let column = |name: &String| (!name.is_empty()).then(|| column(name, file, header.place.clone())).transpose();
    let mut columns: Vec<Option<Parameter>> = header.cells.iter().map(column).collect::<Result<_>>()?;
    if columns.iter().flatten().all(|column| column.key.is_none()) {
        return Err(header.refuse("no column is a key", "name a key such as stator.slot.depth"));
    }
    let starts_with_label = columns[0].as_ref().is_some_and(|column| column.key.is_none());
    // `# 1` is a fair label, so in a column of labels only a line that is no row is a comment.
    let is_comment = |row: &Row| {
        let is_row = row.cells.len() == header.cells.len() || row.cells[1..].iter().any(|cell| is_number(cell));
        List::looks_like_comment(row) && !(starts_with_label && is_row)
    };

    let mut marks = list.marks();
    for row in list.rows().filter(|row| !is_comment(row)) {
        let cells = row.cells.iter().zip(&columns).filter(|(_, column)| column.as_ref().is_some_and(is_numeric));
        cells.for_each(|(cell, _)| marks.see(cell));
    }
    let (mut count, mut lines) = (0, Lines::default());
    for row in list.rows() {
        if is_comment(&row) {
            lines.comments.push(row.line);
        } else if row.cells == header.cells {
            lines.headers.push(row.line);
        } else if count == 0 && holds_units(&row, &columns) {
            let keys = row
                .cells
                .iter()
                .zip(&columns)
                .filter_map(|(cell, column)| Some((cell, column.as_ref()?.key.as_deref()?)));
            for (cell, key) in keys.filter(|(cell, _)| !cell.is_empty()) {
                check_unit(key, cell.trim_matches(['(', ')', '[', ']']), &row.place)?;
            }
            lines.units.push(row.line);
        } else if count == limits::DESIGNS {
            return Err(row.refuse(format!("the list has more than the limit of {count} designs"), "split it"));
        } else {
            add(&row, &mut columns, &marks, file)?;
            lines.hashed.extend(List::looks_like_comment(&row).then_some(row.line));
            lines.run_on.extend(row.text.contains('\n').then_some(row.line));
            lines.is_numbered |= columns[0].is_none() && !row.cell(0).is_empty();
            count += 1;
        }
    }
    if count == 0 {
        return Err(header.refuse("the list has no designs", "give one design a row, below the header"));
    }
    let notes = [list.notes.clone(), marks.notes(), lines.notes()].concat();
    let note = (!notes.is_empty()).then(|| format!("{}: {}", table.place, notes.join("; ")));
    Ok((columns.into_iter().flatten().collect(), note))
}

/// The lines that are not plain designs.
#[derive(Default)]
struct Lines {
    comments: Vec<usize>,
    headers: Vec<usize>,
    units: Vec<usize>,
    hashed: Vec<usize>,
    run_on: Vec<usize>,
    is_numbered: bool,
}

impl Lines {
    fn notes(&self) -> Vec<String> {
        let kinds = [
            ("left out as comments", &self.comments),
            ("the header is repeated", &self.headers),
            ("read as units", &self.units),
            ("read as designs whose label starts with #", &self.hashed),
            ("a quoted cell runs on over the next lines", &self.run_on),
        ];
        let kinds = kinds.into_iter().filter(|(_, lines)| !lines.is_empty());
        let mut notes: Vec<String> = kinds.map(|(what, lines)| format!("{what}: {}", Row::listed(lines))).collect();
        notes.extend(self.is_numbered.then(|| "the first column has no name, and is left out".into()));
        notes
    }
}

/// Whether every cell under a key with a unit is a word.
fn holds_units(row: &Row, columns: &[Option<Parameter>]) -> bool {
    let has_unit =
        |column: &Option<Parameter>| column.as_ref().and_then(|column| unit_of(column.key.as_deref()?)).is_some();
    let cells: Vec<&String> =
        row.cells.iter().zip(columns).filter(|(_, column)| has_unit(column)).map(|(cell, _)| cell).collect();
    let is_word = |cell: &&String| {
        !cell.is_empty()
            && !cell.starts_with(|c: char| c.is_numeric() || c == '=')
            && !is_number(cell)
            && !is_missing(cell)
            && !cell.eq_ignore_ascii_case("none")
    };
    !cells.is_empty() && cells.iter().all(is_word)
}

/// Appends one design.
fn add(row: &Row, columns: &mut [Option<Parameter>], marks: &Marks, file: &MachineFile) -> Result<()> {
    row.check_quotes()?;
    let is_stray =
        |(index, cell): &(usize, &String)| !cell.is_empty() && columns.get(*index).is_none_or(Option::is_none);
    // An unnamed first column is the row number that data frames write.
    if let Some((index, cell)) = row.cells.iter().enumerate().skip(1).find(is_stray) {
        let problem = format!("{} stands in column {}, which has no name", quoted(cell), index + 1);
        return Err(row.refuse(problem, "name the column; with decimal commas, separate the columns by semicolons"));
    }
    for (index, column) in columns.iter_mut().enumerate() {
        let Some(column) = column else { continue };
        if index >= row.cells.len() && column.key.is_some() {
            let problem = format!("the row ends before the column {}", quoted(&column.name));
            return Err(row.refuse(problem, "give every cell; an empty one keeps the machine file's value"));
        }
        let cell = row.cell(index);
        let value = match column.key.as_deref().filter(|_| is_numeric(column)) {
            Some(key) => plain(cell, key, marks, file).map_err(|fault| {
                let (problem, cure) = fault.explain(cell);
                row.refuse(problem, &cure)
            })?,
            None => cell.into(),
        };
        column.values.push_field(&value);
    }
    Ok(())
}

/// The cell as `--set` takes it: a number with a decimal point, or else the text.
fn plain(cell: &str, key: &str, marks: &Marks, file: &MachineFile) -> std::result::Result<String, Fault> {
    let is_in_range = |value: f64| file.clone().set(key, &value.to_string(), &Place::default()).is_ok();
    let value = match marks.value(cell) {
        Ok(value) => value,
        Err(Fault::NotANumber) => return Ok(cell.into()),
        // No magnet has a remanence of 1125 T.
        Err(Fault::Ambiguous { decimal, grouped }) if !is_in_range(grouped) => decimal,
        Err(ambiguous) => return Err(ambiguous),
    };
    let pointed = cell.replace('\u{2212}', "-").replace(',', ".");
    Ok(if parse_number(&pointed) == Some(value) { pointed } else { value.to_string() })
}

/// `depth (mm)` or `depth [mm]`.
fn split_unit(name: &str) -> (&str, Option<&str>) {
    match name.split_once(['(', '[']) {
        Some((key, unit)) => (key.trim(), Some(unit.trim_end_matches([')', ']']).trim())),
        None => (name, None),
    }
}

pub(super) fn column(name: &str, file: &MachineFile, place: Place) -> Result<Parameter> {
    if name == "#" || LABELS.contains(&name.to_lowercase().as_str()) {
        // The table has a `design` of its own.
        return Ok(Parameter::new(if name.eq_ignore_ascii_case("design") { "design_id" } else { name }, None, place));
    }
    let (name, unit) = split_unit(name);
    let key = file.key(name, &place).map_err(|error| match error {
        Error::Input { place, problem, cure } => {
            let labels = LABELS.join(", ");
            Error::input(place, problem, format!("{cure}\n  help: a column of remarks takes one of the names {labels}"))
        }
        other => other,
    })?;
    unit.map(|unit| check_unit(&key, unit, &place)).transpose()?;
    Ok(Parameter::new(name, Some(key), place))
}

fn check_unit(key: &str, unit: &str, place: &Place) -> Result<()> {
    let plain = |unit: &str| unit.to_lowercase().replace("degrees", "deg").replace('°', "deg").replace('²', "2");
    if plain(unit) != plain(unit_of(key).unwrap_or("-")) {
        let cure = unit_of(key).map_or("remove the unit".into(), |own| format!("give the column in {own}"));
        return Err(Error::input(place.clone(), format!("`{key}` is not in {}", quoted(unit)), cure));
    }
    Ok(())
}

fn is_numeric(column: &Parameter) -> bool {
    column.key.as_deref().is_some_and(|key| !key.ends_with("name"))
}
