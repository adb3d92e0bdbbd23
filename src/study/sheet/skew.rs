//! A skewed rotor as slices along the shaft.
//!
//! A slice that leads by `offset` has its own position, and meets the currents later. The first is exact, as a
//! factor on each harmonic. The second changes the field smoothly, so a few slices are solved and those between
//! them are interpolated.

use crate::error::{Error, Place, Result};
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// The most steps that a rotor may have.
const MOST_STEPS: usize = 1000;

/// The twist of a rotor, centred on its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Skew {
    pub angle: f64,
    pub steps: Option<usize>,
}

/// The slices that are solved.
pub(super) struct Slices {
    skew: Skew,
    pub offsets: Vec<f64>,
    /// The whole stack, as offsets and their shares of the length.
    stack: Vec<(f64, f64)>,
}

impl Skew {
    const NONE: Self = Self { angle: 0.0, steps: Some(1) };

    /// A continuous twist by `angle`, or equal `steps` of which each is `angle / steps` ahead of the last.
    pub fn new(angle: f64, steps: Option<usize>) -> Self {
        Self { angle: angle.abs(), steps }
    }

    pub(super) fn check(self, poles: usize) -> Result<()> {
        let limit = 2.0 * TAU / poles as f64;
        if self.angle.is_nan() || self.angle >= limit * (1.0 - 1e-9) {
            let problem = format!("a skew of {:.4} degrees spans two poles or more", self.angle.to_degrees());
            let cure = format!("give less than {:.4} mechanical degrees", limit.to_degrees());
            return Err(Error::input(Place::named("--skew"), problem, cure));
        }
        match self.steps {
            Some(steps) if !(1..=MOST_STEPS).contains(&steps) => {
                let cure = format!("give 1 to {MOST_STEPS}, or leave the flag out for a continuous skew");
                Err(Error::input(Place::named("--skew-steps"), format!("a rotor cannot have {steps} steps"), cure))
            }
            _ => Ok(()),
        }
    }

    /// What is left of a harmonic with this many cycles per turn, where all slices carry the same currents.
    pub fn factor(self, cycles: f64) -> f64 {
        let half = cycles * self.angle / 2.0;
        match self.steps {
            Some(steps) => self.step_offsets(steps).map(|offset| (cycles * offset).cos()).sum::<f64>() / steps as f64,
            None if half == 0.0 => 1.0,
            None => half.sin() / half,
        }
    }

    fn step_offsets(self, steps: usize) -> impl Iterator<Item = f64> {
        (0..steps).map(move |step| self.angle * ((step as f64 + 0.5) / steps as f64 - 0.5))
    }
}

impl Slices {
    /// For currents whose fastest harmonic has `cycles` per turn: 0 where they do not follow the rotor.
    pub fn new(skew: Option<Skew>, cycles: f64) -> Self {
        /// Chebyshev points this many radians of the current apart interpolate within the accuracy of the field.
        const SPAN_OF_TWO: f64 = 0.6;
        const PANELS: usize = 1000;
        let skew = skew.unwrap_or(Skew::NONE);
        let span = cycles * skew.angle;
        let count = if span == 0.0 { 1 } else { (3 + 2 * (span / SPAN_OF_TWO) as usize).min(41) };
        let chebyshev = |node: usize| skew.angle / 2.0 * (PI * (node as f64 - (count / 2) as f64) / count as f64).sin();
        let offsets = match skew.steps {
            Some(steps) if steps <= count => skew.step_offsets(steps).collect(),
            _ => (0..count).map(chebyshev).collect(),
        };
        let stack = match skew.steps {
            Some(steps) => skew.step_offsets(steps).map(|offset| (offset, 1.0 / steps as f64)).collect(),
            None => {
                // Two Gauss points in each panel.
                let reach = skew.angle / PANELS as f64 / 12_f64.sqrt();
                let points = skew.step_offsets(PANELS).flat_map(|middle| [middle - reach, middle + reach]);
                points.map(|offset| (offset, 0.5 / PANELS as f64)).collect()
            }
        };
        Self { skew, offsets, stack }
    }

    /// The factors on the first `count` harmonics of one solved slice, the first of which has `cycles` per turn.
    pub fn weights(&self, slice: usize, cycles: f64, count: usize) -> Vec<Complex64> {
        if self.offsets.len() == 1 {
            return (0..count).map(|order| self.skew.factor(order as f64 * cycles).into()).collect();
        }
        let own = self.offsets[slice];
        let mut weights = vec![Complex64::ZERO; count];
        for &(offset, share) in &self.stack {
            let others = self.offsets.iter().filter(|&&other| other != own);
            let basis: f64 = others.map(|other| (offset - other) / (own - other)).product();
            let (mut term, turn) = (Complex64::from(share * basis), Complex64::cis(cycles * offset));
            for weight in &mut weights {
                *weight += term;
                term *= turn;
            }
        }
        weights
    }
}
