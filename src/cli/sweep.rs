//! `fluxgap sweep`.

use super::options::{DutyOptions, Format, MachineOptions, count};
use super::progress::Bar;
use super::terminal::{tell, warn};
use crate::error::Result;
use crate::files::{self, limits};
use crate::report::sweep::{HEADLINES, Listing, Style};
use crate::study::sweep::Shard;
use crate::study::{Conditions, Sweep, SweepOptions};
use std::io::IsTerminal;
use std::path::PathBuf;

/// Analyse many designs: a grid of values of any keys, or a CSV list
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap sweep machines/servo-12s10p.toml --vary magnets.arc=0.7..0.9:5 \
                        --vary current=10,20 --out arcs")]
pub(super) struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,
    /// A key and its values: a list a,b,c or a range FROM..TO:COUNT or FROM..TO:log:COUNT; repeatable
    #[arg(long, value_name = "KEY=VALUES", required_unless_present = "designs")]
    vary: Vec<String>,
    /// A CSV list with one key a column and one design a row
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    designs: Option<PathBuf>,
    /// Compute only these keys of `analyse --json`, which is faster
    #[arg(long, value_name = "KEY,KEY", value_delimiter = ',', alias = "output", alias = "only")]
    outputs: Vec<String>,
    /// Write rows to DIR/sweep.csv as they finish, then JSON and plots; the same command resumes
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Solve only every Nth design, from the Ith on; I counts from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    /// Join the shards in DIR into one table and solve nothing; refused while designs are missing
    #[arg(long, requires = "out", conflicts_with_all = ["shard", "restart"])]
    merge: bool,
    /// Discard the rows that an earlier run left in DIR
    #[arg(long, requires = "out")]
    restart: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    duty: DutyOptions,
}

fn shard(text: &str) -> std::result::Result<(usize, usize), String> {
    let parts = text.split_once('/').and_then(|(number, of)| {
        let of = count(1, limits::DESIGNS)(of).ok()?;
        Some((count(1, of)(number).ok()?, of))
    });
    parts.ok_or("write I/N with I from 1 to N, as in 2/8".into())
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { machine, vary, designs, mut outputs, out, shard, merge, restart, format, duty } = arguments;
    let style = match format {
        Format { json: true, .. } => Style::Json,
        Format { csv: true, .. } => Style::Csv,
        _ => Style::Table,
    };
    if outputs.is_empty() && style == Style::Table && out.is_none() {
        outputs = HEADLINES.map(String::from).into();
    }
    let conditions = Conditions { duty: duty.options(), settings: machine.settings() };
    let options = SweepOptions { vary, designs, list: Vec::new(), outputs, out, shard, merge, restart, conditions };
    let context = machine.context();
    let sweep = Sweep::of_file(machine.file()?, &options, context)?;
    sweep.warnings.iter().for_each(warn);
    let stored = sweep.journal().zip(options.out.as_deref());
    if let Some((journal, folder)) = stored.filter(|(journal, _)| journal.resumed() > 0 && !merge) {
        let (done, total) = (journal.resumed(), sweep.designs().len());
        tell(format!("resuming: {done} of {total} designs are in {} already", folder.display()));
    }
    sweep.notes.iter().for_each(|note| tell(format!("note: {note}")));

    // On a terminal the rows show the progress themselves, and would tear a bar.
    let bar = (!std::io::stdout().is_terminal()).then(|| Bar::watch("designs", context));
    let mut listing = Listing::new(&sweep.plan, style);
    files::print(listing.head())?;
    let warnings = sweep.run(context, |row| files::print(listing.row(&row)))?;
    files::print(listing.foot())?;
    drop(bar);
    warnings.iter().for_each(warn);

    if let Some((journal, folder)) = stored {
        if sweep.shard == Shard::WHOLE {
            sweep.save_stored(folder, context)?;
        }
        tell(format!("wrote {}", journal.path().display()));
    }
    Ok(())
}
