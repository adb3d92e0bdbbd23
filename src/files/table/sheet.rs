//! The rows of a text or a worksheet, and the choice of a text's separator.

use super::number::is_number;
use super::row::Row;
use super::split::{Separator, is_padding, record, without_comment};
use super::workbook::Worksheet;
use crate::error::Place;
use std::borrow::Cow;

/// How many rows of titles may stand above a header.
pub(super) const TITLE_ROWS: usize = 30;
/// Enough rows to tell the separator.
const SAMPLED_ROWS: usize = 2000;

#[derive(Clone, Copy)]
pub(super) enum Sheet<'a> {
    Text { text: &'a str, place: &'a Place, separator: Separator, content: Content },
    Workbook(&'a Worksheet),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    /// Comments, and the brackets that scripts print, are no part of a cell.
    Numbers,
    /// Any text may be a cell.
    Names,
}

impl<'a> Sheet<'a> {
    /// With the separator that turns the most lines into rows of numbers.
    pub fn of_numbers(text: &'a str, place: &'a Place) -> Self {
        let sheets = Separator::ALL.map(|separator| Self::Text { text, place, separator, content: Content::Numbers });
        let score = |sheet: &Self| {
            if !text.contains(|c| sheet.separator().is_some_and(|separator| separator.is(c))) {
                return (0, 0);
            }
            let sample = sheet.rows().filter(|row| row.cells.iter().any(|cell| cell.contains(char::is_numeric)));
            let (mut pure, mut all) = (0, 0);
            for row in sample.take(SAMPLED_ROWS).filter(|row| sheet.is_row_of_numbers(row)) {
                // Text beside the numbers counts against a separator only if it may be numbers that were cut apart.
                let is_cut = |cell: &String| !is_number(cell) && cell.starts_with(char::is_numeric);
                pure += usize::from(!row.cells.iter().any(is_cut));
                all += 1;
            }
            (pure, all)
        };
        sheets.into_iter().rev().max_by_key(score).unwrap_or(sheets[0])
    }

    /// With the separator that gives a header of the most known names.
    pub fn of_names(text: &'a str, place: &'a Place, is_name: &dyn Fn(&str) -> bool) -> Self {
        // With one column, a comma in its cells is a decimal one, so semicolons come first.
        let separators = [Separator::Semicolon, Separator::Comma, Separator::Tab, Separator::Bar];
        let sheets = separators.map(|separator| Self::Text { text, place, separator, content: Content::Names });
        let score = |sheet: &Self| sheet.header(is_name).map(|(names, row)| (names, row.cells.len()));
        sheets.into_iter().rev().max_by_key(score).unwrap_or(sheets[0])
    }

    /// The first row with the most known names, and their number.
    pub fn header(&self, is_name: &dyn Fn(&str) -> bool) -> Option<(usize, Row)> {
        const WIDEST: usize = 200;
        let rows = self.rows().filter(|row| row.text.contains(char::is_alphanumeric)).take(TITLE_ROWS);
        let scored = rows.map(|row| (row.cells.iter().take(WIDEST).filter(|cell| is_name(cell)).count(), row));
        scored.min_by_key(|(names, row)| (std::cmp::Reverse(*names), row.cells.len() < 2))
    }

    /// `None` for a worksheet.
    pub fn separator(&self) -> Option<Separator> {
        match self {
            Self::Text { separator, .. } => Some(*separator),
            Self::Workbook(_) => None,
        }
    }

    /// How the cells are told apart, to end a sentence.
    pub fn manner(&self) -> String {
        match self {
            Self::Text { separator, .. } => format!("separated by {}", separator.name()),
            Self::Workbook(worksheet) => format!("in the sheet `{}`", worksheet.name),
        }
    }

    /// Whether the cells are data. Spaces also part the words of a title, so there the numbers must come first.
    pub fn is_row_of_numbers(&self, row: &Row) -> bool {
        let searched = if self.separator() == Some(Separator::Space) { 2 } else { row.cells.len() };
        row.cells.iter().take(searched).filter(|cell| is_number(cell)).count() >= 2
    }

    /// Split as they are asked for, since a list may be long.
    pub fn rows(&self) -> Box<dyn Iterator<Item = Row> + 'a> {
        let (text, place, separator, content) = match *self {
            Self::Text { text, place, separator, content } => (text, place, separator, content),
            Self::Workbook(worksheet) => return Box::new(worksheet.rows.iter().cloned()),
        };
        let (mut rest, mut line) = (text, 1);
        Box::new(std::iter::from_fn(move || {
            let first = rest.lines().next()?;
            let mut found = record(rest, separator);
            let whole = &rest[..found.length];
            if content == Content::Numbers && whole.len() == first.len() {
                let bare = without_script(without_comment(first));
                if bare != first {
                    found = record(&bare, separator);
                }
            }
            let (cells, has_open_quote) = (found.cells, found.has_open_quote);
            let row =
                Row { cells, place: place.clone().at_line(line, first), line, text: whole.into(), has_open_quote };
            line += 1 + whole.matches('\n').count();
            rest = rest.get(whole.len() + 1..).unwrap_or_default();
            Some(row)
        }))
    }
}

/// A row without what Lua, Python, MATLAB and Mathematica print around numbers. Any other line stays as it is.
fn without_script(line: &str) -> Cow<'_, str> {
    const BRACKETS: [char; 6] = ['{', '}', '[', ']', '(', ')'];
    let line = line.trim_start_matches(is_padding).strip_prefix("-->").map_or(line, str::trim_start);
    let ends_a_statement = line.trim_end().ends_with(';') && line.matches(';').count() == 1;
    if !line.contains(BRACKETS) && !ends_a_statement {
        return line.into();
    }
    let bare = line.replace("*^", "e").replace("np.float64", "").replace("array", "").replace(BRACKETS, "");
    let bare = bare.trim().trim_end_matches([',', ';']);
    let words = || bare.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
    let starts_as_number = |word: &str| is_number(word) || word.trim_start_matches('-').starts_with(char::is_numeric);
    if words().count() > 1 && words().all(starts_as_number) { bare.to_owned().into() } else { line.into() }
}
