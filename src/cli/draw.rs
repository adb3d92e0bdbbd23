//! `fluxgap draw`.

use super::options::count;
use super::solve::Point;
use super::terminal::{print_json, tell, warn};
use crate::error::Result;
use crate::files;
use crate::report::{DrawOptions, Report, draw};
use serde_json::json;
use std::path::PathBuf;

/// Draw the cross-section with its winding, and the field with |B| and flux lines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fluxgap draw machines/servo-12s10p.toml --current 14 --position 6 --out servo")]
pub(super) struct Arguments {
    /// The folder for section.svg, section.png, field.svg and field.png; or one .svg or .png file, for the field alone
    #[arg(long, value_name = "DIR|FILE", default_value = ".", value_hint = clap::ValueHint::AnyPath)]
    out: PathBuf,
    /// Draw only the cross-section, and solve nothing
    #[arg(long)]
    no_field: bool,
    /// How many poles fill the picture [default: all, unless they would be too small to read]
    #[arg(long, value_name = "N", value_parser = count(1, files::limits::POLES))]
    poles: Option<usize>,
    /// Print the list of files as one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    point: Point,
}

pub(super) fn run(Arguments { out, no_field, poles, json, point }: Arguments) -> Result<()> {
    let context = point.machine.context();
    let pictures = draw(&point.machine.read()?, &DrawOptions { no_field, poles, solve: point.options() }, context)?;
    pictures.warnings.iter().for_each(warn);
    pictures.notes.iter().for_each(|note| tell(format!("note: {note}")));

    let is_a = |kind: &str| out.extension().is_some_and(|own| own.eq_ignore_ascii_case(kind)) && !out.is_dir();
    let targets = if is_a("svg") {
        vec![(out, pictures.svg()?.into_bytes())]
    } else if is_a("png") {
        vec![(out, pictures.last().png()?)]
    } else {
        pictures.files()?.into_iter().map(|(name, contents)| (out.join(name), contents)).collect()
    };
    for (path, contents) in &targets {
        path.parent().map_or(Ok(()), files::create_folder)?;
        context.write(path, contents)?;
    }
    let paths: Vec<String> = targets.iter().map(|(path, _)| path.display().to_string()).collect();
    if json { print_json(&json!({ "files": paths })) } else { files::print(paths.join("\n") + "\n") }
}
