//! A machine as closed outlines on named layers.

use super::enclosure::escaped;
use super::like::Like;
use super::write::{self, Polyline};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::exchange::section::{Draft, brief, wrapped};
use crate::files::{self, limits};
use crate::layout::{Body, BodyKind, Fill, Layout, Magnet, Part};
use crate::machine::{Machine, MachineFile, MagnetMaterial, phase_name};
use crate::shape::{Curve, Face, Outline, Painting, Point};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::path::PathBuf;

/// Starts the first line, which is a comment with the checksum of all the others.
const SIGNATURE: &str = "999\r\nfluxgap ";

/// The options of [`export_dxf`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ExportDxfOptions {
    /// The drawing to write. Without it nothing is written.
    pub out: Option<PathBuf>,
    /// Replaces a file that is not an export as it was written.
    pub force: bool,
    /// Leaves out the machine file, which is otherwise enclosed unseen, for `import dxf`.
    pub outlines_only: bool,
}

/// A machine as a DXF drawing.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DxfExport {
    /// The one that was written.
    pub file: Option<String>,
    /// The number of closed outlines on each layer.
    pub layers: BTreeMap<String, usize>,
    /// What else the drawing holds.
    pub notes: Vec<String>,
    /// What may be wrong with the machine.
    pub warnings: Vec<String>,
    /// The drawing itself.
    #[serde(skip)]
    pub dxf: String,
}

/// Draws the whole circle at position 0, in millimetres.
///
/// ```
/// use fluxgap::exchange::{ExportDxfOptions, export_dxf};
///
/// let machine = fluxgap::Machine::read("machines/servo-12s10p.toml")?;
/// let export = export_dxf(&machine, &ExportDxfOptions::default(), &fluxgap::Context::default())?;
/// assert_eq!(export.layers["MAGNETS"], 10);
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// If the file cannot be written, or would replace one that someone has edited.
pub fn export_dxf(machine: &Machine, options: &ExportDxfOptions, context: &Context) -> Result<DxfExport> {
    machine.note_inputs(context);
    let layout = Layout::new(machine);
    let polylines: Vec<Polyline> = layout.bodies.iter().flat_map(|body| polylines(body, machine)).collect();
    let enclosed = if options.outlines_only { Vec::new() } else { enclosure(machine)? };
    let text = write::text(&polylines, &enclosed);
    let dxf = signed(&text);
    if let Some(out) = &options.out {
        context.protect(out)?;
        let is_untouched = |old: String| {
            old.is_empty()
                || old
                    .splitn(3, '\n')
                    .nth(2)
                    .is_some_and(|rest| signed(&rest.replace('\n', "\r\n")).replace('\r', "") == old)
        };
        if !options.force && out.is_file() && !files::read_text(out, limits::DRAWING_BYTES).is_ok_and(is_untouched) {
            let cure = "choose another name with option `out`, or replace it with option `force`";
            return Err(Error::input(
                Place::file(out),
                "this file exists, and is not an export as it was written",
                cure,
            ));
        }
        context.write(out, &dxf)?;
    }
    let mut layers = BTreeMap::new();
    polylines.iter().for_each(|polyline| *layers.entry(polyline.layer.clone()).or_insert(0) += 1);
    let note = "The machine file is enclosed unseen, with its winding and materials. To leave it out, give option `outlines_only`.";
    Ok(DxfExport {
        file: options.out.as_ref().map(|out| out.display().to_string()),
        layers,
        notes: Vec::from_iter((!options.outlines_only).then(|| note.into())),
        warnings: machine.warnings().to_vec(),
        dxf,
    })
}

fn signed(text: &str) -> String {
    format!("{SIGNATURE}{:016x}\r\n{text}", files::checksum(text.bytes()))
}

