//! `fluxgap export`.

use super::options::{MachineOptions, SourceOptions, angle, number, print_json};
use crate::error::{Error, Place, Result};
use crate::exchange::femm;
use crate::files;
use crate::report::Summary;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLE: &str =
    "Example:\n  fluxgap export femm machines/servo-12s10p.toml --position 10 --current 14 --out servo.fem";

/// Write a machine as a model for another program
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Arguments {
    #[command(subcommand)]
    target: Target,
}

#[derive(clap::Subcommand)]
enum Target {
    /// Write a FEMM model that is ready to solve
    ///
    /// It is the smallest sector that repeats, with an air-gap element that turns the rotor.
    /// With --no-symmetry it is the whole circle, with a meshed gap and the rotor drawn in place.
    #[command(after_help = EXAMPLE)]
    Femm(Femm),
}

#[derive(clap::Args)]
struct Femm {
    /// The model to write [default: the machine file's name with .fem, in this folder]
    #[arg(long, short, value_name = "FILE.fem")]
    out: Option<PathBuf>,
    /// The rotor position, in degrees
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle, allow_hyphen_values = true)]
    position: f64,
    /// Multiply every mesh size: 2 is twice as coarse
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = number(0.1, 10.0))]
    #[arg(allow_hyphen_values = true)]
    mesh_scale: f64,
    /// Replace a file that this command did not write
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    sources: SourceOptions,
}

pub(super) fn run(Arguments { target: Target::Femm(arguments) }: Arguments) -> Result<()> {
    let machine = arguments.machine.machine()?;
    let (drive, operation) = arguments.sources.resolve(&machine)?;
    let source = &arguments.machine.path;
    let out = arguments.out.unwrap_or_else(|| source.with_extension("fem").file_name().unwrap_or_default().into());
    files::protect(&out)?;
    let is_ours = |text: String| text.is_empty() || text.contains(femm::SIGNATURE);
    if !arguments.force && out.is_file() && !files::read_old_output(&out, femm::LARGEST_FILE).is_ok_and(is_ours) {
        let cure = "choose another name with --out, or replace it with --force";
        return Err(Error::input(Place::file(&out), "this file exists, and is not an earlier export", cure));
    }
    let excitation = drive.at(&machine, arguments.position.to_radians());
    let export = femm::export(&machine, &excitation, !arguments.machine.no_symmetry, arguments.mesh_scale);
    files::write_whole(&out, &export.text)?;

    let sector = 360.0 / export.sector.copies as f64;
    if arguments.json {
        let gaps = export.air_gaps.iter().map(|(name, sign)| json!({ "name": name, "torque_sign": sign }));
        return print_json(&json!({
            "file": out.display().to_string(),
            "position_deg": arguments.position,
            "phase_currents_a": excitation.currents,
            "sector_deg": sector,
            "antiperiodic": export.sector.antiperiodic,
            "air_gap_elements": gaps.collect::<Vec<_>>(),
            "circuits": export.circuits,
            "flux_linkage_factor": export.flux_linkage_factor,
            "notes": Vec::from_iter(operation.current_note()),
        }));
    }
    let drawn = match (export.sector.copies, export.sector.antiperiodic) {
        (1, _) => "the whole circle".into(),
        (_, reversed) => format!("{} degrees, {}periodic", sector as f32, if reversed { "anti" } else { "" }),
    };
    let term =
        |(name, sign): &(String, f64)| format!("{} mo_gapintegral(\"{name}\", 0)", if *sign > 0.0 { "+" } else { "-" });
    let torque = match export.air_gaps.iter().map(term).collect::<Vec<_>>().join(" ") {
        terms if terms.is_empty() => "mo_blockintegral(22) over group 1".into(),
        terms => terms.trim_start_matches("+ ").to_owned(),
    };
    let currents: Vec<String> = excitation.currents.iter().map(|current| format!("{current:.3}")).collect();
    let mut summary = Summary::default();
    summary
        .line("Wrote", out.display().to_string())
        .line("Drawn", drawn)
        .line("Position", format!("{} degrees", arguments.position))
        .line("Currents", format!("{} A", currents.join(", ")))
        .line("Torque", torque)
        .line(
            "Flux linkage",
            format!("{} x that of circuits {}", export.flux_linkage_factor, export.circuits.join(", ")),
        );
    if let Some(note) = operation.current_note() {
        summary.line("Note", note);
    }
    super::print(summary.text())
}
