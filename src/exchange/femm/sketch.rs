//! A model's faces, and what each holds. FEMM stores no regions: a label applies to whichever face surrounds it.

use super::formula::Formula;
use super::frame;
use super::materials::{Grade, Substance};
use super::model::{self, Condition, Label, Problem};
use super::notes::{Notes, spot};
use crate::error::{Error, Place, Result};
use crate::exchange::section::{Area, Coil, Direction, Drawing, Fill, Law, Magnet, Steel, wrapped};
use crate::shape::{Bounds, Curve, Face, Map, Point};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Points, lines and arcs in one model.
const MOST_EDGES: usize = 100_000;
/// FEMM lets flux cross an edge without a boundary as if ideal iron lay beyond. This stands for that iron.
const BEYOND_FREE_EDGES: f64 = 1e5;

/// A drawing whose first fills are the model's labels, in their order.
pub(super) struct Sketch {
    pub drawing: Drawing,
    pub axis: Point,
    /// Of each label.
    pub substances: Vec<Substance>,
    /// Where the mesh ends, or a boundary crosses it. They are not turned.
    pub walls: Vec<Wall>,
    pub notes: Notes,
}

#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub curve: Curve,
    pub condition: Option<Condition>,
    /// Whether the mesh ends there.
    pub is_end: bool,
}

/// What a face is to FEMM's mesher.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Label(usize),
    Hole,
    None,
}

pub(super) fn ideal_iron() -> Fill {
    Fill::Iron(Steel { name: String::new(), law: Law::Linear(BEYOND_FREE_EDGES), stacking_factor: 1.0 })
}

impl Sketch {
    pub fn new(problem: &Problem, place: &Place) -> Result<Self> {
        if problem.edges.len().max(problem.labels.len() + problem.holes.len()) > MOST_EDGES {
            let problem = format!("the drawing has more than {MOST_EDGES} lines and arcs, or labels");
            return Err(Error::input(place.clone(), problem, "draw one sector of the machine"));
        }
        let axis = frame::axis(problem);
        let sector = frame::sector(problem, axis);
        let points = frame::tied_points(problem, axis, sector);
        let curves: Vec<Curve> = problem
            .edges
            .iter()
            .map(|edge| Curve::new(points[edge.ends[0]], points[edge.ends[1]], edge.angle))
            .collect();
        let size = crate::exchange::section::weighted_median(points.iter().map(|point| (point.norm(), 1.0)));
        let tolerance = (2e-6 * size).max(1e-12);
        let drawn: Vec<Curve> = curves.iter().copied().filter(|curve| curve.chord().norm() > tolerance).collect();
        let map = Map::new(&[], &drawn, tolerance);

        let drawing = Drawing {
            turns: frame::turns(problem, axis),
            ..Drawing::new(place.clone(), sector, Vec::new(), Vec::new())
        };
        let mut sketch = Self { drawing, axis, substances: Vec::new(), walls: Vec::new(), notes: Notes::default() };
        let marks = sketch.marks(problem, &map);
        let mut faces: Vec<Vec<&Face>> = vec![Vec::new(); problem.labels.len()];
        for (face, mark) in map.faces.iter().zip(&marks) {
            if let Mark::Label(label) = *mark {
                faces[label].push(face);
            }
        }
        sketch.fill_labels(problem, &faces);
        for (label, faces) in faces.iter().enumerate() {
            faces.iter().for_each(|face| sketch.add(face, label));
        }
        sketch.find_walls(problem, &curves, &map, &marks, tolerance);
        Ok(sketch)
    }

    fn add(&mut self, face: &Face, fill: usize) {
        let turn = Point::cis(self.drawing.turn_at(face.inside.norm()));
        self.drawing.areas.push(Area { face: face.times(turn), fill });
    }

    fn marks(&mut self, problem: &Problem, map: &Map) -> Vec<Mark> {
        let bounds: Vec<Bounds> = map.faces.iter().map(|face| Bounds::of(face.outline.0.iter().copied())).collect();
        let face_at =
            |at: Point| (0..bounds.len()).find(|&face| bounds[face].holds(at) && map.faces[face].contains(at));
        let mut marks = vec![Mark::None; map.faces.len()];
        for (index, label) in problem.labels.iter().enumerate() {
            let Some(face) = face_at(label.at - self.axis) else { continue };
            if let Mark::Label(earlier) = marks[face]
                && (problem.labels[earlier].material, problem.labels[earlier].circuit)
                    != (label.material, label.circuit)
            {
                let places = [&problem.labels[earlier], label].map(|label| spot(label.at)).join(" and ");
                let problem = format!("the unlike labels at {places} lie in one region: is an outline open?");
                self.notes.obstacle(problem, "close the outline between them, or remove one");
            }
            marks[face] = Mark::Label(index);
        }
        for face in problem.holes.iter().filter_map(|hole| face_at(hole - self.axis)) {
            marks[face] = Mark::Hole;
        }
        let default = problem.labels.iter().rposition(|label| label.is_default).map_or(Mark::None, Mark::Label);
        marks.into_iter().map(|mark| if mark == Mark::None { default } else { mark }).collect()
    }

