//! The findings of `sensitivity` as text, CSV, JSON and plots.

use super::influence;
use super::study::json;
use super::{Cell, Chart, Report, Table, printable};
use crate::error::Result;
use crate::machine::phase_name;
use crate::study::sensitivity::{Comparison, FIGURES, Figures, SMALL_ERROR, Sensitivity};

/// The figures' names where the unit is not their own.
const SHORT: [&str; FIGURES.len()] = ["torque", "flux_linkage", "cogging", "emf", "ld", "lq", "torque_mean"];

impl Sensitivity {
    fn rows(&self) -> impl Iterator<Item = (String, &Figures)> {
        let Comparison { linear, steels, ideal, real, .. } = &self.comparison;
        let linear = linear
            .iter()
            .map(|(permeability, figures)| (format!("{}", (permeability * 100.0).round() / 100.0), figures));
        let own = [("ideal".to_string(), ideal), ("this machine".to_string(), real)];
        linear.chain(own).chain(steels.iter().map(|(name, figures)| (name.clone(), figures)))
    }

    fn values(&self) -> Table {
        let mut table = Table::new(["iron"].into_iter().chain(FIGURES.map(|(key, ..)| key)));
        self.rows()
            .for_each(|(iron, figures)| table.row([Cell::from(iron)].into_iter().chain(figures.map(Cell::from))));
        table
    }

    /// The values, and the errors beside them.
    fn figures(&self) -> Table {
        let mut table = self.values();
        for (index, name) in SHORT.iter().enumerate() {
            table.column(
                format!("{name}_error_percent"),
                self.rows().map(|(_, figures)| self.comparison.errors(figures)[index]),
            );
        }
        table
    }

    fn energies(&self) -> Table {
        let mut table = Table::new(["region", "energy_j", "share_percent"]);
        for (name, share) in &self.energy {
            table.row([Cell::from(name.as_str()), share.energy_j.into(), share.share_percent.into()]);
        }
        table
    }

    fn slopes(&self) -> Table {
        let derivatives = || self.derivatives.iter().map(|(_, derivative)| derivative);
        let mut table = Table::default();
        table.column("part", self.derivatives.iter().map(|(part, _)| part.as_str()));
        table.column("torque_nm", derivatives().map(|derivative| derivative.torque_nm));
        for phase in 0..derivatives().next().map_or(0, |first| first.flux_linkage_wb.len()) {
            let name = format!("flux_linkage_{}_wb", phase_name(phase).to_ascii_lowercase());
            table.column(name, derivatives().map(|derivative| derivative.flux_linkage_wb[phase]));
        }
        table.column("torque_mean_nm", derivatives().map(|derivative| derivative.torque_mean_nm));
        table
    }

    fn thresholds(&self) -> Table {
        let mut table = Table::default();
        table.column("figure", SHORT);
        table.column("permeability", self.comparison.thresholds.map(|value| value.map(|value| value.ceil() as usize)));
        table
    }
}

impl Report for Sensitivity {
    const STUDY: &'static str = "sensitivity";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        let mut errors = Table::new(["iron"].into_iter().chain(SHORT));
        for (iron, figures) in self.rows().filter(|(iron, _)| iron != "ideal") {
            let written = self
                .comparison
                .errors(figures)
                .map(|error| Cell::from(error.map(|error| (error * 100.0).round() / 100.0)));
            errors.row([Cell::from(iron)].into_iter().chain(written));
        }
        let sections = [
            (format!("Figures against the iron of: {}", self.parts.join(", ")), self.values()),
            ("Error of the ideal-iron model, in per cent".into(), errors),
            (format!("Relative permeability above which that error is under {SMALL_ERROR} %"), self.thresholds()),
            ("Derivatives to ln(permeability), with the machine's own iron".into(), self.slopes()),
            ("Magnetic energy, with the machine's own iron".into(), self.energies()),
        ];
        let tables = sections.map(|(title, table)| format!("\n{title}\n{}", table.text())).concat();
        let notes: String = self.notes.iter().map(|note| format!("\n{note}\n")).collect();
        format!("{}, at {} degrees\n{tables}{notes}", printable(&self.name), self.position_deg)
    }

    fn csv(&self) -> String {
        self.figures().csv()
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let tables = [
            ("figures", self.figures()),
            ("thresholds", self.thresholds()),
            ("derivatives", self.slopes()),
            ("energy", self.energies()),
            ("influence", influence::table(&self.influence)),
        ];
        let mut files = Vec::from(tables.map(|(name, table)| (format!("{name}.csv"), table.csv().into_bytes())));
        files.push(("sensitivity.json".into(), json(self).into_bytes()));

        let Comparison { linear, steels, ideal, real, thresholds, .. } = &self.comparison;
        let is_all_iron = self.derivatives.iter().all(|(part, _)| self.parts.contains(part));
        let varied = if is_all_iron { "the iron".into() } else { self.parts.join(", ").replace('_', " ") };
        let axis = format!("Relative permeability of {varied}");
        let chart = |title: String, y_label: String| Chart::new(title, &axis, y_label).for_column().log_x();
        let mut all = chart("Error of the ideal-iron model".into(), "Size of the error (%)".into()).log_y();
        for (index, (_, name, unit)) in FIGURES.into_iter().enumerate() {
            let error = |figures: &Figures| self.comparison.errors(figures)[index].map(f64::abs);
            let curve = |of: &dyn Fn(&Figures) -> Option<f64>| {
                linear.iter().filter_map(|(x, figures)| Some((*x, of(figures)?))).collect::<Vec<_>>()
            };
            let Some(own) = real[index] else { continue };
            all = all.marked_line(name, curve(&error));

            let span = |value: f64| [linear[0].0, linear[linear.len() - 1].0].map(|x| (x, value));
            let mut one = chart(format!("{name} against permeability"), format!("{name} ({unit})"))
                .marked_line("Linear iron", curve(&|figures| figures[index]))
                .line("This machine's iron", span(own));
            let others = [("Ideal iron", ideal)]
                .into_iter()
                .chain(steels.iter().map(|(name, figures)| (name.as_str(), figures)));
            one =
                others.fold(one, |chart, (name, figures)| chart.line(name, figures[index].into_iter().flat_map(span)));
            let marks = thresholds[index].into_iter();
            one = marks.fold(one, |chart, at| chart.mark(format!("ideal within {SMALL_ERROR} %"), at));
            files.extend(one.picture().files(SHORT[index])?);
        }
        files.extend(all.level(format!("{SMALL_ERROR} %"), SMALL_ERROR).picture().files("error")?);

        let bars = self.derivatives.iter().map(|(part, derivative)| (part.replace('_', " "), derivative.torque_nm));
        let ranked = Chart::new("Where permeability matters", "", "dT / d(ln µ) (N m)").for_column().named_bars(bars);
        files.extend(ranked.picture().files("derivatives")?);
        files.extend(influence::picture(&self.influence).files("influence")?);
        Ok(files)
    }
}
