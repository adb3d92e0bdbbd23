//! The tables of numbers in a sheet, among titles, comments and each other.

use super::headings::{self, Header, Vocabulary};
use super::number::{Doubt, Marks, any_value, is_missing, is_number};
use super::row::Row;
use super::sheet::{Sheet, TITLE_ROWS};
use super::split::Separator;

#[derive(Debug, Default)]
pub(crate) struct Table {
    /// The lines between this table and the one before, the header and comments among them.
    pub title: Vec<Row>,
    /// One for each column, or none. They need not be understood.
    pub headings: Vec<String>,
    pub rows: Vec<Row>,
    /// The first line of text under the rows.
    pub footer: Option<Row>,
    /// Where the table is and how it is written.
    pub origin: String,
    /// The worksheet's name.
    pub sheet: Option<String>,
    /// The line right above the rows, if it is neither a header nor a comment.
    pub caption: Option<Row>,
    /// Lines among the rows that are comments with numbers in them.
    commented: Vec<usize>,
    separator: Option<Separator>,
}

impl Table {
    /// A table of a format that says itself where its rows and headings are.
    pub fn new(origin: String, headings: Vec<String>, rows: Vec<Row>) -> Self {
        Self { origin, headings, rows, separator: Some(Separator::Comma), ..Self::default() }
    }

    /// The decimal marks, as the numbers in `columns` show them.
    pub fn marks(&self, columns: &[usize], doubt: Doubt) -> Marks {
        let mut marks = Marks::new(self.separator, doubt);
        for row in &self.rows {
            columns.iter().for_each(|&column| marks.see(row.cell(column)));
        }
        marks
    }

    /// Lines in and next to the rows that could be taken for data, and are not read.
    pub fn passed_over(&self) -> Vec<String> {
        let has_digits = |row: &&Row| row.text.contains(char::is_numeric);
        let mut notes = Vec::new();
        if let Some(row) = self.caption.as_ref().filter(has_digits) {
            notes.push(format!("line {} is read as a title: {}", row.line, row.excerpt()));
        }
        if !self.commented.is_empty() {
            notes.push(format!("left out as comments: {}", Row::listed(&self.commented)));
        }
        let run_on: Vec<_> = self.rows.iter().filter(|row| row.text.contains('\n')).map(|row| row.line).collect();
        if !run_on.is_empty() {
            notes.push(format!("a quoted cell runs on over the next lines from {}", Row::listed(&run_on)));
        }
        notes
    }

    /// The number of cells up to the last number, in a usual row.
    pub fn width(&self) -> usize {
        let mut widths: Vec<_> = self.rows.iter().map(Row::width).collect();
        widths.sort_unstable();
        widths.get(widths.len().saturating_sub(1) / 2).copied().unwrap_or(0)
    }

    /// One line with numbers in it, under no header.
    fn could_be_title(&self) -> bool {
        self.rows.len() == 1 && self.headings.is_empty()
    }

    fn ends_just_above(&self, row: &Row) -> bool {
        self.rows.last().is_some_and(|last| last.line + 1 == row.line)
    }

    /// Whether the first two numbers of `row` both exceed those of the last row.
    fn rises_to(&self, row: &Row) -> bool {
        self.rows.last().is_some_and(|last| {
            last.width() == row.width() && pairs(last, row).take(2).all(|(before, after)| after > before)
        })
    }

    /// Keeps count of the rows that were commented out.
    fn pass_comments(&mut self, lines: &[Row]) {
        let has_numbers = |row: &&Row| row.text.split([' ', '\t', ',', ';']).filter(|word| is_number(word)).count() > 1;
        self.commented.extend(lines.iter().filter(|row| row.is_blank()).filter(has_numbers).map(|row| row.line));
    }
}

/// The numbers of two rows, in the columns where both have one.
fn pairs<'a>(first: &'a Row, second: &'a Row) -> impl Iterator<Item = (f64, f64)> + 'a {
    first.cells.iter().zip(&second.cells).filter_map(|(a, b)| any_value(a).zip(any_value(b)))
}

