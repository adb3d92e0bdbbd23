//! Rows and columns, as aligned text or as CSV.

use super::number::{Notation, significant, unbounded};
use crate::files::{Cell, csv_line, printable};

/// Of the largest number in a column of text. CSV keeps every digit.
const DIGITS: usize = 5;

/// A header and rows. Name columns with their unit, as `torque_nm`.
///
/// ```text
/// let mut table = Table::new(["part", "torque_nm"]);
/// table.row([Cell::from("teeth"), 1.5.into()]);      // or table.row([0.5, 1.5])
/// files::print(if csv { table.csv() } else { table.text() })?;
/// ```
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub(super) header: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row. A short one is filled with empty cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        let mut row: Vec<Cell> = cells.into_iter().map(Into::into).collect();
        debug_assert!(row.len() <= self.header.len(), "a row is longer than the header");
        row.resize(self.header.len(), Cell::Empty);
        self.rows.push(row);
    }

    /// Adds a column, for tables built from `Table::default()` one column at a time.
    pub fn column(&mut self, name: impl Into<String>, cells: impl IntoIterator<Item = impl Into<Cell>>) {
        let mut cells = cells.into_iter().map(Into::into);
        let before = self.header.len();
        self.header.push(name.into());
        self.rows.iter_mut().for_each(|row| row.push(cells.next().unwrap_or(Cell::Empty)));
        self.rows.extend(cells.map(|cell| [vec![Cell::Empty; before], vec![cell]].concat()));
    }

    /// Aligned columns: numbers to the right with common decimals, text to the left.
    pub fn text(&self) -> String {
        let mut lines = vec![String::new(); self.rows.len() + 1];
        for index in 0..self.header.len() {
            let (cells, numeric) = self.written(index);
            let cells: Vec<String> = [printable(&self.header[index])].into_iter().chain(cells).collect();
            let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if numeric { format!("{cell:>width$}  ") } else { format!("{cell:<width$}  ") };
            }
        }
        lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    pub fn csv(&self) -> String {
        let header: Vec<Cell> = self.header.iter().map(|name| name.as_str().into()).collect();
        [&header].into_iter().chain(&self.rows).map(|row| csv_line(row)).collect()
    }

    /// The cells of one column as people read them, and whether any is a number.
    pub(super) fn written(&self, column: usize) -> (Vec<String>, bool) {
        let cells = || self.rows.iter().map(move |row| &row[column]);
        let numbers: Vec<f64> = cells()
            .filter_map(|cell| if let Cell::Number(value) = cell { value.is_finite().then_some(*value) } else { None })
            .collect();
        let notation = common_notation(&numbers);
        let write = |cell: &Cell| match (cell, notation) {
            (Cell::Number(value), _) if !value.is_finite() => unbounded(*value).into(),
            (Cell::Number(value), Some(notation)) => notation.write(*value),
            (Cell::Number(value), None) => significant(*value, DIGITS - 1),
            (Cell::Text(text), _) => printable(text),
            (Cell::Empty, _) => "-".into(),
        };
        (cells().map(write).collect(), !numbers.is_empty())
    }
}

/// One notation for a column, unless its numbers are of one sign and span decades, as on a log scale.
fn common_notation(numbers: &[f64]) -> Option<Notation> {
    let sizes = || numbers.iter().map(|value| value.abs()).filter(|&size| size > 0.0);
    let (smallest, largest) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
    if largest == 0.0 {
        return Some(Notation::Fixed(0));
    }
    let notation = Notation::for_size(largest, DIGITS);
    let one_sign = numbers.iter().all(|&value| value >= 0.0) || numbers.iter().all(|&value| value <= 0.0);
    let exact =
        |&value: &f64| notation.write(value).parse().is_ok_and(|read: f64| (read - value).abs() <= 1e-9 * value.abs());
    let spread = one_sign && (1e-9..1e-2).contains(&(smallest / largest)) && !numbers.iter().all(exact);
    (!spread).then(|| notation.trimmed(numbers))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_aligned_and_rounding_noise_is_zero() {
        let mut table = Table::default();
        table.column("part", ["teeth", "stator_yoke"]);
        table.column("torque_nm", [-1e-17, 12.34567]);
        table.column("at_deg", [0.5, 10.0]);
        table.column("share", [0.00123456, 98.7654]);
        let expected = "part         torque_nm  at_deg     share\n\
                        teeth            0.000     0.5  0.001235\n\
                        stator_yoke     12.346    10.0     98.77\n";
        assert_eq!(table.text(), expected);
    }

    #[test]
    fn csv_keeps_text_as_text_and_numbers_whole() {
        let cells = ["=SUM(A1)".into(), "a, \"b\"\nc".into(), (-0.1_f64).into(), 1.25e-20.into(), f64::NAN.into()];
        assert_eq!(csv_line(&cells), "'=SUM(A1),\"a, \"\"b\"\" c\",-0.1,1.25e-20,\n");
    }
}
