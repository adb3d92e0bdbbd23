//! Which of a file's tables is the B-H curve.

use super::how_to_state;
use super::labels::{Label, Quantity};
use crate::error::{Error, Place, Result};
use crate::files::table::{Row, Table, is_number};

fn has(table: &Table, quantity: Quantity) -> bool {
    table.headings.iter().any(|heading| Label::parse(heading).quantity == Some(quantity))
}

fn is_labelled_as_curve(table: &Table) -> bool {
    has(table, Quantity::H) && (has(table, Quantity::B) || has(table, Quantity::J))
}

/// The one table that can be a B-H curve, or the one that `name` picks by its number, its title or its sheet.
/// With it come notes on what is not read.
pub(super) fn choose(
    mut tables: Vec<Table>,
    name: Option<&str>,
    columns_stated: bool,
    file: &Place,
) -> Result<(Table, Vec<String>)> {
    let origins: Vec<String> = tables.iter().map(|table| table.origin.clone()).collect();
    let mut prefer = |wanted: &dyn Fn(&Table) -> bool| {
        if tables.iter().any(wanted) {
            tables.retain(wanted);
        }
    };
    prefer(&|table| name.is_some_and(|name| is_on_sheet(table, name)));
    prefer(&is_labelled_as_curve);
    prefer(&|table| !has(table, Quantity::Other));
    prefer(&|table| table.rows.len() > 1);
    if !columns_stated {
        tables.retain(|table| is_labelled_as_curve(table) || !has(table, Quantity::Other));
    }
    if tables.is_empty() {
        let cure = "give H and B as two columns of plain numbers, one point a row, as text or in a workbook";
        return Err(Error::input(file.clone(), "no table of H and B was found", cure));
    }
    let mut table = tables.swap_remove(pick(&tables, name, file)?);
    let mut notes = table.passed_over();
    match &origins.iter().filter(|origin| **origin != table.origin).collect::<Vec<_>>()[..] {
        [] => {}
        [other] => notes.push(format!("another table in the file is not read: {other}")),
        others => notes.push(format!("other tables in the file, not read: {}", others.len())),
    }
    let could_be_row = |footer: &&Row| {
        let is_next = table.rows.last().is_some_and(|last| last.line + 1 == footer.line);
        footer.text.contains(char::is_numeric) && (is_next || origins.len() == 1)
    };
    if let Some(footer) = table.footer.as_ref().filter(could_be_row) {
        notes.push(format!("line {} is not read as a row: {}", footer.line, footer.excerpt()));
    }
    if starts_with_a_count(&table) {
        let count = table.rows.remove(0);
        notes.push(format!("line {} is read as a count, and not as a point: {}", count.line, count.excerpt()));
    }
    Ok((table, notes))
}

fn is_on_sheet(table: &Table, name: &str) -> bool {
    table.sheet.as_ref().is_some_and(|sheet| sheet.to_lowercase() == name.to_lowercase())
}

fn pick(tables: &[Table], name: Option<&str>, file: &Place) -> Result<usize> {
    let only = |wanted: &dyn Fn(&Table) -> bool| {
        let found: Vec<_> = (0..tables.len()).filter(|&index| wanted(&tables[index])).collect();
        (found.len() == 1).then(|| found[0])
    };
    let named = |name: &str| {
        let is_titled =
            |table: &Table| table.title.iter().any(|line| line.text.to_lowercase().contains(&name.to_lowercase()));
        let numbered = (0..tables.len()).find(|index| name == (index + 1).to_string());
        only(&|table| is_on_sheet(table, name)).or(numbered).or_else(|| only(&is_titled))
    };
    name.map_or_else(|| only(&|_| true), named).ok_or_else(|| {
        let list = tables.iter().zip(1..).take(8).map(|(table, number)| format!("\n  {number}: {}", table.origin));
        let problem = match name {
            Some(name) => format!("`{name}` does not pick one of the file's tables:"),
            None => format!("{} tables could be the B-H curve:", tables.len()),
        };
        let example = how_to_state(&[("name", "1")]);
        let cure = format!("pick one by its number, its sheet or words of its title: {example}");
        Error::input(file.clone(), problem + &list.collect::<String>(), cure)
    })
}

/// Whether the first row counts the columns or the rows, as in FEMAG's `.jhb`, and cannot be a point of the curve.
fn starts_with_a_count(table: &Table) -> bool {
    let [first, second, third, ..] = &table.rows[..] else { return false };
    let leading = |row: &Row| row.cell(0).replace(',', ".").parse::<f64>().ok();
    let Ok(count) = first.cell(0).parse::<usize>() else { return false };
    // The rest of the line holds the angle of each curve to the rolling direction.
    let is_angle = |cell: &String| cell.parse().is_ok_and(|angle: f64| (0.0..=90.0).contains(&angle));
    let counts_columns =
        count == second.width() && first.cells[1..].iter().filter(|cell| is_number(cell)).all(is_angle);
    let counts_rows = count + 1 == table.rows.len() && first.cell(1).parse() == Ok(second.width());
    let breaks_the_rise =
        leading(second).zip(leading(third)).is_some_and(|(second, third)| second < count as f64 && second < third);
    (counts_columns || counts_rows) && breaks_the_rise
}
