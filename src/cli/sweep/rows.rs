//! A sweep's rows as text, one at a time: CSV, JSON or a table.

use crate::cli::options::Format;
use crate::report::{Cell, csv_line, printable, significant};
use crate::study::sweep::{Parameter, Row, Sweep};
use serde_json::{Map, Value, json};

/// Between the warnings in one cell.
const SEPARATOR: &str = " | ";

fn cell(parameter: &Parameter, design: usize) -> Cell {
    let text = Some(parameter.text(design)).filter(|text| !text.is_empty());
    parameter.number(design).map_or(text.into(), Cell::Number)
}

impl Sweep<'_> {
    pub(super) fn csv_header(&self) -> String {
        let parameters = self.designs.parameters.iter().map(|parameter| parameter.name.as_str());
        let names = ["design"].into_iter().chain(parameters).chain(self.outputs.iter().copied());
        csv_line(&names.chain(["error", "warnings"]).map(Cell::from).collect::<Vec<_>>())
    }

    pub(super) fn csv_row(&self, row: &Row) -> String {
        let mut cells = vec![Cell::from(row.design + 1)];
        cells.extend(self.designs.parameters.iter().map(|parameter| cell(parameter, row.design)));
        cells.extend(row.values.iter().map(|&value| Cell::from(value)));
        cells.extend([row.error.clone().into(), row.warnings.join(SEPARATOR).into()]);
        csv_line(&cells)
    }

    /// The row that `csv_row` wrote, if the line is just as it was written.
    pub(super) fn parse_row(&self, line: &str) -> Option<Row> {
        let cells = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes()).records().next()?.ok()?;
        let cells: Vec<&str> = cells.iter().collect();
        let [design, rest @ .., error, warnings] = &cells[..] else { return None };
        let values = rest.get(self.designs.parameters.len()..).filter(|values| values.len() == self.outputs.len())?;
        let text =
            |cell: &str| Some(cell.strip_prefix('\'').unwrap_or(cell).to_owned()).filter(|text| !text.is_empty());
        let row = Row {
            design: design.parse::<usize>().ok()?.checked_sub(1).filter(|&design| design < self.designs.count)?,
            values: values.iter().map(|cell| cell.parse().ok().filter(|value: &f64| value.is_finite())).collect(),
            error: text(error),
            warnings: warnings.split(SEPARATOR).filter_map(text).collect(),
        };
        (self.csv_row(&row).trim_end() == line.trim_end()).then_some(row)
    }

    fn json_row(&self, row: &Row) -> Value {
        let value = |parameter: &Parameter| match cell(parameter, row.design) {
            Cell::Number(whole) if whole.fract() == 0.0 && whole.abs() < 1e15 => json!(whole as i64),
            Cell::Number(number) => json!(number),
            Cell::Text(text) => json!(text),
            Cell::Empty => Value::Null,
        };
        let parameters = self.designs.parameters.iter().map(|parameter| (parameter.name.clone(), value(parameter)));
        let mut object = json!({"design": row.design + 1, "parameters": parameters.collect::<Map<_, _>>()});
        match &row.error {
            Some(error) => object["error"] = json!(error),
            None => self.outputs.iter().zip(&row.values).for_each(|(&key, value)| object[key] = json!(value)),
        }
        if !row.warnings.is_empty() {
            object["warnings"] = json!(row.warnings);
        }
        object
    }
}

/// Writes rows as they come, so a table's widths are fixed before its numbers are known.
pub(super) struct Listing<'a> {
    sweep: &'a Sweep<'a>,
    format: Format,
    /// The outputs in a table, by their index.
    shown: &'a [usize],
    widths: Vec<usize>,
    is_empty: bool,
}

impl<'a> Listing<'a> {
    pub fn new(sweep: &'a Sweep, format: Format, shown: &'a [usize]) -> Self {
        let width = |text: &str| text.chars().count();
        let widest = |parameter: &Parameter| parameter.values().map(width).fold(width(&parameter.name), usize::max);
        let mut widths = vec![sweep.designs.count.to_string().len().max(width("design"))];
        widths.extend(sweep.designs.parameters.iter().map(|parameter| widest(parameter).min(60)));
        widths.extend(shown.iter().map(|&output| width(sweep.outputs[output]).max(10)));
        Self { sweep, format, shown, widths, is_empty: true }
    }

    pub fn head(&self) -> String {
        match self.format {
            Format { json: true, .. } => "[".into(),
            Format { csv: true, .. } => self.sweep.csv_header(),
            _ => {
                let parameters = self.sweep.designs.parameters.iter().map(|parameter| parameter.name.as_str());
                let outputs = self.shown.iter().map(|&output| self.sweep.outputs[output]);
                self.aligned(["design"].into_iter().chain(parameters).chain(outputs).map(String::from)) + "\n"
            }
        }
    }

    pub fn row(&mut self, row: &Row) -> String {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        match self.format {
            Format { json: true, .. } => format!("{comma}\n  {}", self.sweep.json_row(row)),
            Format { csv: true, .. } => self.sweep.csv_row(row),
            _ => {
                let parameters =
                    self.sweep.designs.parameters.iter().map(|parameter| parameter.text(row.design).into());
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
        if self.format.json { "\n]\n" } else { "" }
    }

    fn aligned(&self, cells: impl Iterator<Item = String>) -> String {
        let pad = |(cell, width): (String, &usize)| {
            format!("{:>width$}", printable(if cell.is_empty() { "-" } else { &cell }))
        };
        cells.zip(&self.widths).map(pad).collect::<Vec<_>>().join("  ")
    }
}
