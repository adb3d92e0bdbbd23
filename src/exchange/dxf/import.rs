//! Turns drawings into a machine file.

use super::compose::{Parts, compose};
use super::figures::{check_layers, views};
use super::gap::Side;
use super::layers::{Matter, Meaning};
use super::like::Like;
use super::mend::without_cuts;
use super::named::{self, Layer};
use super::options::ImportDxfOptions;
use super::paint::Evidence;
use super::plan::Plan;
use super::rotor::Magnets;
use super::tracing::trace;
use super::view::View;
use super::{assign, read};
use crate::context::Context;
use crate::error::{Error, Place, Result};
use crate::exchange::section::{self, Area, Coil, Draft, Drawing, Fill, Kind, Role, degrees, mm};
use crate::files::{self, limits};
use crate::layout::Layout;
use crate::machine::Machine;
use crate::shape::{Curve, Map, Point};
use serde::Serialize;
use std::collections::BTreeSet;

/// Templates say inches whatever is drawn, and a gap of 0.2 mm would then be wider than this.
const WIDEST_GAP_IN_INCHES_MM: f64 = 5.0;

/// Drawings as a machine.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct DxfImport {
    /// Those that were written, the machine file first.
    pub files: Vec<String>,
    /// The unit in which the first drawing was read.
    pub unit: &'static str,
    /// The axis, in the first drawing's coordinates.
    pub centre: [f64; 2],
    /// The number of slots.
    pub slots: usize,
    /// The number of poles.
    pub poles: usize,
    /// The width of each air gap, the inner one first.
    pub gaps_mm: Vec<f64>,
    /// Those that the drawings hold, from the inside out.
    pub bodies: Vec<DxfBody>,
    /// Where slot 1 lies in the drawing.
    pub stator_offset_deg: f64,
    /// Of the rotor as it is drawn, from slot 1.
    pub position_deg: f64,
    /// What was decided.
    pub notes: Vec<String>,
    /// What was assumed, or may be wrong.
    pub warnings: Vec<String>,
    /// What the file reads as.
    #[serde(skip)]
    pub machine: Machine,
    /// For the picture, in metres around the axis.
    #[serde(skip)]
    pub(crate) drawing: Drawing,
    #[serde(skip)]
    pub(crate) lines: Vec<Curve>,
    #[serde(skip)]
    pub(crate) left_out: Vec<Curve>,
    #[serde(skip)]
    pub(crate) metres_a_unit: f64,
}

/// A stator or a rotor that a drawing holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DxfBody {
    /// Its table in the machine file.
    pub name: &'static str,
    /// The least radius.
    pub inner_radius_mm: f64,
    /// The greatest radius.
    pub outer_radius_mm: f64,
    /// In the whole circle.
    pub magnets: usize,
    /// In one slot.
    pub coil_layers: usize,
}

/// Turns DXF drawings of a stator and a rotor into a machine with drawn bodies.
///
/// ```
/// use fluxgap::exchange::{ExportDxfOptions, ImportDxfOptions, export_dxf, import_dxf};
/// use fluxgap::{Context, Machine};
///
/// let (folder, context) = (tempfile::tempdir().unwrap(), Context::default());
/// let mut export = ExportDxfOptions::default();
/// export.out = Some(folder.path().join("servo.dxf"));
/// export_dxf(&Machine::read("machines/servo-12s10p.toml")?, &export, &context)?;
///
/// let mut options = ImportDxfOptions::default();
/// options.files.extend(export.out);
/// let import = import_dxf(&options, &context)?;
/// assert_eq!((import.slots, import.poles, import.gaps_mm), (12, 10, vec![1.0]));
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// If a drawing is no rotating machine or has an open contour, a body is lacking, or a file would be replaced.
pub fn import_dxf(options: &ImportDxfOptions, context: &Context) -> Result<DxfImport> {
    options.check()?;
    let mut inputs = Vec::new();
    for path in &options.files {
        inputs.push((Place::file(path), files::read_bytes(path, limits::DRAWING_BYTES)?));
        context.note_input(path);
    }
    let like = options
        .like
        .as_ref()
        .map(|path| Like::new(&crate::exchange::open::open(path)?, path.display().to_string()))
        .transpose()?;
    options.like.iter().for_each(|path| context.note_input(path));
    like.iter().for_each(|like| like.machine.note_inputs(context));
    let (mut import, mut draft) = understand(&inputs, like.as_ref(), options)?;
    if options.unit.is_none() && import.unit == "in" && import.gaps_mm.iter().any(|&gap| gap > WIDEST_GAP_IN_INCHES_MM)
    {
        let in_mm = ImportDxfOptions { unit: Some("mm".into()), ..options.clone() };
        (import, draft) = understand(&inputs, like.as_ref(), &in_mm)?;
        let doubt = "The drawing says inches, which would make its gap far too wide; it is read in mm. If that is wrong, give option `unit`";
        draft.note(doubt);
        import.warnings.insert(0, doubt.into());
    }
    if let Some(out) = &options.out {
        let sources: Vec<_> =
            options.files.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
        import.files = draft.save(&format!("From {}.", sources.join(" and ")), out, options.force, context)?;
    }
    Ok(import)
}

