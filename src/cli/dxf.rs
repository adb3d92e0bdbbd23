//! `fluxgap import dxf` and `fluxgap export dxf`.

use super::options::MachineOptions;
use super::terminal::{print, print_json, warn};
use crate::context::Context;
use crate::error::Result;
use crate::exchange::{self, ArcMagnetisation, ExportDxfOptions, ImportDxfOptions, RotorPlace};
use std::path::PathBuf;

pub(super) const EXAMPLE: &str = "Example:\n  fluxgap export dxf machines/servo-12s10p.toml --out servo.dxf && \
                                  fluxgap import dxf servo.dxf --like machines/servo-12s10p.toml --out drawn.toml";
const DRAWING: &str = "To overrule what is found";
const FACES: &str = "What a layer, or the face around a point, holds (repeatable)";

#[derive(clap::Args)]
pub(super) struct Import {
    /// One drawing, or one of the stator and one of the rotor
    #[arg(value_name = "FILE", required = true, num_args = 1..=2, value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// The machine file to write, with a picture beside it [default: the drawing's name with .toml, in this folder]
    #[arg(long, short, value_name = "MACHINE.toml")]
    out: Option<PathBuf>,
    /// Take from this machine all that the drawing does not say, and any body that it lacks
    #[arg(long, value_name = "MACHINE", value_hint = clap::ValueHint::FilePath)]
    like: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    /// The drawing's unit: mm, m, in, cm, um, mil or ft
    #[arg(long, help_heading = DRAWING)]
    unit: Option<String>,
    /// The axis, in the drawing's coordinates
    #[arg(long, alias = "center", value_name = "X,Y", value_parser = point, allow_hyphen_values = true, help_heading = DRAWING)]
    centre: Option<[f64; 2]>,
    /// A radius within the air gap, in mm
    #[arg(long, value_name = "MM", help_heading = DRAWING)]
    gap_radius: Option<f64>,
    /// Where the rotor lies
    #[arg(long, value_enum, help_heading = DRAWING)]
    rotor: Option<RotorPlace>,
    /// The number of slots
    #[arg(long, value_name = "N", help_heading = DRAWING)]
    slots: Option<usize>,
    /// The number of poles
    #[arg(long, value_name = "N", help_heading = DRAWING)]
    poles: Option<usize>,
    /// Whether a sector is mirrored before it is repeated, as half a pole must be
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true, help_heading = DRAWING)]
    mirror: Option<bool>,
    /// Join loose ends that miss by less than this, in mm [default: a thousandth of the outer radius]
    #[arg(long, value_name = "MM", help_heading = DRAWING)]
    tolerance: Option<f64>,
    /// Take no shape for a magnet
    #[arg(long, help_heading = DRAWING)]
    no_magnets: bool,
    /// Of magnets that are arcs [default: as in --like, or radial]
    #[arg(long, alias = "magnetization", value_enum, help_heading = DRAWING)]
    magnetisation: Option<ArcMagnetisation>,
    /// Iron
    #[arg(long, value_name = "LAYER|X,Y", allow_hyphen_values = true, help_heading = FACES)]
    iron: Vec<String>,
    /// Air, or anything else that is not magnetic
    #[arg(long, value_name = "LAYER|X,Y", allow_hyphen_values = true, help_heading = FACES)]
    air: Vec<String>,
    /// Magnets
    #[arg(long, value_name = "LAYER|X,Y", allow_hyphen_values = true, help_heading = FACES)]
    magnet: Vec<String>,
    /// Coils
    #[arg(long, value_name = "LAYER|X,Y", allow_hyphen_values = true, help_heading = FACES)]
    coil: Vec<String>,
    /// Nothing of the machine
    #[arg(long, value_name = "LAYER", help_heading = FACES)]
    ignore: Vec<String>,
}

#[derive(clap::Args)]
pub(super) struct Export {
    /// The drawing to write [default: the machine file's name with .dxf, in this folder]
    #[arg(long, short, value_name = "FILE.dxf")]
    out: Option<PathBuf>,
    /// Leave out the machine file, which is otherwise enclosed unseen for `import dxf`
    #[arg(long)]
    outlines_only: bool,
    /// Replace a file that is not an export as it was written
    #[arg(long)]
    force: bool,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

fn point(text: &str) -> std::result::Result<[f64; 2], &'static str> {
    let both = text.split_once(',').and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]));
    both.ok_or("write two numbers, as in 120,-35.5")
}

pub(super) fn import(arguments: Import) -> Result<()> {
    let Import { files, out, like, force, json, unit, centre, gap_radius, rotor, slots, poles, mirror, .. } = arguments;
    let Import { tolerance, no_magnets, magnetisation, iron, air, magnet, coil, ignore, .. } = arguments;
    let out = out.unwrap_or_else(|| files[0].with_extension("toml").file_name().unwrap_or_default().into());
    let picture = out.with_file_name(format!("{}-dxf.png", out.file_stem().unwrap_or_default().to_string_lossy()));
    let options = ImportDxfOptions {
        files,
        out: Some(out),
        force,
        like,
        unit,
        centre,
        gap_radius,
        rotor,
        slots,
        poles,
        mirror,
        tolerance,
        iron,
        air,
        magnet,
        coil,
        ignore,
        no_magnets,
        magnetisation,
    };
    let context = Context::default();
    let mut import = exchange::import_dxf(&options, &context)?;
    context.write(&picture, import.png()?)?;
    import.files.push(picture.display().to_string());
    import.warnings.iter().for_each(warn);
    if json { print_json(&import) } else { print(import.text()) }
}

pub(super) fn export(Export { out, outlines_only, force, json, machine }: Export) -> Result<()> {
    let out = out.or_else(|| machine.path.with_extension("dxf").file_name().map(PathBuf::from));
    let export =
        exchange::export_dxf(&machine.read()?, &ExportDxfOptions { out, force, outlines_only }, machine.context())?;
    export.warnings.iter().for_each(warn);
    if json { print_json(&export) } else { print(export.text()) }
}
