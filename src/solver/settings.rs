//! How finely a machine is modelled.

use crate::error::{Error, Place, Result};
use crate::grid::{MAX_ORDER, Rules};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A promise on the largest error; the manual's page on accuracy gives the figures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Accuracy {
    /// Torque and flux linkage within 1.5 %.
    Draft,
    /// Torque and flux linkage within 0.3 %.
    #[default]
    Standard,
    /// Torque within 0.08 % and flux linkage within 0.1 %.
    Fine,
}

/// The accuracy of a model, and an expert's overrides of the grid that it implies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// Chooses the grid and the lengths of the series.
    pub accuracy: Accuracy,
    /// The order of the difference stencils, 1 to 6. Order 1 is the classical five-point scheme.
    pub order: Option<usize>,
    /// Divides every cell size: 2 is twice as fine in each direction.
    pub density: f64,
    /// Replaces the graded grid by this many equal cells each way in every tooth, slot and yoke of the stator.
    pub cells: Option<usize>,
    /// Whether to solve only the smallest sector that repeats.
    #[serde(rename = "no_symmetry", serialize_with = "write_negated", deserialize_with = "read_negated")]
    pub symmetry: bool,
}

fn write_negated<S: Serializer>(value: &bool, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_bool(!value)
}

fn read_negated<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<bool, D::Error> {
    bool::deserialize(deserializer).map(|value| !value)
}

impl From<Accuracy> for Settings {
    fn from(accuracy: Accuracy) -> Self {
        Self { accuracy, order: None, density: 1.0, cells: None, symmetry: true }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Accuracy::default().into()
    }
}

/// The sizes of the first polar grid at a density of 1. `Start` scales them.
const RULES: Rules = Rules {
    face_corner: 0.1,
    inner_corner: 0.3,
    magnet_corner: 0.35,
    magnet_base: 1.0,
    growth: 3.2,
    face_width: 1.3,
    face_height: 1.5,
    face_growth: 2.0,
    largest: 0.5,
    pole_share: 0.6,
    along_strip: 0.56,
    drawn: 1.0,
    uniform: None,
};

/// The largest errors that an accuracy allows, each as a share of its figure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Promise {
    pub torque: f64,
    pub flux_linkage: f64,
    pub cogging: f64,
    pub gap_field: f64,
    pub force: f64,
}

/// The first grid, before any refinement.
#[derive(Clone, Copy, Debug)]
pub(super) struct Start {
    pub order: usize,
    pub rules: Rules,
}

/// The most demanding figure that a model has to give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Demand {
    TorqueUnderLoad,
    Ripple,
    Cogging,
    FieldAnywhere,
}

impl Accuracy {
    pub(super) fn promise(self) -> Promise {
        let (torque, flux_linkage, cogging, gap_field, force) = match self {
            Self::Draft => (0.015, 0.015, 0.2, 0.025, 0.12),
            Self::Standard => (0.003, 0.003, 0.02, 0.005, 0.015),
            Self::Fine => (0.0008, 0.001, 0.007, 0.002, 0.005),
        };
        Promise { torque, flux_linkage, cogging, gap_field, force }
    }

    pub(super) fn order(self) -> usize {
        match self {
            Self::Draft => 2,
            Self::Standard => 3,
            Self::Fine => 4,
        }
    }
}

impl Settings {
    /// Whether the grid follows from the machine alone, so that all studies share it and agree to many digits.
    pub(super) fn has_one_grid(&self) -> bool {
        self.accuracy == Accuracy::Fine || self.order.is_some() || self.cells.is_some()
    }

    /// Whether no override takes back what the accuracy promises.
    pub(super) fn keeps_promise(&self) -> bool {
        self.order.is_none_or(|order| order >= self.accuracy.order()) && self.cells.is_none() && self.density >= 1.0
    }

    /// What multiplies the errors that are allowed. With this power, they fall as a denser grid's own do.
    pub(super) fn leeway(&self) -> f64 {
        self.density.powi(-3)
    }

    /// Triangles gain too little from a low order, so one drawn body raises it for all.
    pub(super) fn start(&self, demand: Demand, has_drawing: bool) -> Start {
        let own = self.accuracy.order();
        // What multiplies all polar sizes, those at corners and those along a gap; and a drawn body's.
        let (order, all, corners, faces, drawn) = match (self.accuracy, demand) {
            (Accuracy::Fine, _) => (own, 0.9, 1.0, 1.0, 0.85),
            _ if self.has_one_grid() => (own, 1.0, 1.0, 1.0, 1.0),
            (Accuracy::Draft, Demand::TorqueUnderLoad) => (own, 2.1, 1.8, 1.0, 1.4),
            (Accuracy::Draft, _) => (own, 1.6, 1.5, 1.0, 1.2),
            (Accuracy::Standard, Demand::FieldAnywhere) => (own, 1.5, 1.0, 1.0, 1.0),
            (Accuracy::Standard, Demand::TorqueUnderLoad) if !has_drawing => (2, 1.6, 1.8, 1.0, 1.0),
            (Accuracy::Standard, Demand::Ripple) if !has_drawing => (2, 1.6, 1.4, 0.8, 1.0),
            (Accuracy::Standard, _) => (own, 2.0, 1.4, 0.9, 1.3),
        };
        // A lower order keeps the spacing of the nodes; a higher one keeps the cells.
        let spacing = self.order.map_or(1.0, |order| (order as f64 / own as f64).min(1.0));
        let rules = RULES.scaled(all * spacing / self.density);
        let rules = Rules {
            face_corner: rules.face_corner * corners,
            inner_corner: rules.inner_corner * corners,
            magnet_corner: rules.magnet_corner * corners,
            face_width: rules.face_width * faces,
            drawn: drawn / self.density,
            uniform: self.cells,
            ..rules
        };
        Start { order: self.order.unwrap_or(order), rules }
    }

    /// The tight and the loose tolerance of Newton's method in a rotation. Their effect stays a tenth of the promise or less.
    pub(crate) fn tolerances(&self) -> [f64; 2] {
        match self.accuracy {
            Accuracy::Draft => [1e-4, 2e-4],
            Accuracy::Standard => [1e-5, 1e-4],
            Accuracy::Fine => [2e-6, 2e-5],
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let refuse = |name: &str, value: String, range: String| {
            Err(Error::input(
                Place::option(name),
                format!("{value} is out of range"),
                format!("give a value from {range}"),
            ))
        };
        if let Some(order) = self.order.filter(|order| !(1..=MAX_ORDER).contains(order)) {
            return refuse("order", order.to_string(), format!("1 to {MAX_ORDER}"));
        }
        if !(0.1..=20.0).contains(&self.density) {
            return refuse("density", self.density.to_string(), "0.1 to 20".into());
        }
        if let Some(cells) = self.cells.filter(|cells| !(1..=200).contains(cells)) {
            return refuse("cells", cells.to_string(), "1 to 200".into());
        }
        Ok(())
    }
}
