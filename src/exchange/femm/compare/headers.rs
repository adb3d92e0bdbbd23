//! From a table's header, or the names that replace it, to columns in SI units.

use super::columns::{Column, Role};
use super::rows::Rows;
use super::units::{Dimension, Unit};
use crate::error::{Error, Place, Result};

pub(super) const NAME_THEM: &str =
    "name the columns, as in option `columns` position,torque,flux_a,emf_a with - for one to skip";

/// A column that is used.
pub(super) struct Series {
    pub column: Column,
    /// `None` while the role is unknown.
    pub unit: Option<&'static Unit>,
    /// In SI units.
    pub values: Vec<f64>,
}

impl Series {
    /// How it was read, as `what`.
    pub fn describe(&self, what: &str) -> String {
        let how = self.unit.map_or(" by likeness".into(), |unit| format!(" in {}", unit.name));
        format!("`{}` as {what}{how}", self.column.name)
    }
}

/// The columns that are used, and a note for each other. One of unknown role is used only if no result is named.
pub(super) fn read(rows: &mut Rows, names: Option<&[String]>, place: &Place) -> Result<(Vec<Series>, Vec<String>)> {
    let mut columns = names.map_or_else(|| from_header(rows), |names| from_names(rows, names, place))?;
    let is_result = |role| matches!(role, Role::Torque | Role::FluxLinkage | Role::Emf | Role::Field(_));
    let is_position = |role| matches!(role, Role::Position { .. } | Role::Time);
    let mut skipped = Vec::new();
    columns.retain(|(index, column)| {
        let is_text = names.is_none() && rows.is_text(*index);
        skipped.extend(is_text.then(|| format!("`{}` holds text and is skipped", column.name)));
        !is_text
    });
    let has_results = columns.iter().any(|(_, column)| is_result(column.role));
    if !columns.iter().any(|(_, column)| is_position(column.role)) {
        match columns.first_mut() {
            Some((_, first)) if first.role == Role::Unknown && !has_results => {
                first.role = Role::Position { electrical: false }
            }
            _ => return Err(Error::input(place.clone(), "no column holds the position", NAME_THEM)),
        }
    }
    columns.retain(|(_, column)| {
        let is_used = column.role != Role::Ignored && (column.role != Role::Unknown || !has_results);
        skipped.extend((!is_used && names.is_none()).then(|| format!("`{}` skipped", column.name)));
        is_used
    });
    // Where names do not say, the phases come in order.
    for role in [Role::FluxLinkage, Role::Emf, Role::Current] {
        for (order, (_, column)) in columns.iter_mut().filter(|(_, column)| column.role == role).enumerate() {
            column.phase.get_or_insert(order);
        }
    }
    let units = columns.iter().map(|(index, column)| unit(column, rows.heading(*index), place));
    let units = units.collect::<Result<Vec<_>>>()?;
    let numbers = rows.numbers(&columns.iter().map(|(index, _)| *index).collect::<Vec<_>>())?;
    let mut series = Vec::new();
    for (((_, column), unit), mut values) in columns.into_iter().zip(units).zip(numbers) {
        values.iter_mut().for_each(|value| *value *= unit.map_or(1.0, |unit| unit.in_si));
        series.push(Series { column, unit, values });
    }
    Ok((series, skipped))
}

/// Each column with its place in the file.
fn from_header(rows: &Rows) -> Result<Vec<(usize, Column)>> {
    rows.check_header()?;
    let column = |&index: &usize| match rows.heading(index) {
        "" => {
            // Among named columns, one without a name is the row number that data frames write.
            let role = if rows.filled.iter().any(|&other| !rows.heading(other).is_empty()) {
                Role::Ignored
            } else {
                Role::Unknown
            };
            let mut column = Column::new("");
            (column.name, column.role) = (format!("column {}", index + 1), role);
            (index, column)
        }
        heading => (index, Column::new(heading)),
    };
    Ok(rows.filled.iter().map(column).collect())
}

fn from_names(rows: &Rows, names: &[String], place: &Place) -> Result<Vec<(usize, Column)>> {
    let numeric: Vec<usize> = rows.filled.iter().copied().filter(|&index| !rows.is_text(index)).collect();
    let all: Vec<usize> = (0..rows.filled.last().map_or(0, |last| last + 1)).collect();
    let Some(indices) = [&rows.filled, &numeric, &all].into_iter().find(|indices| indices.len() == names.len()) else {
        let problem =
            format!("option `columns` names {} columns, and the table has {}", names.len(), rows.filled.len());
        return Err(Error::input(place.clone(), problem, NAME_THEM));
    };
    let column = |(&index, name): (&usize, &String)| match Column::new(if name.is_empty() { "-" } else { name }) {
        column if column.role.dimension().is_some() || ["-", "_"].contains(&&*column.name) => Ok((index, column)),
        _ => Err(Error::input(Place::option("columns"), format!("`{name}` is no known column"), NAME_THEM)),
    };
    indices.iter().zip(names).map(column).collect()
}

/// The unit in the column's name, or else in the `heading` that this name replaces, or else the usual one.
fn unit(column: &Column, heading: &str, place: &Place) -> Result<Option<&'static Unit>> {
    let Some(dimension) = column.role.dimension() else {
        // Its likeness will tell what it is, which is sound only in SI units.
        let cure = format!("{NAME_THEM}, and add any unit, as in torque_ncm");
        let refusal =
            |word| Error::input(place.clone(), format!("`{word}` in `{}` is no known unit", column.name), cure);
        return column.unit(Dimension::Torque).map_err(refusal).map(|_| None);
    };
    for named in [column, &Column::new(heading)] {
        let unit = named.unit(dimension).map_err(|word| {
            let known = Unit::all(dimension).map(|unit| unit.name).collect::<Vec<_>>().join(", ");
            let cure = format!(
                "give the column in one of {known}; or name it with its unit, as in option `columns` position_deg,torque_nm"
            );
            Error::input(place.clone(), format!("the unit `{word}` in the heading `{}` is not known", named.name), cure)
        })?;
        if unit.is_some() {
            return Ok(unit);
        }
    }
    Ok(Unit::all(dimension).next())
}
