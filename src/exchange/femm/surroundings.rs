//! What a model's boundaries amount to, within the machine and around it.

use super::materials::Substance;
use super::model::{Condition, Pin, Problem};
use super::notes::{Notes, spot};
use super::sketch::{Sketch, Wall};
use crate::exchange::section::{Law, brief, commonest, mm};
use crate::material::MU0;
use crate::shape::{Curve, Point};

/// What ends the field on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Closure {
    Open,
    /// No flux crosses it.
    Tight,
    /// Flux crosses it at right angles.
    Free,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub closure: Closure,
    pub radius: f64,
}

/// The radii that tell the two sides of a machine from its heart.
pub(super) struct Zones {
    /// Of the gaps, coils and magnets.
    pub active: [f64; 2],
    /// Of the iron.
    pub solid: [f64; 2],
    pub pole_pairs: usize,
}

impl Zones {
    /// The share of the field at the machine's surface that a boundary at `radius` sends back there.
    pub fn echo(&self, side: usize, radius: f64) -> f64 {
        let ratio = if side == 0 { radius / self.solid[0] } else { self.solid[1] / radius };
        ratio.min(1.0).powi(2 * self.pole_pairs as i32)
    }

    fn side_of(&self, curve: &Curve) -> Option<usize> {
        let (least, greatest) = curve.radii().into_inner();
        [greatest < 1.001 * self.active[0], least > 0.999 * self.active[1]].iter().position(|&is_there| is_there)
    }
}

/// Takes out the thin shells with which FEMM imitates open air, and turns a disc that flux avoids into a wall.
pub(super) fn remove_shells(sketch: &mut Sketch) {
    let mut innermost = f64::INFINITY;
    for area in &sketch.drawing.areas {
        let Some(&Substance::Barrier(relative)) = sketch.substances.get(area.fill) else { continue };
        let (least, greatest) = area.face.radii().into_inner();
        if relative < 0.01 && (least < 1e-6 * greatest || area.face.contains(Point::ZERO)) {
            let condition = Some(Condition::FixedPotential(0.0));
            sketch.walls.push(Wall { curve: Curve::around(greatest, 0.0, 3.0), condition, is_end: true });
        } else if area.face.outline.contains(Point::ZERO) {
            innermost = innermost.min(area.face.outline.area());
        } else {
            let problem =
                format!("the region at {} has a permeability of {relative}", spot(sketch.axis + area.face.inside));
            sketch.notes.obstacle(problem, "give it a material that is at least as permeable as air");
        }
    }
    if innermost.is_finite() {
        let is_linear = |fill: usize| matches!(sketch.substances.get(fill), Some(Substance::Iron(steel)) if matches!(steel.law, Law::Linear(_)));
        sketch.drawing.areas.retain(|area| {
            let enclosed = area.face.outline.area();
            !(is_linear(area.fill) && enclosed > 0.8 * innermost && area.face.area() < 0.2 * enclosed)
        });
        sketch.walls.retain(|wall| std::f64::consts::PI * wall.curve.radii().end().powi(2) < 0.8 * innermost);
    }
}

/// The limit within the machine and that around it. Boundaries that no machine file can hold become obstacles.
pub(super) fn limits(problem: &Problem, sketch: &mut Sketch, zones: &Zones) -> [Limit; 2] {
    let mut sides: [Vec<(Closure, Curve)>; 2] = Default::default();
    let mut potentials = Vec::new();
    for wall in &sketch.walls {
        let at = || spot(sketch.axis + wall.curve.at(0.5));
        let closure = match wall.condition {
            Some(Condition::Periodic { reversed } | Condition::AirGap { reversed, .. }) => {
                let sector = sketch.drawing.sector;
                if reversed != sector.antiperiodic && zones.side_of(&wall.curve).is_none() {
                    let problem =
                        format!("the boundary at {} is periodic where others are antiperiodic, or the reverse", at());
                    sketch
                        .notes
                        .obstacle(problem, "give both sides of the sector and the air gap one kind of boundary");
                }
                continue;
            }
            Some(Condition::AppliedField) => {
                let problem = format!("the boundary at {} applies a field from outside", at());
                sketch.notes.obstacle(problem, "set its A_1, A_2 and c1 to 0");
                continue;
            }
            Some(Condition::FixedPotential(potential)) => {
                potentials.push((potential, at()));
                Closure::Tight
            }
            // It is exact for open air at one order of harmonic.
            Some(Condition::Mixed(c0)) => match c0 * MU0 * wall.curve.at(0.5).norm() / zones.pole_pairs as f64 {
                ratio if ratio > 30.0 => Closure::Tight,
                ratio if ratio > 1.0 / 30.0 => Closure::Open,
                _ => Closure::Free,
            },
            Some(Condition::Idle) | None => Closure::Free,
        };
        match zones.side_of(&wall.curve) {
            _ if closure == Closure::Free && !wall.is_end => {}
            Some(side) => sides[side].push((closure, wall.curve)),
            None if wall.condition.is_some() => sketch.notes.obstacle(
                format!("the boundary at {} lies within the machine", at()),
                "keep such boundaries to the machine's inside and outside, and make a sector's sides periodic",
            ),
            None => sketch.notes.obstacle(
                format!("the mesh ends at {}, within the machine, at an edge without a boundary", at()),
                "label every region, and give a sector's two sides periodic or antiperiodic boundaries",
            ),
        }
    }
    check_points(problem, sketch, potentials);
    [0, 1].map(|side| limit(&sides[side], side, zones, &mut sketch.notes))
}

