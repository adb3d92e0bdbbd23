//! Flags that several commands share.

mod drive;
mod machine;
mod numbers;

pub(super) use drive::{DriveOptions, SourceOptions};
pub(super) use machine::MachineOptions;
pub(super) use numbers::{angle, count, number, poles};

use crate::error::Result;
use crate::files;

// A readable table, unless one of these is given.
#[derive(clap::Args, Clone, Copy, Debug)]
pub(super) struct Format {
    /// Print one JSON value
    #[arg(long, conflicts_with = "csv")]
    pub json: bool,
    /// Print CSV
    #[arg(long)]
    pub csv: bool,
}

pub(super) fn print_json(value: &serde_json::Value) -> Result<()> {
    files::print(format!("{value:#}\n"))
}
