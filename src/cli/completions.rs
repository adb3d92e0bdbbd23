//! `fluxgap completions`.

use crate::error::Result;
use crate::files;
use clap::CommandFactory;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap completions bash > fluxgap.bash")]
pub(super) struct Arguments {
    /// The shell
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    // Into memory first, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Cli::command(), "fluxgap", &mut script);
    files::print(String::from_utf8_lossy(&script))
}
