//! The data sheet on one screen.

use crate::machine::Machine;
use crate::report::number::Notation;
use crate::report::{Cell, Summary, Table, significant};
use crate::solver::Settings;
use crate::study::losses::{left_out, resistance};
use crate::study::sheet::{Figures, Sheet, Verification, is_lopsided};

/// Each line is a label and its phrases. A phrase holds one figure's key in braces, and is left out where that
/// figure has no value. After a colon comes the number of digits, or a unit that takes a prefix.
type Line = (&'static str, &'static [&'static str]);

#[rustfmt::skip]
const NO_LOAD: &[Line] = &[
    ("Gap field", &["{gap_br_fundamental_peak_t} T peak, fundamental"]),
    ("Cogging torque", &["{cogging_peak_to_peak_nm} N m peak to peak", "period {cogging_period_deg:exact} deg"]),
    ("Flux linkage", &["{flux_linkage_peak_wb:Wb} peak"]),
    ("Phase EMF", &["{emf_phase_peak_v} V peak", "{emf_phase_fundamental_rms_v} V rms fundamental", "THD {emf_phase_thd_percent:3} %"]),
    ("Line EMF", &["{emf_line_peak_v} V peak", "{emf_line_fundamental_rms_v} V rms fundamental", "THD {emf_line_thd_percent:3} %"]),
    ("EMF constant", &["{emf_constant_line_rms_v_per_krpm} V/krpm rms line", "{emf_constant_phase_peak_v_s_per_rad} V s/rad peak phase"]),
    ("Torque constant", &["{torque_constant_nm_per_rms_a} N m per A rms"]),
];

#[rustfmt::skip]
const UNDER_LOAD: &[Line] = &[
    ("Mean torque", &["{torque_mean_nm} N m", "{torque_ideal_iron_mean_nm} with ideal iron", "{power_electromagnetic_w:W}"]),
    ("Its parts (N m)", &["at frozen permeability: {torque_magnet_mean_nm:torque} magnet", "{torque_reluctance_mean_nm:torque} reluctance", "{torque_cogging_mean_nm:torque} magnets alone"]),
    ("Torque ripple", &["{torque_ripple_peak_to_peak_nm} N m peak to peak", "{torque_ripple_percent:3} % of the mean"]),
    ("Phase voltage", &["{voltage_phase_peak_v} V peak", "{voltage_phase_fundamental_rms_v} V rms fundamental"]),
    ("Line voltage", &["{voltage_line_peak_v} V peak", "{voltage_line_fundamental_rms_v} V rms fundamental"]),
    ("Power factor", &["{power_factor:3}"]),
];

#[rustfmt::skip]
const ALWAYS: &[Line] = &[
    ("Ld", &["{ld_h:H} at frozen permeability", "{ld_incremental_h:H} incremental"]),
    ("Lq", &["{lq_h:H} at frozen permeability", "{lq_incremental_h:H} incremental"]),
    ("Inductance", &["{self_inductance_mean_h:H} self", "{mutual_inductance_mean_h:H} mutual"]),
    ("Stator iron", &["{b_teeth_peak_t:3} T teeth", "{b_tips_peak_t:3} T tips", "{b_stator_yoke_peak_t:3} T yoke"]),
    ("Rotor iron", &["{b_inner_rotor_peak_t:3} T inner yoke", "{b_outer_rotor_peak_t:3} T outer yoke"]),
    ("Magnets", &["lowest B {magnet_lowest_b_t:3} T", "knee {magnet_knee_t:3} T", "{magnet_below_knee_percent:3} % below it"]),
    ("Losses", &["{copper_loss_w:W} copper", "{iron_loss_w:W} iron", "efficiency {efficiency_percent:3} %"]),
    ("Iron loss (W)", &[
        "{iron_loss_teeth_w:3} teeth", "{iron_loss_tips_w:3} tips", "{iron_loss_stator_yoke_w:3} yoke",
        "{iron_loss_inner_rotor_w:2} inner rotor", "{iron_loss_outer_rotor_w:2} outer rotor",
    ]),
];

#[rustfmt::skip]
const FORCE: Line = ("Unbalanced force", &["{force_peak_n} N peak", "{force_magnets_peak_n} N magnets alone", "{force_currents_peak_n} N currents alone"]);

pub(crate) fn summary(sheet: &Sheet, figures: &Figures, settings: Settings) -> Summary {
    let (machine, operation) = (sheet.machine, &sheet.operation);
    let add = |summary: &mut Summary, (label, phrases): &Line| {
        let phrases: Vec<String> = phrases.iter().filter_map(|phrase| filled(phrase, figures)).collect();
        if !phrases.is_empty() {
            summary.line(label, phrases.join(", "));
        }
    };
    let fill = |phrase: &str| filled(phrase, figures).unwrap_or_default();
    let default = |defaulted: bool| if defaulted { " (none given)" } else { "" };
    let mut summary = Summary::default();
    summary.heading(format!("Machine, at {} accuracy", format!("{:?}", settings.accuracy).to_lowercase()));
    let counts = format!("{} slots, {} poles, {} phases", machine.slots(), machine.poles, machine.phases());
    summary.line("Winding", counts + &fill(", factor {winding_factor}"));
    if let Some(line) = sheet.circuit.line_name() {
        summary.line("Connection", format!("{}; line values are {line}", sheet.circuit.connection_name()));
    }
    summary.line("Resistance", fill("{phase_resistance_ohm} ohm a phase"));
    if let Some(skew) = sheet.skew {
        let kind = skew.steps.map_or("continuous".into(), |steps| format!("in {steps} steps"));
        summary.line("Skew", format!("{} deg, {kind}", skew.angle.to_degrees() as f32));
    }
    let speed = fill("{speed_rpm:exact} rpm") + default(operation.speed_defaulted);
    summary.line("Speed", speed + &fill(", {frequency_hz} Hz"));
    let mut current = fill("{current_rms_a} A rms") + default(operation.current_defaulted);
    if operation.current > 0.0 {
        current +=
            &(fill(" at {current_angle_deg:exact} deg") + &fill(", {current_density_rms_a_per_mm2:3} A/mm2 of slot"));
        let orders: Vec<String> = operation.harmonics.iter().map(|(order, ..)| order.to_string()).collect();
        current += &if orders.is_empty() { String::new() } else { format!(", harmonics {}", orders.join(", ")) };
    }
    summary.line("Current", current);

    summary.heading("Without current");
    NO_LOAD.iter().for_each(|line| add(&mut summary, line));
    if operation.current > 0.0 {
        summary.heading("At the operating point");
        UNDER_LOAD.iter().for_each(|line| add(&mut summary, line));
    }
    if is_lopsided(machine) {
        add(&mut summary, &FORCE);
    } else {
        summary.line(FORCE.0, "none, by symmetry");
    }
    summary.heading("Inductance, flux density and losses");
    ALWAYS.iter().for_each(|line| add(&mut summary, line));
    summary
}

/// What the figures assume and leave out.
pub(crate) fn notes(machine: &Machine) -> [String; 2] {
    [format!("Resistance: {}.", resistance(machine).basis), left_out(machine)]
}

pub(crate) fn verification(checked: &Verification) -> Table {
    let mut table = Table::new(["figure", "value", "finer", "error_percent"]);
    for &(key, value, finer) in checked.pairs.iter().filter(|&&(_, value, finer)| value != 0.0 || finer != 0.0) {
        let error = Some(100.0 * (value - finer) / finer.abs()).filter(|error| error.is_finite());
        let cells =
            [Some(significant(value, 5)), Some(significant(finer, 5)), error.map(|error| format!("{error:+.3}"))];
        table.row([Cell::from(key)].into_iter().chain(cells.map(Cell::from)));
    }
    table
}

fn filled(phrase: &str, figures: &Figures) -> Option<String> {
    let (before, rest) = phrase.split_once('{')?;
    let (field, after) = rest.split_once('}')?;
    let (key, style) = field.split_once(':').unwrap_or((field, "4"));
    let value = figures.get(key)?;
    let text = match (style, style.parse()) {
        (_, Ok(digits)) => significant(value, digits),
        ("exact", _) => (((1e4 * value).round() / 1e4) as f32).to_string(),
        // To the last digit of the largest part, so that a part which is only rounding reads 0.
        ("torque", _) => {
            let parts = ["torque_magnet_mean_nm", "torque_reluctance_mean_nm"].map(|key| figures.get(key));
            let largest = parts.into_iter().flatten().fold(1e-9, |largest, part| part.abs().max(largest));
            Notation::for_size(largest, 4).write(value)
        }
        (unit, _) => prefixed(value, unit),
    };
    Some(format!("{before}{text}{after}"))
}

fn prefixed(value: f64, unit: &str) -> String {
    let prefixes = [(1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "u"), (1e-9, "n")];
    let (size, prefix) = prefixes.into_iter().find(|(size, _)| value.abs() >= *size).unwrap_or((1.0, ""));
    format!("{} {prefix}{unit}", significant(value / size, 4))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_phrase_names_a_figure() {
        let values = crate::study::sheet::keys().map(|key| (key, Some(1.0))).collect();
        let figures = Figures { values, warnings: Vec::new() };
        for phrase in [NO_LOAD, UNDER_LOAD, ALWAYS, &[FORCE]].concat().iter().flat_map(|line| line.1) {
            assert!(filled(phrase, &figures).is_some(), "{phrase}");
        }
    }
}
