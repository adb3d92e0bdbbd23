//! `fluxgap schema`.

use super::options::print_json;
use crate::error::Result;

/// Print the machine file's JSON Schema, with which editors complete and check keys
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap schema > machine.schema.json")]
pub(super) struct Arguments {}

pub(super) fn run(_: Arguments) -> Result<()> {
    print_json(&crate::machine::schema())
}
