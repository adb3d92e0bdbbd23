//! `fluxgap rotate`: many positions.

use super::options::{Format, MachineOptions, SourceOptions, angle, count, print_json};
use super::solve::phase_columns;
use super::{tell, warn};
use crate::error::{Error, Place, Result};
use crate::files::{self, limits};
use crate::machine::RPM;
use crate::report::{Progress, Summary, Table};
use crate::solver::Model;
use crate::study::rotation::{progress, rotate};
use serde_json::json;
use std::collections::BTreeSet;

/// Torque, flux linkage and EMF through a rotation.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap rotate machines/servo-12s10p.toml --to 12 --steps 24 --current 56.4 --csv")]
pub(super) struct Arguments {
    /// The first position, in mechanical degrees
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle, allow_hyphen_values = true)]
    from: f64,
    /// The end, which is not included [default: one electrical period on]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    to: Option<f64>,
    /// The number of positions
    #[arg(long, value_name = "N", default_value_t = 72, value_parser = count(1, limits::STEPS))]
    steps: usize,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    sources: SourceOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

struct Row {
    torque: f64,
    force: [f64; 2],
    currents: Vec<f64>,
    linkages: Vec<f64>,
    emfs: Vec<f64>,
    warnings: Vec<String>,
}

pub(super) fn run(Arguments { from, to, steps, format, sources, machine }: Arguments) -> Result<()> {
    let model = Model::new(&machine.machine()?, machine.settings())?;
    let (drive, operation) = sources.resolve(model.machine())?;
    let to = to.unwrap_or(from + 720.0 / model.machine().poles as f64);
    if to == from && steps > 1 {
        let problem = format!("the rotation starts and ends at {from} degrees");
        return Err(Error::input(Place::named("--to"), problem, "give an end that differs from --from"));
    }
    let degrees: Vec<f64> = (0..steps).map(|step| from + (to - from) * step as f64 / steps as f64).collect();
    let positions: Vec<f64> = degrees.iter().map(|position| position.to_radians()).collect();
    let bar = Progress::watch("positions", progress);
    let rows = rotate(&model, &drive, &positions, |_, step| {
        Ok(Row {
            torque: step.solution.torque(),
            force: step.solution.force(),
            currents: step.solution.excitation().currents.clone(),
            linkages: step.solution.flux_linkages(),
            emfs: step.flux_slopes.iter().map(|slope| slope * operation.speed + 0.0).collect(),
            warnings: step.solution.warnings(),
        })
    })?;
    drop(bar);
    rows.iter().flat_map(|row| &row.warnings).collect::<BTreeSet<_>>().into_iter().for_each(warn);

    let torques: Vec<f64> = rows.iter().map(|row| row.torque).collect();
    let column = |of: fn(&Row) -> &Vec<f64>| rows.iter().map(of).collect::<Vec<_>>();
    let (currents, linkages, emfs) =
        (column(|row| &row.currents), column(|row| &row.linkages), column(|row| &row.emfs));
    if format.json {
        return print_json(&json!({
            "speed_rpm": operation.speed / RPM,
            "position_deg": degrees,
            "torque_nm": torques,
            "force_n": rows.iter().map(|row| row.force).collect::<Vec<_>>(),
            "phase_currents_a": currents,
            "flux_linkage_wb": linkages,
            "emf_v": emfs,
            "notes": operation.notes(),
        }));
    }
    let mut table = Table::default();
    table.column("position_deg", degrees);
    table.column("torque_nm", torques.iter().copied());
    phase_columns(&mut table, "flux_linkage", "wb", &linkages);
    phase_columns(&mut table, "emf", "v", &emfs);
    if format.csv {
        phase_columns(&mut table, "current", "a", &currents);
        table.column("force_x_n", rows.iter().map(|row| row.force[0]));
        table.column("force_y_n", rows.iter().map(|row| row.force[1]));
        operation.notes().iter().for_each(tell);
        return files::print(table.csv());
    }
    let mut summary = Summary::default();
    summary.value("Mean torque of these positions", torques.iter().sum::<f64>() / steps as f64, "N m");
    summary.value("Speed", operation.speed / RPM, "rpm");
    let notes: String = operation.notes().iter().map(|note| format!("{note}\n")).collect();
    files::print(format!("{}\n{}{notes}", table.text(), summary.text()))
}
