//! `fluxgap map`.

use super::options::{Format, MachineOptions, SkewOptions, number};
use super::progress::Bar;
use super::terminal::{print, warn};
use crate::error::Result;
use crate::files::{self, limits};
use crate::report::{MapTable, Report};
use crate::study::{self, Inverter, MapOptions};
use std::path::PathBuf;

/// Map flux linkage, torque and inductance over id and iq; find the MTPA locus, the envelopes and the efficiency
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    fluxgap map machines/servo-12s10p.toml --max-current 30 --dc-voltage 150 --max-speed 9000 --out maps")]
pub(super) struct Arguments {
    /// The largest rms phase current, in A [default: the file's current, or else 5 A/mm2]
    #[arg(long, value_name = "A", value_parser = number(1e-6, limits::CURRENT_A), allow_hyphen_values = true)]
    max_current: Option<f64>,
    /// The inverter's DC voltage; three phases in star get a peak of 1/sqrt(3) of it each
    /// [default: enough for full torque at the file's speed]
    #[arg(long, value_name = "V", value_parser = number(1e-3, 1e6), allow_hyphen_values = true)]
    dc_voltage: Option<f64>,
    /// The highest speed, in rpm [default: three times that at which the EMF meets the voltage limit]
    #[arg(long, value_name = "RPM", value_parser = number(1e-3, limits::SPEED_RPM), allow_hyphen_values = true)]
    max_speed: Option<f64>,
    /// Write every table as CSV, the whole as JSON, the plots, and flux maps for motulator and SyR-e into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Print this table alone and whole [default: a summary, or with --csv the envelope]
    #[arg(long, value_enum, conflicts_with = "json")]
    table: Option<MapTable>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    skew: SkewOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { max_current, dc_voltage, max_speed, out, table, format, skew, machine: source } = arguments;
    let inverter = Inverter { max_current, dc_voltage };
    let options = MapOptions { inverter, max_speed, skewing: skew.options(), settings: source.settings() };
    let (machine, context) = (source.read()?, source.context());
    // A folder that cannot be made should not cost the whole run.
    out.as_deref().map_or(Ok(()), files::create_folder)?;

    let bar = Bar::watch("positions", context);
    let drive = study::map(&machine, &options, context)?;
    out.as_deref().map_or(Ok(()), |folder| drive.save(folder, context))?;
    drop(bar);
    let Some(table) = table else { return format.present(&drive) };
    drive.warnings.iter().for_each(warn);
    print(if format.csv { table.csv(&drive) } else { table.text(&drive) })
}
