//! A CSV list of designs, as spreadsheets save it: one key a column, one design a row.

use super::Parameter;
use crate::error::{Error, Place, Result};
use crate::files::{self, limits};
use crate::machine::{MachineFile, parse_number, quoted, unit_of};
use csv::StringRecord;
use std::path::Path;

/// Columns that are carried along and not applied.
const LABELS: [&str; 6] = ["id", "design", "label", "note", "notes", "comment"];
/// How many lines of titles may stand above the header.
const TITLE_LINES: usize = 30;

pub(super) fn read(path: &Path, file: &MachineFile) -> Result<Vec<Parameter>> {
    let text = files::read_text(path, limits::DESIGN_LIST_BYTES)?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let at = |index: usize| Place::file(path).at_line(index + 1, text.lines().nth(index).unwrap_or_default());
    let Some((header, delimiter)) = find_header(text, file) else {
        let cure = "name a key of the machine file at the top of each column, and give one design a row";
        return Err(Error::input(Place::file(path), "the list is empty", cure));
    };
    let body = &text[text.split_inclusive('\n').take(header).map(str::len).sum::<usize>()..];
    let mut rows = records(body, delimiter);
    let (_, names) = rows.next().unwrap_or_default();
    let column = |name: &str| (!name.is_empty()).then(|| column(name, file, at(header))).transpose();
    let mut columns: Vec<Option<Parameter>> = names.iter().map(column).collect::<Result<_>>()?;
    if columns.iter().flatten().all(|column| column.key.is_none()) {
        return Err(Error::input(at(header), "no column is a key", "name a key such as stator.slot.depth"));
    }

    let is_design = |(_, row): &(usize, StringRecord)| row.iter().any(|cell| !cell.is_empty()) && *row != names;
    let marks = Marks::of(records(body, delimiter).skip(1), &columns, delimiter);
    let mut count = 0;
    for (line, row) in rows.filter(is_design) {
        let refuse = |problem: String, cure: &str| Error::input(at(header + line), problem, cure);
        count += 1;
        if count > limits::DESIGNS {
            return Err(refuse(format!("the list has more than the limit of {} designs", limits::DESIGNS), "split it"));
        }
        let stray = |(index, cell): &(usize, &str)| !cell.is_empty() && columns.get(*index).is_none_or(Option::is_none);
        // An unnamed first column is the row number that data frames write.
        if let Some((index, cell)) = row.iter().enumerate().skip(1).find(stray) {
            let problem = format!("{} stands in column {}, which has no name", quoted(cell), index + 1);
            return Err(refuse(problem, "name the column; with decimal commas, separate the columns by semicolons"));
        }
        for (index, column) in columns.iter_mut().enumerate() {
            let Some(column) = column else { continue };
            let cell = match row.get(index) {
                Some(cell) if is_numeric(column) => marks.plain(cell).map_err(|problem| refuse(problem, AMBIGUOUS))?,
                Some(cell) => cell.into(),
                None if column.key.is_none() => String::new(),
                None => {
                    let problem = format!("the row ends before the column {}", quoted(&column.name));
                    return Err(refuse(problem, "give every cell; an empty one keeps the machine file's value"));
                }
            };
            column.values.push_field(&cell);
        }
    }
    if count == 0 {
        return Err(Error::input(at(header), "the list has no designs", "give one design a row, below the header"));
    }
    Ok(columns.into_iter().flatten().collect())
}

/// Each row with its line, counted from 0.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter);
    let rows = reader.from_reader(text.as_bytes()).into_records().map_while(std::result::Result::ok);
    rows.filter(|row| !row[0].trim_start().starts_with("# ") && !row[0].starts_with("##")).map(move |row| {
        // A record's position is that of the empty lines before it.
        let (line, byte) = row.position().map_or((1, 0), |start| (start.line() as usize, start.byte() as usize));
        let skipped = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = row.iter().map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}'));
        (
            line - 1 + skipped,
            cells.map(|cell| cell.strip_prefix('"').and_then(|c| c.strip_suffix('"')).unwrap_or(cell)).collect(),
        )
    })
}

/// The first line that names the most keys, and its delimiter.
fn find_header(text: &str, file: &MachineFile) -> Option<(usize, u8)> {
    let lines = text.lines().enumerate().take(TITLE_LINES).filter(|(_, line)| line.contains(char::is_alphanumeric));
    let score = |line: &str, delimiter: u8| {
        let (_, cells) = records(line, delimiter).next()?;
        let is_key = |name: &&str| file.key(split_unit(name).0, &Place::default()).is_ok();
        let keys = cells.iter().take(200).filter(is_key).count();
        // With one column, a comma in its cells is a decimal one.
        Some((keys, line.contains(char::from(delimiter)) || delimiter == b';'))
    };
    let candidates = lines.flat_map(|(index, line)| {
        [b',', b'\t', b'|', b';']
            .into_iter()
            .filter_map(move |delimiter| Some((score(line, delimiter)?, index, delimiter)))
    });
    candidates.min_by_key(|&(score, ..)| std::cmp::Reverse(score)).map(|(_, index, delimiter)| (index, delimiter))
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
    let key = file.key(name, &place)?;
    let plain = |unit: &str| unit.to_lowercase().replace("degrees", "deg").replace('°', "deg").replace('²', "2");
    let own = unit_of(key).unwrap_or("-");
    if let Some(unit) = unit.filter(|&unit| plain(unit) != plain(own)) {
        let cure = unit_of(key).map_or("remove the unit".into(), |own| format!("give the column in {own}"));
        return Err(Error::input(place, format!("`{key}` is not in {}", quoted(unit)), cure));
    }
    Ok(Parameter::new(name, Some(key), place))
}

fn is_numeric(column: &Parameter) -> bool {
    column.key.is_some_and(|key| !key.ends_with("name"))
}

const AMBIGUOUS: &str = "save the list without thousands separators, and with one kind of decimal mark";

/// Which marks the list's numbers show to be decimal ones.
#[derive(Default)]
struct Marks {
    comma: bool,
    point: bool,
}

impl Marks {
    fn of(rows: impl Iterator<Item = (usize, StringRecord)>, columns: &[Option<Parameter>], delimiter: u8) -> Self {
        let mut marks = Self::default();
        for (_, row) in rows {
            let cells = row.iter().zip(columns).filter(|(_, column)| column.as_ref().is_some_and(is_numeric));
            for (cell, _) in cells.filter(|(cell, _)| parse_number(&cell.replace(',', ".")).is_some()) {
                marks.comma |= cell.contains(',') && !could_be_thousands(cell, ',');
                marks.point |= cell.contains('.') && !could_be_thousands(cell, '.');
            }
        }
        marks.point |= delimiter == b',' && !marks.comma;
        marks
    }

    /// The cell with a decimal point.
    fn plain(&self, cell: &str) -> std::result::Result<String, String> {
        let cell = cell.replace('\u{2212}', "-");
        let ambiguous = could_be_thousands(&cell, ',') && (self.point || !self.comma)
            || could_be_thousands(&cell, '.') && self.comma;
        if ambiguous {
            return Err(format!("the mark in {} could be a decimal one or one of thousands", quoted(&cell)));
        }
        let pointed = cell.replace(',', ".");
        Ok(if parse_number(&pointed).is_some() { pointed } else { cell })
    }
}

/// Such as `3,000`, but not `0,125` or `1,25`.
fn could_be_thousands(cell: &str, mark: char) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    cell.trim_start_matches(['-', '+']).split_once(mark).is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len()) && !head.starts_with('0') && tail.len() == 3 && digits(head) && digits(tail)
    })
}