/// All of an import but its files.
pub(crate) fn understand(
    inputs: &[(Place, Vec<u8>)],
    like: Option<&Like>,
    options: &ImportDxfOptions,
) -> Result<(DxfImport, Draft)> {
    let meanings = options.layers();
    let sheets = inputs.iter().map(|(place, bytes)| read::read(bytes, place, &meanings)).collect::<Result<Vec<_>>>()?;
    check_layers(&sheets, options)?;
    let place = &sheets[0].place;
    let enclosed = if like.is_none() { Like::enclosed(&sheets[0].enclosed, place)? } else { None };
    let like = like.or(enclosed.as_ref());
    let stem = options
        .out
        .as_ref()
        .or(options.files.first())
        .and_then(|path| path.file_stem())
        .unwrap_or_default()
        .to_string_lossy();
    let mut draft = Draft { stem: stem.clone().into(), ..Draft::default() };
    let views = views(&sheets, like, options, &mut draft)?;

    let tolerance = views.iter().map(|view| view.tolerance).fold(0.0, f64::max);
    let mut layers = named::layers(&views, &meanings, tolerance);
    let is_told = layers_tell_all(&views, &layers, options);
    layers.retain(|layer| !layer.is_empty() && (is_told || layer.is_stated || layer.matter != Matter::Iron));
    let curves: Vec<Curve> = views.iter().flat_map(|view| view.curves.clone()).collect();
    let (kept, cuts) = if is_told {
        (curves.clone(), Vec::new())
    } else {
        without_cuts(&Map::new(&[], &curves, tolerance), tolerance)
    };
    draft.remarks.extend(
        (!cuts.is_empty())
            .then(|| format!("Radial lines that only cut a body into parts are left out: {}.", cuts.len())),
    );
    let plan = Plan::new(&kept, tolerance);
    let sides = assign::sides(&plan, &views, options, like);
    // Outlines on telling layers need no gap that shapes could find, as between two rotors.
    let sides = if is_told { sides.unwrap_or_default() } else { sides? };
    let mut evidence = Evidence {
        plan: &plan,
        points: assign::by_points(&plan, &views, options)?,
        layers,
        shapes: None,
        ring_poles: None,
    };
    if !is_told {
        add_shapes(&mut evidence, &sides, like, options, &mut draft);
    }
    draft.remarks.push(sources(&evidence));
    if evidence.has_ring_magnet() {
        let poles = options.poles.or(like.map(|like| like.machine.poles())).ok_or_else(|| {
            Error::input(
                place.clone(),
                "the magnet is a plain ring, which does not show its poles",
                "give option `poles`",
            )
        })?;
        evidence.ring_poles = Some(poles);
    }

    let only = if let [(role, _)] = sides[..] { Some(role) } else { None };
    let (mut drawing, mut traced) = trace(&evidence, place, only, like, options, &mut draft)?;
    let rotor = sides.iter().find(|(role, _)| *role != Role::Stator && !is_told && options.poles.is_none());
    if let Some((pattern, poles)) =
        rotor.and_then(|(_, side)| side.pattern).zip(traced.poles).filter(|(pattern, poles)| pattern.repeats != *poles)
    {
        let repeats = pattern.repeats;
        draft.note(format!("The rotor is given {poles} poles, though some of it repeats {repeats} times. If that is wrong, give option `poles`."));
    }
    let parts = Parts { name: &stem, like, has_phases: !drawing.feeds.is_empty(), place };
    compose(&mut traced, &parts, &mut draft)?;
    let machine = draft.machine(place)?;
    if traced.slots.is_some() && drawing.areas.iter().all(|area| drawing.coil(area.fill).is_none()) {
        draft.remarks.push("The drawing shows no coils, so they fill each slot behind its opening.".into());
        add_coils(&mut drawing, &machine, traced.slot_angle);
    }
    let left_out = views.iter().flat_map(|view| view.left_out.clone()).chain(cuts).collect();
    let import = DxfImport {
        files: Vec::new(),
        unit: views[0].unit.name,
        centre: [views[0].centre.re, views[0].centre.im],
        slots: machine.slots(),
        poles: machine.poles(),
        gaps_mm: Layout::new(&machine).gaps().map(|[inner, outer]| (mm(outer - inner) * 1e4).round() / 1e4).collect(),
        bodies: traced.bodies.iter().map(|body| describe(body, &drawing)).collect(),
        stator_offset_deg: degrees(traced.slot_angle),
        position_deg: degrees(traced.position),
        notes: draft.remarks.clone(),
        warnings: draft.approximations.iter().chain(machine.warnings()).cloned().collect(),
        machine,
        drawing,
        lines: plan.curves().collect(),
        left_out,
        metres_a_unit: views[0].unit.metres,
    };
    Ok((import, draft))
}

