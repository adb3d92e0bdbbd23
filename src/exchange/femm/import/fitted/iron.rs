//! The iron of one body.

use crate::exchange::section::{Draft, Kind, Ring, Section, Steel, commonest, radii};
use std::f64::consts::PI;

/// Writes `material` and `stacking_factor`, from the iron that most of the body is.
pub(super) fn describe(section: &Section, rings: &[Ring], body: &str, draft: &mut Draft) {
    let of_kind = |kind: Kind| {
        let pieces = rings
            .iter()
            .flat_map(move |ring| ring.of(kind).map(move |piece| (piece.fill, ring.weight() * piece.width())));
        pieces.filter_map(|(fill, area)| Some((section.drawing.steel(fill)?, area)))
    };
    let areas: Vec<(&Steel, f64)> = of_kind(Kind::Iron).collect();
    let title = body.replace('_', " ");
    if let Some((faint, _)) = of_kind(Kind::Faint).next() {
        draft.note(format!("In the {title}, \"{}\" is air, though it is up to 30 % more permeable.", faint.name));
    }
    let main = commonest(areas.iter().map(|(steel, area)| (steel.name.as_str(), *area)));
    let Some(&(steel, _)) = areas.iter().find(|(steel, _)| Some(steel.name.as_str()) == main) else {
        draft.set("material", 1);
        return;
    };
    let is_other = |other: &Steel| {
        !std::ptr::eq(other, steel) && (other.stacking_factor, &other.law) != (steel.stacking_factor, &steel.law)
    };
    let others: f64 = areas.iter().filter(|(other, _)| is_other(other)).map(|(_, area)| area).sum();
    if others > 0.0 {
        let share = 100.0 * others / areas.iter().map(|(_, area)| area).sum::<f64>();
        draft.note(format!("All the {title} is of \"{}\", where {share:.0} % of it is of other iron.", steel.name));
    }
    draft.steel(steel, body);
}

/// The radius at which a yoke that starts at `near` ends, if it is to hold the iron of `rings`.
/// A body without iron ends at the next circle that is drawn. `way` is 1 outward and -1 inward.
pub(super) fn yoke_end(section: &Section, rings: &[Ring], near: f64, way: f64) -> f64 {
    let beyond = |ring: &&Ring| (ring.radius() - near) * way > 0.0;
    let area: f64 = rings.iter().filter(beyond).map(|ring| ring.weight() * ring.angle(Kind::Iron)).sum();
    let end = usize::from(way > 0.0);
    if area == 0.0 {
        let radii = section.drawing.areas.iter().flat_map(|area| <[f64; 2]>::from(area.face.radii().into_inner()));
        let past = radii.filter(|radius| (radius - near) * way > 1e-4 * near);
        return past.min_by(|a, b| (a * way).total_cmp(&(b * way))).unwrap_or(near * (1.0 + 0.1 * way));
    }
    let (drawn, equal) = (radii(rings)[end], near * near + way * area / PI);
    if (equal - drawn * drawn).abs() < 2e-4 * near.max(drawn).powi(2) { drawn } else { equal.max(0.0).sqrt() }
}
