//! The one table of results in a file, as columns of numbers.

use super::columns::VOCABULARY;
use crate::error::{Error, Result};
use crate::files::limits;
use crate::files::table::{Doubt, Fault, Row, Table, TableFile, is_missing, is_number};

pub(super) struct Rows {
    table: Table,
    /// The file's columns that hold anything, counted from 0.
    pub filled: Vec<usize>,
    /// Whether the numbers are written as in FEMM's plots.
    pub in_femm_notation: bool,
    /// How the file was read.
    pub notes: Vec<String>,
    /// What was left out of it.
    pub warnings: Vec<String>,
}

impl Rows {
    pub fn parse(file: &TableFile) -> Result<Self> {
        let (table, others) = only_table(file)?;
        let (first, last) = (&table.rows[0], &table.rows[table.rows.len() - 1]);
        if let Some(row) = table.rows.get(limits::STEPS) {
            return Err(row.refuse(format!("there are more than {} rows", limits::STEPS), "write fewer"));
        }
        let is_femm = |row: &Row| row.cells.iter().all(|cell| cell.is_empty() || is_femm_notation(cell));
        if file.text().contains("*^") && !file.text().trim_end().ends_with("}}") || is_femm(first) && !is_femm(last) {
            return Err(last.refuse("the file is truncated in this row", "export it again"));
        }
        let width = table.rows.iter().take(3).map(|row| row.cells.len()).max().unwrap_or(0);
        let is_filled = |&column: &usize| table.rows.iter().any(|row| !row.cell(column).is_empty());
        let filled = (0..width.min(limits::TABLE_COLUMNS)).filter(is_filled).collect();
        let footer =
            table.footer.iter().map(|row| format!("the text from line {} on is left out: {}", row.line, row.excerpt()));
        let warnings = footer.chain(others).collect();
        let notes = [vec![table.origin.clone()], table.passed_over()].concat();
        Ok(Self { filled, in_femm_notation: is_femm(first), notes, warnings, table })
    }

    /// The lines above the first row.
    pub fn title(&self) -> impl Iterator<Item = &str> {
        self.table.title.iter().map(|row| row.text.as_str())
    }

    /// `None` unless it is plain numbers throughout.
    pub fn first_column(&self) -> Option<Vec<f64>> {
        self.table.rows.iter().map(|row| row.cell(*self.filled.first()?).parse().ok()).collect()
    }

    pub fn heading(&self, column: usize) -> &str {
        self.table.headings.get(column).map_or("", String::as_str)
    }

    pub fn has_header(&self) -> bool {
        self.table.headings.iter().skip(1).any(|heading| (VOCABULARY.knows)(heading))
    }

    /// Refuses fewer headings than columns of numbers, since they may stand over the wrong ones.
    pub fn check_header(&self) -> Result<()> {
        let (headings, width) = (self.table.headings.len(), self.table.width());
        if self.has_header() && headings < width {
            let problem = format!("the header has {headings} names, and this row has {width} cells");
            let cure = "name every column; with decimal commas, separate the columns by semicolons";
            return Err(self.table.rows[0].refuse(problem, cure));
        }
        Ok(())
    }

    /// Whether most of a column's cells are words.
    pub fn is_text(&self, column: usize) -> bool {
        let is_word = |cell: &&str| !cell.is_empty() && !is_number(cell) && !is_missing(cell);
        2 * self.table.rows.iter().map(|row| row.cell(column)).filter(is_word).count() > self.table.rows.len()
    }

    /// The numbers of some columns. A row that lacks one of them is left out, with a warning.
    pub fn numbers(&mut self, columns: &[usize]) -> Result<Vec<Vec<f64>>> {
        let numeric: Vec<usize> = self.filled.iter().copied().filter(|&column| !self.is_text(column)).collect();
        let marks = self.table.marks(&numeric, Doubt::AssumePoint);
        let width = self.table.width().max(numeric.last().map_or(0, |last| last + 1));
        let (mut numbers, mut gaps) = (vec![Vec::new(); columns.len()], Vec::new());
        for row in &self.table.rows {
            row.check_quotes()?;
            if row.width() > width.max(self.table.headings.len()) || row.cells.len() < width {
                let problem = format!("this row is not like the others, of {width} cells: is the file truncated?");
                return Err(row.refuse(problem, "write the file again, or remove the row"));
            }
            let cells = || columns.iter().map(|&column| row.cell(column));
            if cells().any(|cell| cell.is_empty() || is_missing(cell)) {
                gaps.push(row.line);
                continue;
            }
            for (cell, column) in cells().zip(&mut numbers) {
                let value = marks.value(cell).and_then(|x| if x.abs() < 1e15 { Ok(x) } else { Err(Fault::NotANumber) });
                column.push(value.map_err(|fault| {
                    let (problem, cure) = fault.explain(cell);
                    row.refuse(problem, &cure)
                })?);
            }
        }
        if gaps.len() == self.table.rows.len() {
            return Err(self.table.rows[0].refuse("every row lacks a value", "fill the cells, or remove their column"));
        }
        self.notes.extend(marks.notes());
        self.warnings
            .extend((!gaps.is_empty()).then(|| format!("left out for lack of a value: {}", Row::listed(&gaps))));
        Ok(numbers)
    }
}

/// The table, and a warning for each other that is plainly not meant: a title with numbers, or another sheet.
fn only_table(file: &TableFile) -> Result<(Table, Vec<String>)> {
    let tables = file.tables(&VOCABULARY)?;
    let is_headed = |table: &Table| table.headings.iter().any(|heading| (VOCABULARY.knows)(heading));
    let headed_sheets: Vec<_> =
        tables.iter().filter(|table| is_headed(table)).map(|table| table.sheet.clone()).collect();
    let (mut meant, mut others): (Vec<Table>, Vec<Table>) = (Vec::new(), Vec::new());
    let count = tables.len();
    for (index, table) in tables.into_iter().enumerate() {
        let is_title = table.rows.len() == 1 && meant.is_empty() && index + 1 < count;
        let is_aside = !headed_sheets.is_empty() && !headed_sheets.contains(&table.sheet);
        if !is_headed(&table) && (is_title || is_aside) { others.push(table) } else { meant.push(table) }
    }
    if let [first, second, ..] = &meant[..] {
        let (row, problem) = match &first.footer {
            Some(footer) if first.sheet == second.sheet => (footer, "text interrupts the rows of numbers"),
            _ => (&second.rows[0], "a second table starts here"),
        };
        return Err(row.refuse(problem, "mend or remove the row, and keep one table in each file"));
    }
    let table = meant.pop().ok_or_else(|| {
        let cure = "give an .ans, the text of an X-Y plot, or a table with a position and a result in each row";
        Error::input(file.place.clone(), "found neither a FEMM solution nor rows of numbers", cure)
    })?;
    Ok((table, others.iter().take(8).map(|other| format!("not read: {}", other.origin)).collect()))
}

/// Nine significant digits and an exponent.
fn is_femm_notation(cell: &str) -> bool {
    let parts = cell.trim_start_matches('-').split_once(['e', 'E']);
    parts.is_some_and(|(digits, exponent)| digits.len() == 10 && !exponent.trim_start_matches(['+', '-']).is_empty())
}
