//! `fluxgap solve`: one position.

use super::options::{Format, MachineOptions, SourceOptions, angle, print_json};
use super::{tell, warn};
use crate::error::Result;
use crate::field::{Solution, Solver};
use crate::files;
use crate::machine::{Operation, phase_name};
use crate::report::{Cell, Summary, Table, significant};
use crate::solver::Model;
use serde_json::{Value, json};

/// Torque, force, flux linkages and the gap field at one rotor position.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap solve machines/servo-12s10p.toml --position 10 --current 56.4 --current-angle 30"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    point: Point,
}

// A machine at one position, as every command takes it that solves just one.
#[derive(clap::Args)]
pub(super) struct Point {
    /// The rotor's angle, in mechanical degrees
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle, allow_hyphen_values = true, help_heading = None)]
    pub position: f64,
    #[command(flatten)]
    pub sources: SourceOptions,
    #[command(flatten)]
    pub machine: MachineOptions,
}

impl Point {
    /// Solves, prints the solution's warnings, and gives the operating point too.
    pub fn solve<'m>(&self, model: &'m Model) -> Result<(Solver<'m>, Solution<'m>, Operation)> {
        let (drive, operation) = self.sources.resolve(model.machine())?;
        let mut solver = Solver::new(model);
        let solution = solver.solve(&drive.at(model.machine(), self.position.to_radians()))?;
        solution.warnings().iter().for_each(warn);
        Ok((solver, solution, operation))
    }
}

pub(super) fn run(Arguments { point, format }: Arguments) -> Result<()> {
    let model = Model::new(&point.machine.machine()?, point.machine.settings())?;
    let (solver, solution, operation) = point.solve(&model)?;
    let note = operation.current_note();
    let (currents, linkages, force) = (&solution.excitation().currents, solution.flux_linkages(), solution.force());
    let gaps = solution.gaps().map(|gap| (gap.radius * 1e3, gap.sample(360)));
    if format.json {
        let gaps: Vec<Value> =
            gaps.map(|(radius, (br, bt))| json!({"radius_mm": radius, "br_t": br, "bt_t": bt})).collect();
        return print_json(&json!({
            "position_deg": point.position,
            "torque_nm": solution.torque(),
            "force_n": force,
            "flux_linkage_wb": linkages,
            "phase_currents_a": currents,
            "gaps": gaps,
            "solver": {
                "unknowns": model.unknowns(),
                "newton_iterations": solution.iterations(),
                "factorisations": solver.counts().factorisations,
                "sectors": model.symmetry.copies,
            },
            "notes": note.as_slice(),
        }));
    }
    if format.csv {
        let mut table = Table::new(["position_deg", "torque_nm", "force_x_n", "force_y_n"]);
        table.row([point.position, solution.torque(), force[0], force[1]]);
        phase_columns(&mut table, "current", "a", &[currents]);
        phase_columns(&mut table, "flux_linkage", "wb", &[&linkages]);
        note.iter().for_each(tell);
        return files::print(table.csv());
    }
    let mut summary = Summary::default();
    summary.heading(format!("{}, at {} degrees", model.machine().name, point.position));
    summary.value("Torque", solution.torque(), "N m");
    summary.line("Force", format!("x {} N, y {} N", significant(force[0], 4), significant(force[1], 4)));
    for (radius, (br, _)) in gaps {
        summary.value(
            format!("Peak Br at {} mm", significant(radius, 4)),
            br.iter().fold(0.0, |peak, b| b.abs().max(peak)),
            "T",
        );
    }
    let size = format!("{} unknowns in 1/{} of the machine", model.unknowns(), model.symmetry.copies);
    summary.line("Solver", format!("{size}, {} Newton steps", solution.iterations()));
    let mut table = Table::new(["phase", "current_a", "flux_linkage_wb"]);
    for (phase, (&current, &linkage)) in currents.iter().zip(&linkages).enumerate() {
        table.row([Cell::from(phase_name(phase).to_string()), current.into(), linkage.into()]);
    }
    files::print(format!(
        "{}\n{}{}",
        summary.text(),
        table.text(),
        note.map_or(String::new(), |note| format!("\n{note}\n"))
    ))
}

/// Adds a column for each phase, from one list of values for each row.
pub(super) fn phase_columns(table: &mut Table, name: &str, unit: &str, rows: &[&Vec<f64>]) {
    for phase in 0..rows.first().map_or(0, |row| row.len()) {
        let letter = phase_name(phase).to_ascii_lowercase();
        table.column(format!("{name}_{letter}_{unit}"), rows.iter().map(|row| row[phase]));
    }
}
