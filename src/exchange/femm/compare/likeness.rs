//! Whether a drawing shows the machine that it is compared with.

use crate::error::Result;
use crate::exchange::femm::export::iron_of;
use crate::exchange::femm::geometry::{Kind, Mismatch, Ring, Survey, commonest};
use crate::exchange::femm::mm;
use crate::layout::Part;
use crate::material::{MU0, Permeability};
use crate::solver::Model;

/// How it differs, if by more than a rounded corner would make it.
pub(super) fn differences(survey: &Survey, model: &Model, offset: f64, position: f64) -> Result<Vec<String>> {
    let (machine, layout) = (model.machine(), model.layout());
    let mut found = Vec::new();
    let poles = survey.first_poles().map_or(machine.poles, |poles| poles.count);
    for (what, drawn, described) in [("slots", survey.slots, machine.stator.slots), ("poles", poles, machine.poles)] {
        found.extend((drawn != described).then(|| format!("it has {drawn} {what}, not {described}")));
    }
    let depth = survey.section.problem.depth;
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
    let mismatch = Mismatch::new(survey, layout, offset, position)?;
    // Magnets without coercivity look like air.
    let shares = mismatch.named().into_iter().take(if survey.first_poles().is_some() { 4 } else { 2 });
    for ((what, share), limit) in shares.zip([0.03, 0.03, 0.02, 0.01]) {
        found.extend((share > limit).then(|| format!("{:.0} % of the {what} differs", 100.0 * share)));
    }
    let bodies = [
        ("stator", Some(survey.stator), Part::Teeth),
        ("inner rotor", survey.rotors[0].filter(|_| machine.inner_rotor.is_some()), Part::InnerRotor),
        ("outer rotor", survey.rotors[1].filter(|_| machine.outer_rotor.is_some()), Part::OuterRotor),
    ];
    for (name, rings, part) in bodies {
        if let Some(drawn) = rings.and_then(|rings| other_steel(survey, rings, &iron_of(machine, part).stacked())) {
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
        rings.iter().flat_map(|ring| ring.of(Kind::Iron).map(|piece| (piece.label, ring.weight() * piece.width())));
    let material = survey.section.material(commonest(areas)?)?;
    let nearest = material
        .points
        .iter()
        .filter(|p| p.0 > 0.0)
        .min_by(|a, b| (a.0 / PROBE).ln().abs().total_cmp(&(b.0 / PROBE).ln().abs()));
    let (h, b) = nearest.copied().unwrap_or((PROBE, MU0 * material.permeability[0] * PROBE));
    let drawn = material.fill * b + (1.0 - material.fill) * MU0 * h;
    let is_same = match own {
        Permeability::Ideal => drawn >= 1e5 * MU0 * h,
        Permeability::Linear(relative) => (drawn / (relative * MU0 * h) - 1.0).abs() < 0.02,
        Permeability::Curve(curve) => (drawn / curve.flux_density(h) - 1.0).abs() < 0.02,
    };
    (!is_same).then_some(&material.name)
}