    fn fill_labels(&mut self, problem: &Problem, faces: &[Vec<&Face>]) {
        let areas: Vec<f64> = faces.iter().map(|faces| faces.iter().map(|face| face.area()).sum()).collect();
        let circuits = problem.circuits.iter().map(|circuit| circuit.name.clone());
        self.drawing.feeds = circuits.chain(problem.materials.iter().map(|material| material.name.clone())).collect();
        let currents = ampere_turns(problem, &areas);
        let mut known: Vec<Option<Substance>> = vec![None; problem.materials.len()];
        for (index, label) in problem.labels.iter().enumerate() {
            let substance = match label.material.filter(|_| areas[index] > 0.0) {
                Some(material) => known[material]
                    .get_or_insert_with(|| Substance::of(&problem.materials[material], &mut self.notes))
                    .clone(),
                None => Substance::Air,
            };
            let circuit = label.circuit.map(|circuit| &problem.circuits[circuit]);
            let fill = match &substance {
                // Some scripts put every label into a circuit, that of the gap too.
                Substance::Air
                    if currents[index] == 0.0 && faces[index].iter().any(|face| face.outline.contains(Point::ZERO)) =>
                {
                    Fill::Air
                }
                Substance::Air if circuit.is_some() || currents[index] != 0.0 => Fill::Coil(Coil {
                    feed: feed(problem, label),
                    turns: circuit.filter(|circuit| circuit.series).map(|_| label.turns),
                    ampere_turns: currents[index],
                }),
                Substance::Air | Substance::Barrier(_) => Fill::Air,
                Substance::Iron(steel) => Fill::Iron(steel.clone()),
                Substance::Magnet(grade) => Fill::Magnet(self.magnet(problem, label, grade, &faces[index])),
            };
            if currents[index] != 0.0 && !matches!(fill, Fill::Coil(_)) {
                let problem = format!("the magnetic region at {} carries a current", spot(label.at));
                self.notes.obstacle(problem, "let only the stator's coils, of a material like air, carry currents");
            }
            self.drawing.fills.push(fill);
            self.substances.push(substance);
        }
    }

    fn magnet(&mut self, problem: &Problem, label: &Label, grade: &Grade, faces: &[&Face]) -> Magnet {
        let turn = self.drawing.turn_at((label.at - self.axis).norm());
        let lead = turn + if grade.coercivity < 0.0 { PI } else { 0.0 };
        let direction = match &label.direction {
            model::Direction::Fixed(angle) => Direction::Fixed(angle + lead),
            model::Direction::Formula(formula) => self.direction(formula, problem.unit, faces, turn, lead),
        };
        let name = label.material.map_or(String::new(), |material| problem.materials[material].name.clone());
        Magnet { name, remanence: grade.remanence, permeability: grade.permeability, direction }
    }

    /// The simplest direction that a formula amounts to within some faces. They are turned by `turn`, and it by `lead`.
    fn direction(&mut self, formula: &Formula, unit: f64, faces: &[&Face], turn: f64, lead: f64) -> Direction {
        let near_edges = |face: &Face| -> Vec<Point> {
            let parts = face.curves().flat_map(|curve| curve.parts(0.05));
            let points = parts.map(|part| part.at(0.5) + part.tangent(0.5) * Point::I * face.clearance / 4.0);
            points.filter(|&point| face.contains(point)).chain([face.inside]).collect()
        };
        let (axis, mut samples) = (self.axis, Vec::new());
        for point in faces.iter().flat_map(|face| near_edges(face)) {
            let Ok(angle) = formula.at((axis + point) / unit) else {
                let problem =
                    format!("cannot work out the magnetisation \"{:.60}\" at {}", formula.0, spot(axis + point));
                self.notes.obstacle(problem, "write it as arithmetic on numbers, x, y, R and theta");
                return Direction::Outward;
            };
            samples.push((point * Point::cis(turn), angle + lead));
        }
        let first = samples.first().map_or(0.0, |(_, angle)| *angle);
        let fits = |direction: &Direction| {
            samples.iter().all(|&(at, angle)| wrapped(direction.at(at) - angle, TAU).abs() < 1e-4)
        };
        [Direction::Fixed(first), Direction::Outward, Direction::Inward].into_iter().find(fits).unwrap_or_else(|| {
            let formula = formula.clone();
            Direction::Varying(Arc::new(move |at| {
                formula.at((axis + at * Point::cis(-turn)) / unit).map_or(first, |angle| angle + lead)
            }))
        })
    }

