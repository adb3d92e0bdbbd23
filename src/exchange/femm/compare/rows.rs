//! Rows of numbers under some lines of text, as FEMM, Lua's `print` and Python write them.

use crate::error::{Error, Place, Result};
use crate::files::limits;

pub(super) struct Rows {
    /// The lines above the first row.
    pub preamble: Vec<String>,
    pub columns: Vec<Vec<f64>>,
    /// Whether the numbers are written as in FEMM's plots.
    pub in_femm_notation: bool,
    /// A line of text below the rows, such as a mean.
    pub footer: Option<String>,
}

impl Rows {
    pub fn parse(text: &str, place: &Place) -> Result<Self> {
        let lines = || (1..).zip(text.lines()).filter(|(_, line)| !cells(line).is_empty());
        let is_row = |line: &str| numbers(line).is_ok_and(|row| row.len() > 1);
        let has_rows = lines().any(|(_, line)| is_row(line));
        let mut rows = Self { preamble: Vec::new(), columns: Vec::new(), in_femm_notation: false, footer: None };
        let (mut footer, mut damaged): (Option<Place>, Option<Error>) = (None, None);
        for (number, line) in lines() {
            let here = || place.clone().at_line(number, line);
            let unusable = |word: String| {
                Error::input(here(), format!("`{word:.40}` is not a usable number"), "mend or remove the row")
            };
            let is_comment = line.trim_start().starts_with(['#', '%']);
            let row =
                if has_rows { numbers(line) } else { labelled(line).map(|pairs| pairs.iter().map(|p| p.1).collect()) };
            let row = match row {
                Ok(row) if row.len() > 1 || !rows.columns.is_empty() => row,
                Err(word) if is_numeric(&cells(line)[0]) && cells(line)[1..].iter().any(|cell| is_numeric(cell)) => {
                    return Err(unusable(word));
                }
                outcome if rows.columns.is_empty() => {
                    damaged = outcome.err().filter(|_| !is_comment && rows.is_first_row(&cells(line))).map(unusable);
                    rows.preamble.push(line.trim().into());
                    continue;
                }
                _ if is_comment => continue,
                Err(word) if is_numeric(&cells(line)[0]) => return Err(unusable(word)),
                _ => {
                    footer.get_or_insert_with(here);
                    rows.footer.get_or_insert_with(|| line.trim().chars().take(60).collect());
                    continue;
                }
            };
            // A title may look like that too, so only a row right below it tells.
            if let Some(error) = damaged {
                return Err(error);
            }
            if let Some(footer) = footer {
                return Err(Error::input(footer, "text interrupts the rows of numbers", "keep one table in each file"));
            }
            let is_femm = cells(line).iter().all(|cell| is_femm_notation(cell));
            if rows.columns.is_empty() {
                (rows.columns, rows.in_femm_notation) = (vec![Vec::new(); row.len()], is_femm);
                let names = labelled(line).ok().filter(|_| !has_rows);
                rows.preamble
                    .extend(names.map(|pairs| pairs.iter().map(|p| p.0.as_str()).collect::<Vec<_>>().join("\t")));
            }
            let is_cut = rows.in_femm_notation && !is_femm && text.trim_end().ends_with(line.trim_end());
            if row.len() != rows.columns.len() || is_cut {
                let problem = format!(
                    "this row is not like the first, of {} numbers: is the file truncated?",
                    rows.columns.len()
                );
                return Err(Error::input(here(), problem, "write the file again, or remove the row"));
            }
            if rows.columns[0].len() >= limits::STEPS {
                return Err(Error::input(here(), format!("there are more than {} rows", limits::STEPS), "write fewer"));
            }
            rows.columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
        }
        if rows.columns.is_empty() {
            let cure = "give an .ans, the text of an X-Y plot, or a table with a position and a result in each row";
            return Err(Error::input(place.clone(), "found neither a FEMM solution nor rows of numbers", cure));
        }
        if text.contains("*^") && !text.trim_end().ends_with("}}") {
            return Err(Error::input(
                place.clone(),
                "the file is truncated: its list is not closed",
                "export it again",
            ));
        }
        Ok(rows)
    }

