//! How finely a machine is modelled.

/// A promise on the largest error; the manual's page on accuracy gives the figures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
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
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Chooses the grid and the lengths of the series.
    pub accuracy: Accuracy,
    /// The order of the difference stencils, 1 to 6. Order 1 is the classical five-point scheme.
    pub order: Option<usize>,
    /// Divides every cell size: 2 is twice as fine in each direction.
    pub density: f64,
    /// Replaces the graded grid by this many equal cells each way in every tooth, slot and magnet.
    pub cells: Option<usize>,
    /// Whether to solve only the smallest sector that repeats.
    pub symmetry: bool,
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
