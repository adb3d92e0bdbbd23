//! `fluxgap compare`.

use super::options::{Format, MachineOptions, SourceOptions, angle, number};
use crate::error::{Error, Result};
use crate::exchange::{self, CompareOptions, Comparisons, ContourDirection, Quantity};
use crate::files::limits;
use crate::report::{Report, printable, significant};
use std::path::PathBuf;

const PLOTS: &str = "What a plot does not record (inferred where left out)";
const TABLES: &str = "Tables against position";

/// Compare with FEMM's solutions, its X-Y plots, or tables of torque, flux linkage or EMF
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap rotate machines/servo-12s10p.toml --accuracy fine --steps 12 --csv > fine.csv && \
                        fluxgap compare machines/servo-12s10p.toml fine.csv --tolerance 1\n\
                        With a solution from FEMM, give its .ans in place of the table, or alone."
)]
pub(super) struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,
    /// An .ans, the text of an X-Y plot, or a table against position [default: MACHINE, if that is an .ans]
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::FilePath, help_heading = None)]
    files: Vec<PathBuf>,
    /// Exit with 1 where anything differs by more than this many per cent
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Write overlays and their values into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The rotor position, in degrees; for a table, ours where the table's is 0 [default: from the file]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    position: Option<f64>,
    /// The angle of slot 1 in the drawing, in degrees [default: from the file]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    stator_offset: Option<f64>,
    #[command(flatten)]
    format: Format,
    /// What the plot shows
    #[arg(long, value_enum, ignore_case = true, help_heading = PLOTS)]
    quantity: Option<Quantity>,
    /// The contour's radius, in mm
    #[arg(long, value_name = "MM", value_parser = number(1e-3, limits::LENGTH_MM), allow_hyphen_values = true, help_heading = PLOTS)]
    radius: Option<f64>,
    /// Where the contour starts in the drawing, in degrees
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true, help_heading = PLOTS)]
    start_angle: Option<f64>,
    /// Which way the contour runs
    #[arg(long, value_enum, ignore_case = true, help_heading = PLOTS)]
    direction: Option<ContourDirection>,
    /// The unit of the length along the contour: mm, m, cm, inches, mils or um
    #[arg(long, value_name = "UNIT", value_parser = length_unit, help_heading = PLOTS)]
    length_unit: Option<String>,
    /// Names in place of the header, such as position,torque,-,flux_a_mwb
    #[arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true, help_heading = TABLES)]
    #[arg(action = clap::ArgAction::Set)]
    columns: Option<Vec<String>>,
    /// Multiply the table's results, as by 4 where they are those of a quarter
    #[arg(long, value_name = "FACTOR", value_parser = number(-1e6, 1e6), allow_hyphen_values = true, help_heading = TABLES)]
    scale: Option<f64>,
    #[command(flatten)]
    sources: SourceOptions,
}

fn length_unit(name: &str) -> std::result::Result<String, String> {
    exchange::femm::length_unit(name).map(|_| name.into())
}

fn percent(text: &str) -> std::result::Result<f64, String> {
    number(0.0, 1e6)(text.trim_end_matches('%'))
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { machine, files, position, stator_offset, quantity, radius, start_angle, direction, .. } = arguments;
    let options = CompareOptions {
        files,
        position,
        stator_offset,
        quantity,
        radius,
        start_angle,
        direction,
        length_unit: arguments.length_unit,
        columns: arguments.columns,
        scale: arguments.scale,
        sources: arguments.sources.options(),
        settings: machine.settings(),
    };
    let found = exchange::compare(&machine.read()?, &options, machine.context())?;
    if let Some(folder) = &arguments.out {
        found.save(folder, machine.context())?;
    }
    arguments.format.present(&found)?;
    arguments.tolerance.map_or(Ok(()), |tolerance| hold(&found, tolerance))
}

fn hold(found: &Comparisons, tolerance: f64) -> Result<()> {
    let shares =
        found.each.iter().flat_map(|result| result.shares().map(move |(name, share)| (&result.file, name, share)));
    match shares.max_by(|a, b| a.2.total_cmp(&b.2)) {
        Some((path, name, share)) if 100.0 * share > tolerance => Err(Error::Failed(format!(
            "{}: {} differs by {} %, more than the tolerance of {tolerance} %",
            path.display(),
            printable(name),
            significant(100.0 * share, 3)
        ))),
        _ => Ok(()),
    }
}
