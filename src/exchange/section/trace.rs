//! A drawing as drawn bodies.

use super::body::{Body, Role};
use super::coils::{Coils, Division};
use super::drawing::{Drawing, Kind};
use super::orbits::Pattern;
use super::poles::{Poles, Rotor};
use super::region::centroid;
use super::rings::{Ring, Section, has, radii};
use super::slots::Slots;
use super::survey::Survey;
use super::unfolded::Unfolded;
use super::winding::{Wound, wound_poles};
use super::wrapped;
use crate::error::Result;
use crate::shape::{Outline, Point};
use std::f64::consts::TAU;

/// A drawing is taken to be exact to this part of its gap.
const SLOPS_A_GAP: f64 = 25.0;

/// What the user or the drawing's program says. What is `None` is found from the drawing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    pub slots: Option<usize>,
    pub poles: Option<usize>,
    /// The drawing holds this body alone.
    pub only: Option<Role>,
    /// The radii up to which air within and around the machine belongs to its bodies.
    pub inner_radius: Option<f64>,
    pub outer_radius: Option<f64>,
    /// Pitches that differ by less than this length are alike, however narrow the gap.
    pub sloppiness: f64,
}

pub(crate) struct Traced {
    /// `None` if the drawing has no stator.
    pub slots: Option<usize>,
    /// `None` if it has no rotor.
    pub poles: Option<usize>,
    /// Where slot 1 lies in the drawing, and the rotor's position from there.
    pub slot_angle: f64,
    pub position: f64,
    /// From the inside out.
    pub bodies: Vec<Body>,
    /// `None` for one body alone.
    pub wound: Option<Wound>,
}

pub(crate) fn trace(drawing: &Drawing, hints: &Hints) -> Result<Traced> {
    let section = Section::new(drawing)?;
    match hints.only {
        Some(role) => trace_alone(&section, role, hints),
        None => trace_survey(&Survey::with_slots(&section, hints.slots)?, hints),
    }
}

pub(crate) fn trace_survey(survey: &Survey, hints: &Hints) -> Result<Traced> {
    let drawing = survey.section.drawing;
    let Some(rotor) = survey.rotor(0).or(survey.rotor(1)) else {
        return Err(
            drawing.refuse("found no rotor beside the stator", "draw a rotor of iron or magnets, across an air gap")
        );
    };
    let gap =
        (0..2).filter_map(|side| survey.gap(side)).map(|[inner, outer]| outer - inner).fold(f64::INFINITY, f64::min);
    let gap = gap.max(SLOPS_A_GAP * hints.sloppiness);
    let coils = Coils::new(survey);
    let magnetised = survey.first_poles().filter(|_| !drawing.lacks_directions());
    if let (Some(_), [Some(inner), Some(outer)]) = (magnetised, survey.poles)
        && inner.count != outer.count
    {
        let problem = format!("the two rotors have {} and {} poles", inner.count, outer.count);
        return Err(drawing.refuse(problem, "only rotors that turn together, with equal poles, can be described"));
    }
    let poles = match magnetised {
        Some(poles) => poles,
        None => shaped_poles(drawing, rotor, hints.poles.or_else(|| pole_count(survey, &coils)))?,
    };
    let period = TAU / poles.count as f64 * if magnetised.is_some() { 2.0 } else { 1.0 };
    let position = survey.customary(poles.angle - survey.slot_angle, period);
    let frame = survey.slot_angle + position;
    let poles = Poles { angle: frame + wrapped(poles.angle - frame, period), ..poles };

    // A shaft or a housing that stands apart belongs to the body beside it.
    let [innermost, outermost] = solid_rings(survey.section).map_or(survey.extent(), radii);
    let innermost = hints.inner_radius.unwrap_or(innermost).min(innermost);
    let outermost = hints.outer_radius.unwrap_or(outermost).max(outermost);
    let [inner_gap, outer_gap] = [0, 1].map(|side| survey.gap(side));
    let stator_radii = [inner_gap.map_or(innermost, |gap| gap[1]), outer_gap.map_or(outermost, |gap| gap[0])];
    let mut stator = trace_stator(drawing, survey.stator, stator_radii, survey.slotting, gap)?;
    let wound = wind(survey, &coils, &mut stator, poles.count)?;

    let directed = drawing.lacks_directions().then(|| drawing.magnetised(poles, survey.stator[0].radius()));
    let rotor = |role, radii| trace_rotor(directed.as_ref().unwrap_or(drawing), role, radii, poles, gap);
    let inner = inner_gap.map(|[face, _]| rotor(Role::InnerRotor, [innermost, face]));
    let outer = outer_gap.map(|[_, face]| rotor(Role::OuterRotor, [face, outermost]));
    Ok(Traced {
        slots: Some(survey.slots),
        poles: Some(poles.count),
        slot_angle: survey.slot_angle,
        position,
        bodies: inner.into_iter().chain([stator]).chain(outer).collect(),
        wound: Some(wound),
    })
}

