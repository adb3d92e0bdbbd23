//! Whether a drawing shows the machine that it is compared with.

use crate::error::Result;
use crate::exchange::femm::motor::Motor;
use crate::exchange::femm::surroundings::Closure;
use crate::exchange::section::{Drawing, Kind, Law, Mismatch, Ring, Survey, commonest, mm};
use crate::layout::Part;
use crate::material::{MU0, Permeability};
use crate::solver::Model;

/// How it differs, if by more than a rounded corner would make it.
pub(super) fn differences(
    motor: &Motor,
    survey: &Survey,
    model: &Model,
    offset: f64,
    position: f64,
) -> Result<Vec<String>> {
    let (machine, layout) = (model.machine(), model.layout());
    let mut found = Vec::new();
    let poles = survey.first_poles().map_or(machine.poles, |poles| poles.count);
    for (what, drawn, described) in [("slots", survey.slots, machine.stator.slots), ("poles", poles, machine.poles)] {
        found.extend((drawn != described).then(|| format!("it has {drawn} {what}, not {described}")));
    }
    let depth = motor.problem.depth;
    if (depth / machine.length - 1.0).abs() > 1e-3 {
        found.push(format!("it is {} mm long, not {}", mm(depth), mm(machine.length)));
    }
    let mut gaps = layout.gaps();
    for (side, (name, rotor)) in
        [("inner", &machine.inner_rotor), ("outer", &machine.outer_rotor)].into_iter().enumerate()
    {
        match (survey.gap(side), rotor.as_ref().and_then(|_| gaps.next())) {
            _ if survey.first_poles().is_none() => {}
            (Some(_), None) => found.push(format!("it has an {name} rotor")),
            (None, Some(_)) => found.push(format!("it has no {name} rotor")),
            (Some(drawn), Some(own)) if (0..2).any(|end| (drawn[end] - own[end]).abs() > 0.02 * (own[1] - own[0])) => {
                let ([a, b], [c, d]) = (drawn.map(mm), own.map(mm));
                found.push(format!("its air gap lies from {a} to {b} mm, not from {c} to {d}"));
            }
            _ => {}
        }
    }
    // Of another machine altogether, the details say nothing more.
    if (survey.slots, poles) != (machine.stator.slots, machine.poles) {
        return Ok(found);
    }
    let mismatch = Mismatch::new(survey, &Drawing::of(layout, offset, position))?;
    // Magnets without coercivity look like air.
    let shares = mismatch.named().into_iter().take(if survey.first_poles().is_some() { 4 } else { 2 });
    // An exact import has a ring of iron beyond each free edge.
    let iron = if motor.limits.iter().any(|limit| limit.closure == Closure::Free) { 0.15 } else { 0.03 };
    for ((what, share), limit) in shares.zip([iron, iron, 0.02, 0.01]) {
        found.extend((share > limit).then(|| format!("{:.0} % of the {what} differs", 100.0 * share)));
    }
    let bodies = [
        ("stator", Some(survey.stator), Part::Teeth),
        ("inner rotor", survey.rotors[0].filter(|_| machine.inner_rotor.is_some()), Part::InnerRotor),
        ("outer rotor", survey.rotors[1].filter(|_| machine.outer_rotor.is_some()), Part::OuterRotor),
    ];
    for (name, rings, part) in bodies {
        if let Some(drawn) = rings.and_then(|rings| other_steel(survey, rings, &part.iron(machine).stacked())) {
            found.push(format!("its {name} is of other iron, \"{drawn}\""));
        }
    }
    Ok(found)
}

/// The name of a body's main iron, if that is not the machine's.
fn other_steel<'a>(survey: &Survey<'a>, rings: &[Ring], own: &Permeability) -> Option<&'a str> {
    /// Past the knee of every steel.
    const PROBE: f64 = 1e4;
    let areas =
        rings.iter().flat_map(|ring| ring.of(Kind::Iron).map(|piece| (piece.fill, ring.weight() * piece.width())));
    let material = survey.section.drawing.steel(commonest(areas)?)?;
    let from_probe = |h: f64| (h / PROBE).ln().abs();
    let (h, b) = match &material.law {
        Law::Table(points) => points.iter().copied().min_by(|a, b| from_probe(a.0).total_cmp(&from_probe(b.0)))?,
        Law::Linear(relative) => (PROBE, MU0 * relative * PROBE),
        Law::Written(_) => return None,
    };
    let drawn = material.stacking_factor * b + (1.0 - material.stacking_factor) * MU0 * h;
    let is_same = match own {
        Permeability::Ideal => drawn >= 1e5 * MU0 * h,
        Permeability::Linear(relative) => (drawn / (relative * MU0 * h) - 1.0).abs() < 0.02,
        Permeability::Curve(curve) => (drawn / curve.flux_density(h) - 1.0).abs() < 0.02,
    };
    (!is_same).then_some(&material.name)
}
