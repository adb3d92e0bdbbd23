//! `fluxgap rotate`: many positions.

use super::options::{Format, MachineOptions, SourceOptions, angle, count};
use super::progress::Bar;
use crate::error::Result;
use crate::files::limits;
use crate::study::{self, RotateOptions};

/// Torque, flux linkage and EMF through a rotation.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap rotate machines/servo-12s10p.toml --to 12 --steps 24 --current 56.4 --csv")]
pub(super) struct Arguments {
    /// The first position, in mechanical degrees [default: 0]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    from: Option<f64>,
    /// The end, which is not included [default: one electrical period on]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    to: Option<f64>,
    /// The number of positions
    #[arg(long, value_name = "N", default_value_t = 72, value_parser = count(1, limits::STEPS))]
    steps: usize,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    sources: SourceOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn run(Arguments { from, to, steps, format, sources, machine }: Arguments) -> Result<()> {
    let options = RotateOptions { from, to, steps, sources: sources.options(), settings: machine.settings() };
    let bar = Bar::watch("positions", machine.context());
    let rotation = study::rotate(&machine.read()?, &options, machine.context())?;
    drop(bar);
    format.present(&rotation)
}