    /// An unmeshed face within the machine is no wall: it is filled with what it amounts to.
    fn find_walls(&mut self, problem: &Problem, curves: &[Curve], map: &Map, marks: &[Mark], tolerance: f64) {
        let conditions = problem.edges.iter().zip(curves).filter_map(|(edge, curve)| {
            let condition = problem.condition(edge).filter(|&condition| condition != Condition::Idle)?;
            Some((Bounds::of([*curve]).grown(4.0 * tolerance), *curve, condition))
        });
        let conditions: Vec<_> = conditions.collect();
        let condition_at = |at: Point| {
            conditions
                .iter()
                .find(|(bounds, curve, _)| bounds.holds(at) && curve.distance(at) < 4.0 * tolerance)
                .map(|found| found.2)
        };
        let edge_conditions: Vec<Option<Condition>> =
            map.edges.iter().map(|edge| condition_at(edge.curve.at(0.5))).collect();

        let is_meshed = |face: Option<usize>| face.is_some_and(|face| matches!(marks[face], Mark::Label(_)));
        let mut is_pocket: Vec<bool> = map.faces.iter().map(|face| !face.outline.contains(Point::ZERO)).collect();
        for (edge, condition) in map.edges.iter().zip(&edge_conditions) {
            for (face, other) in [(edge.left, edge.right), (edge.right, edge.left)] {
                if let Some(face) = face.filter(|&face| marks[face] == Mark::Hole) {
                    is_pocket[face] &= condition.is_none() && other.is_some();
                }
            }
        }
        for (index, face) in map.faces.iter().enumerate() {
            let (at, area) = (spot(self.axis + face.inside), crate::exchange::section::brief(1e6 * face.area()));
            if marks[index] == Mark::Hole && is_pocket[index] {
                self.notes.remark("Regions without a mesh or a boundary act as ideal iron, as in FEMM.");
                self.drawing.fills.push(ideal_iron());
                self.add(face, self.drawing.fills.len() - 1);
            } else if marks[index] == Mark::None && is_pocket[index] && face.clearance > 50.0 * tolerance {
                let first = self.notes.approximations.iter().all(|note| !note.starts_with("Regions without a label"));
                self.notes
                    .approximations
                    .extend(first.then(|| format!("Regions without a label are air, as that of {area} mm2 at {at}.")));
            }
        }
        let is_filled = |face: Option<usize>| is_meshed(face) || face.is_some_and(|face| is_pocket[face]);
        for (edge, condition) in map.edges.iter().zip(edge_conditions) {
            let is_end = is_filled(edge.left) != is_filled(edge.right);
            if (is_end || condition.is_some()) && (is_meshed(edge.left) || is_meshed(edge.right)) {
                self.walls.push(Wall { curve: edge.curve, condition, is_end });
            }
        }
    }
}

/// An index of the drawing's feeds: the circuits, and then the materials.
pub(super) fn feed(problem: &Problem, label: &Label) -> Option<usize> {
    label.circuit.or(label.material.map(|material| problem.circuits.len() + material))
}

/// The current through each label's area. A circuit fixes its total, whatever density the materials have.
fn ampere_turns(problem: &Problem, areas: &[f64]) -> Vec<f64> {
    let material = |label: &Label| label.material.map(|index| &problem.materials[index]);
    let own = |label: &Label, area: f64| area * material(label).map_or(0.0, |material| material.current_density);
    // Solid conductors in parallel share by their conductance, and all else by area.
    let conductance = |label: &Label, area: f64| {
        let solid = material(label).filter(|material| material.lamination < 3 && label.turns.abs() <= 1.0);
        area * solid.map_or(0.0, |material| material.conductivity)
    };
    #[derive(Clone, Default)]
    struct Totals {
        area: f64,
        conductance: f64,
        own: f64,
    }
    let mut totals = vec![Totals::default(); problem.circuits.len()];
    for (label, &area) in problem.labels.iter().zip(areas) {
        if let Some(total) = label.circuit.map(|circuit| &mut totals[circuit]) {
            total.area += area;
            total.conductance += conductance(label, area);
            total.own += own(label, area);
        }
    }
    let current = |(label, &area): (&Label, &f64)| match label
        .circuit
        .map(|index| (&problem.circuits[index], &totals[index]))
    {
        _ if area <= 0.0 => 0.0,
        None => own(label, area),
        Some((circuit, _)) if circuit.series => circuit.current * label.turns,
        Some((circuit, total)) => {
            let share =
                if total.conductance > 0.0 { conductance(label, area) / total.conductance } else { area / total.area };
            own(label, area) + (circuit.current - total.own) * share
        }
    };
    problem.labels.iter().zip(areas).map(current).collect()
}
