//! The map's results as rows, for text, CSV and JSON alike.

use crate::machine::{Machine, RPM};
use crate::report::Table;
use crate::study::map::{FluxMap, Operating, Survey};
use num_complex::Complex64;
use serde_json::{Value, json};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Kind {
    /// The current angle and the torque against the current
    Mtpa,
    /// The most torque against speed
    Envelope,
    /// Flux linkages, torque and inductances over id and iq
    Flux,
    /// Currents, losses and efficiency over speed and torque
    Efficiency,
    /// The map's torque beside that of direct solves
    #[value(alias = "spot_checks")]
    SpotChecks,
}

/// Named columns. NaN stands for no value.
pub(super) struct Rows {
    names: &'static [&'static str],
    rows: Vec<Vec<f64>>,
}

const MTPA: &[&str] = &["current_rms_a", "current_angle_deg", "torque_nm", "id_peak_a", "iq_peak_a"];
const FLUX: &[&str] = &[
    "id_peak_a",
    "iq_peak_a",
    "psi_d_peak_wb",
    "psi_q_peak_wb",
    "torque_nm",
    "ld_h",
    "lq_h",
    "ld_incremental_h",
    "lq_incremental_h",
];
const OPERATING: &[&str] = &[
    "speed_rpm",
    "torque_nm",
    "power_w",
    "current_rms_a",
    "current_angle_deg",
    "phase_voltage_peak_v",
    "efficiency_percent",
    "copper_loss_w",
    "iron_loss_w",
    "id_peak_a",
    "iq_peak_a",
];
const SPOT_CHECKS: &[&str] = &["current_rms_a", "current_angle_deg", "torque_nm", "solved_torque_nm", "error_percent"];

impl Kind {
    pub const ALL: [Self; 5] = [Self::Mtpa, Self::Envelope, Self::Flux, Self::Efficiency, Self::SpotChecks];

    /// Of its file and its JSON key.
    pub fn name(self) -> &'static str {
        ["mtpa", "envelope", "flux", "efficiency", "spot_checks"][self as usize]
    }

    pub fn rows(self, machine: &Machine, survey: &Survey) -> Rows {
        let polar = |point: &Operating| vec![point.rms_current(), point.current_angle().to_degrees(), point.torque];
        let operating = |point: &Operating| {
            let Operating { speed, torque, current, voltage } = *point;
            let (angle, efficiency) = (point.current_angle().to_degrees(), 100.0 * survey.efficiency(machine, point));
            let [copper, iron] = survey.losses(machine, point);
            let iron = if crate::study::losses::has_coefficients(machine) { iron } else { f64::NAN };
            let power = torque * speed;
            vec![
                rpm(speed),
                torque,
                power,
                point.rms_current(),
                angle,
                voltage,
                efficiency,
                copper,
                iron,
                current.re,
                current.im,
            ]
        };
        let (names, rows) = match self {
            Self::Mtpa => {
                let row = |point| [polar(point), vec![point.current.re, point.current.im]].concat();
                (MTPA, survey.mtpa.iter().map(row).collect())
            }
            Self::Envelope => {
                let row =
                    |(speed, point): &(f64, Option<_>)| point.as_ref().map_or(vec![rpm(*speed), 0.0, 0.0], operating);
                (OPERATING, survey.envelope.iter().map(row).collect())
            }
            Self::Flux => {
                let [ds, qs] = currents(&survey.map, 20);
                let grid = ds.iter().flat_map(|&d| qs.iter().map(move |&q| Complex64::new(d, q)));
                (FLUX, grid.map(|current| flux_row(&survey.map, current)).collect())
            }
            Self::Efficiency => (OPERATING, survey.operating.iter().flatten().map(operating).collect()),
            Self::SpotChecks => {
                let checks = survey.spot_checks.iter();
                (
                    SPOT_CHECKS,
                    checks.map(|c| [polar(&c.point), vec![c.solved_torque, 100.0 * c.error()]].concat()).collect(),
                )
            }
        };
        Rows { names, rows }
    }
}

/// In rpm, without the rounding noise of the way through rad/s.
pub(super) fn rpm(speed: f64) -> f64 {
    format!("{:.12e}", speed / RPM).parse().unwrap_or(f64::NAN)
}

/// Even d and q currents over the whole map, with `steps` from zero to the largest.
pub(super) fn currents(map: &FluxMap, steps: i32) -> [Vec<f64>; 2] {
    let forward = (f64::from(steps) * map.forward_reach() / map.reach).round() as i32;
    [-steps..=forward, 0..=steps]
        .map(|range| range.map(|step| map.reach * f64::from(step) / f64::from(steps)).collect())
}

fn flux_row(map: &FluxMap, current: Complex64) -> Vec<f64> {
    let flux = map.flux(current);
    let first = [current.re, current.im, flux.re, flux.im, map.torque(current)];
    [&first[..], &map.apparent_inductances(current), &map.incremental_inductances(current)].concat()
}

impl Rows {
    pub fn first_columns(self, count: usize) -> Self {
        Self { names: &self.names[..count], ..self }
    }

    /// Every so many rows, counted back from the last, and the first.
    pub fn table(&self, every: usize) -> Table {
        let mut table = Table::new(self.names.iter().copied());
        let shown = |&(index, _): &(usize, _)| index == 0 || (self.rows.len() - 1 - index).is_multiple_of(every);
        for (_, row) in self.rows.iter().enumerate().filter(shown) {
            table.row(row.iter().take(self.names.len()).copied());
        }
        table
    }

    pub fn json(&self) -> Value {
        let record = |row: &Vec<f64>| {
            self.names.iter().enumerate().map(|(column, &name)| (name, json!(row.get(column)))).collect::<Value>()
        };
        self.rows.iter().map(record).collect()
    }
}
