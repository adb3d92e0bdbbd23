//! The two columns of a table that hold the curve, and what is said about them.

use super::labels::{Label, Quantity, Unit, strange_unit_in_prose, units_in_prose};
use super::{Point, how_to_state};
use crate::error::{Error, Place, Result};
use crate::files::table::{Doubt, Row, Table, is_number};
use crate::material::Source;

/// What the user says about a file. It overrides the file's headings.
pub(super) struct Stated {
    pub columns: Option<Vec<Quantity>>,
    /// Of H, and of B or J.
    units: [Option<&'static Unit>; 2],
}

impl Stated {
    pub fn parse(source: &Source) -> Result<Self> {
        let unit = |text: &Option<String>, quantity: &str, of_h: bool| {
            let Some(text) = text else { return Ok(None) };
            Unit::parse(text).map(Some).ok_or_else(|| {
                let names: Vec<_> = Unit::all(of_h).map(|unit| unit.name).collect();
                let problem = format!("`{text}` is not a unit of {quantity}");
                Error::input(Place::default(), problem, format!("give one of {}", names.join(", ")))
            })
        };
        let units = [unit(&source.h_unit, "H", true)?, unit(&source.b_unit, "B", false)?];
        Ok(Self { columns: source.columns.as_deref().map(parse_columns).transpose()?, units })
    }
}

fn parse_columns(text: &str) -> Result<Vec<Quantity>> {
    let quantity = |word: &str| match word.trim() {
        "h" => Some(Quantity::H),
        "b" => Some(Quantity::B),
        "j" | "m" => Some(Quantity::J),
        "-" | "_" | "" | "skip" => Some(Quantity::Other),
        _ => None,
    };
    let sound = |columns: &Vec<Quantity>| {
        let [h, b, j] = [Quantity::H, Quantity::B, Quantity::J].map(|q| columns.iter().filter(|&&c| c == q).count());
        h == 1 && b + j >= 1 && b.max(j) == 1
    };
    text.to_lowercase().split(',').map(quantity).collect::<Option<_>>().filter(sound).ok_or_else(|| {
        let cure = "list the columns in order, with one h, one b or j, and _ for any other: h,b or b,h or _,h,j";
        Error::input(Place::default(), format!("`{text}` does not say which columns hold the curve"), cure)
    })
}

/// Two columns of numbers. If `ordered`, H is the first of them.
pub(super) struct Columns {
    pub points: Vec<Point>,
    /// Their places in the file, from 0.
    pub indices: [usize; 2],
    pub ordered: bool,
    /// Whether the other column is J, if that is said.
    pub polarisation: Option<bool>,
    /// Of H, and of B or J, where they are said.
    pub units: [Option<&'static Unit>; 2],
    pub notes: Vec<String>,
}

pub(super) fn pick(table: &Table, stated: &Stated, file: &Place) -> Result<Columns> {
    let mut labels: Vec<Label> = table.headings.iter().map(|heading| Label::parse(heading)).collect();
    // A line that names no quantity is a title, unless it gives each column a unit.
    if labels.iter().all(|label| label.quantity.is_none()) && labels.iter().any(|label| label.strange_unit.is_none()) {
        labels.clear();
    }
    let (indices, quantity) = locate(table, &labels, stated, file)?;
    let (points, mut notes) = numbers(table, labels.len(), indices)?;
    let title = || table.title.iter().map(|row| row.text.as_str());
    let mut units = stated.units;
    for (which, key) in ["h_unit", "b_unit"].into_iter().enumerate() {
        if units[which].is_some() {
            continue;
        }
        let example = how_to_state(&[(key, ["kA/m", "T"][which])]);
        let refuse = |problem: String| {
            let place = table.title.last().filter(|row| row.line > 0).map_or(file, |row| &row.place);
            Error::input(place.clone(), problem, format!("state the unit, as in {example}"))
        };
        // Where the user overrules a heading's quantity, its unit is in doubt too.
        let fits = |label: &&Label| label.quantity.is_none_or(|said| (said == Quantity::H) == (which == 0));
        let label = labels.get(indices[which]).filter(fits);
        if let Some(heading) = label.and_then(|label| label.strange_unit.as_ref()) {
            return Err(refuse(format!("the unit in the heading `{heading}` is not known")));
        }
        let is_stated = label.is_some_and(|label| label.unit.is_some());
        if let Some(unit) = title().find_map(|line| strange_unit_in_prose(line, which == 0)).filter(|_| !is_stated) {
            return Err(refuse(format!("the unit `{unit:.40}` in the title is not known")));
        }
        let in_title = title().flat_map(units_in_prose);
        let mut in_title: Vec<_> = in_title.filter(|unit| unit.of_h == (which == 0)).collect();
        in_title.dedup();
        units[which] = match (label.and_then(|label| label.unit), &in_title[..]) {
            (None, [first, second, ..]) => {
                return Err(refuse(format!("the title speaks of both {} and {}", first.name, second.name)));
            }
            (None, [unit]) => {
                notes.push(format!("the unit {} is from the title", unit.name));
                Some(unit)
            }
            (unit, _) => unit,
        };
    }
    let named = stated.columns.is_some() || labels.iter().any(|label| label.quantity == quantity);
    let polarisation = quantity.filter(|_| named).map(|quantity| quantity == Quantity::J);
    if polarisation.is_none() && title().any(|line| line.to_lowercase().contains("polari")) {
        let cure = format!("say which, with h,b or h,j in the columns' order: {}", how_to_state(&[("columns", "h,j")]));
        return Err(Error::input(file.clone(), "the title speaks of polarisation, so a column may be J or B", cure));
    }
    Ok(Columns { points, indices, ordered: quantity.is_some(), polarisation, units, notes })
}

/// The columns of H and of B or J, and which of those two it is; or the only two columns, in the file's order.
fn locate(table: &Table, labels: &[Label], stated: &Stated, file: &Place) -> Result<([usize; 2], Option<Quantity>)> {
    let numeric = |column: &usize| {
        let cells = table.rows.iter().filter_map(|row| row.cells.get(*column));
        2 * cells.filter(|cell| is_number(cell)).count() > table.rows.len()
    };
    let width = table.rows.iter().take(3).map(|row| row.width()).max().unwrap_or(0);
    let filled: Vec<usize> = (0..width.min(64)).filter(numeric).collect();
    let said: Vec<_> = match &stated.columns {
        // Columns without numbers need not be counted.
        Some(columns) if columns.len() == filled.len() => filled.iter().copied().zip(columns.clone()).collect(),
        Some(columns) => columns.iter().copied().enumerate().collect(),
        None => labels.iter().enumerate().filter_map(|(column, label)| Some((column, label.quantity?))).collect(),
    };
    let all = |wanted| said.iter().filter(|(_, quantity)| *quantity == wanted).map(|said| said.0).collect::<Vec<_>>();
    let other = |column: usize| filled[usize::from(filled[0] == column)];
    let two = filled.len() == 2;
    let headings_fit = stated.columns.is_some() || labels.is_empty() || labels.len() >= width;
    match (&all(Quantity::H)[..], &all(Quantity::B)[..], &all(Quantity::J)[..]) {
        (&[h], &[b], _) if headings_fit => Ok(([h, b], Some(Quantity::B))),
        (&[h], [], &[j]) if headings_fit => Ok(([h, j], Some(Quantity::J))),
        (&[h], [], []) if two && headings_fit => Ok(([h, other(h)], Some(Quantity::B))),
        ([], &[b], []) if two && headings_fit => Ok(([other(b), b], Some(Quantity::B))),
        ([], [], &[j]) if two && headings_fit => Ok(([other(j), j], Some(Quantity::J))),
        ([], [], []) if two => Ok(([filled[0], filled[1]], None)),
        _ => {
            let problem =
                format!("the table is ambiguous: no headings tell which of its {} columns are H and B", filled.len());
            let example = how_to_state(&[("columns", &likely_columns(table, &filled))]);
            let mut cure = format!("list the columns in order, with _ for those to skip: {example}");
            if table.origin.ends_with("commas") && filled.len() > 2 {
                cure += ". Decimal commas need another separator than commas";
            }
            Err(Error::input(table.rows.first().map_or(file, |row| &row.place).clone(), problem, cure))
        }
    }
}

/// An example of `--columns`: the first two, with the one that ends higher as H.
fn likely_columns(table: &Table, filled: &[usize]) -> String {
    let marks = table.marks(filled, Doubt::Resolve);
    let last = |index: usize| marks.value(table.rows.last()?.cell(*filled.get(index)?)).ok();
    let start = if last(0) < last(1) { "b,h" } else { "h,b" };
    start.to_owned() + &",_".repeat(filled.len().clamp(2, 12) - 2)
}

/// The two columns as numbers, in rising order.
fn numbers(table: &Table, headings: usize, indices: [usize; 2]) -> Result<(Vec<Point>, Vec<String>)> {
    let marks = table.marks(&indices, Doubt::Resolve);
    let width = table.width().max(headings).max(2);
    let (mut points, mut empty) = (Vec::new(), Vec::new());
    for row in &table.rows {
        row.check_quotes()?;
        if row.width() > width {
            let problem = format!("this row has {} numbers where the others have {width}", row.width());
            return Err(row.refuse(problem, "a comma cannot both separate the columns and stand inside a number"));
        }
        // A longer table beside this one.
        if indices.iter().all(|&column| row.cell(column).is_empty()) && !points.is_empty() {
            empty.push(row.line);
            continue;
        }
        let value = |column: usize| match row.cell(column) {
            "" => Err(row.refuse(format!("this row has nothing in column {}", column + 1), "mend or remove the row")),
            cell => marks.value(cell).map_err(|fault| {
                let (problem, cure) = fault.explain(cell);
                row.refuse(problem, &cure)
            }),
        };
        points.push(Point { values: [value(indices[0])?, value(indices[1])?], place: row.place.clone() });
    }
    let mut notes = marks.notes();
    notes.extend((!empty.is_empty()).then(|| format!("neither H nor B stands on {}", Row::listed(&empty))));
    if points.len() > 2 && points.windows(2).all(|pair| pair[1].values[0] < pair[0].values[0]) {
        points.reverse();
        notes.push("the rows run from the top of the curve down".into());
    }
    Ok((points, notes))
}
