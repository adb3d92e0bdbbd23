//! The tables in a text, and which of them is the B-H curve.

use super::labels::{Label, Quantity, headings_in};
use super::{cells, how_to_state};
use crate::error::{Error, Place, Result};

/// The lines above a table that can tell something about it.
const TITLE_LINES: usize = 30;

#[derive(Debug, Default)]
pub(super) struct Table {
    /// The lines between this table and the one before.
    pub title: Vec<String>,
    /// One for each column, or none.
    pub labels: Vec<Label>,
    pub rows: Vec<Row>,
    /// Where the table is and how it is written.
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Row {
    pub cells: Vec<String>,
    pub place: Place,
}

impl Row {
    /// The number of cells up to the last number.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| cells::is_number(cell)).map_or(0, |last| last + 1)
    }

    /// Whether the first two numbers both exceed those of `before`.
    fn continues(&self, before: &Self) -> bool {
        let number = |cell: &String| cells::number(&cell.replace(',', "."), '.');
        let pairs = self.cells.iter().zip(&before.cells).filter_map(|(new, old)| number(new).zip(number(old)));
        self.width() == before.width() && pairs.take(2).all(|(new, old)| new > old)
    }
}

impl Table {
    fn has(&self, quantity: Quantity) -> bool {
        self.labels.iter().any(|label| label.quantity == Some(quantity))
    }

    fn is_labelled_as_curve(&self) -> bool {
        self.has(Quantity::H) && (self.has(Quantity::B) || self.has(Quantity::J))
    }
}

