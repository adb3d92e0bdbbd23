//! From the field to the drive: terminals, operating points, faults, losses, masses and flux maps.

mod drawn;
mod eddies;
mod faults;
mod flux_maps;
mod masses;
mod operating_points;
mod plots;
mod terminals;

use crate::circuit::DRAFT;
use crate::common::{json, machine, number};
use serde_json::Value;
use std::f64::consts::PI;

const RPM: f64 = PI / 30.0;
/// Of the servo.
const POLE_PAIRS: f64 = 5.0;
const IDEAL: [&str; 2] = ["--set=stator.material=ideal", "--set=inner_rotor.material=ideal"];
const INSET: [&str; 2] = ["--set=mounting=inset", "--set=magnets.arc=0.7"];

/// A command's JSON for the servo, at draft accuracy.
fn servo(command: &str, flags: &[&[&str]]) -> Value {
    json(&[&[command, &machine("servo-12s10p"), DRAFT], &flags.concat()[..]].concat())
}

fn rows<'a>(map: &'a Value, table: &str) -> &'a [Value] {
    map[table].as_array().unwrap()
}

/// The constants of a machine that does not saturate.
struct Linear {
    flux: f64,
    ld: f64,
    lq: f64,
    resistance: f64,
}

impl Linear {
    fn of(sheet: &Value) -> Self {
        let get = |key: &str| number(&sheet[key]);
        let (flux, resistance) = (get("flux_linkage_fundamental_peak_wb"), get("phase_resistance_ohm"));
        Self { flux, ld: get("ld_h"), lq: get("lq_h"), resistance }
    }

    fn torque(&self, d: f64, q: f64) -> f64 {
        1.5 * POLE_PAIRS * (self.flux + (self.ld - self.lq) * d) * q
    }

    /// The peak of a phase's voltage.
    fn voltage(&self, d: f64, q: f64, rpm: f64) -> f64 {
        let pulsation = POLE_PAIRS * rpm * RPM;
        (self.resistance * d - pulsation * self.lq * q)
            .hypot(self.resistance * q + pulsation * (self.flux + self.ld * d))
    }
}
