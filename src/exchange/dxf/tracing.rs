//! From painted faces to the bodies of a machine file, with their materials and the magnets' directions.

use super::like::Like;
use super::options::{ArcMagnetisation, ImportDxfOptions};
use super::paint::{self, Evidence};
use crate::error::{Place, Result};
use crate::exchange::section::{self, Direction, Draft, Drawing, Fill, Hints, Poles, Role, Traced, mm};
use crate::machine::Magnetisation;
use crate::shape::Point;
use std::f64::consts::PI;

/// Of the outer radius: the most by which pitches may differ and still be meant alike.
const SLOPPINESS: f64 = 1.5e-3;

/// Traces twice: once to find the bodies and the poles, and again with the materials and directions that follow.
pub(super) fn trace(
    evidence: &Evidence,
    place: &Place,
    only: Option<Role>,
    like: Option<&Like>,
    options: &ImportDxfOptions,
    draft: &mut Draft,
) -> Result<(Drawing, Traced)> {
    let painting = evidence.painting();
    let mut hints =
        Hints { slots: options.slots, poles: options.poles.or(evidence.ring_poles), only, ..Hints::default() };
    let rough = paint::drawing(&painting, place, like, |_| Role::Stator);
    let attempt = |hints: &Hints| match section::trace(
        &rough,
        &Hints { only: only.filter(|_| evidence.shapes.is_some()), ..*hints },
    ) {
        Err(_) if only.is_some() && evidence.shapes.is_none() => section::trace(&rough, hints),
        outcome => outcome,
    };
    let mut first = attempt(&hints);
    let repeats = |traced: &Result<Traced>| {
        traced.iter().flat_map(|traced| &traced.bodies).map(section::Body::repeats).sum::<usize>()
    };
    let pitches = first.iter().flat_map(|traced| [traced.slots, traced.poles]).flatten().sum();
    // Pitches that were drawn one by one, or rounded, differ a little.
    if first.is_err() || repeats(&first) < pitches {
        let sloppiness = SLOPPINESS * evidence.plan.curves().map(|curve| curve.from.norm()).fold(0.0, f64::max);
        let second = attempt(&Hints { sloppiness, ..hints });
        if repeats(&second) > repeats(&first) {
            draft
                .remarks
                .push(format!("Slots or poles that differ by less than {:.3} mm are made alike.", mm(sloppiness)));
            (first, hints.sloppiness) = (second, sloppiness);
        }
    }
    let first = first?;
    hints.only = only.filter(|_| first.bodies.len() == 1);
    let role_at =
        |radius: f64| first.bodies.iter().rfind(|body| body.inner_radius <= radius).unwrap_or(&first.bodies[0]).role;
    let mut drawing = paint::drawing(&painting, place, like, role_at);
    if let Some(count) = first.poles.filter(|_| drawing.lacks_directions()) {
        let stator = first.bodies.iter().find(|body| body.role == Role::Stator).map(|body| body.inner_radius);
        let alone = if only == Some(Role::InnerRotor) { f64::INFINITY } else { 0.0 };
        drawing =
            magnetised(&drawing, Poles { count, angle: first.slot_angle + first.position }, stator.unwrap_or(alone));
        magnetise_arcs(&mut drawing, like, options, draft);
    }
    let traced = section::trace(&drawing, &hints)?;
    if traced.poles != first.poles {
        let cure =
            "give the number of poles with option `poles`, and mark the magnets with option `magnet` or option `air`";
        return Err(drawing.refuse("the faces that look like magnets form no north and south poles", cure));
    }
    Ok((drawing, traced))
}

/// With the d axis where the iron puts it, or half a pole on if the magnets feed that better.
fn magnetised(drawing: &Drawing, poles: Poles, stator: f64) -> Drawing {
    let trial = |angle: f64| {
        let directed = drawing.magnetised(Poles { angle, ..poles }, stator);
        let mut feed = 0.0;
        for (area, magnet) in directed.areas.iter().filter_map(|area| Some((area, directed.magnet(area.fill)?))) {
            let at = area.face.inside;
            let electrical = (poles.count / 2) as f64 * (at.arg() - angle);
            let field = at.arg() + if at.norm() < stator { -electrical } else { electrical };
            feed += area.face.area() * (magnet.direction.at(at) - field).cos();
        }
        (feed, directed)
    };
    let [(own, by_iron), (other, shifted)] = [poles.angle, poles.angle + PI / poles.count as f64].map(trial);
    if other > 1.2 * own { shifted } else { by_iron }
}

/// Makes arcs parallel where that is wanted, and says how the magnets are magnetised.
fn magnetise_arcs(drawing: &mut Drawing, like: Option<&Like>, options: &ImportDxfOptions, draft: &mut Draft) {
    let polar =
        like.and_then(|like| like.machine.rotors().find_map(|(_, rotor)| Some(rotor.form.polar()?.magnetisation)));
    let by_like = polar
        .map(|way| if way == Magnetisation::Radial { ArcMagnetisation::Radial } else { ArcMagnetisation::Parallel });
    let (wanted, mut has_arcs) = (options.magnetisation.or(by_like), false);
    for area in &drawing.areas {
        let Fill::Magnet(magnet) = &mut drawing.fills[area.fill] else { continue };
        let sign = match magnet.direction {
            Direction::Outward => 1.0,
            Direction::Inward => -1.0,
            _ => continue,
        };
        has_arcs = true;
        if wanted == Some(ArcMagnetisation::Parallel) {
            let middle: Point = area.face.curves().map(|curve| curve.at(0.5) * curve.length()).sum();
            magnet.direction = Direction::Fixed((middle * sign).arg());
        }
    }
    draft.remarks.push(match (has_arcs, wanted) {
        (false, _) => "Each magnet is magnetised across its longest side.".into(),
        (true, Some(ArcMagnetisation::Parallel)) => "Magnets that are arcs are magnetised in parallel.".into(),
        (true, _) => {
            "Magnets that are arcs are magnetised radially, unless option `magnetisation` says otherwise.".into()
        }
    });
    if polar == Some(Magnetisation::Halbach) {
        draft.note(
            "A drawing does not show the directions of a Halbach ring: check each region's `direction`, and the poles.",
        );
    }
}
