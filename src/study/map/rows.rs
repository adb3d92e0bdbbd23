//! The rows of the map's tables. d and q values are amplitude-invariant peaks of a phase winding.

use super::survey::Survey;
use crate::machine::RPM;
use crate::study::dq::{FluxMap, SteadyState, polar};
use crate::study::losses::{has_coefficients, has_conducting_magnets};
use num_complex::Complex64;
use serde::Serialize;

/// The most torque for one current.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MtpaPoint {
    /// In a phase winding.
    pub current_rms_a: f64,
    /// From the q axis toward -d.
    pub current_angle_deg: f64,
    /// Across the gap.
    pub torque_nm: f64,
    /// The d current.
    pub id_peak_a: f64,
    /// The q current.
    pub iq_peak_a: f64,
}

/// One speed and torque, at the least current. Above the top speed, all that may be absent is.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct MapPoint {
    /// Of the shaft.
    pub speed_rpm: f64,
    /// Across the gap; negative in a generator.
    pub torque_nm: f64,
    /// Across the gap.
    pub power_w: f64,
    /// In a phase winding.
    pub current_rms_a: Option<f64>,
    /// From the q axis toward -d.
    pub current_angle_deg: Option<f64>,
    /// Of the fundamental.
    pub phase_voltage_peak_v: Option<f64>,
    /// Output over input; 0 where nothing comes out.
    pub efficiency_percent: Option<f64>,
    /// In the DC resistance.
    pub copper_loss_w: Option<f64>,
    /// Absent without loss coefficients.
    pub iron_loss_w: Option<f64>,
    /// The d current.
    pub id_peak_a: Option<f64>,
    /// The q current.
    pub iq_peak_a: Option<f64>,
    /// Absent without the magnets' conductivity.
    pub magnet_loss_w: Option<f64>,
    /// All that is counted.
    pub loss_total_w: Option<f64>,
    /// Out of the shaft.
    pub power_shaft_w: Option<f64>,
    /// Into the terminals.
    pub power_electrical_w: Option<f64>,
}

/// The flux map at one pair of currents.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FluxPoint {
    /// The d current.
    pub id_peak_a: f64,
    /// The q current.
    pub iq_peak_a: f64,
    /// The d axis's flux linkage.
    pub psi_d_peak_wb: f64,
    /// The q axis's flux linkage.
    pub psi_q_peak_wb: f64,
    /// Across the gap.
    pub torque_nm: f64,
    /// The flux linkage that the d current adds, over that current.
    pub ld_h: f64,
    /// The flux linkage that the q current adds, over that current.
    pub lq_h: f64,
    /// The slope of the d axis's flux linkage.
    pub ld_incremental_h: f64,
    /// The slope of the q axis's flux linkage.
    pub lq_incremental_h: f64,
}

/// The inverse map at one pair of flux linkages. The rest is absent where no current of the flux map links them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CurrentPoint {
    /// The d axis's flux linkage.
    pub psi_d_peak_wb: f64,
    /// The q axis's flux linkage.
    pub psi_q_peak_wb: f64,
    /// The d current.
    pub id_peak_a: Option<f64>,
    /// The q current.
    pub iq_peak_a: Option<f64>,
    /// Across the gap.
    pub torque_nm: Option<f64>,
}

/// A torque from the map, beside that from solving the field at the same currents.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpotCheck {
    /// In a phase winding.
    pub current_rms_a: f64,
    /// From the q axis toward -d.
    pub current_angle_deg: f64,
    /// From the map.
    pub torque_nm: f64,
    /// From the field.
    pub solved_torque_nm: f64,
    /// Of the first, against the second.
    pub error_percent: f64,
}

/// In rpm, without the rounding noise of the way through rad/s.
pub(super) fn rpm(speed: f64) -> f64 {
    format!("{:.12e}", speed / RPM).parse().unwrap_or(f64::NAN)
}

/// Even d and q currents over the motoring half of the map, with `steps` from zero to the largest.
pub(crate) fn grid(map: &FluxMap, steps: i32) -> [Vec<f64>; 2] {
    let forward = (f64::from(steps) * map.forward_reach / map.reach).round() as i32;
    [-steps..=forward, 0..=steps]
        .map(|range| range.map(|step| map.reach * f64::from(step) / f64::from(steps)).collect())
}

