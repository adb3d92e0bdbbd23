//! The command line: one file a command.

mod analyse;
mod check;
mod compare;
mod completions;
mod draw;
mod export;
mod field;
mod import;
mod map;
mod material;
mod new;
mod options;
mod rotate;
mod schema;
mod sensitivity;
mod solve;
mod sweep;
mod winding;

use crate::error::{Error, Result};
use crate::report::{Cell, Table};
use crate::solver::timings;
use clap::{Parser, Subcommand};
use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;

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
    let start = Instant::now();
    let outcome = Cli::parse().command.run();
    tell_timings(start);
    let Err(error) = outcome else {
        return ExitCode::SUCCESS;
    };
    tell(format!("error: {error}"));
    ExitCode::from(if matches!(error, Error::Input { .. }) { 2 } else { 1 })
}

fn tell_timings(start: Instant) {
    let Some(stages) = timings::totals() else { return };
    let mut table = Table::new(["stage", "calls", "time_ms"]);
    for (name, calls, time) in stages {
        table.row([Cell::from(name), (calls as usize).into(), (time.as_secs_f64() * 1e3).into()]);
    }
    let elapsed = start.elapsed().as_secs_f64() * 1e3;
    tell(format!("{}The stages add up over all threads. The whole run took {elapsed:.1} ms.", table.text()));
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn tell(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn warn(warning: impl std::fmt::Display) {
    tell(format!("warning: {warning}"));
}
