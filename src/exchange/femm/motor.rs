//! A model as the cross-section of one machine, without what FEMM needs around that.

use super::materials::Substance;
use super::model::Problem;
use super::notes::{Notes, spot};
use super::sketch::{self, Sketch};
use super::surroundings::{self, Closure, Limit, Zones};
use crate::error::{Place, Result};
use crate::exchange::section::{Area, Coil, Drawing, Fill, Kind, Ring, Section, Survey, mm, radii};
use crate::shape::Point;
use std::f64::consts::TAU;

pub(super) struct Motor<'a> {
    pub problem: &'a Problem,
    /// Its first fills are the model's labels.
    pub drawing: Drawing,
    pub axis: Point,
    /// Of each label.
    pub substances: Vec<Substance>,
    /// Within the machine, and around it.
    pub limits: [Limit; 2],
    pub pole_pairs: usize,
    pub notes: Notes,
}

impl<'a> Motor<'a> {
    pub fn new(problem: &'a Problem, place: &Place) -> Result<Self> {
        let mut sketch = Sketch::new(problem, place)?;
        if problem.lacks_depth {
            sketch
                .notes
                .remark("The model has no depth, so it is 1 m long, as in FEMM. xfemm may take one unit of length.");
        }
        surroundings::remove_shells(&mut sketch);
        let section = Section::new(&sketch.drawing)?;
        // A material that could not be read may be why there is no machine.
        let survey = Survey::new(&section).or_else(|error| sketch.notes.refuse_obstacles(place).and(Err(error)))?;
        let (mut zones, idle, stator) = (zones(&survey), idle_conductors(problem, &survey), radii(survey.stator));

        for label in idle {
            let feed = sketch::feed(problem, &problem.labels[label]);
            sketch.drawing.fills[label] = Fill::Coil(Coil { feed, ..Coil::default() });
        }
        clear_rotors(&mut sketch, stator);
        drop_distant(&mut sketch, &mut zones);
        let limits = surroundings::limits(problem, &mut sketch, &zones);
        let is_shielded = |area: &Area| {
            let (radius, [inner, outer]) = (area.face.inside.norm(), limits);
            (inner.closure == Closure::Tight && radius < inner.radius)
                || (outer.closure == Closure::Tight && radius > outer.radius)
        };
        sketch.drawing.areas.retain(|area| !is_shielded(area));
        let Sketch { drawing, axis, substances, notes, .. } = sketch;
        Ok(Self { problem, drawing, axis, substances, limits, pole_pairs: zones.pole_pairs, notes })
    }
}

fn zones(survey: &Survey) -> Zones {
    let solid = survey.extent();
    let is_active = |ring: &&Ring| {
        (solid[0]..solid[1]).contains(&ring.radius()) && (ring.has(Kind::Coil) || ring.has(Kind::Magnet))
    };
    let reaches = survey.section.rings.iter().filter(is_active).map(|ring| ring.radii);
    let reaches = reaches.chain((0..2).filter_map(|side| survey.gap(side)));
    let active = reaches.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or(solid);
    let poles = survey.first_poles().map(|poles| poles.count).or_else(|| survey.rotor_repeats()).unwrap_or(2);
    Zones { active, solid, pole_pairs: (poles / 2).max(1) }
}

/// The labels in the slots that look like air, but are coils without a current.
fn idle_conductors(problem: &Problem, survey: &Survey) -> Vec<usize> {
    let drawing = survey.section.drawing;
    let slotted: Vec<&Ring> =
        survey.stator.iter().filter(|ring| ring.breaks_in(Kind::Iron).len() >= survey.slots).collect();
    let (Some(first), Some(last)) = (slotted.first(), slotted.last()) else { return Vec::new() };
    let within = 0.999 * first.radii[0]..=1.001 * last.radii[1];
    let is_in_slot = |area: &Area| {
        let (least, greatest) = area.face.radii().into_inner();
        within.contains(&least)
            && within.contains(&greatest)
            && least * TAU / survey.slots as f64 > 2.0 * area.face.clearance
    };
    let air =
        || drawing.areas.iter().filter(|area| area.fill < problem.labels.len() && drawing.kind(area.fill) == Kind::Air);
    let material = |area: &Area| problem.labels[area.fill].material;
    let mut is_elsewhere = vec![false; problem.materials.len()];
    air().filter(|area| !is_in_slot(area)).filter_map(material).for_each(|material| is_elsewhere[material] = true);

    let live: Vec<&Area> = drawing.areas.iter().filter(|area| drawing.kind(area.fill) == Kind::Coil).take(16).collect();
    let is_conductor = |area: &&Area| {
        let Some(index) = material(area) else { return false };
        let conducts = problem.materials[index].conductivity > 0.0 || problem.materials[index].lamination > 2;
        let is_twin = |coil: &&Area| (coil.face.area() / area.face.area() - 1.0).abs() < 0.01;
        if live.is_empty() {
            conducts || !is_elsewhere[index]
        } else {
            (conducts || !is_elsewhere[index]) && live.iter().any(is_twin)
        }
    };
    air().filter(|area| is_in_slot(area)).filter(is_conductor).map(|area| area.fill).collect()
}

/// Coils that are not the stator's become air.
fn clear_rotors(sketch: &mut Sketch, [inner, outer]: [f64; 2]) {
    for area in sketch.drawing.areas.iter().filter(|area| !(inner..=outer).contains(&area.face.inside.norm())) {
        let Fill::Coil(coil) = sketch.drawing.fills[area.fill] else { continue };
        if coil.ampere_turns == 0.0 {
            sketch.notes.remark("The conductors outside the stator carry no current, and are air.");
        } else {
            let at =
                spot(sketch.axis + area.face.inside * Point::cis(-sketch.drawing.turn_at(area.face.inside.norm())));
            let problem = format!("the conductor at {at} carries a current in the rotor, or beyond the stator");
            sketch.notes.obstacle(problem, "only the stator can have coils: set that current to 0");
        }
        sketch.drawing.fills[area.fill] = Fill::Air;
    }
}

/// Iron that stands apart stays if the field reaches it, and the machine grows to hold it.
fn drop_distant(sketch: &mut Sketch, zones: &mut Zones) {
    const FAINT: f64 = 0.05;
    let mut solid = zones.solid;
    let kinds: Vec<Kind> = sketch.drawing.fills.iter().map(Fill::kind).collect();
    sketch.drawing.areas.retain(|area| {
        let (least, greatest) = area.face.radii().into_inner();
        let (side, near) = if least > zones.solid[1] { (1, least) } else { (0, greatest) };
        let is_apart = kinds[area.fill] != Kind::Air && (least > zones.solid[1] || greatest < zones.solid[0]);
        if is_apart && zones.echo(side, near) < FAINT {
            let (place, percent) = (["within", "beyond"][side], 100.0 * FAINT);
            sketch.notes.approximation(format!(
                "The magnetic regions far {place} {} mm are left out, which changes the flux outside the iron by under {percent} %.",
                mm(zones.solid[side])
            ));
            return false;
        } else if is_apart {
            solid = [solid[0].min(if area.face.contains(Point::ZERO) { 0.0 } else { least }), solid[1].max(greatest)];
        }
        true
    });
    zones.solid = solid;
}
