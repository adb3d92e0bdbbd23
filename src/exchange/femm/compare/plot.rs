//! The text of an X-Y plot of the field, along a contour or an air-gap element.

use super::differences::Title;
use super::rows::Rows;
use crate::error::{Error, Place, Result};
use crate::exchange::femm::model::length_unit;
use crate::material::MU0;

/// What a plot shows.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Quantity {
    /// B.n, to the left of a contour
    #[value(name = "bn", alias = "b.n")]
    Normal,
    /// B.t along a contour, or Bt in an air-gap plot
    #[value(name = "bt", alias = "b.t")]
    Tangential,
    /// Br, outward
    #[value(name = "br")]
    Radial,
    /// |B|
    #[value(name = "b")]
    Magnitude,
    /// The vector potential
    #[value(name = "a", alias = "potential")]
    Potential,
    /// H.n
    #[value(name = "hn", alias = "h.n")]
    NormalH,
    /// H.t or Ht
    #[value(name = "ht", alias = "h.t")]
    TangentialH,
    /// Hr
    #[value(name = "hr")]
    RadialH,
    /// |H|
    #[value(name = "h")]
    MagnitudeH,
}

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
}

impl Quantity {
    /// Each with its name in a legend.
    const LEGENDS: [(Self, &[&str]); 9] = [
        (Self::Normal, &["b.n"]),
        (Self::Tangential, &["b.t", "bt"]),
        (Self::Radial, &["br"]),
        (Self::Magnitude, &["|b|"]),
        (Self::Potential, &["potential"]),
        (Self::NormalH, &["h.n"]),
        (Self::TangentialH, &["h.t", "ht"]),
        (Self::RadialH, &["hr"]),
        (Self::MagnitudeH, &["|h|"]),
    ];

    /// Our value, given A, Br and Bt in air.
    pub(super) fn of(self, [potential, br, bt]: [f64; 3]) -> f64 {
        let value = match self {
            Self::Potential => potential,
            Self::Normal | Self::Radial | Self::NormalH | Self::RadialH => br,
            Self::Tangential | Self::TangentialH => bt,
            Self::Magnitude | Self::MagnitudeH => br.hypot(bt),
        };
        if self.is_field_strength() { value / MU0 } else { value }
    }

    /// What turns the file's value into ours. A contour's normal points to its left.
    pub(super) fn sign(self, clockwise: bool) -> f64 {
        match (self, clockwise) {
            (Self::Normal | Self::NormalH, false) | (Self::Tangential | Self::TangentialH, true) => -1.0,
            _ => 1.0,
        }
    }

    pub(super) fn is_field_strength(self) -> bool {
        matches!(self, Self::NormalH | Self::TangentialH | Self::RadialH | Self::MagnitudeH)
    }

    /// As a legend has it.
    pub(super) fn name(self) -> &'static str {
        ["B.n", "B.t", "Br", "|B|", "the potential", "H.n", "H.t", "Hr", "|H|"][self as usize]
    }

    /// Of what is compared, which has our signs.
    pub(super) fn title(self) -> Title {
        let (name, key) = [
            ("Br", "br"),
            ("Bt", "bt"),
            ("Br", "br"),
            ("|B|", "b"),
            ("potential", "potential"),
            ("Hr", "hr"),
            ("Ht", "ht"),
            ("Hr", "hr"),
            ("|H|", "h"),
        ][self as usize];
        let unit = if self == Self::Potential {
            "Wb/m"
        } else if self.is_field_strength() {
            "A/m"
        } else {
            "T"
        };
        Title::new(format!("Gap {name}"), format!("gap_{key}"), unit)
    }
}

/// The name and the unit that the legend gives a column, in lower case.
fn legend(rows: &Rows, column: usize) -> Option<(String, String)> {
    rows.preamble.iter().find_map(|line| {
        let line = line.to_lowercase();
        let entry = line.split_once(&format!("column {column}:"))?.1.trim_end_matches("*)");
        let (name, unit) = entry.split_once(',').unwrap_or((entry, ""));
        Some((name.trim().into(), unit.trim().into()))
    })
}

/// Whether FEMM wrote it: it has a legend, or else FEMM's notation and even steps from 0.
pub(super) fn is_export(rows: &Rows) -> bool {
    let along = &rows.columns[0];
    let step = along[along.len() - 1] / (along.len() - 1) as f64;
    let is_even = || along.iter().enumerate().all(|(index, x)| (x - index as f64 * step).abs() < 0.01 * step);
    legend(rows, 0).is_some() || rows.in_femm_notation && rows.preamble.is_empty() && is_even()
}

impl Plot {
    pub(super) fn from_export(rows: &Rows, place: &Place) -> Result<Self> {
        let refuse = |problem: String, cure: &str| Error::input(place.clone(), problem, cure);
        let [along, values] = &rows.columns[..] else {
            let problem =
                format!("this plot has {} columns, as those of AC problems do, and not 2", rows.columns.len());
            return Err(refuse(problem, "plot a static problem; for a table, name its columns with --columns"));
        };
        let unknown = |name: &str| {
            refuse(format!("cannot compare a plot of `{name:.40}`"), "plot B, H or the potential along the gap")
        };
        let axis = match legend(rows, 0) {
            Some((name, _)) if name == "angle" => Axis::Angle,
            Some((name, unit)) if name == "length" => {
                Axis::Length(Some(length_unit(&unit).map_err(|_| unknown(&format!("length in {unit}")))?))
            }
            Some((name, _)) => return Err(unknown(&name)),
            None => Axis::Length(None),
        };
        let quantity = legend(rows, 1).map(|(name, _)| {
            let found = Quantity::LEGENDS.iter().find(|(_, names)| names.contains(&name.as_str()));
            found.map(|found| found.0).ok_or_else(|| unknown(&name))
        });
        Self::new(axis, quantity.transpose()?, along, values, place)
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
        Ok(Self { axis, quantity, samples, end, blanks })
    }
}
