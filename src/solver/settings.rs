//! How finely a machine is modelled.

use crate::error::{Error, Place, Result};
use crate::grid::{Coarseness, MAX_ORDER, Rules};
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

impl Accuracy {
    fn rules(self) -> Rules {
        let standard = Rules {
            order: 3,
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
            uniform: None,
        };
        match self {
            Self::Draft => Rules { order: 2, ..standard },
            Self::Standard => standard,
            Self::Fine => Rules { order: 4, ..standard.scaled(0.9) },
        }
    }
}

/// What the trial solves may estimate on a drawn body's mesh, each as a share of its figure.
///
/// The estimate adds the errors of all sides without their signs. In torque and cogging, most of them cancel.
pub(super) struct AllowedErrors {
    pub torque: f64,
    pub flux_linkage: f64,
    pub cogging: f64,
}

impl Settings {
    /// Of a drawn body's first mesh.
    pub(super) fn coarseness(&self) -> Coarseness {
        Coarseness(if self.accuracy == Accuracy::Fine { 0.85 } else { 1.0 } / self.density)
    }

    pub(super) fn allowed_errors(&self) -> AllowedErrors {
        let (torque, flux_linkage, cogging) = match self.accuracy {
            Accuracy::Draft => (0.012, 0.008, 0.22),
            Accuracy::Standard => (0.003, 0.0016, 0.03),
            Accuracy::Fine => (0.0008, 0.0005, 0.01),
        };
        // With this power, the error of a mesh falls as its sizes do.
        let share = self.density.powi(-3);
        AllowedErrors { torque: torque * share, flux_linkage: flux_linkage * share, cogging: cogging * share }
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
        self.rules().map(drop)
    }

    pub(super) fn rules(&self) -> Result<Rules> {
        let refuse = |name: &str, value: String, range: String| {
            Err(Error::input(
                Place::option(name),
                format!("{value} is out of range"),
                format!("give a value from {range}"),
            ))
        };
        let rules = self.accuracy.rules();
        let order = self.order.unwrap_or(rules.order);
        if !(1..=MAX_ORDER).contains(&order) {
            return refuse("order", order.to_string(), format!("1 to {MAX_ORDER}"));
        }
        if !(0.1..=20.0).contains(&self.density) {
            return refuse("density", self.density.to_string(), "0.1 to 20".into());
        }
        if let Some(cells) = self.cells.filter(|cells| !(1..=200).contains(cells)) {
            return refuse("cells", cells.to_string(), "1 to 200".into());
        }
        // A lower order keeps the spacing of the nodes; a higher one keeps the cells.
        let spacing = (order as f64 / rules.order as f64).min(1.0);
        Ok(Rules { order, uniform: self.cells, ..rules.scaled(spacing / self.density) })
    }
}
