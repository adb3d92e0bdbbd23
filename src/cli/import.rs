//! `fluxgap import`.

use super::options::print_json;
use super::warn;
use crate::error::{Error, Place, Result};
use crate::exchange::femm;
use crate::files;
use crate::report::{Summary, printable};
use serde_json::{Map, json};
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
    /// Turn a FEMM model of a surface or inset machine into the nearest machine file
    #[command(after_help = EXAMPLE)]
    Femm(Femm),
}

#[derive(clap::Args)]
struct Femm {
    /// A .fem or an .ans, of the whole machine or of a sector
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The machine file to write, with its B-H tables beside it [default: the model's name with .toml, in this folder]
    #[arg(long, short, value_name = "MACHINE.toml")]
    out: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
}

pub(super) fn run(Arguments { origin: Origin::Femm(arguments) }: Arguments) -> Result<()> {
    let source = &arguments.file;
    let out = arguments.out.unwrap_or_else(|| source.with_extension("toml").file_name().unwrap_or_default().into());
    let [name, stem] = [source, &out].map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    let import = femm::import(&files::read_text(source, femm::LARGEST_FILE)?, &Place::file(source), &name, &stem)?;

    let tables = import.tables.iter().map(|(name, text)| (out.with_file_name(name), text));
    let outputs: Vec<(PathBuf, &String)> = tables.chain([(out.clone(), &import.text)]).collect();
    for (path, text) in outputs.iter().rev() {
        files::protect(path)?;
        let loses_nothing = |old: String| old.is_empty() || old == **text;
        if !arguments.force
            && path.is_file()
            && !files::read_old_output(path, femm::LARGEST_FILE).is_ok_and(loses_nothing)
        {
            let cure = "choose another name with --out, or replace it with --force";
            return Err(Error::input(Place::file(path), "this file exists", cure));
        }
    }
    outputs.iter().try_for_each(|(path, text)| files::write_whole(path, text))?;
    import.machine.warnings().iter().for_each(warn);

    let written: Vec<String> = outputs.iter().rev().map(|(path, _)| path.display().to_string()).collect();
    let (machine, [offset, position]) = (&import.machine, import.angles);
    if arguments.json {
        let key = |name: &str| format!("{}_percent", name.replace(' ', "_"));
        let mismatch: Map<_, _> =
            import.mismatch.iter().map(|(name, share)| (key(name), json!(100.0 * share))).collect();
        return print_json(&json!({
            "files": written,
            "slots": machine.slots(),
            "poles": machine.poles(),
            "phases": machine.phases(),
            "stator_offset_deg": offset,
            "position_deg": position,
            "approximations": import.approximations,
            "mismatch": mismatch,
        }));
    }
    let mut summary = Summary::default();
    summary
        .line("Wrote", written.join(", "))
        .line("Machine", format!("{} slots, {} poles, {} phases", machine.slots(), machine.poles(), machine.phases()))
        .line("Slot 1", format!("at {offset} degrees in the drawing"))
        .line("Rotor position", format!("{position} degrees"))
        .heading("Differs from the drawing");
    for (name, share) in import.mismatch {
        summary.line(name, format!("{:.1} %", 100.0 * share));
    }
    let list: String = import.approximations.iter().map(|note| format!("  - {}\n", printable(note))).collect();
    files::print(
        summary.text() + if list.is_empty() { "Nothing was approximated.\n" } else { "Approximated\n" } + &list,
    )
}