pub(super) fn find(sheet: &Sheet, vocabulary: &Vocabulary) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    // The lines since the last row, but for empty ones and rules.
    let mut between: Vec<Row> = Vec::new();
    for row in sheet.rows() {
        let follows_a_row = tables.last().is_some_and(|table| table.ends_just_above(&row));
        if !(sheet.is_row_of_numbers(&row) || follows_a_row && is_damaged(&row)) {
            if row.text.contains(char::is_alphanumeric) {
                between.push(row);
            }
            continue;
        }
        let title = std::mem::take(&mut between);
        let header = |title: &[Row]| headings::find(title, &row, sheet.separator(), vocabulary);
        let is_headed = header(&title).is_known;
        let has_text = title.iter().any(|line| !line.is_blank());
        let last_line = |title: &[Row]| title.last().map(|line| line.text.clone());
        match tables.last_mut() {
            // A heading that is repeated, as on a new page.
            Some(table) if is_headed && table.rises_to(&row) && last_line(&title) == last_line(&table.title) => {}
            Some(table) if !is_headed && (!has_text || !table.could_be_title() && table.rises_to(&row)) => {
                table.pass_comments(&title);
                table.rows.extend(title.into_iter().filter(|line| !line.is_blank()));
            }
            before => {
                if let Some(table) = before {
                    table.footer = title.iter().find(|line| !line.is_blank()).cloned();
                }
                tables.push(start(title, &row, header));
            }
        }
        if let Some(table) = tables.last_mut() {
            table.rows.push(row);
        }
    }
    if let Some(table) = tables.last_mut() {
        table.pass_comments(&between);
        table.footer = between.into_iter().find(|line| !line.is_blank());
    }
    for table in &mut tables {
        let (first, last) = (table.rows[0].line, table.rows[table.rows.len() - 1].line);
        table.origin = format!("{} rows on lines {first} to {last}, {}", table.rows.len(), sheet.manner());
        table.separator = sheet.separator();
        if let Sheet::Workbook(worksheet) = sheet {
            table.sheet = Some(worksheet.name.clone());
        }
    }
    tables
}

/// A table whose `first` sound row lies under `title`. The last lines of that may be damaged rows.
fn start(mut title: Vec<Row>, first: &Row, header: impl Fn(&[Row]) -> Header) -> Table {
    let could_be_row = |line: &&Row| {
        let has_value = line.cells.iter().any(|cell| is_number(cell) || is_missing(cell));
        has_value && line.cells.len() == first.cells.len() && !line.cells.iter().any(|cell| is_setting(cell))
    };
    let mut damaged = title.iter().rev().take_while(could_be_row).count();
    let above = &title[..title.len() - damaged];
    let header_above = header(above);
    // Between a header and its rows, there is no place for a title.
    if !header_above.is_known || header_above.lines.last() != above.last().map(|line| &line.line) {
        let is_first_row = |line: &Row| {
            line.line + 1 == first.line && line.cells.len() > 1 && (is_damaged(line) || leads_up_to(line, first))
        };
        damaged = usize::from(title.last().is_some_and(is_first_row));
    }
    let rows = title.split_off(title.len() - damaged);
    title.drain(..title.len().saturating_sub(TITLE_ROWS));
    let header = header(&title);
    let is_header = |line: &Row| header.is_known && header.lines.contains(&line.line);
    let is_caption = |line: &&Row| !line.is_blank() && !is_header(line);
    let caption = title.last().filter(is_caption).cloned();
    let under_header = title.iter().position(|line| header.is_known && Some(&line.line) == header.lines.last());
    let mut table = Table { headings: header.headings, rows, caption, ..Table::default() };
    table.pass_comments(under_header.map_or(&[], |index| &title[index + 1..]));
    Table { title, ..table }
}

/// Such as `Density:` or `f=50`, or the unit of a condition.
fn is_setting(cell: &str) -> bool {
    cell.contains([':', '=']) || ["hz", "khz", "c", "°c", "k", "mm"].contains(&cell.to_lowercase().as_str())
}

/// Whether a line beside a table is a row with a slip in it, and not a title such as `50 Hz` or `Density: 7650`.
fn is_damaged(line: &Row) -> bool {
    let has_long_word = |cell: &str| cell.split(|c: char| !c.is_alphabetic()).any(|letters| letters.len() >= 5);
    let is_text = |cell: &String| !is_missing(cell) && (is_setting(cell) || has_long_word(cell));
    let is_value = |cell: &String| {
        is_number(cell) || is_missing(cell) || !cell.is_empty() && cell.chars().all(|c| "0123456789.,; \t".contains(c))
    };
    line.cells.iter().any(is_value) && !line.cells.iter().any(is_text)
}

/// Whether a line with words in it holds numbers that would start the table: none above the first row's.
fn leads_up_to(line: &Row, first: &Row) -> bool {
    let numbers = |row: &Row| row.cells.iter().filter_map(|cell| any_value(cell)).collect::<Vec<_>>();
    let (own, next) = (numbers(line), numbers(first));
    let compared: Vec<(f64, f64)> = if own.len() == next.len() {
        own.into_iter().zip(next).collect()
    } else if line.cells.len() == first.cells.len() {
        pairs(line, first).collect()
    } else {
        Vec::new()
    };
    let is_below = !compared.is_empty() && compared.iter().all(|(own, next)| own < next);
    is_below && !line.cells.iter().any(|cell| is_setting(cell))
}
