//! Flags that several commands share.

mod drive;
mod duty;
mod machine;
mod numbers;

pub(super) use super::terminal::print_json;
pub(super) use drive::SourceOptions;
pub(super) use duty::{DutyOptions, SkewOptions};
pub(super) use machine::MachineOptions;
pub(super) use numbers::{angle, count, number, poles};

use super::terminal::{print, tell, warn};
use crate::error::Result;
use crate::files;
use crate::report::Report;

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

impl Format {
    /// Tells a result's warnings, and prints it.
    pub fn present(self, result: &impl Report) -> Result<()> {
        result.warnings().iter().for_each(warn);
        if self.json {
            print_json(result)
        } else if self.csv {
            result.notes().iter().for_each(|note| tell(format!("note: {note}")));
            files::print(result.csv())
        } else {
            print(result.text())
        }
    }
}
