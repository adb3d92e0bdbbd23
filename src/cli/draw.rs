//! `fluxgap draw`.

use super::options::{MachineOptions, SourceOptions, angle, print_json};
use super::{tell, warn};
use crate::error::Result;
use crate::field::Solver;
use crate::files;
use crate::layout::Layout;
use crate::report::{cross_section, flux_plot};
use crate::solver::Model;
use serde_json::json;
use std::path::PathBuf;

/// Draw the cross-section with its winding, and the field with |B| and flux lines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap draw machines/servo-12s10p.toml --current 14 --position 6 --out servo")]
pub(super) struct Arguments {
    /// The folder for section.svg, section.png, field.svg and field.png; or one .svg or .png file, for the field alone
    #[arg(long, value_name = "DIR|FILE", default_value = ".", value_hint = clap::ValueHint::AnyPath)]
    out: PathBuf,
    /// The rotor position, in degrees
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle, allow_hyphen_values = true)]
    position: f64,
    /// Draw only the cross-section, and solve nothing
    #[arg(long)]
    no_field: bool,
    /// Print the list of files as one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sources: SourceOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

pub(super) fn run(arguments: Arguments) -> Result<()> {
    let machine = arguments.machine.machine()?;
    let (drive, operation) = arguments.sources.resolve(&machine)?;
    let (layout, position) = (Layout::new(&machine), arguments.position.to_radians());
    let mut pictures = vec![("section", cross_section(&layout, &machine.name, position))];
    if !arguments.no_field {
        let model = Model::new(&machine, arguments.machine.settings())?;
        let solution = Solver::new(&model).solve(&drive.at(&machine, position))?;
        solution.warnings().iter().for_each(warn);
        operation.current_note().iter().for_each(|note| tell(format!("note: {note}")));
        pictures.push(("field", flux_plot(&layout, &machine.name, &solution)?));
    }

    let out = &arguments.out;
    let kinds = ["svg", "png"];
    let named = kinds.into_iter().find(|kind| out.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind)));
    let mut targets = Vec::new();
    match named.filter(|_| !out.is_dir()) {
        Some(kind) => targets.extend(pictures.last().map(|(_, picture)| (out.clone(), kind, picture))),
        None => {
            for (name, picture) in &pictures {
                targets.extend(kinds.map(|kind| (out.join(format!("{name}.{kind}")), kind, picture)));
            }
        }
    }
    for (path, kind, picture) in &targets {
        path.parent().map_or(Ok(()), files::create_folder)?;
        files::write_whole(path, if *kind == "svg" { picture.svg()?.into_bytes() } else { picture.png()? })?;
    }
    let paths: Vec<String> = targets.iter().map(|(path, ..)| path.display().to_string()).collect();
    if arguments.json { print_json(&json!({ "files": paths })) } else { files::print(paths.join("\n") + "\n") }
}
