//! The material of one body.

use super::BhCurve;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How B follows from H.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Permeability {
    Ideal,
    /// A constant relative permeability.
    Linear(f64),
    Curve(Arc<BhCurve>),
}

/// The three terms of the loss per kilogram, for a sine of peak B (T) and frequency f (Hz):
/// `hysteresis f B^exponent + eddy (f B)^2 + excess (f B)^1.5`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LossCoefficients {
    pub hysteresis: f64,
    pub exponent: f64,
    pub eddy: f64,
    pub excess: f64,
    /// In kg/m3.
    pub density: f64,
}

/// A stack of steel sheets, or a solid body.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Iron {
    pub name: String,
    /// Of the steel itself, before stacking.
    pub steel: Permeability,
    pub stacking_factor: f64,
    pub losses: Option<LossCoefficients>,
}

impl Permeability {
    /// mu0 H and its derivative to B, at a flux density `b` >= 0.
    pub fn response(&self, b: f64) -> (f64, f64) {
        match self {
            Self::Ideal => (0.0, 0.0),
            Self::Linear(relative) => (b / relative, 1.0 / relative),
            Self::Curve(curve) => curve.response(b),
        }
    }
}

impl Iron {
    /// The permeability of steel and insulation together: B becomes k B + (1 - k) mu0 H.
    pub fn stacked(&self) -> Permeability {
        let share = self.stacking_factor;
        match &self.steel {
            Permeability::Linear(relative) => Permeability::Linear(share * relative + 1.0 - share),
            Permeability::Curve(curve) if share < 1.0 => Permeability::Curve(Arc::new(curve.stacked(share))),
            other => other.clone(),
        }
    }
}