    /// Whether a line stands right under a header of its length, and is a row but for its first cell.
    fn is_first_row(&self, line: &[String]) -> bool {
        let above = self.preamble.last().map_or_else(Vec::new, |above| cells(above));
        let is_header = above.len() == line.len() && !above.iter().any(|cell| is_numeric(cell));
        is_header && line.len() > 1 && line[1..].iter().all(|cell| is_numeric(cell))
    }

    pub fn has_header(&self) -> bool {
        super::columns::header(&self.preamble, self.columns.len()).is_some()
    }
}

/// Nine significant digits and an exponent.
fn is_femm_notation(cell: &str) -> bool {
    let parts = cell.trim_start_matches('-').split_once(['e', 'E']);
    parts.is_some_and(|(digits, exponent)| digits.len() == 10 && !exponent.trim_start_matches(['+', '-']).is_empty())
}

/// Also for NaN and its like, which must not pass as text.
fn is_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '.']);
    digits.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_whitespace)
        || cell.parse::<f64>().is_ok()
}

/// The cells of a line, with decimal points.
fn cells(line: &str) -> Vec<String> {
    let line =
        line.trim().trim_start_matches("-->").replace("*^", "e").replace("np.float64", "").replace('\u{2212}', "-");
    let line = line.replace(['{', '}', '[', ']', '(', ')'], " ");
    // Where something else parts the cells, a comma between digits is a decimal one.
    let words = || line.split_whitespace();
    let commas_are_decimal = line.trim().contains([';', '\t'])
        || words().count() > 1
            && words().all(|word| word.matches(',').count() < 2 && !word.starts_with(',') && !word.ends_with(','));
    let cells: Vec<String> = if line.contains("\",\"") || line.contains(",\"") {
        let quoted =
            line.split('"').enumerate().map(|(i, part)| if i % 2 == 1 { part.replace(',', ".") } else { part.into() });
        quoted.collect::<String>().split(',').map(String::from).collect()
    } else if let Some(separator) = [';', '|'].into_iter().find(|&separator| line.contains(separator)) {
        line.split(separator).map(|cell| cell.replace(',', ".")).collect()
    } else if commas_are_decimal && !line.contains(",\t") || !line.contains(',') {
        words().map(|word| word.replace(',', ".")).collect()
    } else {
        line.split(',').map(String::from).collect()
    };
    let cells: Vec<String> = cells.iter().map(|cell| cell.trim().trim_matches(['"', '\'']).trim().to_owned()).collect();
    let filled = cells.iter().position(|cell| !cell.is_empty()).zip(cells.iter().rposition(|cell| !cell.is_empty()));
    filled.map_or_else(Vec::new, |(first, last)| cells[first..=last].to_vec())
}

fn number(word: &str) -> std::result::Result<f64, String> {
    word.parse().ok().filter(|value: &f64| value.abs() < 1e15).ok_or_else(|| word.into())
}

/// The numbers of a line, or the first cell that is none.
fn numbers(line: &str) -> std::result::Result<Vec<f64>, String> {
    cells(line).iter().map(|cell| number(cell)).collect()
}

/// The names and numbers of a line such as `angle = 2, torque = 0.5 Nm`.
fn labelled(line: &str) -> std::result::Result<Vec<(String, f64)>, String> {
    let parts: Vec<&str> = line.split(['=', ':']).collect();
    let words = |part: &'_ str| -> Vec<String> {
        part.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).map(String::from).collect()
    };
    let pair = |(index, pair): (usize, &[&str])| {
        let (before, after) = (words(pair[0]), words(pair[1]));
        let value = number(after.first().ok_or_else(String::new)?)?;
        // A word between the number and the next name is the unit.
        let unit = after.get(1).filter(|_| after.len() > 2 || index + 2 == parts.len());
        Ok((format!("{} {}", before.last().ok_or_else(String::new)?, unit.map_or("", String::as_str)), value))
    };
    let pairs: Vec<_> = parts.windows(2).enumerate().map(pair).collect::<std::result::Result<_, String>>()?;
    if pairs.len() > 1 { Ok(pairs) } else { Err(line.into()) }
}
