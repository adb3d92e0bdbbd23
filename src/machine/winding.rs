//! Which phase lies in which slot.

use num_complex::Complex64;
use std::f64::consts::{FRAC_PI_2, TAU};

/// Every phase has as many `+` as `-` coil sides, so that no net current flows along the machine.
#[derive(Clone, Debug)]
pub(crate) struct Winding {
    pub phases: usize,
    /// Per coil.
    pub turns: f64,
    pub parallel_paths: usize,
    pub arrangement: Arrangement,
    /// One or two rows, each with an entry for every slot.
    pub layout: Vec<Vec<CoilSide>>,
    /// In slots, where it is known.
    pub span: Option<usize>,
    pub copper: Copper,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arrangement {
    /// The first row is the clockwise half of each slot.
    SideBySide,
    /// The first row is nearest the gap.
    Stacked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CoilSide {
    pub phase: usize,
    /// 1 where the phase's current flows out of the page, -1 where it flows in.
    pub sign: i8,
}

/// What the file says about the resistance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Copper {
    /// The share of the wound area that is copper.
    pub fill_factor: Option<f64>,
    /// The length of one turn's overhang at one end of the machine.
    pub end_turn_length: Option<f64>,
    /// In degrees Celsius.
    pub temperature: Option<f64>,
    /// Of one phase at its terminals, as it is in operation. It replaces the estimate.
    pub resistance: Option<f64>,
}

impl Winding {
    /// A coil side carries this many times the phase current.
    pub fn turns_per_path(&self) -> f64 {
        self.turns / self.parallel_paths as f64
    }

    /// Each phase's sum over its coil sides of sign x exp(i x `pole_pairs` x slot angle).
    pub fn phasors(&self, pole_pairs: usize) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.phases];
        for row in &self.layout {
            for (slot, side) in row.iter().enumerate() {
                let angle = TAU * (pole_pairs * slot % row.len()) as f64 / row.len() as f64;
                sums[side.phase] += Complex64::from_polar(f64::from(side.sign), angle);
            }
        }
        sums
    }

    /// The electrical position at which each phase links the most magnet flux.
    pub fn axes(&self, pole_pairs: usize) -> Vec<f64> {
        self.phasors(pole_pairs).iter().map(|sum| sum.arg() - FRAC_PI_2).collect()
    }
}
