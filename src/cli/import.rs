//! `fluxgap import`.

use super::terminal::{print, print_json, warn};
use crate::context::Context;
use crate::error::Result;
use crate::exchange::{self, ImportFemmOptions};
use std::path::PathBuf;

const EXAMPLE: &str = "Example:\n  fluxgap export femm machines/servo-12s10p.toml --out servo.fem && \
                       fluxgap import femm servo.fem --out servo.toml";

/// Make a machine file from another program's model
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Arguments {
    #[command(subcommand)]
    origin: Origin,
}

#[derive(clap::Subcommand)]
enum Origin {
    /// Turn a FEMM model into a machine file
    ///
    /// A surface or inset machine gets the dimensions that fit it, if they fit well. Any other is drawn.
    #[command(after_help = EXAMPLE)]
    Femm(Femm),
    /// Turn DXF drawings of the laminations into a machine file, and draw what was decided
    #[command(after_help = super::dxf::EXAMPLE)]
    Dxf(Box<super::dxf::Import>),
}

#[derive(clap::Args)]
struct Femm {
    /// A .fem or an .ans, of the whole machine or of a sector
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The machine file to write, with its B-H tables beside it [default: the model's name with .toml, in this folder]
    #[arg(long, short, value_name = "MACHINE.toml")]
    out: Option<PathBuf>,
    /// Draw the bodies as they are, even where dimensions would fit
    #[arg(long)]
    exact: bool,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
}

pub(super) fn run(Arguments { origin }: Arguments) -> Result<()> {
    match origin {
        Origin::Femm(arguments) => femm(arguments),
        Origin::Dxf(arguments) => super::dxf::import(*arguments),
    }
}

fn femm(Femm { file, out, exact, force, json }: Femm) -> Result<()> {
    let out = out.or_else(|| file.with_extension("toml").file_name().map(PathBuf::from));
    let import = exchange::import_femm(&ImportFemmOptions { file, out, exact, force }, &Context::default())?;
    import.warnings.iter().for_each(warn);
    if json { print_json(&import) } else { print(import.text()) }
}
