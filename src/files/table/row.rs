//! One row of a table, and how rows are named in notes.

use super::number::is_number;
use crate::error::{Error, Place, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// Without their quotes and padding.
    pub cells: Vec<String>,
    pub place: Place,
    /// Counted from 1. A quoted cell may run on into later lines.
    pub line: usize,
    /// As it stands in the file, with any comment.
    pub text: String,
    /// Whether a cell opens a quote that nothing closes. The cell then holds that quote as text.
    pub has_open_quote: bool,
}

impl Row {
    /// A row of a format that has no lines to point at.
    pub fn new(cells: Vec<String>, place: Place) -> Self {
        Self { cells, place, ..Self::default() }
    }

    /// Empty where the row ends sooner.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number of cells up to the last number.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| is_number(cell)).map_or(0, |last| last + 1)
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(String::is_empty)
    }

    pub fn refuse(&self, problem: impl Into<String>, cure: &str) -> Error {
        Error::input(self.place.clone(), problem, cure)
    }

    pub fn check_quotes(&self) -> Result<()> {
        if self.has_open_quote {
            let cure = "close the quote at the end of its cell, or remove it; inside quotes, write a quote twice";
            return Err(self.refuse("a quote opens in this row and is not closed", cure));
        }
        Ok(())
    }

    /// The row's start, short and printable, for a note.
    pub fn excerpt(&self) -> String {
        let shown = self.text.trim().chars().take(50).map(|c| if c.is_control() { ' ' } else { c });
        format!("`{}`", shown.collect::<String>())
    }

    /// "line 4", or "lines 4, 7 and 9", with at most a few numbers.
    pub fn listed(lines: &[usize]) -> String {
        const SHOWN: usize = 6;
        let joined = |lines: &[usize]| lines.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        match lines {
            [] => "no line".into(),
            [only] => format!("line {only}"),
            _ if lines.len() > SHOWN => format!("lines {} and {} more", joined(&lines[..SHOWN]), lines.len() - SHOWN),
            [rest @ .., last] => format!("lines {} and {last}", joined(rest)),
        }
    }
}
