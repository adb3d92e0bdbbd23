//! How much the iron's permeability matters.

mod derivatives;
mod findings;
mod materials;
mod run;

pub use findings::{ByFigure, EnergyShare, PartDerivative, Sensitivity, Trial};
pub(crate) use materials::{Comparison, FIGURES, Figures, SMALL_ERROR};
pub use run::{SensitivityOptions, sensitivity};