/// Splits a text into tables. A damaged row stays in its table, to be refused if that table is the one read.
pub(super) fn find(text: &str, file: &Place) -> Vec<Table> {
    let separator = cells::separator(text);
    let mut tables: Vec<(Table, [usize; 2])> = Vec::new();
    // Since the last row: every line that is not blank, and of those the ones that are not comments.
    let (mut title, mut strays): (Vec<String>, Vec<(usize, Row)>) = (Vec::new(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let cells = cells::split(cells::without_comment(line), separator);
        let is_empty = cells.iter().all(|cell| cell.chars().all(|c| "-=_+:".contains(c)));
        let row = Row { cells, place: file.clone().at_line(number, line) };
        let follows_a_row = tables.last().is_some_and(|(_, lines)| lines[1] + 1 == number);
        if !(cells::is_row(&row.cells, separator) || follows_a_row && is_damaged_row(&row.cells)) {
            title.extend(line.contains(char::is_alphanumeric).then(|| line.trim_end().to_string()));
            strays.extend((!is_empty).then_some((number, row)));
            continue;
        }
        let title = title.drain(..).rev().take(TITLE_LINES).rev().collect::<Vec<_>>();
        let (labels, mut strays) = (labels(&title, separator, &row), std::mem::take(&mut strays));
        let continues = |table: &Table| table.rows.last().is_some_and(|last| row.continues(last));
        match tables.last_mut() {
            // A heading that is repeated, as on a new page.
            Some((table, _)) if continues(table) && !labels.is_empty() && title.last() == table.title.last() => {}
            Some((table, _))
                if labels.is_empty() && (strays.is_empty() || table.rows.len() > 1 && continues(table)) =>
            {
                table.rows.extend(strays.into_iter().map(|(_, stray)| stray));
            }
            _ => {
                let is_first_row = |(above, stray): &(usize, Row)| {
                    above + 1 == number && stray.cells.len() > 1 && is_damaged_row(&stray.cells)
                };
                let rows = strays.pop().filter(is_first_row).map(|(_, stray)| stray).into_iter().collect();
                tables.push((Table { title, labels, rows, notes: Vec::new() }, [number; 2]));
            }
        }
        if let Some((table, lines)) = tables.last_mut() {
            table.rows.push(row);
            lines[1] = number;
        }
    }
    let separator = cells::separator_name(separator);
    let describe = |(table, [first, last]): (Table, [usize; 2])| {
        let note = format!("{} rows on lines {first} to {last}, separated by {separator}", table.rows.len());
        Table { notes: vec![note], ..table }
    };
    tables.into_iter().map(describe).collect()
}

/// Whether a line beside a table is a row with a slip in it, and not a title such as `50 Hz` or `Density: 7650`.
fn is_damaged_row(cells: &[String]) -> bool {
    let is_word = |cell: &String| {
        let letters = cell.split(|c: char| !c.is_alphabetic());
        let is_unit = ["hz", "khz", "c", "°c", "k", "mm"].contains(&cell.to_lowercase().as_str());
        is_unit || cell.contains([':', '=']) || letters.map(str::len).any(|length| length >= 5)
    };
    let numeric = |cell: &String| cells::is_number(cell) || cell.chars().all(|c| "0123456789.,; \t".contains(c));
    cells.iter().any(|cell| !cell.is_empty() && numeric(cell)) && !cells.iter().any(is_word)
}

/// The columns' labels, from the last lines of the title: names and units may have a line each.
fn labels(title: &[String], separator: char, first: &Row) -> Vec<Label> {
    let width = first.width();
    let headings = |line: &String| {
        let line = line.trim_start_matches(['#', '!', '%', '/']);
        let cells = cells::split(line, separator);
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_setting = cells.iter().any(|cell| cells::is_number(cell) || cell.ends_with(':'));
        let aligned = separator != ' ' && filled >= 2 && !is_setting;
        // Words cannot be matched to the columns unless each column has its heading.
        let mut loose = headings_in(line).filter(|loose| loose.len() >= 2);
        if separator == ' ' && loose.as_ref().is_none_or(|loose| loose.len() != width) && !is_setting {
            let spaced = line.replace('\t', "  ");
            let spaced = spaced.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(String::from).collect();
            loose = [spaced, cells.clone()].into_iter().find(|cells| cells.len() == width).or(loose);
        }
        if aligned { Some(cells) } else { loose }
    };
    let mut columns: Vec<String> = Vec::new();
    for found in title.iter().rev().take(2).map_while(headings) {
        let known = found.iter().filter(|heading| Label::parse(heading).quantity.is_some()).count();
        if !columns.is_empty() && (known < 2 || found.len() != columns.len()) {
            break;
        }
        columns.resize(found.len(), String::new());
        columns.iter_mut().zip(found).for_each(|(column, above)| *column = format!("{above} {column}"));
    }
    let labels: Vec<_> = columns.iter().map(|heading| Label::parse(heading)).collect();
    if labels.iter().any(|label| label.quantity.is_some()) { labels } else { Vec::new() }
}

/// The one table that can be a B-H curve, or the one that `name` picks by its number or its title.
pub(super) fn choose(mut tables: Vec<Table>, name: Option<&str>, columns_stated: bool, file: &Place) -> Result<Table> {
    let all = tables.len();
    let mut prefer = |wanted: &dyn Fn(&Table) -> bool| {
        if tables.iter().any(wanted) {
            tables.retain(wanted);
        }
    };
    prefer(&Table::is_labelled_as_curve);
    prefer(&|table| !table.has(Quantity::Other));
    prefer(&|table| table.rows.len() > 1);
    if !columns_stated {
        tables.retain(|table| table.is_labelled_as_curve() || !table.has(Quantity::Other));
    }
    if tables.is_empty() {
        let cure = "give H and B as two columns of plain numbers in a text file, one point a row";
        return Err(Error::input(file.clone(), "no table of H and B was found", cure));
    }
    let titled = |name: &str| {
        let has_name =
            |table: &Table| table.title.iter().any(|line| line.to_lowercase().contains(&name.to_lowercase()));
        let found: Vec<_> = (0..tables.len()).filter(|&index| has_name(&tables[index])).collect();
        (found.len() == 1).then(|| found[0])
    };
    let numbered = |name: &str| (0..tables.len()).find(|index| name == (index + 1).to_string());
    let chosen = name.map_or((tables.len() == 1).then_some(0), |name| numbered(name).or_else(|| titled(name)));
    let Some(index) = chosen else {
        let list = tables.iter().zip(1..).take(8).map(|(table, number)| format!("\n  {number}: {}", table.notes[0]));
        let problem = match name {
            Some(name) => format!("`{name}` does not pick one of the file's tables:"),
            None => format!("{} tables could be the B-H curve:", tables.len()),
        };
        let cure = format!("pick one by its number or by words of its title: {}", how_to_state(&[("name", "1")]));
        return Err(Error::input(file.clone(), problem + &list.collect::<String>(), cure));
    };
    let mut table = tables.swap_remove(index);
    table.notes.extend((all > 1).then(|| format!("other tables in the file, not read: {}", all - 1)));
    Ok(table)
}
