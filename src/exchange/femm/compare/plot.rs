//! The text of an X-Y plot of the field, along a contour or an air-gap element.

use super::quantity::Quantity;
use super::rows::Rows;
use crate::error::{Error, Place, Result};
use crate::exchange::femm::model::length_unit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    /// In degrees.
    Angle,
    /// Along a contour, with the metres in its unit if the file says.
    Length(Option<f64>),
}

pub(in crate::exchange::femm) struct Plot {
    pub(super) axis: Axis,
    pub(super) quantity: Option<Quantity>,
    /// The first column, as it is in the file, and the value.
    pub(super) samples: Vec<(f64, f64)>,
    /// The first column's last value.
    pub(super) end: f64,
    /// How many samples were left out for being exactly 0.
    pub(super) blanks: usize,
    /// How its file was read, and what was left out.
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// The name and the unit that the legend gives a column, in lower case.
fn legend(rows: &Rows, column: usize) -> Option<(String, String)> {
    rows.title().find_map(|line| {
        let line = line.to_lowercase();
        let entry = line.split_once(&format!("column {column}:"))?.1.trim_end_matches("*)");
        let (name, unit) = entry.split_once(',').unwrap_or((entry, ""));
        Some((name.trim().into(), unit.trim().into()))
    })
}

/// Whether FEMM wrote it: it has a legend, or else FEMM's notation and even steps from 0.
pub(super) fn is_export(rows: &Rows) -> bool {
    let is_even = |along: Vec<f64>| {
        let step = along[along.len() - 1] / (along.len() - 1) as f64;
        along.iter().enumerate().all(|(index, x)| (x - index as f64 * step).abs() < 0.01 * step)
    };
    let is_bare = rows.in_femm_notation && rows.title().next().is_none();
    legend(rows, 0).is_some() || is_bare && rows.first_column().is_some_and(is_even)
}

impl Plot {
    pub(super) fn from_export(mut rows: Rows, place: &Place) -> Result<Self> {
        let refuse = |problem: String, cure: &str| Error::input(place.clone(), problem, cure);
        let columns = rows.numbers(&rows.filled.clone())?;
        let [along, values] = &columns[..] else {
            let problem = format!("this plot has {} columns, as those of AC problems do, and not 2", columns.len());
            return Err(refuse(problem, "plot a static problem; for a table, name its columns with option `columns`"));
        };
        let unknown = |name: &str| {
            refuse(format!("cannot compare a plot of `{name:.40}`"), "plot B, H or the potential along the gap")
        };
        let axis = match legend(&rows, 0) {
            Some((name, _)) if name == "angle" => Axis::Angle,
            Some((name, unit)) if name == "length" => {
                Axis::Length(Some(length_unit(&unit).map_err(|_| unknown(&format!("length in {unit}")))?))
            }
            Some((name, _)) => return Err(unknown(&name)),
            None => Axis::Length(None),
        };
        let quantity = legend(&rows, 1).map(|(name, _)| {
            let found = Quantity::LEGENDS.iter().find(|(_, names)| names.contains(&name.as_str()));
            found.map(|found| found.0).ok_or_else(|| unknown(&name))
        });
        let plot = Self::new(axis, quantity.transpose()?, along, values, place)?;
        Ok(Self { notes: rows.notes, warnings: rows.warnings, ..plot })
    }

    pub(super) fn new(
        axis: Axis,
        quantity: Option<Quantity>,
        along: &[f64],
        values: &[f64],
        place: &Place,
    ) -> Result<Self> {
        // FEMM writes 0 where it has no mesh. A single zero may be a true one.
        let is_blank = |index: usize| {
            values[index] == 0.0
                && [index.wrapping_sub(1), index + 1].iter().any(|&other| values.get(other) == Some(&0.0))
        };
        let samples: Vec<_> =
            (0..values.len()).filter(|&index| !is_blank(index)).map(|i| (along[i], values[i])).collect();
        let (blanks, end) = (values.len() - samples.len(), along[along.len() - 1]);
        if samples.len() < 3 && blanks > 0 {
            let cure = "a contour outside the mesh or inside an air-gap element reads 0: use FEMM's air-gap plot";
            return Err(Error::input(place.clone(), "the plot is zero throughout", cure));
        }
        if samples.len() < 3
            || along.windows(2).any(|pair| pair[1] <= pair[0])
            || (axis != Axis::Angle && along[0] < 0.0)
        {
            let problem = "a plot needs three rows or more, and a first column that rises";
            return Err(Error::input(place.clone(), problem, "export it again"));
        }
        Ok(Self { axis, quantity, samples, end, blanks, notes: Vec::new(), warnings: Vec::new() })
    }
}
