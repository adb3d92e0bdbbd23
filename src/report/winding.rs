//! A winding's layout as text and as a table.

use super::study::Report;
use super::summary::Summary;
use super::table::Table;
use crate::files::Cell;
use crate::machine::{Circuit, Combination};
use crate::study::WindingLayout;

impl Report for WindingLayout {
    const STUDY: &'static str = "winding";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn text(&self) -> String {
        let mut summary = Summary::default();
        describe(&mut summary, self);
        let mut factors = Table::new(["harmonic", "winding_factor"]);
        for harmonic in &self.harmonics {
            factors.row([Cell::from(harmonic.order), harmonic.winding_factor.into()]);
        }
        let rows: String = self.layout.iter().map(|row| format!("  \"{row}\",\n")).collect();
        format!("{}\nlayout = [\n{rows}]\n\n{}", summary.text(), factors.text())
    }

    fn csv(&self) -> String {
        let mut table = Table::default();
        table.column("slot", 1..=self.slots);
        for (layer, row) in self.layout.iter().enumerate() {
            table.column(format!("layer_{}", layer + 1), row.split(' '));
        }
        table.csv()
    }
}

pub(super) fn describe(summary: &mut Summary, layout: &WindingLayout) {
    let WindingLayout { slots, poles, phases, layers, .. } = *layout;
    let common = num_integer::gcd(slots, poles * phases);
    let per_pole = match (slots / common, poles * phases / common) {
        (whole, 1) => whole.to_string(),
        (above, below) => format!("{above}/{below}"),
    };
    let span = match layout.span {
        Some(1) => "1 slot (tooth coils)".into(),
        Some(span) => format!("{span} slots"),
        None => format!("mixed, up to {} slots", layout.winding.longest_coil()),
    };
    summary.heading(format!("Winding: {}", Combination { slots, poles, phases, layers }));
    summary.line("Winding factor", format!("{:.6}", layout.winding_factor));
    summary.line("Coil span", span).line("Slots per pole and phase", per_pole);
    summary.line("Connection", format!("{}{}", layout.connection, if layout.balanced { "" } else { ", unbalanced" }));
    summary.line("Equal parallel paths", Circuit::of(&layout.winding, poles).paths_name());
}
