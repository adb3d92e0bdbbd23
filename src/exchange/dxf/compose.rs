//! The machine file: the drawing's bodies, and the rest from a similar machine or from defaults.

use super::like::Like;
use super::paint::{OWN_GRADE, USUAL_STEEL};
use crate::error::{Error, Place, Result};
use crate::exchange::section::{Draft, Magnet, Role, Traced, brief, mm};
use crate::machine::{Arrangement, Winding};

const USUAL_LENGTH_MM: f64 = 50.0;
const USUAL_TURNS: f64 = 10.0;
/// The keys of a magnets' table that describe their shape, and not their material.
const SHAPE_KEYS: [&str; 8] =
    ["mounting", "thickness", "arc", "angle", "recess_arc", "segments", "segment_gap", "magnetisation"];

pub(super) struct Parts<'a> {
    pub name: &'a str,
    pub like: Option<&'a Like>,
    /// Whether the coils' layers name their phases.
    pub has_phases: bool,
    pub place: &'a Place,
}

/// The draft's approximations say what had to be assumed.
pub(super) fn compose(traced: &mut Traced, parts: &Parts, draft: &mut Draft) -> Result<()> {
    let Some(like) = parts.like else { return from_defaults(traced, parts, draft) };
    let poles = traced.poles.unwrap_or(like.machine.poles());
    let slots = traced.slots.unwrap_or(like.machine.slots());
    draft.set_text("name", parts.name).set("poles", poles);
    like.copy_keys("", &["name", "poles"], draft);
    let mut winding = Draft::default();
    wind(traced, (slots, poles), like, parts, &mut winding);

    let is_alone = traced.bodies.len() == 1;
    let mut taken = vec!["the length, the materials, the winding and the operating point"];
    for role in [Role::Stator, Role::InnerRotor, Role::OuterRotor] {
        let (table, counterpart) = (role.table(), like.counterpart(role));
        if let Some(body) = traced.bodies.iter().find(|body| body.role == role) {
            body.write_with(draft, |magnet, draft| grade(magnet, Some(like), counterpart, draft));
            if like.table(&format!("{counterpart}.iron_loss")).is_some() {
                like.copy_keys(&format!("{counterpart}.iron_loss"), &[], draft.table(&format!("{table}.iron_loss")));
            }
        } else if is_alone && like.table(table).is_some() {
            like.copy(table, draft);
            taken.insert(0, if role == Role::Stator { "the stator" } else { "the rotor" });
        }
    }
    draft.text += &winding.text;
    draft.approximations.extend(winding.approximations);
    like.copy("losses", draft);
    if like.table("operating_point").is_some() {
        // Those two belong to the other machine's own slot 1 and north pole.
        like.copy_keys("operating_point", &["position", "phase_currents"], draft.table("operating_point"));
    }
    draft.remarks.push(format!("From {} come {}.", like.name, taken.join(", ")));
    Ok(())
}

/// Writes the keys of the magnets' material.
fn grade(magnet: &Magnet, like: Option<&Like>, rotor: &str, draft: &mut Draft) {
    let (path, is_own) = (format!("{rotor}.magnets"), magnet.name == OWN_GRADE);
    let like = like.filter(|like| like.table(&path).is_some());
    if let Some(like) = like {
        let own_keys = if is_own { &["remanence", "permeability"][..] } else { &[] };
        like.copy_keys(&path, &[&SHAPE_KEYS, own_keys].concat(), draft);
    }
    if is_own || like.is_none() {
        draft.set("remanence", brief(magnet.remanence)).set("permeability", brief(magnet.permeability));
    }
    if !is_own && like.is_none() {
        draft.note(format!(
            "The magnets' remanence of {} T and permeability of {} are assumed.",
            magnet.remanence, magnet.permeability
        ));
    }
}

/// The similar machine's winding, with the drawing's layout if it shows one, or a new one if the old cannot fit.
fn wind(traced: &mut Traced, (slots, poles): (usize, usize), like: &Like, parts: &Parts, draft: &mut Draft) {
    let own = &like.machine.winding;
    let drawn = traced
        .wound
        .as_ref()
        .filter(|wound| parts.has_phases && wound.approximations.is_empty())
        .map(|wound| &wound.winding);
    let drawn = drawn.filter(|drawn| drawn.layout.len() == own.layout.len() && drawn.layout != own.layout);
    // A drawn stator's regions place its layers.
    let unused: &[&str] = if traced.slots.is_some() { &["arrangement"] } else { &[] };
    let copy = |except: &[&str], draft: &mut Draft| like.copy_keys("winding", &[except, unused].concat(), draft);
    draft.table("winding");
    if let Some(drawn) = drawn {
        copy(&["phases", "layers", "span", "layout"], draft);
        let rows: String = drawn.rows().iter().map(|row| format!("  \"{row}\",\n")).collect();
        draft.set("phases", drawn.phases).set("layout", format!("[\n{rows}]"));
    } else if (slots, poles) == (like.machine.slots(), like.machine.poles()) {
        copy(&[], draft);
    } else {
        copy(&["layers", "span", "layout"], draft);
        draft.set("layers", own.layout.len()).note(format!(
            "The winding is generated anew, for {slots} slots and {poles} poles, since {} has {} and {}.",
            like.name,
            like.machine.slots(),
            like.machine.poles()
        ));
    }
    if let Some(stator) = traced.bodies.iter_mut().find(|body| body.role == Role::Stator) {
        if stator.layers() < own.layout.len() && own.arrangement == Arrangement::Stacked {
            draft.note(
                "The drawing does not divide its slots, so the two layers lie side by side, and are not stacked.",
            );
        }
        stator.set_layers(own.layout.len());
    }
}

fn from_defaults(traced: &Traced, parts: &Parts, draft: &mut Draft) -> Result<()> {
    let (Some(poles), Some(wound)) = (traced.poles, &traced.wound) else {
        let (body, lacking) = (&traced.bodies[0], if traced.slots.is_some() { "rotor" } else { "stator" });
        let what = traced.slots.map_or(format!("a rotor of {} poles", traced.poles.unwrap_or(0)), |slots| {
            format!("a stator of {slots} slots")
        });
        let problem =
            format!("the drawing holds only {what}, from {} to {} mm", mm(body.inner_radius), mm(body.outer_radius));
        let cure = format!(
            "give a drawing of the {lacking} as well, or a machine that has one with option `like`; if both are drawn here, give option `gap_radius`"
        );
        return Err(Error::input(parts.place.clone(), problem, cure));
    };
    draft.set_text("name", parts.name).set("length", USUAL_LENGTH_MM).set("poles", poles);
    let layout = if parts.has_phases && wound.approximations.is_empty() { "" } else { ", in a generated layout" };
    draft.note(format!(
        "A drawing does not say everything, so these are assumed: a length of {USUAL_LENGTH_MM} mm, the steel {USUAL_STEEL}, \
         and coils of {USUAL_TURNS} turns{layout}. Edit them in the file, or give option `like`."
    ));
    let mut bodies: Vec<_> = traced.bodies.iter().collect();
    bodies.sort_by_key(|body| body.role != Role::Stator);
    for body in bodies {
        body.write_with(draft, |magnet, draft| grade(magnet, None, "", draft));
    }
    draft.winding(&Winding { turns: USUAL_TURNS, ..wound.winding.clone() }, None);
    Ok(())
}
