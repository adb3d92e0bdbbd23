//! The command line: one file a command.

mod analyse;
mod check;
mod compare;
mod completions;
mod draw;
mod dxf;
mod export;
mod field;
mod import;
mod map;
mod material;
mod new;
mod options;
mod progress;
mod regions;
mod rotate;
mod schema;
mod sensitivity;
mod solve;
mod sweep;
mod terminal;
mod winding;

use crate::error::{Error, Result};
use clap::{Parser, Subcommand};
use std::ffi::OsString;
use std::process::ExitCode;
use terminal::tell;

/// The saturated magnetic field of radial-flux permanent-magnet machines, in milliseconds.
#[derive(Parser)]
#[command(name = "fluxgap", version, after_help = "Example:\n  fluxgap new motor.toml && fluxgap analyse motor.toml")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(alias = "analyze")]
    Analyse(analyse::Arguments),
    Solve(solve::Arguments),
    Rotate(rotate::Arguments),
    Field(field::Arguments),
    Draw(draw::Arguments),
    Sensitivity(sensitivity::Arguments),
    Sweep(sweep::Arguments),
    Map(map::Arguments),
    Winding(winding::Arguments),
    Material(material::Arguments),
    Export(export::Arguments),
    Import(import::Arguments),
    Compare(compare::Arguments),
    New(new::Arguments),
    Check(check::Arguments),
    Schema(schema::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Analyse(arguments) => analyse::run(arguments),
            Self::Solve(arguments) => solve::run(arguments),
            Self::Rotate(arguments) => rotate::run(arguments),
            Self::Field(arguments) => field::run(arguments),
            Self::Draw(arguments) => draw::run(arguments),
            Self::Sensitivity(arguments) => sensitivity::run(arguments),
            Self::Sweep(arguments) => sweep::run(arguments),
            Self::Map(arguments) => map::run(arguments),
            Self::Winding(arguments) => winding::run(arguments),
            Self::Material(arguments) => material::run(arguments),
            Self::Export(arguments) => export::run(arguments),
            Self::Import(arguments) => import::run(arguments),
            Self::Compare(arguments) => compare::run(arguments),
            Self::New(arguments) => new::run(arguments),
            Self::Check(arguments) => check::run(arguments),
            Self::Schema(arguments) => schema::run(arguments),
            Self::Completions(arguments) => completions::run(arguments),
        }
    }
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// Runs the command that `arguments` name after the program, and returns the exit status.
pub fn run_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(error) = Cli::parse_from(arguments).command.run() else {
        return 0;
    };
    tell(format!("error: {error}"));
    if matches!(error, Error::Input { .. }) { 2 } else { 1 }
}
