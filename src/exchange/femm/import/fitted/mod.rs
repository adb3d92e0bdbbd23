//! A surface or inset machine as the dimensions of its slots and magnets that come nearest.

mod iron;
mod misfit;
mod rotor;
mod slot;
mod stator;

pub(super) use misfit::Misfit;

use super::conversion::{Conversion, Form, Names, Unwound, head};
use crate::exchange::femm::motor::Motor;
use crate::exchange::femm::surroundings::Closure;
use crate::exchange::section::{Coils, Division, Draft, Section, Survey, Wound, degrees, mm, wrapped};
use crate::machine::Arrangement;
use std::f64::consts::TAU;

pub(super) fn convert(motor: &Motor, names: Names) -> Result<Conversion, Misfit> {
    let section = Section::new(&motor.drawing)?;
    let survey = Survey::new(&section)?;
    let Some(poles) = survey.first_poles() else {
        return Err(Misfit("the machine has no magnets".into()));
    };
    (0..2).try_for_each(|side| rotor::refuse_buried(&survey, side))?;
    if survey.poles.iter().flatten().any(|other| other.count != poles.count) {
        return Err(Misfit("the two rotors differ in their number of poles".into()));
    }
    let period = 2.0 * TAU / poles.count as f64;
    let position = survey.customary(poles.angle - survey.slot_angle, period);

    let outer = motor.limits[1];
    let is_tight = outer.closure != Closure::Open && outer.radius < 1.001 * survey.extent()[1];
    let surroundings = if is_tight { Closure::Tight } else { Closure::Open };
    let mut draft = head(motor, names, poles.count, if is_tight { "flux-tight" } else { "air" });
    note_surroundings(motor, &survey, surroundings, &mut draft);
    stator::describe(&survey, &mut draft)?;
    (0..2).try_for_each(|side| rotor::describe(&survey, side, &mut draft))?;
    if let [Some(inner), Some(outer)] = survey.poles {
        let apart = wrapped(outer.angle - inner.angle, period);
        if apart.abs() > 1e-4 {
            draft.note(format!("The outer rotor is turned by {} degrees to face the inner one.", degrees(-apart)));
        }
    }
    let (wound, arrangement) = wind(&survey, poles.count)?;
    Ok(Unwound { form: Form::Fitted, draft, position, wound, arrangement: Some(arrangement) }.finish(motor, &survey)?)
}

fn note_surroundings(motor: &Motor, survey: &Survey, taken: Closure, draft: &mut Draft) {
    for (limit, surface) in motor.limits.iter().zip(survey.extent()).filter(|(_, surface)| *surface > 0.0) {
        let is_moved = taken == Closure::Tight && (limit.radius / surface - 1.0).abs() > 1e-3;
        let drawn = match limit.closure {
            closure if closure == taken && !is_moved => continue,
            Closure::Open => "has air".into(),
            Closure::Tight => format!("lets none cross {} mm", mm(limit.radius)),
            Closure::Free => format!("has no boundary at {} mm, as if ideal iron lay beyond", mm(limit.radius)),
        };
        let here = if taken == Closure::Tight { "No flux crosses" } else { "Flux passes into open air at" };
        draft.note(format!("{here} the radius of {} mm, where FEMM {drawn}.", mm(surface)));
    }
}

fn wind(survey: &Survey, poles: usize) -> crate::Result<(Wound, Arrangement)> {
    let coils = Coils::new(survey);
    let double = [(Division::SideBySide, Arrangement::SideBySide), (Division::Stacked, Arrangement::Stacked)];
    let double = double.into_iter().filter(|(division, _)| coils.follow(division));
    let ways: Vec<_> = double.chain([(Division::Single, Arrangement::SideBySide)]).collect();
    let drawn = ways
        .iter()
        .find_map(|(division, arrangement)| Some((Wound::balanced(survey, &coils, division, poles)?, *arrangement)));
    let (division, arrangement) = &ways[0];
    drawn.map_or_else(|| Ok((Wound::generated(survey, &coils, division.rows(), poles)?, *arrangement)), Ok)
}
