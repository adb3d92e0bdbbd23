//! The least current that gives a torque, within a drive's limits.

use super::control::{Control, Sense, SteadyState};
use super::flux::{FluxMap, Halves};
use super::point::{Averager, polar};
use crate::error::{Error, Place, Result};
use crate::machine::{RPM, brief};
use num_complex::Complex64;
use std::f64::consts::SQRT_2;

/// Without a largest current, the search ends at this many A/m2 rms of the wound area.
const HIGHEST_DENSITY: f64 = 50e6;
/// The first map reaches this much further than the unsaturated machine would need.
const MARGIN: f64 = 1.3;

/// In N m, rad/s, ohms, volts and rms amperes.
pub(crate) struct Demand {
    pub torque: f64,
    pub speed: f64,
    pub resistance: f64,
    pub dc_voltage: Option<f64>,
    pub max_current: Option<f64>,
}

impl Demand {
    /// `solved` gives the mean torque of a current from the field itself, by which the map's answer is corrected.
    pub fn current(&self, averager: &Averager, solved: impl Fn(Complex64) -> Result<f64>) -> Result<Complex64> {
        let machine = averager.machine();
        let voltage = self.dc_voltage.map_or(f64::INFINITY, |dc| dc / machine.circuit().dc_per_phase_volt());
        let ceiling = SQRT_2 * self.max_current.unwrap_or(HIGHEST_DENSITY * machine.current_per_density());
        let (sense, halves) =
            if self.torque < 0.0 { (Sense::Backward, Halves::Both) } else { (Sense::Forward, Halves::Positive) };
        let wanted = self.torque.abs();
        let mut reach = (MARGIN * self.unsaturated_current(averager, voltage)?).min(ceiling);
        while reach > 0.0 {
            let map = FluxMap::solve(averager, reach, halves)?;
            let control = Control { map: &map, resistance: self.resistance, voltage, sense };
            let most = control.most_torque(self.speed);
            if let Some(most) = most.filter(|most| most.torque.abs() >= wanted) {
                let first = control.least_current(wanted, self.speed).current;
                let correction = if wanted > 0.0 { (self.torque / solved(first)?).clamp(0.9, 1.1) } else { 1.0 };
                return Ok(control.least_current((wanted * correction).min(most.torque.abs()), self.speed).current);
            }
            let voltage_binds = most.is_some_and(|most| most.current.norm() < 0.98 * reach);
            if voltage_binds || reach == ceiling {
                return Err(self.out_of_reach(most, (!voltage_binds).then_some(ceiling / SQRT_2)));
            }
            reach = (2.0 * reach).min(ceiling);
        }
        Ok(Complex64::ZERO)
    }

    /// About what the torque and the weakening of the field would take if nothing saturated.
    fn unsaturated_current(&self, averager: &Averager, voltage: f64) -> Result<f64> {
        let idle = averager.tracker().solve(Complex64::ZERO)?;
        let (flux, ld, lq) = (idle.flux.norm(), idle.along_d.re, idle.along_q.im);
        let linear = averager.torque_of(flux.into(), Complex64::I);
        let square = averager.torque_of(((ld - lq).abs() / 2.0).into(), Complex64::I);
        let wanted = self.torque.abs();
        let driving =
            if wanted > 0.0 { 2.0 * wanted / (linear + (linear * linear + 4.0 * square * wanted).sqrt()) } else { 0.0 };
        let weakening = (flux - voltage / (averager.pole_pairs() * self.speed.abs())).max(0.0) / ld;
        Ok(driving.hypot(weakening))
    }

    fn out_of_reach(&self, most: Option<SteadyState>, binding_current: Option<f64>) -> Error {
        let voltage = self.dc_voltage.map(|dc| format!("{} V", brief(dc)));
        let current = binding_current.map(|rms| match self.max_current {
            Some(_) => format!("{} A rms", brief(rms)),
            None => format!("{} A rms ({} A/mm2 of the wound area)", brief(rms), HIGHEST_DENSITY / 1e6),
        });
        let limits = voltage.into_iter().chain(current).collect::<Vec<_>>().join(" and ");
        let asked =
            format!("{} N m is out of reach at {} rpm within {limits}", brief(self.torque), brief(self.speed / RPM));
        let problem = match most {
            Some(most) => {
                let (rms, angle) = polar(most.current);
                let [torque, rms, angle] = [most.torque, rms, angle.to_degrees()].map(brief);
                format!("{asked}: the most is {torque} N m, with {rms} A rms at {angle} degrees")
            }
            None => format!("{asked}: the EMF alone takes more than that voltage"),
        };
        let limit = if binding_current.is_some() { "max_current" } else { "dc_voltage" };
        Error::input(Place::option("torque"), problem, format!("ask for less, or raise option `{limit}`"))
    }
}