impl MtpaPoint {
    pub(super) fn new(state: &SteadyState) -> Self {
        let (current_rms_a, angle) = polar(state.current);
        let Complex64 { re: id_peak_a, im: iq_peak_a } = state.current;
        Self { current_rms_a, current_angle_deg: angle.to_degrees(), torque_nm: state.torque, id_peak_a, iq_peak_a }
    }
}

impl MapPoint {
    pub(super) fn new(survey: &Survey, state: &SteadyState) -> Self {
        let ((rms, angle), losses) = (polar(state.current), survey.losses(state));
        let power_w = state.torque * state.speed + 0.0;
        let power = losses.power(power_w);
        Self {
            speed_rpm: rpm(state.speed),
            torque_nm: state.torque,
            power_w,
            current_rms_a: Some(rms),
            current_angle_deg: Some(angle.to_degrees()),
            phase_voltage_peak_v: Some(state.voltage),
            efficiency_percent: Some(100.0 * power.efficiency()),
            copper_loss_w: Some(losses.copper),
            iron_loss_w: has_coefficients(&survey.machine).then_some(losses.iron),
            id_peak_a: Some(state.current.re),
            iq_peak_a: Some(state.current.im),
            magnet_loss_w: has_conducting_magnets(&survey.machine).then_some(losses.magnet),
            loss_total_w: Some(losses.total()),
            power_shaft_w: Some(power.shaft),
            power_electrical_w: Some(power.electrical),
        }
    }

    pub(super) fn on_envelope(survey: &Survey, (speed, state): &(f64, Option<SteadyState>)) -> Self {
        state.as_ref().map_or(Self { speed_rpm: rpm(*speed), ..Self::default() }, |state| Self::new(survey, state))
    }
}

impl FluxPoint {
    pub(super) fn table(map: &FluxMap) -> Vec<Self> {
        let [ds, qs] = grid(map, 20);
        let row = |current: Complex64| {
            let flux = map.flux(current);
            let [ld_h, lq_h] = map.apparent_inductances(current);
            let [ld_incremental_h, lq_incremental_h] = map.incremental_inductances(current);
            Self {
                id_peak_a: current.re,
                iq_peak_a: current.im,
                psi_d_peak_wb: flux.re,
                psi_q_peak_wb: flux.im,
                torque_nm: map.torque(current),
                ld_h,
                lq_h,
                ld_incremental_h,
                lq_incremental_h,
            }
        };
        ds.iter().flat_map(|&d| qs.iter().map(move |&q| Complex64::new(d, q))).map(row).collect()
    }
}

impl CurrentPoint {
    /// An even grid over the flux linkages that the rows of `flux` span.
    pub(super) fn table(map: &FluxMap, flux: &[FluxPoint]) -> Vec<Self> {
        const STEPS: u32 = 32;
        let even =
            |from: f64, to: f64| (0..=STEPS).map(move |step| from + (to - from) * f64::from(step) / f64::from(STEPS));
        let lowest_d = flux.iter().map(|row| row.psi_d_peak_wb).fold(f64::INFINITY, f64::min);
        let highest_d = flux.iter().map(|row| row.psi_d_peak_wb).fold(f64::NEG_INFINITY, f64::max);
        let highest_q = flux.iter().map(|row| row.psi_q_peak_wb).fold(0.0, f64::max);
        let row = |flux: Complex64| {
            let current = map.current(flux);
            Self {
                psi_d_peak_wb: flux.re,
                psi_q_peak_wb: flux.im,
                id_peak_a: current.map(|current| current.re),
                iq_peak_a: current.map(|current| current.im),
                torque_nm: current.map(|current| map.torque(current)),
            }
        };
        even(lowest_d, highest_d)
            .flat_map(|d| even(0.0, highest_q).map(move |q| Complex64::new(d, q)))
            .map(row)
            .collect()
    }
}

impl SpotCheck {
    pub(super) fn new((state, solved): &(SteadyState, f64)) -> Self {
        let MtpaPoint { current_rms_a, current_angle_deg, torque_nm, .. } = MtpaPoint::new(state);
        let error_percent = 100.0 * (torque_nm / solved - 1.0);
        Self { current_rms_a, current_angle_deg, torque_nm, solved_torque_nm: *solved, error_percent }
    }
}
