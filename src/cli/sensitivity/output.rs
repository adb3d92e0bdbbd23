//! The findings of `sensitivity` as text, CSV, JSON and plots.

use crate::error::Result;
use crate::field::Energy;
use crate::files;
use crate::layout::Part;
use crate::machine::phase_name;
use crate::report::{Cell, Chart, Table, printable};
use crate::study::sensitivity::{Comparison, Derivative, FIGURES, Figures, SMALL_ERROR};
use serde_json::{Map, Value, json};
use std::path::Path;

/// The figures' names where the unit is not their own.
const SHORT: [&str; FIGURES.len()] = ["torque", "flux_linkage", "cogging", "emf", "ld", "lq"];

pub(super) struct Findings<'a> {
    pub name: &'a str,
    /// In degrees.
    pub position: f64,
    pub parts: Vec<Part>,
    pub derivatives: Vec<Derivative>,
    pub energy: Energy,
    pub comparison: Comparison,
    pub notes: Vec<String>,
}

impl Findings<'_> {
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
    pub fn figures(&self) -> Table {
        let mut table = self.values();
        for (index, name) in SHORT.iter().enumerate() {
            table.column(
                format!("{name}_error_percent"),
                self.rows().map(|(_, figures)| self.comparison.errors(figures)[index]),
            );
        }
        table
    }

    fn shares(&self) -> Vec<(&'static str, f64, f64)> {
        let Energy { iron, magnets, slots, gaps } = &self.energy;
        let parts = iron.iter().map(|&(part, energy)| (part.name(), energy));
        let total = self.energy.total().max(f64::MIN_POSITIVE);
        let all = parts.chain([("magnets", *magnets), ("slots_and_spaces", *slots), ("gaps_and_surroundings", *gaps)]);
        all.map(|(name, energy)| (name, energy, 100.0 * energy / total)).collect()
    }

    fn energies(&self) -> Table {
        let mut table = Table::new(["region", "energy_j", "share_percent"]);
        self.shares()
            .into_iter()
            .for_each(|(name, energy, share)| table.row([Cell::from(name), energy.into(), share.into()]));
        table
    }

    fn slopes(&self) -> Table {
        let mut table = Table::default();
        table.column("part", self.derivatives.iter().map(|derivative| derivative.part.name()));
        table.column("torque_nm", self.derivatives.iter().map(|derivative| derivative.torque));
        for phase in 0..self.derivatives[0].flux_linkages.len() {
            let name = format!("flux_linkage_{}_wb", phase_name(phase).to_ascii_lowercase());
            table.column(name, self.derivatives.iter().map(|derivative| derivative.flux_linkages[phase]));
        }
        table
    }

    fn thresholds(&self) -> Table {
        let mut table = Table::default();
        table.column("figure", SHORT);
        table.column("permeability", self.comparison.thresholds.map(|value| value.map(|value| value.ceil() as usize)));
        table
    }

    fn part_names(&self) -> Vec<&'static str> {
        self.parts.iter().map(|part| part.name()).collect()
    }

    pub fn text(&self) -> String {
        let mut errors = Table::new(["iron"].into_iter().chain(SHORT));
        for (iron, figures) in self.rows().filter(|(iron, _)| iron != "ideal") {
            let written = self
                .comparison
                .errors(figures)
                .map(|error| Cell::from(error.map(|error| (error * 100.0).round() / 100.0)));
            errors.row([Cell::from(iron)].into_iter().chain(written));
        }
        let sections = [
            (format!("Figures against the iron of: {}", self.part_names().join(", ")), self.values()),
            ("Error of the ideal-iron model, in per cent".into(), errors),
            (format!("Relative permeability above which that error is under {SMALL_ERROR} %"), self.thresholds()),
            ("Derivatives to ln(permeability), with the machine's own iron".into(), self.slopes()),
            ("Magnetic energy, with the machine's own iron".into(), self.energies()),
        ];
        let tables = sections.map(|(title, table)| format!("\n{title}\n{}", table.text())).concat();
        let notes: String = self.notes.iter().map(|note| format!("\n{note}\n")).collect();
        format!("{}, at {} degrees\n{tables}{notes}", printable(self.name), self.position)
    }

    pub fn json(&self) -> Value {
        let named = |names: [&str; FIGURES.len()], values: Figures| -> Map<_, _> {
            names.into_iter().zip(values).map(|(name, value)| (name.to_string(), json!(value))).collect()
        };
        let entry = |label: Option<(&str, Value)>, figures: &Figures| {
            let mut entry: Map<_, _> = label.into_iter().map(|(key, value)| (key.to_string(), value)).collect();
            entry.extend(named(FIGURES.map(|(key, ..)| key), *figures));
            entry.insert("ideal_iron_error_percent".into(), named(SHORT, self.comparison.errors(figures)).into());
            entry
        };
        let Comparison { linear, steels, ideal, real, thresholds, .. } = &self.comparison;
        let slope = |d: &Derivative| {
            (d.part.name().to_string(), json!({"torque_nm": d.torque, "flux_linkage_wb": d.flux_linkages}))
        };
        let share = |(name, energy, share): (&str, f64, f64)| {
            (name.to_string(), json!({"energy_j": energy, "share_percent": share}))
        };
        json!({
            "position_deg": self.position,
            "derivatives": self.derivatives.iter().map(slope).collect::<Map<_, _>>(),
            "energy": self.shares().into_iter().map(share).collect::<Map<_, _>>(),
            "parts": self.part_names(),
            "permeabilities": linear.iter().map(|(value, figures)| entry(Some(("permeability", json!(value))), figures)).collect::<Vec<_>>(),
            "ideal": entry(None, ideal),
            "machine": entry(None, real),
            "steels": steels.iter().map(|(name, figures)| entry(Some(("name", json!(name))), figures)).collect::<Vec<_>>(),
            "permeability_for_1_percent": named(SHORT, *thresholds),
            "notes": self.notes,
        })
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        let tables = [
            ("figures", self.figures()),
            ("thresholds", self.thresholds()),
            ("derivatives", self.slopes()),
            ("energy", self.energies()),
        ];
        for (name, table) in tables {
            files::write_whole(&folder.join(format!("{name}.csv")), table.csv())?;
        }
        files::write_whole(&folder.join("sensitivity.json"), format!("{:#}\n", self.json()))?;

        let Comparison { linear, steels, ideal, real, thresholds, .. } = &self.comparison;
        let axis = format!("Relative permeability of {}", self.part_names().join(", ").replace('_', " "));
        let chart = |title: String, y_label: String| Chart::new(title, &axis, y_label).log_x();
        let mut all = chart("Error of the ideal-iron model".into(), "Size of the error (%)".into()).log_y();
        for (index, (_, name, unit)) in FIGURES.into_iter().enumerate() {
            let error = |figures: &Figures| self.comparison.errors(figures)[index].map(f64::abs);
            let curve = |of: &dyn Fn(&Figures) -> Option<f64>| {
                linear.iter().filter_map(|(x, figures)| Some((*x, of(figures)?))).collect::<Vec<_>>()
            };
            let Some(own) = real[index] else { continue };
            all = all.line(format!("{name} (own iron: {:.2} %)", error(real).unwrap_or(0.0)), curve(&error));

            let span = |value: f64| [linear[0].0, linear[linear.len() - 1].0].map(|x| (x, value));
            let mut one = chart(format!("{name} against permeability"), format!("{name} ({unit})"))
                .line("Linear iron", curve(&|figures| figures[index]))
                .line("This machine's iron", span(own));
            let others = [("Ideal iron", ideal)]
                .into_iter()
                .chain(steels.iter().map(|(name, figures)| (name.as_str(), figures)));
            one =
                others.fold(one, |chart, (name, figures)| chart.line(name, figures[index].into_iter().flat_map(span)));
            let marks = thresholds[index].into_iter();
            marks
                .fold(one, |chart, at| chart.mark(format!("ideal within {SMALL_ERROR} %"), at))
                .save(folder, SHORT[index])?;
        }
        all.level(format!("{SMALL_ERROR} %"), SMALL_ERROR).save(folder, "error")?;

        let ranked = Chart::new(
            "Effect of each part's permeability on the torque",
            "Rank",
            "d(torque) / d(ln permeability) (N m)",
        );
        let bar = |chart: Chart, (rank, d): (u8, &Derivative)| {
            chart.bars(d.part.name().replace('_', " "), [(rank.into(), d.torque)])
        };
        (1..).zip(&self.derivatives).fold(ranked, bar).save(folder, "derivatives")
    }
}
