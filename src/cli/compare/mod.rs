//! `fluxgap compare`.

mod output;

use super::options::{Format, MachineOptions, SourceOptions, angle, number, print_json};
use super::warn;
use crate::error::{Error, Result};
use crate::exchange::femm::{self, Comparison, Hints, Quantity, Request};
use crate::files::table::TableFile;
use crate::files::{self, limits};
use crate::report::{printable, significant};
use output::{all_json, csv, overlays, text};
use std::path::{Path, PathBuf};

const PLOTS: &str = "What a plot does not record (inferred where left out)";
const TABLES: &str = "Tables against position";

/// Compare with FEMM's solutions, its X-Y plots, or tables of torque, flux linkage or EMF
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap rotate machines/servo-12s10p.toml --accuracy fine --steps 12 --csv > fine.csv && \
                        fluxgap compare machines/servo-12s10p.toml fine.csv --tolerance 1\n\
                        With a solution from FEMM, give its .ans in place of the table."
)]
pub(super) struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,
    /// An .ans, the text of an X-Y plot, or a table against position
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath, help_heading = None)]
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
    direction: Option<Direction>,
    /// The unit of the length along the contour: mm, m, cm, inches, mils or um
    #[arg(long, value_name = "UNIT", value_parser = femm::length_unit, help_heading = PLOTS)]
    length_unit: Option<f64>,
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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Direction {
    #[value(alias = "ccw")]
    CounterClockwise,
    #[value(alias = "cw")]
    Clockwise,
}

fn percent(text: &str) -> std::result::Result<f64, String> {
    number(0.0, 1e6)(text.trim_end_matches('%'))
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let model = arguments.machine.model()?;
    let (drive, operation) = arguments.sources.resolve(model.machine())?;
    let point = &arguments.sources.point;
    let currents_given = arguments.sources.phase_currents.is_some()
        || point.current.or(point.current_density).or(point.current_angle).is_some()
        || !point.harmonic.is_empty();
    let hints = Hints {
        position: arguments.position.map(f64::to_radians),
        stator_offset: arguments.stator_offset.map(f64::to_radians),
        quantity: arguments.quantity,
        radius: arguments.radius.map(|radius| radius / 1e3),
        start_angle: arguments.start_angle.map(f64::to_radians),
        clockwise: arguments.direction.map(|direction| direction == Direction::Clockwise),
        length_unit: arguments.length_unit,
        columns: arguments.columns,
        scale: arguments.scale,
    };
    let (settings, speed) = (arguments.machine.settings(), operation.speed);
    let request = Request { model: &model, settings, drive: &drive, speed, currents_given, hints };

    let mut results: Vec<(&Path, Comparison)> = Vec::new();
    for path in &arguments.files {
        for mut result in femm::compare(&TableFile::read(path, femm::LARGEST_FILE)?, &request)? {
            result.warnings.iter().for_each(|warning| warn(printable(&format!("{}: {warning}", path.display()))));
            let current_note = operation.current_note().filter(|_| !result.has_own_currents);
            let speed_note = operation.speed_note().filter(|_| result.facts.contains_key("speed_rpm"));
            result.findings.extend(current_note.into_iter().chain(speed_note).map(|note| ("Note", note)));
            results.push((path, result));
        }
    }
    if let Some(folder) = &arguments.out {
        overlays(&results, folder)?;
    }
    if arguments.format.json {
        print_json(&all_json(&results))?;
    } else if arguments.format.csv {
        files::print(csv(&results))?;
    } else {
        files::print(results.iter().map(|(path, result)| text(path, result)).collect::<Vec<_>>().join("\n"))?;
    }
    let shares =
        results.iter().flat_map(|(path, result)| result.shares().map(move |(name, share)| (path, name, share)));
    match (shares.max_by(|a, b| a.2.total_cmp(&b.2)), arguments.tolerance) {
        (Some((path, name, share)), Some(tolerance)) if 100.0 * share > tolerance => Err(Error::Failed(format!(
            "{}: {} differs by {} %, more than the tolerance of {tolerance} %",
            path.display(),
            printable(name),
            significant(100.0 * share, 3)
        ))),
        _ => Ok(()),
    }
}
