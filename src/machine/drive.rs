//! The currents that feed the machine.

use super::Machine;
use std::f64::consts::{FRAC_PI_2, SQRT_2};

/// One rotor position with its sources: everything that one solve depends on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excitation {
    /// The rotor's angle in radians, counter-clockwise.
    pub position: f64,
    /// The current of each phase at this instant, in amperes.
    pub currents: Vec<f64>,
    /// Whether the magnets are magnetised. They keep their permeability either way.
    pub magnets: bool,
}

/// How the phase currents follow the rotor.
#[derive(Clone, Debug, PartialEq)]
pub struct Drive {
    currents: Currents,
    magnets: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Currents {
    Fixed(Vec<f64>),
    Rotating { rms: f64, angle: f64, harmonics: Vec<(u32, f64, f64)> },
}

impl Drive {
    /// Sinusoidal currents of `rms` amperes, `angle` electrical radians from the q axis toward -d.
    pub fn sinusoidal(rms: f64, angle: f64) -> Self {
        Self { currents: Currents::Rotating { rms, angle, harmonics: Vec::new() }, magnets: true }
    }

    /// The same currents, in amperes for each phase, at every position.
    pub fn fixed(currents: Vec<f64>) -> Self {
        Self { currents: Currents::Fixed(currents), magnets: true }
    }

    /// Adds `share x cos(order x + phase)` to the `cos(x)` of sinusoidal currents.
    /// Fixed currents stay as they are.
    #[must_use]
    pub fn with_harmonic(mut self, order: u32, share: f64, phase: f64) -> Self {
        if let Currents::Rotating { harmonics, .. } = &mut self.currents {
            harmonics.push((order, share, phase));
        }
        self
    }

    /// The same currents with the magnets' remanence set to zero.
    #[must_use]
    pub fn without_magnets(self) -> Self {
        Self { magnets: false, ..self }
    }

    /// The sources at a rotor position, in radians.
    pub fn at(&self, machine: &Machine, position: f64) -> Excitation {
        let currents = match &self.currents {
            Currents::Fixed(currents) => currents.clone(),
            Currents::Rotating { .. } => self.waves(machine, position, |_, x| x.cos()),
        };
        Excitation { position, currents, magnets: self.magnets }
    }

    /// The derivative of each phase current to the position.
    pub(crate) fn slopes(&self, machine: &Machine, position: f64) -> Vec<f64> {
        let pole_pairs = (machine.poles / 2) as f64;
        self.waves(machine, position, |order, x| -order * pole_pairs * x.sin())
    }

    /// Sums `wave(order, argument)` over the harmonics of each phase.
    fn waves(&self, machine: &Machine, position: f64, wave: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let Currents::Rotating { rms, angle, harmonics } = &self.currents else {
            return vec![0.0; machine.winding.phases];
        };
        let pole_pairs = machine.poles / 2;
        let phase = |axis: f64| {
            let x = pole_pairs as f64 * position + angle - axis + FRAC_PI_2;
            let terms = [(1, 1.0, 0.0)].iter().chain(harmonics);
            let sum: f64 = terms.map(|&(n, share, shift)| share * wave(n.into(), f64::from(n) * x + shift)).sum();
            // Adding zero turns -0 into 0.
            SQRT_2 * rms * sum + 0.0
        };
        machine.winding.axes(pole_pairs).into_iter().map(phase).collect()
    }
}
