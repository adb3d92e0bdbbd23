//! `fluxgap winding`.

use super::options::{Format, MachineOptions, count, poles};
use crate::context::Context;
use crate::error::Result;
use crate::files::limits;
use crate::study::{self, WindingOptions};

/// Lay out a winding for given slots and poles, or show a machine's, with its winding factors
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fluxgap winding --slots 12 --poles 10\n  fluxgap winding machines/inset-36s6p.toml"
)]
#[command(mut_arg("machine", |path| path.required(false)))]
pub(super) struct Arguments {
    /// The number of slots
    #[arg(long, value_name = "N", value_parser = count(1, limits::SLOTS), required_unless_present = "machine")]
    slots: Option<usize>,
    /// The number of poles, not of pole pairs
    #[arg(long, value_name = "N", value_parser = poles, required_unless_present = "machine")]
    poles: Option<usize>,
    /// The number of phases [default: 3]
    #[arg(long, value_name = "N", value_parser = count(1, limits::PHASES))]
    phases: Option<usize>,
    /// The coil sides in each slot [default: 2]
    #[arg(long, value_name = "N", value_parser = count(1, 2))]
    layers: Option<usize>,
    /// The coil span in slots; 1 is a tooth coil [default: the whole slots in a pole pitch]
    #[arg(long, value_name = "N", value_parser = count(1, limits::SLOTS), allow_hyphen_values = true)]
    span: Option<usize>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    machine: Option<MachineOptions>,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { slots, poles, phases, layers, span, format, machine } = arguments;
    let machine = machine.map(|source| source.read()).transpose()?;
    let options = WindingOptions { slots, poles, phases, layers, span };
    format.present(&study::winding(machine.as_ref(), &options, &Context::default())?)
}
