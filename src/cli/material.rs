//! `fluxgap material`.

use super::options::{Format, number, print_json};
use super::warn;
use crate::error::{Error, Place, Result};
use crate::files;
use crate::material::{self, BhCurve, Loaded, LossCoefficients, MU0, Permeability, STEELS, Source};
use crate::report::{Cell, Chart, Summary, Table, printable, significant};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The field strengths that are shown unless others are asked for, in A/m.
const USUAL_H: [f64; 8] = [50.0, 100.0, 250.0, 1000.0, 2500.0, 5000.0, 10_000.0, 100_000.0];

/// List the built-in steels, or show a steel and how its file is read
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap material machines/test-steel.csv --at-h 1000,10000 --out plots")]
pub(super) struct Arguments {
    /// A built-in steel, a B-H table, or a FEMM library, model or solution [default: list the built-in steels]
    #[arg(value_name = "NAME-OR-FILE", value_hint = clap::ValueHint::FilePath)]
    material: Option<String>,
    /// What each column holds: h, b, j for the polarisation, or _ to skip it
    #[arg(long, value_name = "H,B", requires = "material", allow_hyphen_values = true)]
    columns: Option<String>,
    /// The file's unit of H: A/m, kA/m, Oe, kOe, A/cm, A/mm or A/in
    #[arg(long, value_name = "UNIT", requires = "material")]
    h_unit: Option<String>,
    /// The file's unit of B or J: T, mT, G or kG
    #[arg(long, value_name = "UNIT", requires = "material")]
    b_unit: Option<String>,
    /// Which material of a FEMM file, or which of several tables
    #[arg(long, requires = "material")]
    name: Option<String>,
    /// Give B at these field strengths, in A/m whatever the file's unit
    #[arg(long, value_name = "H,...", value_delimiter = ',', value_parser = number(-1e9, 1e9))]
    #[arg(requires = "material", allow_hyphen_values = true)]
    at_h: Vec<f64>,
    /// Write plots of the curve and its permeability into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { material, columns, h_unit, b_unit, name, at_h, out, format } = arguments;
    let Some(name_or_file) = material else { return list(format, out.as_deref()) };
    let loaded = material::load(&Source { name_or_file, columns, h_unit, b_unit, name }, Path::new(""))?;
    loaded.warnings.iter().for_each(warn);
    let curve = curve(&loaded)?;
    let points = curve.points();
    let last_h = points[points.len() - 1].0;
    if at_h.iter().any(|h| h.abs() > last_h) {
        warn(format!("the table ends at {} A/m and was extended beyond that", significant(last_h, 4)));
    }
    if let Some(folder) = out {
        plot(&loaded.iron.name, &curve, &folder)?;
    }
    let whole = at_h.is_empty() && format.csv;
    let at_h = if whole {
        points.iter().map(|point| point.0).collect()
    } else if at_h.is_empty() {
        USUAL_H.into()
    } else {
        at_h
    };
    let b: Vec<_> = at_h.iter().map(|h| curve.flux_density(h.abs()).copysign(*h)).collect();
    let [apparent, incremental] =
        [0, 1].map(|which| b.iter().map(|b| permeabilities(&curve, b.abs())[which]).collect::<Vec<_>>());
    let extended: Vec<_> = at_h.iter().map(|h| h.abs() > last_h).collect();
    if format.json {
        return print_json(&json!({
            "name": loaded.iron.name,
            "h_a_per_m": at_h,
            "b_t": b,
            "relative_permeability": apparent,
            "incremental_permeability": incremental,
            "extended": extended,
            "notes": loaded.notes,
            "warnings": loaded.warnings,
            "losses": loaded.iron.losses.map(losses_json),
            "table": points.iter().map(|(h, b)| json!({ "h_a_per_m": h, "b_t": b })).collect::<Value>(),
        }));
    }
    let mut table = Table::default();
    table.column("h_a_per_m", at_h);
    table.column("b_t", b);
    table.column("relative_permeability", apparent);
    table.column("incremental_permeability", incremental);
    if format.csv {
        return files::print(table.csv());
    }
    table.column("", extended.iter().map(|&extended| if extended { "extended" } else { "" }));
    let notes: String = loaded.notes.iter().map(|note| format!("  {}\n", printable(note))).collect();
    files::print(format!(
        "{}\n{notes}\n{}\n{}",
        printable(&loaded.iron.name),
        summary(&loaded, &curve).text(),
        table.text()
    ))
}

fn curve(loaded: &Loaded) -> Result<BhCurve> {
    let problem = match &loaded.iron.steel {
        Permeability::Curve(curve) => return Ok(curve.as_ref().clone()),
        Permeability::Linear(relative) => format!("has a constant relative permeability of {relative}"),
        Permeability::Ideal => "has an infinite permeability".into(),
    };
    let problem = format!("`{}` {problem}, and no B-H curve to show", loaded.iron.name);
    Err(Error::input(Place::default(), problem, "a machine file can use it as it is"))
}