/// One potential everywhere only shifts A, unless the field reverses between sectors.
fn check_points(problem: &Problem, sketch: &mut Sketch, mut potentials: Vec<(f64, String)>) {
    let (on_edges, mut pinned) = (potentials.len(), 0);
    for &(point, pin) in &problem.pins {
        let (at, place) = (problem.points[point] - sketch.axis, spot(problem.points[point]));
        match pin {
            Pin::Current(0.0) => {}
            Pin::Current(current) => sketch.notes.obstacle(
                format!("the point at {place} carries a line current of {} A", brief(current)),
                "draw the conductor as a region in a slot",
            ),
            Pin::Potential(potential) => {
                let is_fixed = |wall: &Wall| matches!(wall.condition, Some(Condition::FixedPotential(_)));
                let is_on_edge =
                    sketch.walls.iter().any(|wall| is_fixed(wall) && wall.curve.distance(at) < 1e-5 * at.norm());
                pinned += usize::from(!is_on_edge && at.norm() > 1e-9);
                potentials.push((potential, place));
            }
        }
    }
    let antiperiodic = sketch.drawing.sector.antiperiodic;
    let common = if antiperiodic { 0.0 } else { potentials.first().map_or(0.0, |(potential, _)| *potential) };
    if let Some((potential, at)) = potentials.iter().find(|(potential, _)| (potential - common).abs() > 1e-12) {
        let problem = format!(
            "A is fixed at {} Wb/m at {at}, and at {} elsewhere, which drives flux",
            brief(*potential),
            brief(common)
        );
        sketch.notes.obstacle(problem, "fix A at 0 wherever it is fixed");
    }
    if pinned > usize::from(on_edges == 0 && !antiperiodic) {
        let note =
            format!("A is left free at {pinned} single points, whose effect in FEMM fades as its mesh is refined.");
        sketch.notes.approximation(note);
    }
}

fn limit(walls: &[(Closure, Curve)], side: usize, zones: &Zones, notes: &mut Notes) -> Limit {
    let lengths = || walls.iter().map(|(closure, curve)| (*closure, curve.length()));
    // Nothing beyond a whole tight wall matters.
    let is_round = |curve: &Curve| curve.radii().end() - curve.radii().start() < 1e-3 * curve.radii().end();
    let has_tight_circle = walls.iter().any(|(closure, curve)| *closure == Closure::Tight && is_round(curve));
    let closure = if has_tight_circle { Closure::Tight } else { commonest(lengths()).unwrap_or(Closure::Open) };
    let reaches = walls.iter().filter(|wall| wall.0 == closure).map(|(_, curve)| curve.radii().into_inner());
    let (least, greatest) = reaches.fold((f64::INFINITY, 0.0), |(a, b), (c, d)| (a.min(c), d.max(b)));
    let (near, far) = if side == 0 { (greatest, least) } else { (least, greatest) };
    let open = Limit { closure: Closure::Open, radius: zones.solid[side] };
    if closure == Closure::Open {
        return open;
    }

    let (echo, name) = (zones.echo(side, near), ["inner", "outer"][side]);
    if echo < if closure == Closure::Tight { 0.25 } else { 0.8 } {
        if echo > 0.01 {
            let (radius, percent) = (mm(near), 100.0 * echo);
            notes.approximation(format!(
                "Open air replaces the {name} boundary at {radius} mm, which changes the flux outside the iron by {percent:.0} %."
            ));
        }
        return open;
    }
    if (far - near).abs() > 1e-3 * greatest {
        notes.approximation(format!(
            "The {name} boundary becomes a circle, which moves it by up to {} mm.",
            mm((far - near).abs())
        ));
    }
    let is_level = |curve: &Curve| (0.999 * least..=1.001 * greatest).contains(&curve.at(0.5).norm());
    let others: f64 = walls
        .iter()
        .filter(|(other, curve)| *other != closure && is_level(curve))
        .map(|(_, curve)| curve.length())
        .sum();
    if others > 0.0 {
        notes.approximation(format!("The {name} boundary is alike all round, where {} mm of it differ.", mm(others)));
    }
    Limit { closure, radius: far }
}
