//! `fluxgap analyse`.

use super::options::{DriveOptions, Format, MachineOptions, angle, count, print_json};
use super::{tell, warn};
use crate::error::Result;
use crate::files;
use crate::report::data_sheet::{self, Report};
use crate::report::{Cell, Table, printable};
use crate::study::sheet::{self, Curves, Figures, Sheet, Skew, Snapshot, Verification};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

/// Print a machine's data sheet, and write its plots, tables and a report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap analyse machines/servo-12s10p.toml --current 14 --speed 3000 --out servo")]
pub(super) struct Arguments {
    /// Also write CSV files, plots as SVG and PNG, and report.html into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// The rotor position of the report's field pictures, in degrees
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle, allow_hyphen_values = true)]
    position: f64,
    /// Solve again at the next accuracy, and print each headline figure's estimated error
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    drive: DriveOptions,
    #[command(flatten)]
    skew: SkewOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct SkewOptions {
    /// Skew the rotor by this mechanical angle from end to end, in degrees
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true, help_heading = "Skew")]
    pub skew: Option<f64>,
    /// Skew in N equal steps, each 1/N of the angle ahead of the last [default: continuous]
    #[arg(long, value_name = "N", value_parser = count(1, 1000), requires = "skew", help_heading = "Skew")]
    pub skew_steps: Option<usize>,
}

impl SkewOptions {
    pub fn skew(self) -> Option<Skew> {
        self.skew.map(|degrees| Skew::new(degrees.to_radians(), self.skew_steps))
    }
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let model = arguments.machine.model()?;
    let machine = model.machine();
    let (operation, skew) = (arguments.drive.resolve(machine), arguments.skew.skew());
    // A folder that cannot be made is better found before the work than after it.
    arguments.out.as_deref().map_or(Ok(()), files::create_folder)?;

    let bar = super::Bar::watch("positions", &model.context);
    let mut sheet = Sheet::whole(&model, &operation, skew, arguments.out.is_some())?;
    let figures = sheet.figures(&sheet::keys().collect::<Vec<_>>());
    let verification = arguments.verify.then(|| Verification::new(&model, &sheet)).transpose()?;
    let (json, table) = (as_json(&sheet, &figures, verification.as_ref()), as_row(&sheet, &figures));
    if let Some(folder) = &arguments.out {
        let curves = Curves::new(&model, &operation, sheet.skew)?;
        let further = curves.warnings.iter().filter(|warning| !figures.warnings.contains(warning));
        sheet.warnings.extend(further.map(|warning| format!("in the torque curves, {warning}")));
        let snapshot = Snapshot::new(&model, &operation, arguments.position.to_radians())?;
        let verification = verification.as_ref();
        let report = Report {
            model: &model,
            sheet: &sheet,
            figures: &figures,
            curves: &curves,
            snapshot: &snapshot,
            verification,
        };
        let mut written = report.files()?;
        written.push(("sheet.json".into(), format!("{json:#}\n").into_bytes()));
        written.push(("sheet.csv".into(), table.csv().into_bytes()));
        written.iter().try_for_each(|(name, _)| files::protect(&folder.join(name)))?;
        written.iter().try_for_each(|(name, contents)| files::write_whole(&folder.join(name), contents))?;
    }
    drop(bar);

    sheet.warnings.iter().for_each(warn);
    if arguments.format.json {
        print_json(&json)?;
    } else if arguments.format.csv {
        operation.notes().iter().for_each(|note| tell(format!("note: {note}")));
        super::print(table.csv())?;
    } else {
        let summary = data_sheet::summary(&sheet, &figures, model.settings()).text();
        super::print(format!("{}\n{summary}{}\n", printable(&machine.name), data_sheet::notes(machine).join("\n")))?;
    }
    if let Some(checked) = verification.filter(|_| !arguments.format.json) {
        let text = format!("\nEstimated errors, against accuracy {}\n", checked.reference);
        let text = text + &data_sheet::verification(&checked).text();
        if arguments.format.csv { tell(text.trim()) } else { super::print(text)? }
    }
    if let Some(folder) = &arguments.out {
        tell(format!("wrote {}, with its plots and tables beside it", folder.join("report.html").display()));
    }
    Ok(())
}

fn as_json(sheet: &Sheet, figures: &Figures, verification: Option<&Verification>) -> Value {
    let mut object = Map::from_iter([("name".into(), json!(sheet.machine.name))]);
    object.extend(figures.values.iter().map(|&(key, value)| (key.into(), json!(value))));
    object.insert("connection".into(), json!(sheet.circuit.connection_name()));
    object.insert("line_terminals".into(), json!(sheet.circuit.line_name()));
    if let Some(skew) = sheet.skew {
        object.insert("skew".into(), json!({ "angle_deg": skew.angle.to_degrees(), "steps": skew.steps }));
    }
    if let Some(checked) = verification {
        let errors = checked.pairs.iter().map(|&(key, value, finer)| (key.into(), json!(value - finer)));
        object.insert("verified_against".into(), json!(checked.reference));
        object.insert("estimated_errors".into(), Value::Object(errors.collect()));
    }
    let notes: Vec<String> = sheet.operation.notes().into_iter().chain(data_sheet::notes(sheet.machine)).collect();
    object.extend([("notes".into(), json!(notes)), ("warnings".into(), json!(figures.warnings))]);
    Value::Object(object)
}

fn as_row(sheet: &Sheet, figures: &Figures) -> Table {
    let mut table = Table::default();
    table.column("name", [Cell::from(sheet.machine.name.as_str())]);
    figures.values.iter().for_each(|&(key, value)| table.column(key, [value]));
    table
}
