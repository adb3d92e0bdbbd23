//! A skewed rotor as slices along the shaft.
//!
//! A slice that leads by `offset` has its own position, and meets the currents later. The first is exact, as a
//! factor on each harmonic. The second changes the field smoothly, so a few slices are solved and those between
//! them are interpolated.

use crate::machine::Skew;
use num_complex::Complex64;
use std::f64::consts::PI;

/// The slices that are solved.
pub(crate) struct Slices {
    skew: Skew,
    pub offsets: Vec<f64>,
    /// The whole stack, as offsets and their shares of the length.
    stack: Vec<(f64, f64)>,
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

    /// Each solved slice's weight in a mean along the shaft.
    pub fn shares(&self) -> Vec<f64> {
        (0..self.offsets.len()).map(|slice| self.weights(slice, 0.0, 1)[0].re).collect()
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
