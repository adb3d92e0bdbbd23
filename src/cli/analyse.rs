//! `fluxgap analyse`.

use super::options::{DutyOptions, Format, MachineOptions, angle};
use super::progress::Bar;
use super::terminal::tell;
use crate::error::Result;
use crate::files;
use crate::report::Report;
use crate::study::{self, AnalyseOptions};
use std::path::PathBuf;

/// Print a machine's data sheet, and write its plots, tables and a report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap analyse machines/servo-12s10p.toml --current 14 --speed 3000 --out servo")]
pub(super) struct Arguments {
    /// Also write CSV files, plots as SVG and PNG, and report.html into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Compute only these figures, by their JSON keys; fewer can be much faster
    #[arg(long, value_name = "KEY,KEY", value_delimiter = ',')]
    outputs: Vec<String>,
    /// Also find the peak of a short circuit, and check the magnets there; --out does so too
    #[arg(long)]
    short_circuit: bool,
    /// The rotor position of the report's field pictures, in degrees [default: the file's, or 0]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    position: Option<f64>,
    /// Solve again at the next accuracy, and print each headline figure's estimated error
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    duty: DutyOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { out, outputs, short_circuit, position, verify, format, duty, machine: source } = arguments;
    let (duty, settings) = (duty.options(), source.settings());
    let options = AnalyseOptions { duty, outputs, short_circuit, verify, plots: out.is_some(), position, settings };
    let (machine, context) = (source.read()?, source.context());
    // A folder that cannot be made is better found before the work than after it.
    out.as_deref().map_or(Ok(()), files::create_folder)?;

    let bar = Bar::watch("positions", context);
    let sheet = study::analyse(&machine, &options, context)?;
    out.as_deref().map_or(Ok(()), |folder| sheet.save(folder, context))?;
    drop(bar);
    format.present(&sheet)?;
    if let Some(errors) = sheet.verification_text().filter(|_| format.csv) {
        tell(errors.trim());
    }
    if let Some(folder) = out {
        tell(format!("wrote {}, with its plots and tables beside it", folder.join("report.html").display()));
    }
    Ok(())
}
