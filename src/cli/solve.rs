//! `fluxgap solve`: one position.

use super::options::{Format, MachineOptions, SourceOptions, angle};
use crate::error::Result;
use crate::study::{self, SolveOptions};

/// Torque, force, flux linkages and the gap field at one rotor position.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap solve machines/servo-12s10p.toml --position 10 --current 56.4 --current-angle 30"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    point: Point,
}

// A machine at one position, as every command takes it that solves just one.
#[derive(clap::Args)]
pub(super) struct Point {
    /// The rotor's angle, in mechanical degrees [default: 0]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true, help_heading = None)]
    pub position: Option<f64>,
    #[command(flatten)]
    pub sources: SourceOptions,
    #[command(flatten)]
    pub machine: MachineOptions,
}

impl Point {
    pub fn options(&self) -> SolveOptions {
        SolveOptions { position: self.position, sources: self.sources.options(), settings: self.machine.settings() }
    }
}

pub(super) fn run(Arguments { point, format }: Arguments) -> Result<()> {
    format.present(&study::solve(&point.machine.read()?, &point.options(), point.machine.context())?)
}
