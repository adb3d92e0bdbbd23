//! `fluxgap sweep`.

mod journal;
mod plots;
mod rows;
mod tally;

use super::analyse::SkewOptions;
use super::options::{DriveOptions, Format, MachineOptions, count};
use super::{tell, warn};
use crate::error::{Error, Place, Result};
use crate::files::{self, limits, unwritable};
use crate::machine::{Machine, are_alternatives, nearest, quoted};
use crate::study::sheet;
use crate::study::sweep::{Designs, Row, Shard, Sweep};
use journal::Journal;
use rows::Listing;
use std::path::{Path, PathBuf};
use tally::Tally;

/// What a table and the plots show, unless outputs are named.
const HEADLINES: [&str; 4] =
    ["torque_mean_nm", "torque_ripple_peak_to_peak_nm", "cogging_peak_to_peak_nm", "emf_phase_fundamental_rms_v"];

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
    shard: Option<Shard>,
    /// Join the shards in DIR into one table and solve nothing; refused while designs are missing
    #[arg(long, requires = "out", conflicts_with_all = ["shard", "restart"])]
    merge: bool,
    /// Discard the rows that an earlier run left in DIR
    #[arg(long, requires = "out")]
    restart: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    drive: DriveOptions,
    #[command(flatten)]
    skew: SkewOptions,
}

fn shard(text: &str) -> std::result::Result<Shard, String> {
    let parts = text.split_once('/').and_then(|(number, of)| {
        let of = count(1, limits::DESIGNS)(of).ok()?;
        Some(Shard { number: count(1, of)(number).ok()?, of })
    });
    parts.ok_or("write I/N with I from 1 to N, as in 2/8".into())
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { format, ref drive, ref out, .. } = arguments;
    let file = arguments.machine.file()?;
    let designs = Designs::new(&file, arguments.designs.as_deref(), &arguments.vary)?;
    refuse_overridden(&designs, drive)?;
    if let Some(column) = designs.parameters.iter().find(|column| column.values().any(files::is_garbled)) {
        warn(format!("{}: the column {} looks garbled: save the list as UTF-8", column.place, quoted(&column.name)));
    }
    let named = named_outputs(&arguments.outputs)?;
    let shown = if named.is_empty() { HEADLINES.to_vec() } else { named.clone() };
    let keeps_all = named.is_empty() && (format.json || format.csv || out.is_some());
    let outputs = if keeps_all { sheet::keys().collect() } else { shown.clone() };
    let shown: Vec<usize> = shown.iter().filter_map(|key| outputs.iter().position(|output| output == key)).collect();
    let flags = |machine: &Machine| drive.flags(machine);
    let (settings, skew) = (arguments.machine.settings(), arguments.skew.skew());
    let sweep = Sweep { file, designs, settings, skew, flags: &flags, outputs };

    let shard = arguments.shard.unwrap_or(Shard::WHOLE);
    let journal = out.as_deref().map(|folder| open(&arguments, &sweep, folder, shard)).transpose()?;
    let first = (0..sweep.designs.count.min(100)).find_map(|design| sweep.machine(design).ok());
    first.iter().flat_map(|machine| drive.resolve(machine).notes()).for_each(|note| tell(format!("note: {note}")));

    let mut listing = Listing::new(&sweep, format, &shown);
    let mut tally = Tally::new(shard.designs(sweep.designs.count).len());
    files::print(listing.head())?;
    let known = |design| journal.as_ref().map_or(Ok(None), |journal| journal.read(design));
    sweep.run(shard.designs(sweep.designs.count), known, |row: Row| {
        journal.as_ref().map_or(Ok(()), |journal| journal.append(&row))?;
        tally.add(&row);
        files::print(listing.row(&row))
    })?;
    files::print(listing.foot())?;
    tally.finish();

    if let Some((journal, folder)) = journal.as_ref().zip(out.as_deref()) {
        if shard == Shard::WHOLE {
            write_json(&sweep, journal, &folder.join("sweep.json"))?;
            plots::save(&sweep, journal, &shown, folder)?;
        }
        tell(format!("wrote {}", Journal::path(folder, shard).display()));
    }
    Ok(())
}

/// A flag would override what is varied, and all rows would be alike.
fn refuse_overridden(designs: &Designs, drive: &DriveOptions) -> Result<()> {
    let flags = [
        ("--current", "current", drive.current.is_some()),
        ("--current-density", "current_density", drive.current_density.is_some()),
        ("--current-angle", "current_angle", drive.current_angle.is_some()),
        ("--harmonic", "harmonics", !drive.harmonic.is_empty()),
        ("--speed", "speed", drive.speed.is_some()),
    ];
    for (flag, name, _) in flags.into_iter().filter(|&(.., given)| given) {
        let overridden = |key| are_alternatives(key, &format!("operating_point.{name}"));
        if let Some(varied) = designs.parameters.iter().find(|parameter| parameter.key.is_some_and(overridden)) {
            let problem = format!("{} is varied, but {flag} fixes it", quoted(&varied.name));
            return Err(Error::input(varied.place.clone(), problem, format!("leave out {flag}")));
        }
    }
    Ok(())
}

fn named_outputs(names: &[String]) -> Result<Vec<&'static str>> {
    let mut outputs = Vec::new();
    for name in names.iter().map(|name| name.trim().to_lowercase()) {
        let Some(key) = sheet::keys().find(|&key| key == name) else {
            let all = sheet::keys().collect::<Vec<_>>().join(", ");
            let cure = format!("did you mean `{}`? The outputs are {all}", nearest(&name, sheet::keys()));
            return Err(Error::input(Place::named("--outputs"), format!("unknown output {}", quoted(&name)), cure));
        };
        if !outputs.contains(&key) {
            outputs.push(key);
        }
    }
    Ok(outputs)
}

fn open<'a>(arguments: &Arguments, sweep: &'a Sweep, folder: &Path, shard: Shard) -> Result<Journal<'a>> {
    let path = Journal::path(folder, shard);
    for extension in ["csv", "id", "json"] {
        files::protect(&path.with_extension(extension))?;
    }
    let fingerprint = sweep.fingerprint(&format!("{:?}", arguments.drive));
    let journal = Journal::open(sweep, folder, shard, fingerprint, arguments.restart)?;
    journal.warnings.iter().for_each(warn);
    let (done, total) = (journal.resumed(), shard.designs(sweep.designs.count).len());
    if arguments.merge
        && let Some(first) = (0..total).find(|&design| !journal.has(design))
    {
        let problem = format!("{} of {total} designs are missing, of which the first is {}", total - done, first + 1);
        let cure = "run the unfinished shards again, or leave out --merge to solve the rest here";
        return Err(Error::input(Place::file(folder), problem, cure));
    }
    if done > 0 && !arguments.merge {
        tell(format!("resuming: {done} of {total} designs are in {} already", folder.display()));
    }
    Ok(journal)
}

fn write_json(sweep: &Sweep, journal: &Journal, path: &Path) -> Result<()> {
    let mut listing = Listing::new(sweep, Format { json: true, csv: false }, &[]);
    files::write_in_parts(path, |out| {
        let mut put = |text: &str| out.write_all(text.as_bytes()).map_err(unwritable(path));
        put(&listing.head())?;
        journal.rows()?.try_for_each(|row| put(&listing.row(&row?)))?;
        put(listing.foot())
    })
}
