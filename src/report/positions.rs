//! The results of `solve`, `rotate` and `field`, as tables.

use super::{Cell, Report, Summary, Table, significant};
use crate::machine::phase_name;
use crate::study::{FieldSamples, Rotation, Solved};
use std::slice;

impl Report for Solved {
    const STUDY: &'static str = "solve";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let [force_x, force_y] = self.force_n;
        let mut summary = Summary::default();
        summary.heading(format!("{}, at {} degrees", self.name, self.position_deg));
        summary.value("Torque", self.torque_nm, "N m");
        summary.line("Force", format!("x {} N, y {} N", significant(force_x, 4), significant(force_y, 4)));
        for gap in &self.gaps {
            let peak = gap.br_t.iter().fold(0.0, |peak, b| b.abs().max(peak));
            summary.value(format!("Peak Br at {} mm", significant(gap.radius_mm, 4)), peak, "T");
        }
        if let Some(errors) = self.estimated_errors {
            let (torque, flux) = (significant(errors.torque_nm, 2), significant(errors.flux_linkage_wb, 2));
            summary.line("Estimated error", format!("{torque} N m, {flux} Wb"));
        }
        let size = format!("{} unknowns in 1/{} of the machine", self.solver.unknowns, self.solver.sectors);
        summary.line("Solver", format!("{size}, {} Newton steps", self.solver.newton_iterations));
        let mut table = Table::new(["phase", "current_a", "flux_linkage_wb"]);
        for (phase, (&current, &linkage)) in self.phase_currents_a.iter().zip(&self.flux_linkage_wb).enumerate() {
            table.row([Cell::from(phase_name(phase).to_string()), current.into(), linkage.into()]);
        }
        let notes: String = self.notes.iter().map(|note| format!("\n{note}\n")).collect();
        format!("{}\n{}{notes}", summary.text(), table.text())
    }

    fn csv(&self) -> String {
        let [force_x, force_y] = self.force_n;
        let mut table = Table::new(["position_deg", "torque_nm", "force_x_n", "force_y_n"]);
        table.row([self.position_deg, self.torque_nm, force_x, force_y]);
        phase_columns(&mut table, "current", "a", slice::from_ref(&self.phase_currents_a));
        phase_columns(&mut table, "flux_linkage", "wb", slice::from_ref(&self.flux_linkage_wb));
        table.csv()
    }
}

impl Rotation {
    fn waveforms(&self) -> Table {
        let mut table = Table::default();
        table.column("position_deg", self.position_deg.iter().copied());
        table.column("torque_nm", self.torque_nm.iter().copied());
        phase_columns(&mut table, "flux_linkage", "wb", &self.flux_linkage_wb);
        phase_columns(&mut table, "emf", "v", &self.emf_v);
        table
    }
}

impl Report for Rotation {
    const STUDY: &'static str = "rotate";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let mean = self.torque_nm.iter().sum::<f64>() / self.torque_nm.len() as f64;
        let mut summary = Summary::default();
        summary.value("Mean torque of these positions", mean, "N m");
        summary.value("Speed", self.speed_rpm, "rpm");
        let notes: String = self.notes.iter().map(|note| format!("{note}\n")).collect();
        format!("{}\n{}{notes}", self.waveforms().text(), summary.text())
    }

    fn csv(&self) -> String {
        let mut table = self.waveforms();
        phase_columns(&mut table, "current", "a", &self.phase_currents_a);
        table.column("force_x_n", self.force_n.iter().map(|&[x, _]| x));
        table.column("force_y_n", self.force_n.iter().map(|&[_, y]| y));
        table.csv()
    }
}

impl FieldSamples {
    fn table(&self) -> Table {
        let columns = [
            ("radius_mm", &self.radius_mm),
            ("angle_deg", &self.angle_deg),
            ("a_wb_per_m", &self.a_wb_per_m),
            ("br_t", &self.br_t),
            ("bt_t", &self.bt_t),
            ("b_t", &self.b_t),
        ];
        let mut table = Table::default();
        for (name, values) in columns {
            table.column(name, values.iter().copied());
        }
        table.column("region", self.region.iter().map(String::as_str));
        table
    }
}

impl Report for FieldSamples {
    const STUDY: &'static str = "field";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let notes: String = self.notes.iter().map(|note| format!("\n{note}\n")).collect();
        self.table().text() + &notes
    }

    fn csv(&self) -> String {
        self.table().csv()
    }
}

/// Adds a column for each phase, from one list of values for each row.
fn phase_columns(table: &mut Table, name: &str, unit: &str, rows: &[Vec<f64>]) {
    for phase in 0..rows.first().map_or(0, Vec::len) {
        let letter = phase_name(phase).to_ascii_lowercase();
        table.column(format!("{name}_{letter}_{unit}"), rows.iter().map(|row| row[phase]));
    }
}
