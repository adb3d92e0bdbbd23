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

/// The sizes of the first polar grid at a density of 1. A `Coarseness` scales them.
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

/// What multiplies all those sizes, what multiplies some of them again, and what multiplies a drawn body's.
#[derive(Clone, Copy)]
struct Coarseness {
    all: f64,
    corners: f64,
    magnet_bases: f64,
    faces: f64,
    strips: f64,
    growth: f64,
    drawn: f64,
}

const AS_RULED: Coarseness =
    Coarseness { all: 1.0, corners: 1.0, magnet_bases: 1.0, faces: 1.0, strips: 1.0, growth: 1.0, drawn: 1.0 };

/// The largest errors that an accuracy allows, each as a share of its figure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Promise {
    pub torque: f64,
    pub flux_linkage: f64,
    pub cogging: f64,
    pub gap_field: f64,
    pub force: f64,
}

/// How soon Newton's method may end in a study of many solves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tolerance {
    /// For cogging, which is promised far more closely than all else.
    Tight,
    /// For waveforms under load, with their ripple and their EMF.
    Loose,
    /// For means over the positions, and for the magnets' margin.
    Rough,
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
    OneSolve,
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
        // Cells that grow faster hide errors from the estimate.
        let under_load =
            Coarseness { all: 1.6, corners: 1.26, magnet_bases: 0.45, faces: 0.9, growth: 0.62, ..AS_RULED };
        let (order, coarseness) = match (self.accuracy, demand) {
            (Accuracy::Fine, _) => (own, Coarseness { all: 0.9, drawn: 0.85, ..AS_RULED }),
            _ if self.has_one_grid() => (own, AS_RULED),
            (Accuracy::Draft, Demand::OneSolve | Demand::TorqueUnderLoad) => {
                (own, Coarseness { all: 2.1, corners: 1.8, drawn: 1.4, ..AS_RULED })
            }
            (Accuracy::Draft, _) => (own, Coarseness { all: 1.6, corners: 1.5, drawn: 1.2, ..AS_RULED }),
            (Accuracy::Standard, Demand::FieldAnywhere) => (own, Coarseness { all: 1.5, ..AS_RULED }),
            // For one solve, a second grid costs more than a finer first one.
            (Accuracy::Standard, Demand::OneSolve) if !has_drawing => (2, Coarseness { strips: 0.7, ..under_load }),
            (Accuracy::Standard, Demand::TorqueUnderLoad) if !has_drawing => (2, under_load),
            (Accuracy::Standard, Demand::Ripple) if !has_drawing => (2, Coarseness { faces: 0.8, ..under_load }),
            (Accuracy::Standard, _) => (own, Coarseness { all: 2.0, corners: 1.4, drawn: 1.3, ..under_load }),
        };
        // A lower order keeps the spacing of the nodes; a higher one keeps the cells.
        let spacing = self.order.map_or(1.0, |order| (order as f64 / own as f64).min(1.0));
        let rules = RULES.scaled(coarseness.all * spacing / self.density);
        let rules = Rules {
            face_corner: rules.face_corner * coarseness.corners,
            inner_corner: rules.inner_corner * coarseness.corners,
            magnet_corner: rules.magnet_corner * coarseness.corners,
            magnet_base: rules.magnet_base * coarseness.magnet_bases,
            face_width: rules.face_width * coarseness.faces,
            along_strip: rules.along_strip * coarseness.strips,
            growth: rules.growth * coarseness.growth,
            drawn: coarseness.drawn / self.density,
            uniform: self.cells,
            ..rules
        };
        Start { order: self.order.unwrap_or(order), rules }
    }

    /// The last step of Newton's method, as a share of the solution. Its effect stays a tenth of the promise or less.
    pub(super) fn last_step(&self, tolerance: Tolerance) -> f64 {
        let (tight, loose, rough) = match self.accuracy {
            Accuracy::Draft => (1e-4, 2e-4, 1e-3),
            Accuracy::Standard => (1e-5, 1e-4, 5e-4),
            Accuracy::Fine => (2e-6, 2e-5, 2e-5),
        };
        match tolerance {
            Tolerance::Tight => tight,
            Tolerance::Loose => loose,
            Tolerance::Rough => rough,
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
