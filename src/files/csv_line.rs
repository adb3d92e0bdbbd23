//! Cells, and a line of them as CSV.

/// One entry. Made with `.into()` from `f64`, `usize`, `&str`, `String`, or an `Option` of those.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Number(f64),
    Text(String),
    Empty,
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        if value.is_nan() { Self::Empty } else { Self::Number(value) }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// One line of CSV with its line end, for rows that are written as they finish.
///
/// Numbers read back exactly. Text that a spreadsheet would run as a formula gets a leading `'`.
pub(crate) fn csv_line(cells: &[Cell]) -> String {
    let field = |cell: &Cell| match cell {
        Cell::Number(value) if *value == 0.0 || (1e-4..1e15).contains(&value.abs()) => (value + 0.0).to_string(),
        Cell::Number(value) => format!("{value:e}"),
        Cell::Text(text) => {
            let text = printable(text);
            let formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
            if formula { format!("'{text}") } else { text }
        }
        Cell::Empty => String::new(),
    };
    let mut line = Vec::new();
    csv::Writer::from_writer(&mut line).write_record(cells.iter().map(field)).expect("memory takes any record");
    String::from_utf8_lossy(&line).into_owned()
}

/// The text with spaces for control characters, which would act on a terminal and which XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}