/// B / (mu0 H), and its incremental counterpart.
fn permeabilities(curve: &BhCurve, b: f64) -> [f64; 2] {
    let (h, slope) = curve.response(b);
    [if b > 1e-9 { b / h } else { 1.0 / slope }, 1.0 / slope]
}

fn highest_permeability(curve: &BhCurve) -> f64 {
    curve.points().iter().map(|point| permeabilities(curve, point.1)[0]).fold(0.0, f64::max)
}

fn summary(loaded: &Loaded, curve: &BhCurve) -> Summary {
    let (last_h, last_b) = curve.points()[curve.points().len() - 1];
    let mut summary = Summary::default();
    // A built-in steel's table has no end that a machine could reach.
    if last_h < 1e7 {
        summary.line("The table ends at", format!("{} A/m, {} T", significant(last_h, 4), significant(last_b, 4)));
    }
    summary.value("Saturation polarisation", curve.flux_density(1e9) - MU0 * 1e9, "T").value(
        "Highest permeability",
        highest_permeability(curve),
        "",
    );
    if let Some(LossCoefficients { hysteresis, exponent, eddy, excess, density }) = loaded.iron.losses {
        summary
            .line("Loss in W/kg", format!("{hysteresis} f B^{exponent} + {eddy:e} (f B)^2 + {excess:e} (f B)^1.5"))
            .value("Density", density, "kg/m3");
    }
    summary
}

fn losses_json(losses: LossCoefficients) -> Value {
    json!({
        "hysteresis_w_per_kg": losses.hysteresis,
        "exponent": losses.exponent,
        "eddy_w_per_kg": losses.eddy,
        "excess_w_per_kg": losses.excess,
        "density_kg_per_m3": losses.density,
    })
}

fn plot(name: &str, curve: &BhCurve, folder: &Path) -> Result<()> {
    // Far beyond any machine, a built-in steel's table would squeeze the knee into a corner.
    let table: Vec<_> = curve.points().iter().copied().filter(|&(h, _)| h > 0.0).collect();
    let shown = table.iter().rposition(|&(h, _)| h <= 5e5).map_or(table.len(), |last| last + 1);
    let (first, last) = (table[0].0, table[shown - 1].0);
    let sample = |from: f64, to: f64| -> Vec<_> {
        let fields = (0..=300).map(|step| from * (to / from).powf(f64::from(step) / 300.0));
        fields.filter(|_| to > from).map(|h| (h, curve.flux_density(h))).collect()
    };
    let (within, beyond) = (sample(first, last), sample(last, if shown == table.len() { 5e5 } else { last }));
    let chart = Chart::new(format!("B-H curve of {name}"), "H (A/m)", "B (T)").log_x().line("curve", within.clone());
    let chart = if beyond.is_empty() { chart } else { chart.line("extension", beyond.clone()) };
    chart.points("table", table[..shown].to_vec()).save(folder, "bh_curve")?;

    let series = |which: usize| within.iter().chain(&beyond).map(move |&(_, b)| (b, permeabilities(curve, b)[which]));
    let chart = Chart::new(format!("Permeability of {name}"), "B (T)", "Relative permeability").log_y();
    let chart = chart.line("B / (mu0 H)", series(0)).line("incremental", series(1));
    (if beyond.is_empty() { chart } else { chart.mark("end of the table", curve.table_end()) })
        .save(folder, "permeability")
}

fn list(format: Format, out: Option<&Path>) -> Result<()> {
    let names = ["name", "kind", "saturation_t", "b_at_2500_a_per_m_t", "loss_at_1_5_t_50_hz_w_per_kg"];
    let (mut table, mut records) = (Table::new(names), Vec::new());
    let mut chart = Chart::new("The built-in steels", "H (A/m)", "B (T)").log_x();
    for steel in &STEELS {
        let loaded = steel.load();
        let curve = curve(&loaded)?;
        let loss = |c: LossCoefficients| {
            c.hysteresis * 50.0 * 1.5_f64.powf(c.exponent) + c.eddy * 75.0 * 75.0 + c.excess * 75_f64.powf(1.5)
        };
        let figures = [Some(steel.saturation()), Some(curve.flux_density(2500.0)), loaded.iron.losses.map(loss)];
        table.row([steel.name, steel.kind].map(Cell::from).into_iter().chain(figures.map(Cell::from)));
        let values = [json!(steel.name), json!(steel.kind)].into_iter().chain(figures.map(|figure| json!(figure)));
        records.push(names.into_iter().zip(values).chain([("notes", json!(loaded.notes))]).collect::<Value>());
        chart = chart.line(steel.name, curve.points().iter().copied().filter(|(h, _)| (10.0..3e5).contains(h)));
    }
    out.map(|folder| chart.save(folder, "steels")).transpose()?;
    if format.json {
        print_json(&records.into())
    } else {
        files::print(if format.csv { table.csv() } else { table.text() })
    }
}