/// The machine file in plain numbers, and its B-H tables.
fn enclosure(machine: &Machine) -> Result<Vec<(String, String)>> {
    let mut draft = Draft { stem: "enclosed".into(), ..Draft::default() };
    Like::new(&MachineFile::restore(&machine.origin)?, String::new())?.copy("", &mut draft);
    Ok([("machine.toml".into(), draft.text)].into_iter().chain(draft.tables).collect())
}

fn polylines(body: &Body, machine: &Machine) -> Vec<Polyline> {
    let own = body.pieces();
    let pieces: Vec<_> =
        (0..body.pitches as i64).flat_map(|pitch| own.iter().map(move |piece| body.piece_in(piece, pitch))).collect();
    let name = match body.kind {
        BodyKind::Stator => "STATOR".into(),
        kind if machine.rotors().count() > 1 => kind.key().to_uppercase(),
        _ => "ROTOR".to_owned(),
    };
    let mut found = Vec::new();
    let mut add = |face: &Face, layer: String, colour: u8, tags: &dyn Fn(&Outline) -> Vec<String>| {
        for outline in [&face.outline].into_iter().chain(&face.holes) {
            let outline = Outline(outline.0.iter().flat_map(|curve| curve.parts(PI)).collect());
            found.push(Polyline { layer: layer.clone(), colour, tags: tags(&outline), outline });
        }
    };

    // Tips, teeth and yoke of all pitches are one lamination. Named parts stay apart.
    let irons = pieces.iter().filter(|piece| matches!(piece.fill, Fill::Iron(_)));
    let curves: Vec<Curve> = irons.flat_map(|piece| piece.face.curves().copied()).collect();
    let part_at = |point: Point| match body.fill_at(point.norm(), point.arg())?.part()? {
        Part::Named(index) => Some(Some(index)),
        _ => Some(None),
    };
    for (face, part) in Painting::new(&[], &curves, 1e-7 * body.radii()[1], part_at).faces() {
        let layer = part.map_or(format!("{name}_IRON"), |index| format!("{name}_IRON_{}", index + 1));
        let tag = part.map(|index| format!("part={}", escaped(&machine.named_parts[index].name)));
        add(face, layer, 8, &|_| Vec::from_iter(tag.clone()));
    }
    let material = machine.rotors().find(|(kind, _)| *kind == body.kind).and_then(|(_, rotor)| rotor.material.as_ref());
    for piece in &pieces {
        match piece.fill {
            Fill::Magnet(magnet) => {
                add(&piece.face, "MAGNETS".into(), 6, &|outline| magnet_tags(magnet, material, outline))
            }
            Fill::Coil { row, slot } => {
                let side = machine.winding.layout[row][slot % machine.slots()];
                let layer = format!("COIL_{}_{}", phase_name(side.phase), if side.sign > 0 { "PLUS" } else { "MINUS" });
                add(&piece.face, layer, [5, 1, 3, 4, 30, 2][side.phase % 6], &|_| Vec::new());
            }
            Fill::Air | Fill::Iron(_) => {}
        }
    }
    found
}

/// Its direction from the outline's first edge, and its grade where that is not the rotor's.
fn magnet_tags(magnet: Magnet, rotors: Option<&MagnetMaterial>, outline: &Outline) -> Vec<String> {
    let reversal = if magnet.remanence < 0.0 { PI } else { 0.0 };
    let direction = match magnet.direction {
        Some(angle) => format!("{:.8}", wrapped(angle + reversal - outline.0[0].chord().arg(), TAU).to_degrees()),
        None => if magnet.remanence < 0.0 { "inward" } else { "radial" }.into(),
    };
    let mut tags = vec![format!("direction={direction}")];
    if rotors.is_none_or(|own| (own.remanence, own.permeability) != (magnet.remanence.abs(), magnet.permeability)) {
        let stated = magnet.remanence.abs() / rotors.map_or(1.0, |own| own.warming_factor);
        tags.extend([format!("remanence={}", brief(stated)), format!("permeability={}", magnet.permeability)]);
    }
    tags
}
