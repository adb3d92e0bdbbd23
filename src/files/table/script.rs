//! Tables that are written as a program: a list for each column, or assignments in each row.

use super::blocks::Table;
use super::number::is_number;
use super::row::Row;
use super::split::without_comment;
use crate::error::{Error, Place, Result};

/// `name = { 0, 80, 200 }`.
struct NamedList {
    name: String,
    place: Place,
    /// Each with its line.
    items: Vec<(String, usize)>,
}

/// The tables of lists such as GetDP's `h = {0, 80}` and MATLAB's or Python's `B = [0, 0.5]`.
/// Neighbouring lists of one length are the columns of a table.
pub(super) fn named_lists(text: &str, file: &Place) -> Result<Vec<Table>> {
    let lines: Vec<&str> = text.lines().collect();
    let lists = lists(&lines, file);
    let mut tables = Vec::new();
    for columns in lists.chunk_by(|a, b| a.items.len() == b.items.len()).filter(|columns| columns.len() > 1) {
        let row = |index: usize| {
            let line = columns[0].items[index].1;
            let place = file.clone().at_line(line, lines[line - 1]);
            Row { line, ..Row::new(columns.iter().map(|list| list.items[index].0.clone()).collect(), place) }
        };
        let names: Vec<String> = columns.iter().map(|list| list.name.clone()).collect();
        let origin = format!("{} values in each of the lists {:.200}", columns[0].items.len(), names.join(", "));
        let mut table = Table::new(origin, names, (0..columns[0].items.len()).map(row).collect());
        table.title = table.headings.iter().map(|name| Row { text: name.clone(), ..Row::default() }).collect();
        tables.push(table);
    }
    if let ([first, second, ..], true) = (&lists[..], tables.is_empty()) {
        let (own, other) = (second.items.len(), first.items.len());
        let problem = format!("the list `{}` has {own} values, and `{}` has {other}", second.name, first.name);
        return Err(Error::input(second.place.clone(), problem, "give the lists one value for each point"));
    }
    Ok(tables)
}

fn lists(lines: &[&str], file: &Place) -> Vec<NamedList> {
    const FEWEST: usize = 3;
    let (mut lists, mut open) = (Vec::new(), None::<NamedList>);
    for (line, number) in lines.iter().zip(1..) {
        let mut rest = without_comment(line);
        loop {
            if let Some((name, after)) = opening(rest).filter(|_| open.is_none()) {
                open = Some(NamedList { name, place: file.clone().at_line(number, line), items: Vec::new() });
                rest = after;
            }
            let Some(list) = &mut open else { break };
            let (inside, after) = rest.split_once([']', '}']).map_or((rest, None), |(inside, end)| (inside, Some(end)));
            let items = inside.split([',', ';', ' ', '\t']).filter(|item| !["", "...", "\\"].contains(item));
            list.items.extend(items.map(|item| (item.to_owned(), number)));
            let Some(after) = after else { break };
            let is_numbers = |list: &NamedList| {
                let numbers = list.items.iter().filter(|(item, _)| is_number(item)).count();
                numbers >= FEWEST && 2 * numbers > list.items.len()
            };
            lists.extend(open.take().filter(is_numbers));
            rest = after.trim_start_matches([')', ';', '\'', ' ']);
            // `H = [1 2 3] * 1000` is not the list that it seems.
            if rest.starts_with(['*', '/', '.', '^', '+', '-']) {
                return Vec::new();
            }
        }
    }
    lists
}

/// The name of a list that opens in this text, and what follows its bracket.
fn opening(text: &str) -> Option<(String, &str)> {
    let (before, after) = text.split_once('=')?;
    let after = after.trim_start();
    let after =
        ["np.array(", "numpy.array(", "array("].iter().find_map(|call| after.strip_prefix(call)).unwrap_or(after);
    let before = before.trim_end().trim_end_matches(['(', ')', '[', ']']);
    let name = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().filter(|name| !name.is_empty())?;
    Some((format!("{name:.60}"), after.strip_prefix(['[', '{']).filter(|inside| !inside.starts_with(['[', '(', '{']))?))
}

/// The table of lines such as `angle = 2, torque = 0.5 Nm`.
pub(super) fn assignments(text: &str, file: &Place) -> Result<Option<Table>> {
    let mut table = Table::new(String::new(), Vec::new(), Vec::new());
    for (text, line) in text.lines().zip(1..).filter(|(text, _)| !without_comment(text).trim().is_empty()) {
        let mut row = Row { line, text: text.into(), ..Row::new(Vec::new(), file.clone().at_line(line, text)) };
        let Some((names, values)) = assigned(without_comment(text)) else {
            if !table.rows.is_empty() {
                table.footer.get_or_insert(row);
            } else {
                table.caption = Some(row);
            }
            continue;
        };
        if let Some(footer) = &table.footer {
            return Err(footer.refuse("text interrupts the rows of numbers", "keep one table in each file"));
        }
        if !table.rows.is_empty() && names != table.headings {
            return Err(row.refuse("this row has other names or units than the first", "write all rows alike"));
        }
        (table.headings, row.cells) = (names, values);
        table.rows.push(row);
    }
    table.origin = format!("{} rows of names and values", table.rows.len());
    Ok((!table.rows.is_empty()).then_some(table))
}

/// The names in a line, each with its unit, and their values.
fn assigned(line: &str) -> Option<(Vec<String>, Vec<String>)> {
    let words = |part: &'_ str| -> Vec<String> {
        let words = part.split([' ', '\t', ';']).flat_map(|word| {
            let word = word.trim_matches(',');
            if is_number(word) { vec![word] } else { word.split(',').collect() }
        });
        words.filter(|word| !word.is_empty()).map(String::from).collect()
    };
    let parts: Vec<Vec<String>> = line.split(['=', ':']).map(words).collect();
    let (mut names, mut values) = (Vec::new(), Vec::new());
    // A name is the last word before its sign, with the unit in brackets that may follow it.
    let name_start = |part: &[String]| part.iter().rposition(|word| !word.starts_with(['(', '[']));
    for (index, pair) in parts.windows(2).enumerate() {
        let name = pair[0][name_start(&pair[0])?..].join(" ");
        let end = if index + 2 == parts.len() { pair[1].len() } else { name_start(&pair[1])? };
        let (value, unit) = pair[1][..end].split_first().filter(|(value, _)| is_number(value))?;
        names.push(if unit.is_empty() { name } else { format!("{name} ({})", unit.join(" ")) });
        values.push(value.clone());
    }
    (names.len() > 1).then_some((names, values))
}
