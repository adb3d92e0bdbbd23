//! `fluxgap map`.

mod charts;
mod tables;

use super::options::{Format, MachineOptions, number, print_json};
use super::warn;
use crate::error::Result;
use crate::files::{self, limits};
use crate::machine::{Machine, RPM};
use crate::report::{Summary, significant};
use crate::study::losses;
use crate::study::map::{Limits, Survey};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use tables::Kind;

/// Map flux linkage, torque and inductance over id and iq; find the MTPA locus, the envelope and the efficiency
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    fluxgap map machines/servo-12s10p.toml --max-current 30 --dc-voltage 150 --max-speed 9000 --out maps")]
pub(super) struct Arguments {
    /// The largest rms phase current, in A [default: the file's current, or else 5 A/mm2]
    #[arg(long, value_name = "A", value_parser = number(1e-6, limits::CURRENT_A), allow_hyphen_values = true)]
    max_current: Option<f64>,
    /// The inverter's DC voltage; three phases in star get a peak of 1/sqrt(3) of it each
    /// [default: enough for full torque at the file's speed]
    #[arg(long, value_name = "V", value_parser = number(1e-3, 1e6), allow_hyphen_values = true)]
    dc_voltage: Option<f64>,
    /// The highest speed, in rpm [default: three times that at which the EMF meets the voltage limit]
    #[arg(long, value_name = "RPM", value_parser = number(1e-3, limits::SPEED_RPM), allow_hyphen_values = true)]
    max_speed: Option<f64>,
    /// Write every table as CSV, the whole as JSON, and the plots into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Print this table alone and whole [default: a summary, or with --csv the envelope]
    #[arg(long, value_enum, conflicts_with = "json")]
    table: Option<Kind>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let model = arguments.machine.model()?;
    let machine = model.machine();
    // A folder that cannot be made should not cost the whole run.
    arguments.out.as_deref().map(files::create_folder).transpose()?;
    let speed = arguments.max_speed.map(|rpm| rpm * RPM);
    let limits = Limits { current: arguments.max_current, dc_voltage: arguments.dc_voltage, speed };
    let survey = {
        let counts = Arc::new([0, 0].map(AtomicUsize::new));
        let watched = Arc::clone(&counts);
        let _bar =
            super::Bar::poll("currents", move || watched.each_ref().map(|count| count.load(Ordering::Relaxed)).into());
        Survey::run(&model, limits, &counts)?
    };
    survey.warnings.iter().for_each(warn);

    if let Some(folder) = &arguments.out {
        for kind in Kind::ALL {
            files::write_whole(
                &folder.join(kind.name()).with_extension("csv"),
                kind.rows(machine, &survey).table(1).csv(),
            )?;
        }
        files::write_whole(&folder.join("map.json"), format!("{:#}\n", to_json(machine, &survey)))?;
        charts::save(machine, &survey, folder)?;
    }
    let table = |kind: Kind| kind.rows(machine, &survey);
    match (arguments.format, arguments.table) {
        (Format { json: true, .. }, _) => print_json(&to_json(machine, &survey)),
        (Format { csv: true, .. }, kind) => files::print(table(kind.unwrap_or(Kind::Envelope)).table(1).csv()),
        (_, Some(kind)) => files::print(table(kind).table(1).text()),
        (_, None) => files::print(format!(
            "{}\nMost torque per ampere\n{}\nEnvelope\n{}\n{}\n",
            summary(machine, &survey).text(),
            table(Kind::Mtpa).table(4).text(),
            table(Kind::Envelope).first_columns(7).table(4).text(),
            losses::left_out(machine)
        )),
    }
}

fn summary(machine: &Machine, survey: &Survey) -> Summary {
    let Survey { limits, defaults, resistance, map, .. } = survey;
    let figure = |value: f64| significant(value, 4);
    let limit = |value: f64, unit: &str, default: &Option<String>| {
        format!(
            "{} {unit}{}",
            figure(value),
            default.as_ref().map_or(String::new(), |why| format!(" (default: {why})"))
        )
    };
    let mut summary = Summary::default();
    summary
        .heading(&machine.name)
        .line("Largest current", limit(limits.current, "A rms", &defaults.current))
        .line("DC voltage", limit(limits.dc_voltage, "V", &defaults.dc_voltage))
        .line("Inverter", machine.circuit().inverter_name())
        .value("Largest phase voltage", survey.phase_voltage, "V peak")
        .line("Highest speed", limit(limits.speed / RPM, "rpm", &defaults.speed))
        .line("Phase resistance", format!("{} ohm: {}", figure(resistance.ohms), resistance.basis))
        .value("Magnet flux linkage", map.flux(0.0.into()).re, "Wb peak");
    let [ld, lq] = map.incremental_inductances(0.0.into()).map(|henry| figure(henry * 1e3));
    summary
        .line("Ld, Lq at zero current", format!("{ld}, {lq} mH"))
        .value("Largest torque", survey.torques[survey.torques.len() - 1], "N m")
        .value("Base speed", survey.base_speed / RPM, "rpm");
    match survey.top_speed {
        Some(speed) => summary.value("Top speed", speed / RPM, "rpm"),
        None => summary.line("Top speed", "none: the d current can cancel the magnets' flux"),
    };
    let efficiency = |point| survey.efficiency(machine, point);
    if let Some(best) = survey.operating.iter().flatten().max_by(|a, b| efficiency(a).total_cmp(&efficiency(b))) {
        let [percent, speed, torque] = [100.0 * efficiency(best), best.speed / RPM, best.torque].map(figure);
        let counted = if losses::has_coefficients(machine) { "" } else { ", with copper loss only" };
        summary.line("Best efficiency", format!("{percent} % at {speed} rpm and {torque} N m{counted}"));
    }
    let worst = survey.spot_checks.iter().map(|check| check.error().abs()).fold(0.0, f64::max);
    summary.line(
        "Solved",
        format!("{} pairs of currents; direct solves agree within {:.2} %", map.points, 100.0 * worst + 0.005),
    );
    summary
}

fn to_json(machine: &Machine, survey: &Survey) -> Value {
    let mut whole = json!({
        "name": machine.name,
        "max_current_rms_a": survey.limits.current,
        "dc_voltage_v": survey.limits.dc_voltage,
        "inverter": machine.circuit().inverter_name(),
        "max_phase_voltage_peak_v": survey.phase_voltage,
        "max_speed_rpm": tables::rpm(survey.limits.speed),
        "base_speed_rpm": survey.base_speed / RPM,
        "top_speed_rpm": survey.top_speed.map(|speed| speed / RPM),
        "phase_resistance_ohm": survey.resistance.ohms,
    });
    let Limits { current, dc_voltage, speed } = &survey.defaults;
    let defaults = [("--max-current", current), ("--dc-voltage", dc_voltage), ("--max-speed", speed)];
    let defaults = defaults.iter().filter_map(|(flag, why)| Some(format!("{flag} by default: {}", why.as_ref()?)));
    let notes = [format!("resistance: {}", survey.resistance.basis), losses::left_out(machine)];
    whole["notes"] = defaults.chain(notes).collect();
    whole["warnings"] = json!(survey.warnings);
    for kind in Kind::ALL {
        whole[kind.name()] = kind.rows(machine, survey).json();
    }
    whole
}
