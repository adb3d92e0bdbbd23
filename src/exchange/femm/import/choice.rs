//! Chooses between the fitted and the exact form.

use super::conversion::{Conversion, Form, Names};
use super::{curved_magnets, exact, fitted};
use crate::error::{Place, Result};
use crate::exchange::femm::motor::Motor;
use crate::field::Solver;
use crate::material::MU0;
use crate::solver::{Accuracy, Model};
use std::f64::consts::PI;

/// A fit stays if it is this near the exact form, in torque and in flux linkage.
const TORQUE_TOLERANCE: f64 = 0.015;
const FLUX_TOLERANCE: f64 = 0.012;
/// The share of the iron or the magnets that it may misplace. One solve cannot vouch for every operating point...
const MOST_MISPLACED: f64 = 0.15;
/// ...and where there is none, less.
const MOST_MISPLACED_UNCHECKED: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wish {
    /// Fitted, unless that is refused or fits badly.
    Parametric,
    Exact,
    /// Fitted only where that approximates nothing, since it solves faster.
    Faithful,
}

pub(super) fn convert(text: &str, place: &Place, names: Names, wish: Wish) -> Result<Conversion> {
    let (problem, _) = crate::exchange::femm::parse::parse(text, place)?;
    let mut motor = Motor::new(&problem, place)?;
    motor.notes.refuse_obstacles(place)?;
    if wish != Wish::Exact
        && !curved_magnets::has_any(&motor)
        && let Ok(fit) = fitted::convert(&motor, names)
        && fit.draft.approximations.len() == motor.notes.approximations.len()
    {
        return Ok(fit);
    }
    let nearest = |motor: &Motor| {
        exact::convert(motor, names).or_else(|error| {
            let fit = (wish == Wish::Parametric).then(|| fitted::convert(motor, names).ok()).flatten();
            fit.filter(|fit| fit.misplaced_solid() <= MOST_MISPLACED_UNCHECKED).ok_or(error)
        })
    };
    let mut nearest = curved_magnets::settle(&mut motor, nearest)?;
    if wish != Wish::Parametric || nearest.form == Form::Fitted {
        return Ok(nearest);
    }
    let objection = match fitted::convert(&motor, names) {
        Err(fitted::Misfit(reason)) => reason,
        Ok(mut fit) => match objection(&mut fit, &nearest) {
            None => return Ok(fit),
            Some(objection) => objection,
        },
    };
    nearest.draft.remarks.insert(0, format!("The bodies are drawn, and not fitted, since {objection}."));
    Ok(nearest)
}

/// Why a fit will not do. One that will gets a note of how near it is.
fn objection(fit: &mut Conversion, exact: &Conversion) -> Option<String> {
    let misplaced = fit.misplaced_solid();
    let is_wound_alike = fit.machine.phases() == exact.machine.phases() && fit.currents.len() == exact.currents.len();
    let figures =
        (is_wound_alike && misplaced <= MOST_MISPLACED).then(|| Some([Figures::of(fit)?, Figures::of(exact)?]));
    let Some([fitted, drawn]) = figures.flatten() else {
        return (misplaced > MOST_MISPLACED_UNCHECKED)
            .then(|| format!("a fit would misplace {:.0} % of the iron or the magnets", 100.0 * misplaced));
    };
    let torque = (fitted.torque - drawn.torque).abs() / drawn.torque.abs().max(drawn.least_torque);
    let flux = (fitted.flux_linkage / drawn.flux_linkage - 1.0).abs();
    let differences = format!("{:.1} % in torque and {:.1} % in flux linkage", 100.0 * torque, 100.0 * flux);
    // Dimensions that misplace little iron or magnet are the machine, though its coils lie otherwise in the slots.
    let flux_tolerance = if misplaced < 0.03 { 0.025 } else { FLUX_TOLERANCE };
    if torque > TORQUE_TOLERANCE || flux > flux_tolerance {
        return Some(format!("a fit would be off by {differences}"));
    }
    fit.draft.note(format!("All told, it is within {differences} of the exact form, as the model stands."));
    None
}

struct Figures {
    torque: f64,
    /// Near no load, differences in torque count as shares of this.
    least_torque: f64,
    /// The rms of the phases'.
    flux_linkage: f64,
}

impl Figures {
    fn of(conversion: &Conversion) -> Option<Self> {
        let model = Model::new(&conversion.machine, Accuracy::Standard).ok()?;
        let solution = Solver::new(&model).solve(&conversion.excitation()).ok()?;
        let gap = solution.gaps().next()?;
        let (br, _) = gap.sample(720);
        let pressure = br.iter().map(|b| b * b).sum::<f64>() / br.len() as f64 / (2.0 * MU0);
        let share = if conversion.currents.iter().all(|&current| current == 0.0) { 0.2 } else { 0.02 };
        Some(Self {
            torque: solution.torque(),
            least_torque: share * pressure * 2.0 * PI * gap.radius.powi(2) * conversion.machine.length,
            flux_linkage: solution.flux_linkages().iter().map(|flux| flux * flux).sum::<f64>().sqrt(),
        })
    }
}
