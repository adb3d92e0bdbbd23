//! A sweep's rows as text, one at a time: CSV, JSON or a table.

use crate::report::{printable, significant};
use crate::study::Row;
use crate::study::sweep::{Parameter, Plan};

/// What a table and the plots show, unless outputs are named.
pub(crate) const HEADLINES: [&str; 4] =
    ["torque_mean_nm", "torque_ripple_peak_to_peak_nm", "cogging_peak_to_peak_nm", "emf_phase_fundamental_rms_v"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Table,
    Csv,
    Json,
}

/// The outputs in a table and in the plots, by their index.
pub(super) fn shown(plan: &Plan) -> Vec<usize> {
    let keys = if plan.named.is_empty() { &HEADLINES[..] } else { &plan.named };
    keys.iter().filter_map(|key| plan.outputs.iter().position(|output| output == key)).collect()
}

/// Writes rows as they come, so a table's widths are fixed before its numbers are known.
pub(crate) struct Listing<'a> {
    plan: &'a Plan,
    style: Style,
    shown: Vec<usize>,
    widths: Vec<usize>,
    is_empty: bool,
}

impl<'a> Listing<'a> {
    pub fn new(plan: &'a Plan, style: Style) -> Self {
        let shown = shown(plan);
        let width = |text: &str| text.chars().count();
        let widest = |parameter: &Parameter| parameter.values().map(width).fold(width(&parameter.name), usize::max);
        let mut widths = vec![plan.designs.count.to_string().len().max(width("design"))];
        widths.extend(plan.designs.parameters.iter().map(|parameter| widest(parameter).min(60)));
        widths.extend(shown.iter().map(|&output| width(plan.outputs[output]).max(10)));
        Self { plan, style, shown, widths, is_empty: true }
    }

    pub fn head(&self) -> String {
        match self.style {
            Style::Json => "[".into(),
            Style::Csv => self.plan.csv_header(),
            Style::Table => {
                let parameters = self.plan.designs.parameters.iter().map(|parameter| parameter.name.as_str());
                let outputs = self.shown.iter().map(|&output| self.plan.outputs[output]);
                self.aligned(["design"].into_iter().chain(parameters).chain(outputs).map(String::from)) + "\n"
            }
        }
    }

    pub fn row(&mut self, row: &Row) -> String {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        match self.style {
            Style::Json => format!("{comma}\n  {}", self.plan.json_row(row)),
            Style::Csv => self.plan.csv_row(row),
            Style::Table => {
                let parameters = self.plan.designs.parameters.iter().map(|parameter| parameter.text(row.design).into());
                let given = [(row.design + 1).to_string()].into_iter().chain(parameters);
                let figure = |&output: &usize| row.values[output].map_or(String::new(), |value| significant(value, 5));
                match &row.error {
                    Some(error) => format!("{}  error: {}\n", self.aligned(given), printable(error)),
                    None => self.aligned(given.chain(self.shown.iter().map(figure))) + "\n",
                }
            }
        }
    }

    pub fn foot(&self) -> &'static str {
        if self.style == Style::Json { "\n]\n" } else { "" }
    }

    fn aligned(&self, cells: impl Iterator<Item = String>) -> String {
        let pad = |(cell, width): (String, &usize)| {
            format!("{:>width$}", printable(if cell.is_empty() { "-" } else { &cell }))
        };
        cells.zip(&self.widths).map(pad).collect::<Vec<_>>().join("  ")
    }
}
