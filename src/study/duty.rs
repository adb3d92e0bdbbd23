//! Options that say what a drive asks of a machine, and how its rotor is skewed.

use super::options::{radians, within};
use crate::error::{Error, Place, Result};
use crate::files::limits::CURRENT_A;
use crate::machine::{Machine, Skew};
use serde::{Deserialize, Serialize};

/// The limits of the inverter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inverter {
    /// The largest rms current in a phase winding, in A.
    pub max_current: Option<f64>,
    /// In V.
    pub dc_voltage: Option<f64>,
}

impl Inverter {
    pub(crate) fn check(self) -> Result<()> {
        within("max_current", self.max_current.unwrap_or(1.0), 1e-6..=CURRENT_A)?;
        within("dc_voltage", self.dc_voltage.unwrap_or(1.0), 1e-3..=1e6).map(drop)
    }
}

/// A skew in place of the machine file's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Skewing {
    /// The rotor's twist from end to end, in mechanical degrees.
    pub skew: Option<f64>,
    /// The equal steps of that twist. Without them it is continuous.
    pub skew_steps: Option<usize>,
}

impl Skewing {
    /// Each of the two replaces the file's key of its name.
    pub(crate) fn resolve(self, machine: &Machine) -> Result<Option<Skew>> {
        let angle = self.skew.map(|degrees| radians("skew", degrees)).transpose()?;
        let steps = self.skew_steps.or(machine.skew.and_then(|skew| skew.steps));
        let Some(angle) = angle.or(machine.skew.map(|skew| skew.angle)) else {
            let cure = "give option `skew` too, or `skew` in the machine file";
            let refusal = Error::input(Place::option("skew_steps"), "there is no skew to take in steps", cure);
            return if steps.is_some() { Err(refusal) } else { Ok(None) };
        };
        let skew = Skew::new(angle, steps);
        skew.check(machine.poles, Place::option)?;
        Ok(Some(skew))
    }
}
