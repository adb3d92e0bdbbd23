//! Everything that decides a sweep's rows, and those rows as CSV and JSON.

use super::designs::Designs;
use super::options::{Conditions, SweepOptions};
use super::parameter::Parameter;
use super::row::Row;
use crate::error::{Error, Result};
use crate::files::{Cell, csv_line};
use crate::machine::{Machine, MachineFile, are_alternatives, quoted};
use crate::study::sheet;
use serde_json::{Map, Value, json};

/// Between the warnings in one cell.
const SEPARATOR: &str = " | ";

pub(crate) struct Plan {
    pub file: MachineFile,
    pub designs: Designs,
    pub conditions: Conditions,
    /// The outputs that the user named, if any.
    pub named: Vec<&'static str>,
    /// Keys of the data sheet.
    pub outputs: Vec<&'static str>,
}

impl Plan {
    pub fn new(file: MachineFile, options: &SweepOptions) -> Result<Self> {
        options.check()?;
        let designs = Designs::new(&file, options)?;
        refuse_overridden(&designs, &options.conditions)?;
        let named = sheet::named_keys(&options.outputs)?;
        let outputs = if named.is_empty() { sheet::usual_keys().collect() } else { named.clone() };
        Ok(Self { file, designs, conditions: options.conditions.clone(), named, outputs })
    }

    pub fn machine(&self, design: usize) -> Result<Machine> {
        self.designs.apply(design, &self.file)?.machine()
    }

    pub fn csv_header(&self) -> String {
        self.header_with(&self.outputs)
    }

    fn header_with(&self, outputs: &[&str]) -> String {
        let parameters = self.designs.parameters.iter().map(|parameter| parameter.name.as_str());
        let names = ["design"].into_iter().chain(parameters).chain(outputs.iter().copied());
        csv_line(&names.chain(["error", "warnings"]).map(Cell::from).collect::<Vec<_>>())
    }

    /// The outputs in a stored header, which an earlier release may have written with fewer of them.
    pub fn parse_header(&self, line: &str) -> Option<Vec<&'static str>> {
        let cells = cells(line)?;
        let names = cells.get(1 + self.designs.parameters.len()..cells.len().checked_sub(2)?)?;
        let known = |name: &String| self.outputs.iter().copied().find(|output| output == name);
        let outputs: Vec<&str> = names.iter().map(known).collect::<Option<_>>()?;
        (self.header_with(&outputs).trim_end() == line.trim_end()).then_some(outputs)
    }

    pub fn csv_row(&self, row: &Row) -> String {
        let mut cells = vec![Cell::from(row.design + 1)];
        cells.extend(self.designs.parameters.iter().map(|parameter| cell(parameter, row.design)));
        cells.extend(row.values.iter().map(|&value| Cell::from(value)));
        cells.extend([row.error.clone().into(), row.warnings.join(SEPARATOR).into()]);
        csv_line(&cells)
    }

    /// The row of a line that is just as it was written, under a header with the `stored` outputs.
    pub fn parse_row(&self, line: &str, stored: &[&str]) -> Option<Row> {
        let cells = cells(line)?;
        let [design, rest @ .., error, warnings] = &cells[..] else { return None };
        let values = rest.get(self.designs.parameters.len()..).filter(|values| values.len() == stored.len())?;
        let text =
            |cell: &str| Some(cell.strip_prefix('\'').unwrap_or(cell).to_owned()).filter(|text| !text.is_empty());
        let row = Row {
            design: design.parse::<usize>().ok()?.checked_sub(1).filter(|&design| design < self.designs.count)?,
            values: values.iter().map(|cell| cell.parse().ok().filter(|value: &f64| value.is_finite())).collect(),
            error: text(error),
            warnings: warnings.split(SEPARATOR).filter_map(text).collect(),
        };
        if self.csv_row(&row).trim_end() != line.trim_end() {
            return None;
        }
        let value = |output: &&str| row.values[stored.iter().position(|key| key == output)?];
        Some(Row { values: self.outputs.iter().map(value).collect(), ..row })
    }

    pub fn json_row(&self, row: &Row) -> Value {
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

fn cells(line: &str) -> Option<Vec<String>> {
    let record = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes()).records().next()?.ok()?;
    Some(record.iter().map(String::from).collect())
}

fn cell(parameter: &Parameter, design: usize) -> Cell {
    let text = Some(parameter.text(design)).filter(|text| !text.is_empty());
    parameter.number(design).map_or(text.into(), Cell::Number)
}

/// An option would override what is varied, and all rows would be alike.
fn refuse_overridden(designs: &Designs, conditions: &Conditions) -> Result<()> {
    let sheet::Duty { operating, torque, skewing, .. } = &conditions.duty;
    let options = [
        ("skew", "skew", skewing.skew.is_some()),
        ("skew_steps", "skew_steps", skewing.skew_steps.is_some()),
        ("torque", "operating_point.current", torque.is_some()),
        ("torque", "operating_point.current_angle", torque.is_some()),
        ("current", "operating_point.current", operating.current.is_some()),
        ("current_density", "operating_point.current_density", operating.current_density.is_some()),
        ("current_angle", "operating_point.current_angle", operating.current_angle.is_some()),
        ("harmonic", "operating_point.harmonics", !operating.harmonic.is_empty()),
        ("speed", "operating_point.speed", operating.speed.is_some()),
    ];
    for (option, name, _) in options.into_iter().filter(|&(.., given)| given) {
        let overridden = |key| are_alternatives(key, name);
        if let Some(varied) =
            designs.parameters.iter().find(|parameter| parameter.key.as_deref().is_some_and(overridden))
        {
            let problem = format!("{} is varied, but option `{option}` fixes it", quoted(&varied.name));
            return Err(Error::input(varied.place.clone(), problem, format!("leave out option `{option}`")));
        }
    }
    Ok(())
}