fn trace_alone(section: &Section, role: Role, hints: &Hints) -> Result<Traced> {
    /// Of the radius. It sets the tolerances, where the drawing has no gap.
    const USUAL_GAP: f64 = 0.01;
    let drawing = section.drawing;
    let rings = solid_rings(section).ok_or_else(|| drawing.refuse("the drawing holds no iron", "give a lamination"))?;
    let [inner, outer] = radii(rings);
    let (gap, mut traced) = (
        (USUAL_GAP * outer).max(SLOPS_A_GAP * hints.sloppiness),
        Traced { slots: None, poles: None, slot_angle: 0.0, position: 0.0, bodies: Vec::new(), wound: None },
    );
    if role == Role::Stator {
        let slots =
            Slots::find(rings, hints.slots).ok_or_else(|| drawing.refuse("found no slots", "give a slotted stator"))?;
        (traced.slots, traced.slot_angle) = (Some(slots.count), slots.angle);
        traced.bodies.push(trace_stator(drawing, rings, [inner, outer], slots, gap)?);
        return Ok(traced);
    }
    let (face, stator) = if role == Role::InnerRotor { (outer, 2.0 * outer) } else { (inner, 0.0) };
    let rotor = Rotor { rings, face };
    let poles = if has(rings, Kind::Magnet) && !drawing.lacks_directions() {
        rotor.magnetised_poles(section)
    } else {
        shaped_poles(drawing, rotor, hints.poles.or(rotor.repeats()))?
    };
    let directed = drawing.lacks_directions().then(|| drawing.magnetised(poles, stator));
    (traced.poles, traced.position) = (Some(poles.count), poles.angle);
    traced.bodies.push(trace_rotor(directed.as_ref().unwrap_or(drawing), role, [inner, outer], poles, gap));
    Ok(traced)
}

/// The rings from the first that is not all air to the last.
fn solid_rings<'a>(section: &'a Section) -> Option<&'a [Ring]> {
    let is_solid = |ring: &Ring| !ring.pieces.is_empty();
    Some(&section.rings[section.rings.iter().position(is_solid)?..=section.rings.iter().rposition(is_solid)?])
}

/// The shape decides, unless it is round, odd, or a cage with far more bars than the winding has poles.
fn pole_count(survey: &Survey, coils: &Coils) -> Option<usize> {
    let by_shape = survey.rotor_repeats().filter(|count| count.is_multiple_of(2));
    let is_fed = coils.patches().flatten().any(|patch| patch.feed.is_some());
    match (by_shape, wound_poles(coils).filter(|_| is_fed)) {
        (Some(shape), Some(wound)) if shape > 4 * wound && 2 * shape > survey.slots && survey.slots >= 24 => {
            Some(wound)
        }
        (shape, wound) => shape.or(wound),
    }
}

fn shaped_poles(drawing: &Drawing, rotor: Rotor, count: Option<usize>) -> Result<Poles> {
    match count.filter(|&count| count > 0 && count.is_multiple_of(2)) {
        Some(count) => Ok(rotor.shaped_poles(count)),
        None => Err(drawing.refuse(
            "neither the rotor's shape nor a winding shows an even number of poles",
            "draw the rotor's magnets or barriers, or give the number of poles",
        )),
    }
}

fn pattern(pitches: usize, gap: f64) -> Pattern {
    Pattern { pitches, home: 0.0, tolerance: gap / 250.0, sloppiness: gap / SLOPS_A_GAP }
}

