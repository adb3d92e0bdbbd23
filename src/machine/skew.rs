//! The twist of a rotor along the shaft.

use crate::error::{Error, Place, Result};
use crate::files::limits::SKEW_STEPS;
use std::f64::consts::TAU;

/// Centred on the rotor's position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Skew {
    pub angle: f64,
    pub steps: Option<usize>,
}

impl std::fmt::Display for Skew {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let kind = self.steps.map_or("continuous".into(), |steps| format!("in {steps} steps"));
        write!(f, "{} deg, {kind}", self.angle.to_degrees() as f32)
    }
}

impl Skew {
    pub const NONE: Self = Self { angle: 0.0, steps: Some(1) };

    /// A continuous twist by `angle`, or equal `steps` of which each is `angle / steps` ahead of the last.
    pub fn new(angle: f64, steps: Option<usize>) -> Self {
        Self { angle: angle.abs(), steps }
    }

    /// `place` gives the place of `skew` or `skew_steps`.
    pub fn check(self, poles: usize, place: impl Fn(&str) -> Place) -> Result<()> {
        let limit = 2.0 * TAU / poles as f64;
        if self.angle.is_nan() || self.angle >= limit * (1.0 - 1e-9) {
            let problem = format!("a skew of {:.4} degrees spans two poles or more", self.angle.to_degrees());
            let cure = format!("give less than {:.4} mechanical degrees", limit.to_degrees());
            return Err(Error::input(place("skew"), problem, cure));
        }
        match self.steps {
            Some(steps) if !(1..=SKEW_STEPS).contains(&steps) => {
                let cure = format!("give 1 to {SKEW_STEPS}, or leave it out for a continuous skew");
                Err(Error::input(place("skew_steps"), format!("a rotor cannot have {steps} steps"), cure))
            }
            _ => Ok(()),
        }
    }

    /// What is left of a harmonic with this many cycles per turn, where all slices carry the same currents.
    pub fn factor(self, cycles: f64) -> f64 {
        /// A harmonic that cancels leaves less than this of rounding.
        const CANCELLED: f64 = 1e-12;
        let half = cycles * self.angle / 2.0;
        let factor = match self.steps {
            Some(steps) => self.step_offsets(steps).map(|offset| (cycles * offset).cos()).sum::<f64>() / steps as f64,
            None if half == 0.0 => 1.0,
            None => half.sin() / half,
        };
        if factor.abs() < CANCELLED { 0.0 } else { factor }
    }

    /// By how much the middles of so many equal slices lead.
    pub fn step_offsets(self, steps: usize) -> impl Iterator<Item = f64> {
        (0..steps).map(move |step| self.angle * ((step as f64 + 0.5) / steps as f64 - 0.5))
    }
}
