//! Which body is which, and what each face holds by its shape or by the user's word.

use super::gap::{Rings, Side, has_outer_stator};
use super::layers::{Matter, says};
use super::like::Like;
use super::options::{ImportDxfOptions, RotorPlace};
use super::plan::Plan;
use super::rotor::{self, Magnets};
use super::stator;
use super::view::View;
use crate::error::{Error, Place, Result};
use crate::exchange::section::Role;
use crate::shape::Outline;

/// What the shapes say.
#[derive(Default)]
pub(super) struct Assignment {
    /// For each face of the plan.
    pub matters: Vec<Matter>,
    /// Magnets that the drawing does not show, in pockets that it does.
    pub inserted: Vec<Outline>,
    pub doubts: Vec<String>,
    /// It falls away where something else tells the magnets.
    pub magnet_doubt: Option<String>,
}

/// The bodies, from the inside out.
pub(super) fn sides(
    plan: &Plan,
    views: &[View],
    options: &ImportDxfOptions,
    like: Option<&Like>,
) -> Result<Vec<(Role, Side)>> {
    let (rings, place) = (Rings::new(plan), &views[0].place);
    let no_machine = || {
        let problem = "this is no rotating machine: nothing in it repeats around an axis, as slots and poles do";
        Error::input(
            place.clone(),
            problem,
            "give a drawing of the laminations, whole or as a sector that divides the circle",
        )
    };
    if !rings.has_patterns() {
        return Err(no_machine());
    }
    let roles = |rotor| {
        if rotor == RotorPlace::Inner { [Role::InnerRotor, Role::Stator] } else { [Role::Stator, Role::OuterRotor] }
    };
    if let Some(sides) = rings.two_sides(options.gap_radius.map(|radius| radius / 1e3)) {
        let by_shape = if has_outer_stator(&sides) { RotorPlace::Inner } else { RotorPlace::Outer };
        let rotor = options.rotor.or_else(|| by_names(views, sides[0].surface)).unwrap_or(by_shape);
        return Ok(roles(rotor).into_iter().zip(sides).collect());
    } else if let Some(radius) = options.gap_radius {
        let problem = format!("a circle of radius {radius} mm does not pass clear between two bodies");
        return Err(Error::input(Place::option("gap_radius"), problem, "give a radius within the air gap"));
    } else if views.len() > 1 {
        let problem = format!("no air gap parts this drawing from {}", views[1].place);
        return Err(Error::input(
            place.clone(),
            problem,
            "give one stator and one rotor that fits it, and check option `unit`",
        ));
    }
    let side = rings.only_side(None).ok_or_else(no_machine)?;
    let by_like =
        like.map(|like| if like.machine.inner_rotor.is_some() { RotorPlace::Inner } else { RotorPlace::Outer });
    let name = file_name(&views[0]);
    let is_named_otherwise = says(&name, &[if side.is_outer { "rotor" } else { "stator" }])
        && says(&name, &["rotor"]) != says(&name, &["stator"]);
    let roles = roles(options.rotor.or(by_like).unwrap_or(if is_named_otherwise {
        RotorPlace::Outer
    } else {
        RotorPlace::Inner
    }));
    Ok(vec![(roles[usize::from(side.is_outer)], side)])
}

fn file_name(view: &View) -> String {
    view.place.to_string().rsplit(['/', '\\']).next().unwrap_or_default().into()
}

/// From layers and files that are named `rotor` or `stator`. `gap` is the inner body's outer radius.
fn by_names(views: &[View], gap: f64) -> Option<RotorPlace> {
    let (mut inner, mut outer) = (0, 0);
    for (view, stroke) in views.iter().flat_map(|view| view.strokes.iter().map(move |stroke| (view, stroke))) {
        let file = if views.len() > 1 && views[0].place != views[1].place { file_name(view) } else { String::new() };
        let names = [&*stroke.layer, &file];
        let Some(name) = names.into_iter().find(|name| says(name, &["rotor"]) != says(name, &["stator"])) else {
            continue;
        };
        let is_within = stroke.curves[0].at(0.5).norm() < 1.0005 * gap;
        if is_within == says(name, &["rotor"]) { inner += 1 } else { outer += 1 }
    }
    match (inner, outer) {
        _ if inner > 4 * outer => Some(RotorPlace::Inner),
        _ if outer > 4 * inner => Some(RotorPlace::Outer),
        _ => None,
    }
}

pub(super) fn by_shape(plan: &Plan, sides: &[(Role, Side)], magnets: Magnets) -> Assignment {
    let mut found = Assignment { matters: vec![Matter::Air; plan.map.faces.len()], ..Assignment::default() };
    for (role, side) in sides {
        if *role == Role::Stator {
            found.doubts.extend(stator::classify(plan, side, &mut found.matters));
        } else {
            let findings = rotor::classify(plan, side, magnets, &mut found.matters);
            (found.inserted, found.magnet_doubt) = (findings.inserted, findings.magnet_doubt);
            found.doubts.extend(findings.doubts);
        }
    }
    found
}

/// For each face, the matter that the user's points give it or a face like it.
pub(super) fn by_points(plan: &Plan, views: &[View], options: &ImportDxfOptions) -> Result<Vec<Option<Matter>>> {
    let mut matters = vec![None; plan.map.faces.len()];
    for (mark, point) in
        options.marks().filter_map(|mark| Some((mark.point()?, mark))).map(|(point, mark)| (mark, point))
    {
        let places = views.iter().filter(|view| view.locate(point).norm() < view.radius).map(|view| view.locate(point));
        let Some(face) = places.filter_map(|place| plan.locate(place)).next() else {
            let problem = format!("the point {} lies in no face of the drawing", mark.text);
            return Err(Error::input(
                Place::option(mark.option),
                problem,
                "give x,y in the drawing's own coordinates, as its picture shows them",
            ));
        };
        for other in (0..matters.len()).filter(|&other| plan.are_alike(face, other)) {
            matters[other] = Some(mark.matter);
        }
    }
    Ok(matters)
}
