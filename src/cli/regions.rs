//! `fluxgap export regions`.

use super::options::MachineOptions;
use super::terminal::{print, print_json, warn};
use crate::error::Result;
use crate::exchange::{self, ExportRegionsOptions};
use std::path::PathBuf;

pub(super) const EXAMPLE: &str = "Example:\n  fluxgap export regions machines/servo-12s10p.toml --out drawn.toml";

#[derive(clap::Args)]
pub(super) struct Export {
    /// The machine file to write [default: MACHINE-drawn.toml, in this folder]
    #[arg(long, short, value_name = "FILE.toml")]
    out: Option<PathBuf>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn export(Export { out, force, json, machine }: Export) -> Result<()> {
    let stem = machine.path.file_stem().unwrap_or_default().to_string_lossy();
    let out = out.unwrap_or_else(|| format!("{stem}-drawn.toml").into());
    let options = ExportRegionsOptions { out: Some(out), force };
    let export = exchange::export_regions(&machine.read()?, &options, machine.context())?;
    export.warnings.iter().for_each(warn);
    if json { print_json(&export) } else { print(export.text()) }
}
