//! `fluxgap sensitivity`.

use super::options::Format;
use super::progress::Bar;
use super::solve::Point;
use crate::error::Result;
use crate::files;
use crate::report::Report;
use crate::study::{self, SensitivityOptions};
use std::path::PathBuf;

/// How much the iron matters: the error of ideal iron, derivatives by part, and steels side by side
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap sensitivity machines/servo-12s10p.toml --parts teeth,tips --permeability 2..10000:log:12"
)]
pub(super) struct Arguments {
    /// The relative permeabilities: FROM..TO:log:N, FROM..TO:N or a list
    #[arg(long, value_name = "RANGE", default_value_t = SensitivityOptions::default().permeability, allow_hyphen_values = true)]
    permeability: String,
    /// The parts whose iron is replaced: tips, teeth, stator_yoke, inner_rotor, outer_rotor, stator, rotor [default: all]
    #[arg(long, alias = "part", value_name = "PARTS", value_delimiter = ',')]
    parts: Vec<String>,
    /// Steels or B-H files to put into those parts, side by side; `all` is every built-in steel
    #[arg(long, alias = "materials", value_name = "NAMES", value_delimiter = ',')]
    steels: Vec<String>,
    /// Also write CSV files, JSON and plots into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    point: Point,
}

pub(super) fn run(Arguments { permeability, parts, steels, out, format, point }: Arguments) -> Result<()> {
    let (machine, context) = (point.machine.read()?, point.machine.context());
    let options = SensitivityOptions { permeability, parts, steels, solve: point.options() };
    // A folder that cannot be made is better found before the work than after it.
    out.as_deref().map_or(Ok(()), files::create_folder)?;
    let bar = Bar::watch("positions", context);
    let findings = study::sensitivity(&machine, &options, context)?;
    drop(bar);
    out.map_or(Ok(()), |folder| findings.save(&folder, context))?;
    format.present(&findings)
}