fn trace_rotor(drawing: &Drawing, role: Role, radii: [f64; 2], poles: Poles, gap: f64) -> Body {
    let unfolded = Unfolded::new(drawing, radii, poles.angle, poles.count);
    Body::new(drawing, role, radii, &unfolded, pattern(poles.count, gap))
}

fn trace_stator(drawing: &Drawing, rings: &[Ring], radii: [f64; 2], slots: Slots, gap: f64) -> Result<Body> {
    let unfolded = Unfolded::new(drawing, radii, slots.angle, slots.count);
    let pattern = pattern(slots.count, gap);
    let mut wound: Vec<Vec<Outline>> = vec![Vec::new(); slots.count];
    for (face, _) in unfolded.coils(pattern.tolerance).faces() {
        let slot = (face.inside.arg() / slots.pitch()).round();
        wound[slot.rem_euclid(slots.count as f64) as usize].push(face.outline.times(Point::cis(-slot * slots.pitch())));
    }
    // Touching sides of one phase have merged, so the slot with the most shows them all.
    let home = (0..slots.count).rev().max_by_key(|&slot| wound[slot].len()).unwrap_or(0);
    let mut body =
        Body::new(drawing, Role::Stator, radii, &unfolded, Pattern { home: home as f64 * slots.pitch(), ..pattern });

    let mut sides: Vec<(Point, Outline)> =
        wound.swap_remove(home).into_iter().map(|outline| (centroid(&outline), outline)).collect();
    // The first row is the clockwise one, or the one nearer the gap.
    let depth = if slots.open_inward(rings) { 1.0 } else { -1.0 };
    sides.sort_by(|a, b| (a.0.im + 0.2 * depth * a.0.re).total_cmp(&(b.0.im + 0.2 * depth * b.0.re)));
    body.coils = sides.into_iter().map(|(_, outline)| vec![outline]).collect();
    if body.coils.is_empty() {
        let neck = slots.neck(rings);
        if slots.open_inward(rings) { body.wind_air(neck, 1.1 * radii[1]) } else { body.wind_air(0.0, neck) }
    }
    if body.coils.is_empty() {
        return Err(drawing.refuse(
            "the slots have no room for coils that is alike in all",
            "draw equal slots, or the coils in them",
        ));
    } else if body.layers() > 2 && drawing.feeds.is_empty() {
        body.set_layers(1);
    }
    Ok(body)
}

fn wind(survey: &Survey, coils: &Coils, stator: &mut Body, poles: usize) -> Result<Wound> {
    if stator.layers() > 2 {
        stator.coils = like_rows_joined(survey, coils, &stator.coils)?;
    }
    let division = Division::Drawn(stator.coils.clone());
    let drawn = Wound::balanced(survey, coils, &division, poles)
        .or_else(|| Wound::by_circuits(survey, coils, &division))
        .or_else(|| Wound::by_currents(survey, coils, &division));
    let wound = drawn.map_or_else(|| Wound::generated(survey, coils, stator.layers(), poles), Ok)?;
    stator.set_layers(wound.winding.layout.len());
    Ok(wound)
}

/// Makes one row of the conductors that have the same feed in every slot, as in a hairpin winding.
fn like_rows_joined(survey: &Survey, coils: &Coils, rows: &[Vec<Outline>]) -> Result<Vec<Vec<Outline>>> {
    let sides = coils.sides(&Division::Drawn(rows.to_vec()));
    let mut joined: Vec<(Vec<_>, Vec<Outline>)> = Vec::new();
    for (outlines, sides) in rows.iter().zip(sides.chunks(survey.slots)) {
        let feeds = sides
            .iter()
            .map(|side| side.first().map(|(patch, _)| (patch.feed, patch.turns.unwrap_or(patch.sign) > 0.0)));
        let feeds: Vec<_> = feeds.collect();
        match joined.iter_mut().find(|(known, _)| *known == feeds) {
            Some((_, known)) => known.extend(outlines.iter().cloned()),
            None => joined.push((feeds, outlines.clone())),
        }
    }
    if joined.len() > 2 {
        let problem = format!("the slots hold {} layers that are connected differently", joined.len());
        return Err(survey
            .section
            .drawing
            .refuse(problem, "a machine file has one or two: join the coil sides into so many"));
    }
    Ok(joined.into_iter().map(|(_, outlines)| outlines).collect())
}
