//! B-H files as engineers keep them. What neither the file nor physics settles is refused, never guessed.

mod columns;
mod femm;
mod json;
mod labels;
mod physics;
#[cfg(test)]
mod properties;
mod tables;

use super::{BhCurve, Loaded, Permeability, Source, femm_records};
use crate::error::{Error, Place, Result};
use crate::files::table::TableFile;
use std::sync::Arc;

/// Far more than any B-H table, and little enough to search at once.
const LARGEST_TABLE_FILE: usize = 8 << 20;

/// Reads the material in a file: a table, a workbook, JSON, or FEMM's records.
pub(crate) fn read_bh_file(input: &TableFile, source: &Source) -> Result<Loaded> {
    let (text, file) = (input.text(), &input.place);
    let stated = columns::Stated::parse(source)?;
    if femm_records::holds_materials(text) {
        return femm::read(text, source, file);
    }
    if text.len() > LARGEST_TABLE_FILE {
        let problem = format!("a B-H table may not be larger than {} MB", LARGEST_TABLE_FILE >> 20);
        return Err(Error::input(file.clone(), problem, "check that this is the file you meant"));
    }
    let found = json::tables(text, file)?.map_or_else(|| input.tables(&labels::VOCABULARY), Ok)?;
    let (table, passed_over) = tables::choose(found, source.name.as_deref(), stated.columns.is_some(), file)?;
    let columns = columns::pick(&table, &stated, file)?;
    let reading = physics::interpret(&columns, file)?;
    let mut loaded = curve(&source.name_or_file, &reading.points, file)?;
    loaded.is_inferred = reading.is_inferred || !passed_over.is_empty();
    loaded.notes = [vec![table.origin], passed_over, reading.notes, loaded.notes].concat();
    loaded.warnings.extend(reading.warnings);
    Ok(loaded)
}

/// One row's two values: H and B once the order and the units are known.
#[derive(Clone, Debug)]
struct Point {
    values: [f64; 2],
    place: Place,
}

/// Refuses the first row that no magnetisation curve could have. The second value may stay level if `may_level`.
fn check_rows(points: &[Point], names: [&str; 2], may_level: bool, file: &Place) -> Result<()> {
    let rest = &points[usize::from(points.first().is_some_and(|first| first.values == [0.0; 2]))..];
    let mut before = [0.0; 2];
    for Point { values, place } in rest {
        let refuse = |problem: String, cure: &str| Err(Error::input(place.clone(), problem, cure));
        for (column, name) in names.into_iter().enumerate() {
            let (value, last) = (values[column], before[column]);
            if value < 0.0 {
                return refuse(format!("{name} is negative"), "give the first quadrant only, not a hysteresis loop");
            } else if value == 0.0 && last == 0.0 {
                let cure = "a steel's curve starts at the origin: remove the row, and give no branch of a loop";
                return refuse(format!("{name} is 0 in a row that is not the table's origin"), cure);
            } else if value < last {
                let cure = "H and B must both rise from row to row: mend or remove this row or the one before";
                return refuse(format!("{name} falls in this row, from {last} to {value}"), cure);
            } else if value - last <= 1e-10 * value && !(may_level && column == 1) {
                let cure = "H and B must both rise from row to row: remove the row, or give more digits";
                return refuse(format!("{name} is repeated in this row: {value}"), cure);
            } else if !(1e-12..1e12).contains(&value) {
                return refuse(format!("{name} is {value:e}, which no material has"), "mend or remove the row");
            }
        }
        before = *values;
    }
    if rest.len() < 2 {
        let place = points.last().map_or(file, |point| &point.place).clone();
        let problem = format!("the table has {} row besides the origin", ["no", "only one"][rest.len()]);
        return Err(Error::input(
            place,
            problem,
            "give at least two points, or a relative permeability as the material",
        ));
    }
    Ok(())
}

/// The material whose table is `points`, in A/m and T.
fn curve(name: &str, points: &[Point], file: &Place) -> Result<Loaded> {
    check_rows(points, ["H", "B"], false, file)?;
    let mut table: Vec<_> = points.iter().map(|point| (point.values[0], point.values[1])).collect();
    let has_origin = table[0] == (0.0, 0.0);
    if !has_origin {
        table.insert(0, (0.0, 0.0));
    }
    let mut loaded = Loaded::new(name, Permeability::Curve(Arc::new(BhCurve::new(table))));
    loaded.notes.extend((!has_origin).then(|| "the origin was added".into()));
    Ok(loaded)
}

/// How to state something about a file, on the command line and in a machine file.
fn how_to_state(settings: &[(&str, &str)]) -> String {
    let quoted = |value: &str| if value.contains([' ', '#']) { format!("\"{value}\"") } else { value.into() };
    let flags = settings.iter().map(|(key, value)| format!("--{} {}", key.replace('_', "-"), quoted(value)));
    let keys = settings.iter().map(|(key, value)| format!(", {key} = {value:?}"));
    let (flags, keys) = (flags.collect::<Vec<_>>().join(" "), keys.collect::<String>());
    format!("`{flags}`; in a machine file, material = {{ file = \"...\"{keys} }}")
}
