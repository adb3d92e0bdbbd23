//! A checked machine as text and as a table.

use super::study::Report;
use super::summary::Summary;
use super::table::Table;
use super::winding;
use crate::files::{Cell, printable};
use crate::machine::brief;
use crate::study::{Checked, Measures, Sector};

impl Report for Checked {
    const STUDY: &'static str = "check";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let mut summary = Summary::default();
        add_measures(&mut summary, "Dimensions", &self.dimensions);
        add_measures(&mut summary, "Operating point", &self.operating_point);
        for note in &self.notes {
            summary.line("Note", note);
        }
        add_materials_and_winding(&mut summary, self);
        let sector = match self.symmetry {
            Sector { sectors: 1, .. } => "none: the whole circle is solved".into(),
            Sector { sectors, antiperiodic } => {
                format!("1/{sectors} of the circle, {}periodic", if antiperiodic { "anti" } else { "" })
            }
        };
        summary.heading("Problem").line("Symmetry", sector).line("Unknowns", self.solver.unknowns.to_string());
        let verdict = match self.warnings.len() {
            0 => "the file is sound",
            1 => "it can be solved, but see the warning",
            _ => "it can be solved, but see the warnings",
        };
        format!("{}: {verdict}\n\n{}", printable(&self.name), summary.text())
    }

    fn csv(&self) -> String {
        let mut table = Table::default();
        table.column("name", [Cell::from(self.name.as_str())]);
        for (key, value) in self.dimensions.keyed().chain(self.operating_point.keyed()) {
            table.column(key, [value]);
        }
        table.csv()
    }
}

/// The dimensions, the materials and the winding.
pub(super) fn construction(checked: &Checked) -> Summary {
    let mut summary = Summary::default();
    add_measures(&mut summary, "Dimensions", &checked.dimensions);
    add_materials_and_winding(&mut summary, checked);
    summary
}

fn add_measures(summary: &mut Summary, heading: &str, measures: &Measures) {
    summary.heading(heading);
    for (name, value, unit, _) in &measures.0 {
        summary.line(name, format!("{} {unit}", brief(*value)).trim_end());
    }
}

fn add_materials_and_winding(summary: &mut Summary, checked: &Checked) {
    summary.heading("Materials");
    for (body, name) in &checked.materials {
        summary.line(body, name);
    }
    winding::describe(summary, &checked.winding);
    if let Some(turns) = checked.winding.series_turns {
        summary.line("Turns in series", brief(turns));
    }
    let sectors = checked.symmetry.sectors;
    for (layer, row) in checked.winding.layout.iter().enumerate() {
        // The rest repeats.
        let sides: Vec<&str> = row.split(' ').take(checked.slots / sectors).collect();
        summary.line(format!("Layer {}", layer + 1), sides.join(" ") + if sectors > 1 { " ..." } else { "" });
    }
}
