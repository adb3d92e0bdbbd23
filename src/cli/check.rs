//! `fluxgap check`.

use super::options::{Format, MachineOptions};
use crate::error::Result;
use crate::study::{self, CheckOptions};

/// Validate a machine file, and print its derived dimensions, winding, symmetry and problem size
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap check machines/servo-12s10p-parallel.toml --set stator.slot.depth=15")]
pub(super) struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
}

pub(super) fn run(Arguments { machine, json }: Arguments) -> Result<()> {
    let checked = study::check(&machine.read()?, &CheckOptions { settings: machine.settings() }, machine.context())?;
    Format { json, csv: false }.present(&checked)
}
