//! Steels as tables and plots.

use super::{Cell, Chart, Report, Summary, Table, printable, significant};
use crate::error::Result;
use crate::material::{BhCurve, MU0, STEELS};
use crate::study::steel::{incremental_permeability, relative_permeability};
use crate::study::{Magnetisation, SteelLosses, Steels};

impl Magnetisation {
    fn at(&self, fields: &[f64]) -> Table {
        let b: Vec<f64> = fields.iter().map(|h| self.curve.flux_density(h.abs()).copysign(*h)).collect();
        let mut table = Table::default();
        table.column("h_a_per_m", fields.iter().copied());
        table.column("b_t", b.iter().copied());
        table.column("relative_permeability", b.iter().map(|b| relative_permeability(&self.curve, b.abs())));
        table.column("incremental_permeability", b.iter().map(|b| incremental_permeability(&self.curve, b.abs())));
        table
    }

    fn summary(&self) -> Summary {
        let (curve, last) = (&self.curve, self.table[self.table.len() - 1]);
        let mut summary = Summary::default();
        // A built-in steel's table has no end that a machine could reach.
        if last.h_a_per_m < 1e7 {
            let end = format!("{} A/m, {} T", significant(last.h_a_per_m, 4), significant(last.b_t, 4));
            summary.line("The table ends at", end);
        }
        let highest = self.table.iter().map(|point| relative_permeability(curve, point.b_t)).fold(0.0, f64::max);
        summary.value("Saturation polarisation", curve.flux_density(1e9) - MU0 * 1e9, "T");
        summary.value("Highest permeability", highest, "");
        if let Some(losses) = self.losses {
            let SteelLosses { hysteresis_w_per_kg: hysteresis, eddy_w_per_kg: eddy, exponent, .. } = losses;
            let excess = losses.excess_w_per_kg;
            let law = format!("{hysteresis} f B^{exponent} + {eddy:e} (f B)^2 + {excess:e} (f B)^1.5");
            summary.line("Loss in W/kg", law).value("Density", losses.density_kg_per_m3, "kg/m3");
        }
        summary
    }
}

impl Report for Magnetisation {
    const STUDY: &'static str = "material";

    #[expect(clippy::misnamed_getters, reason = "the JSON marks an extension in `extended`, not in `warnings`")]
    fn warnings(&self) -> &[String] {
        &self.all_warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let mut table = self.at(&self.h_a_per_m);
        table.column("", self.extended.iter().map(|&extended| if extended { "extended" } else { "" }));
        let notes: String = self.notes.iter().map(|note| format!("  {}\n", printable(note))).collect();
        format!("{}\n{notes}\n{}\n{}", printable(&self.name), self.summary().text(), table.text())
    }

    /// The whole table, unless field strengths were asked for.
    fn csv(&self) -> String {
        let whole: Vec<f64> = self.table.iter().map(|point| point.h_a_per_m).collect();
        self.at(if self.is_chosen { &self.h_a_per_m } else { &whole }).csv()
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let is_sampled = self.table[self.table.len() - 1].h_a_per_m >= 1e7;
        let built_in = STEELS.iter().find(|steel| is_sampled && steel.name == self.name);
        plot(&self.name, &self.curve, built_in.map(|steel| steel.published_to))
    }
}

impl Steels {
    fn table(&self) -> Table {
        let mut table =
            Table::new(["name", "kind", "saturation_t", "b_at_2500_a_per_m_t", "loss_at_1_5_t_50_hz_w_per_kg"]);
        for steel in &self.0 {
            let figures =
                [Some(steel.saturation_t), Some(steel.b_at_2500_a_per_m_t), steel.loss_at_1_5_t_50_hz_w_per_kg];
            table.row([steel.name, steel.kind].map(Cell::from).into_iter().chain(figures.map(Cell::from)));
        }
        table
    }
}

impl Report for Steels {
    const STUDY: &'static str = "steels";

    fn warnings(&self) -> &[String] {
        &[]
    }

    fn text(&self) -> String {
        self.table().text()
    }

    fn csv(&self) -> String {
        self.table().csv()
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut chart = Chart::new("The built-in steels", "H (A/m)", "B (T)").log_x();
        for steel in &self.0 {
            let points = steel.curve.points().iter().copied();
            chart = chart.line(steel.name, points.filter(|(h, _)| (10.0..3e5).contains(h)));
        }
        chart.picture().files("steels")
    }
}

/// A built-in steel is a fit to points that are `published_to` some H. Its table only samples that fit.
fn plot(name: &str, curve: &BhCurve, published_to: Option<f64>) -> Result<Vec<(String, Vec<u8>)>> {
    // Far beyond any machine, a built-in steel's table would squeeze the knee into a corner.
    let table: Vec<_> = curve.points().iter().copied().filter(|&(h, _)| h > 0.0).collect();
    let shown = table.iter().rposition(|&(h, _)| h <= 5e5).map_or(table.len(), |last| last + 1);
    let (first, last) = (table[0].0, published_to.unwrap_or(table[shown - 1].0));
    let sample = |from: f64, to: f64| -> Vec<_> {
        let fields = (0..=300).map(|step| from * (to / from).powf(f64::from(step) / 300.0));
        fields.filter(|_| to > from).map(|h| (h, curve.flux_density(h))).collect()
    };
    let (within, beyond) =
        (sample(first, last), sample(last, if shown == table.len() || published_to.is_some() { 5e5 } else { last }));
    let chart = Chart::new(format!("B-H curve of {name}"), "H (A/m)", "B (T)").log_x();
    let chart =
        chart.line(if published_to.is_some() { "fit to the published points" } else { "curve" }, within.clone());
    let chart = if beyond.is_empty() { chart } else { chart.line("extension", beyond.clone()) };
    let chart = if published_to.is_some() { chart } else { chart.points("table", table[..shown].to_vec()) };
    let mut files = chart.picture().files("bh_curve")?;

    let series = |of: fn(&BhCurve, f64) -> f64| within.iter().chain(&beyond).map(move |&(_, b)| (b, of(curve, b)));
    let chart = Chart::new(format!("Permeability of {name}"), "B (T)", "Relative permeability").log_y();
    let chart = chart.line("B / (mu0 H)", series(relative_permeability));
    let chart = chart.line("incremental", series(incremental_permeability));
    let chart = if beyond.is_empty() { chart } else { chart.mark("end of the data", curve.flux_density(last)) };
    files.extend(chart.picture().files("permeability")?);
    Ok(files)
}
