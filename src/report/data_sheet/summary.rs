//! The data sheet on one screen.

use crate::files::Cell;
use crate::report::number::{Notation, significant};
use crate::report::summary::Summary;
use crate::report::table::Table;
use crate::study::DataSheet;
use crate::study::sheet::{Figures, Verification, is_lopsided};

/// Each line is a label and its phrases. A phrase holds one figure's key in braces, and is left out where that
/// figure has no value. After a colon comes the number of digits, or a unit that takes a prefix,
/// or one after a `+` that takes a prefix only where the number is large.
type Line = (&'static str, &'static [&'static str]);

#[rustfmt::skip]
const NO_LOAD: &[Line] = &[
    ("Gap field", &["{gap_br_fundamental_peak_t} T peak, fundamental"]),
    ("Cogging torque", &["{cogging_peak_to_peak_nm:+N m} peak to peak", "period {cogging_period_deg:exact} deg"]),
    ("Flux linkage", &["{flux_linkage_peak_wb:Wb} peak"]),
    ("Phase EMF", &["{emf_phase_peak_v} V peak", "{emf_phase_fundamental_rms_v} V rms fundamental", "THD {emf_phase_thd_percent:3} %"]),
    ("Line EMF", &["{emf_line_peak_v} V peak", "{emf_line_fundamental_rms_v} V rms fundamental", "THD {emf_line_thd_percent:3} %"]),
    ("EMF constant", &["{emf_constant_line_rms_v_per_krpm} V/krpm rms line", "{emf_constant_phase_peak_v_s_per_rad} V s/rad peak phase", "Kv {kv_rpm_per_v} rpm/V"]),
    ("Torque constant", &["{torque_constant_nm_per_rms_a} N m per A rms"]),
];

#[rustfmt::skip]
const UNDER_LOAD: &[Line] = &[
    ("Mean torque", &["{torque_mean_nm:+N m}", "{torque_ideal_iron_mean_nm:+N m} with ideal iron", "{power_electromagnetic_w:W}"]),
    ("Its parts (N m)", &["at frozen permeability: {torque_magnet_mean_nm:torque} magnet", "{torque_reluctance_mean_nm:torque} reluctance", "{torque_cogging_mean_nm:torque} magnets alone"]),
    ("Torque ripple", &["{torque_ripple_peak_to_peak_nm:+N m} peak to peak", "{torque_ripple_percent:3} % of the mean"]),
    ("Phase voltage", &["{voltage_phase_peak_v} V peak", "{voltage_phase_fundamental_rms_v} V rms fundamental"]),
    ("Line voltage", &["{voltage_line_peak_v} V peak", "{voltage_line_fundamental_rms_v} V rms fundamental", "from {dc_voltage_needed_v} V DC"]),
    ("Power", &["{power_shaft_w:W} shaft", "{power_electrical_w:W} electrical", "efficiency {efficiency_percent:3} %", "power factor {power_factor:3}"]),
];

#[rustfmt::skip]
const IRON_AND_LOSSES: &[Line] = &[
    ("Ld", &["{ld_h:H} at frozen permeability", "{ld_incremental_h:H} incremental"]),
    ("Lq", &["{lq_h:H} at frozen permeability", "{lq_incremental_h:H} incremental"]),
    ("Inductance", &["{self_inductance_mean_h:H} self", "{mutual_inductance_mean_h:H} mutual", "{inductance_line_h:H} between terminals"]),
    ("Stator iron", &["{b_teeth_peak_t:3} T teeth", "{b_tips_peak_t:3} T tips", "{b_stator_yoke_peak_t:3} T yoke"]),
    ("Rotor iron", &["{b_inner_rotor_peak_t:3} T inner", "{b_outer_rotor_peak_t:3} T outer"]),
    ("Magnets", &["lowest B {magnet_lowest_b_t:3} T", "knee {magnet_knee_t:3} T", "{magnet_below_knee_percent:3} % below it"]),
    ("Losses", &[
        "{copper_loss_w:W} copper", "{iron_loss_w:W} iron", "{magnet_loss_w:W} magnets", "{proximity_loss_w:W} proximity",
        "{friction_loss_w:W} friction", "{windage_loss_w:W} windage",
    ]),
    ("Round the delta", &["{current_circulating_rms_a:3} A rms", "{circulating_loss_w:W}"]),
    ("Iron loss (W)", &[
        "{iron_loss_teeth_w:3} teeth", "{iron_loss_tips_w:3} tips", "{iron_loss_stator_yoke_w:3} yoke",
        "{iron_loss_inner_rotor_w:2} inner rotor", "{iron_loss_outer_rotor_w:2} outer rotor",
    ]),
];

#[rustfmt::skip]
const FAULTS: &[Line] = &[
    ("Short circuit", &["{short_circuit_current_rms_a} A rms", "{short_circuit_torque_nm:+N m} steady"]),
    ("At its peak", &[
        "{short_circuit_current_peak_a} A", "{short_circuit_torque_peak_nm:+N m}",
        "lowest B {short_circuit_magnet_lowest_b_t:3} T", "{short_circuit_magnet_below_knee_percent:3} % below the knee",
    ]),
];

const RESISTANCE: Line =
    ("Resistance", &["{phase_resistance_ohm} ohm a phase", "{resistance_line_ohm} between terminals"]);
const MASS: Line = ("Mass", &["{mass_kg} kg", "rotor inertia {rotor_inertia_kg_m2} kg m2"]);

/// What only the report has room for.
#[rustfmt::skip]
const DETAILS: &[Line] = &[
    ("Mass (kg)", &["{mass_stator_iron_kg} stator iron", "{mass_rotor_iron_kg} rotor iron", "{mass_magnets_kg} magnets", "{mass_copper_kg} copper"]),
    ("Torque for its mass", &["{torque_per_mass_nm_per_kg} N m/kg"]),
    ("Copper", &["fill factor {fill_factor:3}", "{current_density_copper_rms_a_per_mm2:3} A/mm2 rms"]),
    ("End turns", &["{end_turn_inductance_h:H} a phase"]),
    ("Iron loss", &["{iron_loss_hysteresis_w:W} hysteresis", "{iron_loss_eddy_w:W} eddy", "{iron_loss_excess_w:W} excess"]),
    ("All losses", &["{loss_total_w:W}"]),
];

#[rustfmt::skip]
const FORCE: Line = ("Unbalanced force", &["{force_peak_n} N peak", "{force_magnets_peak_n} N magnets alone", "{force_currents_peak_n} N currents alone"]);

fn add(summary: &mut Summary, lines: &[Line], figures: &Figures) {
    for (label, phrases) in lines {
        let phrases: Vec<String> = phrases.iter().filter_map(|phrase| filled(phrase, figures)).collect();
        if !phrases.is_empty() {
            summary.line(label, phrases.join(", "));
        }
    }
}

pub(super) fn summary(result: &DataSheet, figures: &Figures) -> Summary {
    let sheet = &result.sheet;
    let (machine, operation) = (&sheet.machine, &sheet.operation);
    let fill = |phrase: &str| filled(phrase, figures).unwrap_or_default();
    let mut summary = Summary::default();
    let accuracy = format!("{:?}", result.options.settings.accuracy).to_lowercase();
    let error = |(key, name): (&str, &str)| {
        let share = result.estimated_errors.get(key)?.abs() / figures.get(key)?.abs();
        (share < 1.0).then(|| format!("{name} {} %", significant(100.0 * share, 1)))
    };
    let headlines =
        [("torque_mean_nm", "torque"), ("emf_phase_fundamental_rms_v", "EMF"), ("cogging_peak_to_peak_nm", "cogging")];
    let errors: Vec<String> = headlines.into_iter().filter_map(error).collect();
    let errors = if errors.is_empty() { String::new() } else { format!(" (estimated errors: {})", errors.join(", ")) };
    summary.heading(format!("Machine, at {accuracy} accuracy{errors}"));
    let counts = format!("{} slots, {} poles, {} phases", machine.slots(), machine.poles, machine.phases());
    summary.line("Winding", counts + &fill(", factor {winding_factor}"));
    if let Some(line) = &result.line_terminals {
        summary.line("Connection", format!("{}; line values are {line}", result.connection));
    }
    add(&mut summary, &[RESISTANCE, MASS], figures);
    if let Some(skew) = sheet.skew {
        summary.line("Skew", skew.to_string());
    }
    let speed = fill("{speed_rpm:exact} rpm") + none_given(operation.speed_defaulted);
    summary.line("Speed", speed + &fill(", {frequency_hz} Hz"));
    summary.line("Current", current(result, fill));

    if machine.has_magnets() {
        summary.heading("Without current");
        add(&mut summary, NO_LOAD, figures);
    }
    if operation.current > 0.0 {
        let generates = figures.get("power_electrical_w").is_some_and(|power| power < 0.0);
        summary.heading(if generates { "At the operating point, generating" } else { "At the operating point" });
        add(&mut summary, UNDER_LOAD, figures);
    }
    if is_lopsided(machine) {
        add(&mut summary, &[FORCE], figures);
    }
    summary.heading("Inductance, flux density, losses and faults");
    add(&mut summary, IRON_AND_LOSSES, figures);
    for (name, part) in &result.parts {
        let density = part.b_peak_t.map(|density| format!("{} T", significant(density, 3)));
        let phrases: Vec<String> =
            density.into_iter().chain(part.iron_loss_w.map(|loss| prefixed(loss, "W"))).collect();
        if !phrases.is_empty() {
            summary.line(format!("Part {name}"), phrases.join(", "));
        }
    }
    if machine.has_magnets() {
        add(&mut summary, FAULTS, figures);
    }
    summary
}

fn none_given(defaulted: bool) -> &'static str {
    if defaulted { " (none given)" } else { "" }
}

fn current(result: &DataSheet, fill: impl Fn(&str) -> String) -> String {
    let (sheet, operation) = (&result.sheet, &result.sheet.operation);
    let mut text = fill("{current_rms_a} A rms") + none_given(operation.current_defaulted);
    if operation.current == 0.0 {
        return text;
    }
    let is_found = result.options.duty.torque.is_some();
    text += &fill(if is_found {
        " at {current_angle_deg:4} deg (the least for the torque)"
    } else {
        " at {current_angle_deg:exact} deg"
    });
    if sheet.circuit.is_delta() {
        text += &fill(", {current_line_rms_a} A in a lead");
    }
    text += &fill(", {current_density_rms_a_per_mm2:3} A/mm2 of slot");
    if sheet.machine.fill_factor().is_some() {
        text += &fill(", {current_density_copper_rms_a_per_mm2:3} of copper");
    }
    let orders: Vec<String> = operation.harmonics.iter().map(|(order, ..)| order.to_string()).collect();
    if !orders.is_empty() {
        text += &format!(", harmonics {}", orders.join(", "));
    }
    text
}

pub(super) fn details(figures: &Figures) -> Summary {
    let mut summary = Summary::default();
    summary.heading("In detail");
    add(&mut summary, DETAILS, figures);
    summary
}

/// Each figure under its key.
pub(super) fn listed(figures: &Figures) -> Summary {
    let mut summary = Summary::default();
    for (key, value) in figures.iter() {
        summary.line(key, value.map_or("-".into(), |value| significant(value, 5)));
    }
    summary
}

pub(super) fn verification(checked: &Verification) -> Table {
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
            let (size, prefix) = if largest < 1e4 { (1.0, "") } else { (1e3, "k") };
            Notation::for_size(largest / size, 4).write(value / size) + prefix
        }
        (unit, _) if unit.starts_with('+') && value.abs() < 1e4 => format!("{} {}", significant(value, 4), &unit[1..]),
        (unit, _) => prefixed(value, unit.trim_start_matches('+')),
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
        for phrase in [NO_LOAD, UNDER_LOAD, IRON_AND_LOSSES, FAULTS, DETAILS, &[FORCE, RESISTANCE, MASS]]
            .concat()
            .iter()
            .flat_map(|line| line.1)
        {
            assert!(filled(phrase, &figures).is_some(), "{phrase}");
        }
    }
}
