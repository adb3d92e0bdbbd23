//! How much the iron's permeability matters.

mod derivatives;
mod findings;
mod influence;
mod materials;
mod run;

pub use findings::{ByFigure, EnergyShare, PartDerivative, Sensitivity, Trial};
pub(crate) use influence::Influence;
pub(crate) use materials::{Comparison, FIGURES, Figures, SMALL_ERROR};
pub use run::{SensitivityOptions, sensitivity};
