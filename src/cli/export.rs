//! `fluxgap export`.

use super::options::{MachineOptions, SourceOptions, angle, number};
use super::terminal::{print, print_json, warn};
use crate::error::Result;
use crate::exchange::{self, ExportFemmOptions};
use crate::study::SolveOptions;
use std::path::PathBuf;

const EXAMPLE: &str =
    "Example:\n  fluxgap export femm machines/servo-12s10p.toml --position 10 --current 14 --out servo.fem";

/// Write a machine as a model for another program
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Arguments {
    #[command(subcommand)]
    target: Target,
}

#[derive(clap::Subcommand)]
enum Target {
    /// Write a FEMM model that is ready to solve
    ///
    /// It is the smallest sector that repeats, with an air-gap element that turns the rotor.
    /// With --no-symmetry it is the whole circle, with a meshed gap and the rotor drawn in place.
    #[command(after_help = EXAMPLE)]
    Femm(Femm),
    /// Write closed outlines on named layers, for a CAD program
    #[command(after_help = super::dxf::EXAMPLE)]
    Dxf(super::dxf::Export),
    /// Write the same machine with every body drawn, in plain numbers
    #[command(after_help = super::regions::EXAMPLE)]
    Regions(super::regions::Export),
}

#[derive(clap::Args)]
struct Femm {
    /// The model to write [default: the machine file's name with .fem, in this folder]
    #[arg(long, short, value_name = "FILE.fem")]
    out: Option<PathBuf>,
    /// The rotor position, in degrees [default: the file's, or 0]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true)]
    position: Option<f64>,
    /// Multiply every mesh size: 2 is twice as coarse
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = number(0.1, 10.0))]
    #[arg(allow_hyphen_values = true)]
    mesh_scale: f64,
    /// Replace a file that this command did not write, or that has been edited
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    sources: SourceOptions,
}

pub(super) fn run(Arguments { target }: Arguments) -> Result<()> {
    match target {
        Target::Femm(arguments) => femm(arguments),
        Target::Dxf(arguments) => super::dxf::export(arguments),
        Target::Regions(arguments) => super::regions::export(arguments),
    }
}

fn femm(Femm { out, position, mesh_scale, force, json, machine, sources }: Femm) -> Result<()> {
    let out = out.or_else(|| machine.path.with_extension("fem").file_name().map(PathBuf::from));
    let point = SolveOptions { position, sources: sources.options(), settings: machine.settings() };
    let options = ExportFemmOptions { point, mesh_scale: Some(mesh_scale), out, force };
    let export = exchange::export_femm(&machine.read()?, &options, machine.context())?;
    export.warnings.iter().for_each(warn);
    if json { print_json(&export) } else { print(export.text()) }
}