/// Puts the machine's coils into the drawing, for its picture.
fn add_coils(drawing: &mut Drawing, machine: &Machine, slot_angle: f64) {
    let layout = Layout::new(machine);
    let stator = layout.stator();
    for piece in stator.pieces().iter().filter(|piece| matches!(piece.fill, crate::layout::Fill::Coil { .. })) {
        let faces =
            (0..stator.pitches as i64).map(|pitch| stator.piece_in(piece, pitch).face.times(Point::cis(slot_angle)));
        drawing.areas.extend(faces.map(|face| Area { face, fill: drawing.fills.len() }));
    }
    drawing.fills.push(Fill::Coil(Coil::default()));
}

fn describe(body: &section::Body, drawing: &Drawing) -> DxfBody {
    let own =
        drawing.areas.iter().filter(|area| (body.inner_radius..body.outer_radius).contains(&area.face.inside.norm()));
    DxfBody {
        name: body.role.table(),
        inner_radius_mm: mm(body.inner_radius),
        outer_radius_mm: mm(body.outer_radius),
        magnets: own.filter(|area| drawing.kind(area.fill) == Kind::Magnet).count(),
        coil_layers: body.layers(),
    }
}

/// Whether every stroke lies on a layer that says what it holds, and the iron's outlines are closed.
fn layers_tell_all(views: &[View], layers: &[Layer], options: &ImportDxfOptions) -> bool {
    let meanings = options.layers();
    let is_held = |layer: &str| matches!(meanings.meaning(layer), Meaning::Holds(_));
    let irons = || layers.iter().filter(|layer| layer.matter == Matter::Iron);
    // A single layer of iron may hold the magnets too.
    let tells_more = layers.iter().any(|layer| layer.matter != Matter::Iron) || options.no_magnets;
    let all_held = views.iter().all(|view| view.strokes.iter().all(|stroke| is_held(&stroke.layer)));
    all_held && irons().next().is_some() && irons().all(Layer::is_outlined) && tells_more
}

fn add_shapes(
    evidence: &mut Evidence,
    sides: &[(Role, Side)],
    like: Option<&Like>,
    options: &ImportDxfOptions,
    draft: &mut Draft,
) {
    let expected = match like.map(|like| like.machine.has_magnets()) {
        _ if options.no_magnets => Magnets::Absent,
        Some(true) => Magnets::Present,
        Some(false) => Magnets::Absent,
        None => Magnets::Unknown,
    };
    let mut shapes = assign::by_shape(evidence.plan, sides, expected);
    if evidence.is_named(Matter::Magnet) || !options.magnet.is_empty() {
        shapes.inserted.clear();
        shapes.magnet_doubt = None;
    }
    draft.approximations.extend(shapes.doubts.iter().chain(&shapes.magnet_doubt).cloned());
    evidence.shapes = Some(shapes);
}

/// What told iron, air, magnets and coils apart.
fn sources(evidence: &Evidence) -> String {
    let of = |(matter, what): (Matter, &str)| {
        let names: BTreeSet<&str> =
            evidence.layers.iter().filter(|layer| layer.matter == matter).map(|layer| layer.name).collect();
        let shown = names.iter().take(3).map(|name| format!("`{name:.40}`")).collect::<Vec<_>>().join(", ");
        (!names.is_empty()).then(|| format!("{what} on {shown}{}", if names.len() > 3 { " and more" } else { "" }))
    };
    let matters = [(Matter::Iron, "iron"), (Matter::Magnet, "magnets"), (Matter::Coil, "coils"), (Matter::Air, "air")];
    match (matters.into_iter().filter_map(of).collect::<Vec<_>>().join("; "), &evidence.shapes) {
        (named, _) if named.is_empty() => "Iron, air, magnets and coils are told apart by their shapes.".into(),
        (named, None) => format!("The layers tell what each outline holds: {named}."),
        (named, Some(_)) => format!("The layers tell some of what the faces hold: {named}. Shapes tell the rest."),
    }
}
