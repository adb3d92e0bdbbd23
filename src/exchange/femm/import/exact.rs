//! A model as drawn bodies.

use super::conversion::{Conversion, Form, Names, Unwound, head};
use crate::error::Result;
use crate::exchange::femm::motor::Motor;
use crate::exchange::femm::sketch::ideal_iron;
use crate::exchange::femm::surroundings::{Closure, Limit};
use crate::exchange::section::{Area, Direction, Drawing, Hints, Section, Survey, brief, mm, trace_survey};
use crate::shape::{Curve, Face, Outline};
use std::f64::consts::{PI, TAU};

/// More of anything may not be misplaced.
const MOST_MISPLACED: f64 = 0.05;

pub(super) fn convert(motor: &Motor, names: Names) -> Result<Conversion> {
    let (drawing, rings) = with_ideal_rings(motor);
    let section = Section::new(&drawing)?;
    let survey = Survey::new(&section)?;
    let whole = traced(motor, names, &survey, &rings);
    let is_alike = whole.as_ref().is_ok_and(|conversion| conversion.mismatch.coils < 0.01);
    if is_alike || survey.slots % 2 == 1 || survey.slots < 4 {
        return whole;
    }
    // Between teeth of two widths, a pair of slots is what repeats.
    let pairs =
        Survey::with_slots(&section, Some(survey.slots / 2)).and_then(|pairs| traced(motor, names, &pairs, &rings));
    let Some(mut pairs) = pairs.ok().filter(|pairs| pairs.mismatch.coils < 0.005) else { return whole };
    pairs
        .draft
        .remarks
        .push(format!("The {} slots are alike only in pairs, so each pair is one slot of two layers.", survey.slots));
    Ok(pairs)
}

fn traced(motor: &Motor, names: Names, survey: &Survey, remarks: &[String]) -> Result<Conversion> {
    let drawing = survey.section.drawing;
    let is_tight = motor.limits.iter().any(|limit| limit.closure == Closure::Tight);
    let [inner_radius, outer_radius] = [0, 1].map(|side| reach(motor, side).filter(|_| is_tight));
    let traced = trace_survey(survey, &Hints { inner_radius, outer_radius, ..Hints::default() })?;
    let (Some(poles), Some(wound)) = (traced.poles, traced.wound) else { unreachable!("a survey has all bodies") };

    let mut draft = head(motor, names, poles, if is_tight { "flux-tight" } else { "air" });
    draft.remarks.extend_from_slice(remarks);
    for body in &traced.bodies {
        body.write(&mut draft);
    }
    let varies =
        |area: &Area| drawing.magnet(area.fill).is_some_and(|magnet| matches!(magnet.direction, Direction::Varying(_)));
    let mut conversion = Unwound { form: Form::Exact, draft, position: traced.position, wound, arrangement: None }
        .finish(motor, survey)?;
    let is_stepped = drawing.areas.iter().any(varies);
    if is_stepped && conversion.mismatch.magnetisation > 1e-3 {
        let weaker = 50.0 * conversion.mismatch.magnetisation.powi(2);
        conversion
            .draft
            .note(format!("The magnetisation turns in steps, and not smoothly, which is {weaker:.1} % weaker."));
    }
    let limit = |what: &str| if what == "magnetisation" && is_stepped { 3.0 * MOST_MISPLACED } else { MOST_MISPLACED };
    match conversion.shares().find(|(what, share)| *share > limit(what)) {
        None => Ok(conversion),
        Some((what, share)) => Err(drawing.refuse(
            format!("no machine file comes near this drawing: {:.0} % of the {what} would differ", 100.0 * share),
            "it needs slots that are all alike and coils of equal turns, whose currents add up to zero",
        )),
    }
}

/// The radius at which one side may be flux-tight: a boundary's, or one at which the field in open air has faded.
fn reach(motor: &Motor, side: usize) -> Option<f64> {
    let Limit { closure, radius } = motor.limits[side];
    let faded = 10_f64.powf(1.0 / motor.pole_pairs as f64).clamp(1.1, 2.0);
    match closure {
        Closure::Tight => Some(radius),
        Closure::Free => None,
        Closure::Open => format!("{:.1e}", if side == 0 { radius / faded } else { radius * faded }).parse().ok(),
    }
}

/// The drawing with a ring of ideal iron beyond each free edge, and a remark on each.
fn with_ideal_rings(motor: &Motor) -> (Drawing, Vec<String>) {
    const THICKNESS: f64 = 0.02;
    let (mut drawing, mut remarks) = (motor.drawing.clone(), Vec::new());
    for (limit, way) in motor.limits.iter().zip([-1.0, 1.0]).filter(|(limit, _)| limit.closure == Closure::Free) {
        let far = brief(limit.radius * (1.0 + way * THICKNESS));
        let (inner, outer) = (limit.radius.min(far), limit.radius.max(far));
        let width = TAU / drawing.sector.copies as f64;
        let starts = if width > PI { vec![0.0, PI] } else { vec![0.0] };
        for start in starts {
            let [along, back] = [
                Curve::around(outer, start, start + width.min(PI)),
                Curve::around(inner, start + width.min(PI), start),
            ];
            let outline =
                Outline(vec![along, Curve::line(along.to, back.from), back, Curve::line(back.to, along.from)]);
            drawing.areas.push(Area { face: Face::new(outline, Vec::new()), fill: drawing.fills.len() });
        }
        drawing.fills.push(ideal_iron());
        remarks.push(format!(
            "The edge at {} mm has no boundary, so FEMM sees ideal iron beyond it. A thin ring stands for that, and counts as iron.",
            mm(limit.radius)
        ));
    }
    (drawing, remarks)
}
