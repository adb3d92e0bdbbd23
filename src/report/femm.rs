//! What an export to FEMM and an import from it print.

use super::{Summary, printable};
use crate::exchange::{AirGapElement, FemmExport, FemmImport, Form};

impl FemmExport {
    /// What the command prints.
    pub fn text(&self) -> String {
        let drawn = match (self.sector_deg, self.antiperiodic) {
            (360.0, _) => "the whole circle".into(),
            (sector, reversed) => format!("{} degrees, {}periodic", sector as f32, if reversed { "anti" } else { "" }),
        };
        let term = |gap: &AirGapElement| {
            format!("{} mo_gapintegral(\"{}\", 0)", if gap.torque_sign > 0.0 { "+" } else { "-" }, gap.name)
        };
        let torque = match self.air_gap_elements.iter().map(term).collect::<Vec<_>>().join(" ") {
            terms if terms.is_empty() => "mo_blockintegral(22) over group 1".into(),
            terms => terms.trim_start_matches("+ ").to_owned(),
        };
        let currents: Vec<String> = self.phase_currents_a.iter().map(|current| format!("{current:.3}")).collect();
        let mut summary = Summary::default();
        if let Some(file) = &self.file {
            summary.line("Wrote", file);
        }
        summary
            .line("Drawn", drawn)
            .line("Position", format!("{} degrees", self.position_deg))
            .line("Currents", format!("{} A", currents.join(", ")))
            .line("Torque", torque)
            .line(
                "Flux linkage",
                format!("{} x that of circuits {}", self.flux_linkage_factor, self.circuits.join(", ")),
            );
        for note in &self.notes {
            summary.line("Note", note);
        }
        summary.text()
    }
}

impl FemmImport {
    /// What the command prints.
    pub fn text(&self) -> String {
        let mut summary = Summary::default();
        if !self.files.is_empty() {
            summary.line("Wrote", self.files.join(", "));
        }
        summary
            .line("Machine", format!("{} slots, {} poles, {} phases", self.slots, self.poles, self.phases))
            .line("Form", if self.form == Form::Exact { "exact: drawn bodies" } else { "fitted: dimensions" })
            .line("Slot 1", format!("at {} degrees in the drawing", self.stator_offset_deg))
            .line("Rotor position", format!("{} degrees", self.position_deg))
            .heading("Differs from the drawing");
        let misplaced = &self.mismatch;
        for (name, percent) in [
            ("stator iron", misplaced.stator_iron_percent),
            ("rotor iron", misplaced.rotor_iron_percent),
            ("magnets", misplaced.magnets_percent),
            ("magnetisation", misplaced.magnetisation_percent),
            ("coils", misplaced.coils_percent),
            ("current", misplaced.current_percent),
        ] {
            summary.line(name, format!("{percent:.1} %"));
        }
        let listed = |title: &str, notes: &[String]| {
            let list: String = notes.iter().map(|note| format!("  - {}\n", printable(note))).collect();
            (!notes.is_empty()).then(|| format!("{title}\n{list}"))
        };
        let approximated =
            listed("Approximated", &self.approximations).unwrap_or_else(|| "Nothing was approximated.\n".into());
        summary.text() + &listed("Notes", &self.notes).unwrap_or_default() + &approximated
    }
}
