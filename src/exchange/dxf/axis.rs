//! The axis of a machine on a sheet, and which curves belong to that machine.

use super::arcs::without_facets;
use super::stroke::{is_radial, moved};
use crate::shape::{Bounds, Curve, Map, Point, cross};

/// The curves around one axis, in the sheet's unit and with the axis as their origin.
pub(super) struct Figure {
    pub centre: Point,
    pub radius: f64,
    pub curves: Vec<Curve>,
    /// The sheet's other curves, where they were.
    pub rest: Vec<Curve>,
}

fn size(curves: &[Curve]) -> f64 {
    let bounds = Bounds::of(curves.iter().copied());
    (bounds.high - bounds.low).norm()
}

/// Whether an arc's centre is `point`, as nearly as a short or a fitted arc can tell.
fn is_around(arc: &Curve, point: Point) -> bool {
    let radii = moved(arc, point, 1.0).radii();
    arc.centre().is_some_and(|centre| (centre - point).norm() < 0.2 * radii.end())
        && radii.end() - radii.start() < 1e-3 * radii.end()
}

/// The centre of the most and the longest arcs. The sides of a sector point at it too.
fn centre(arcs: &[Curve], curves: &[Curve]) -> Option<Point> {
    const TRIED: usize = 100;
    let weight = |arc: &Curve| arc.length() / arc.curvature().abs();
    let mut deepest = arcs.to_vec();
    deepest.sort_by(|a, b| b.sagitta().total_cmp(&a.sagitta()));
    let moment: Point =
        curves.iter().map(|curve| (curve.from + 4.0 * curve.at(0.5) + curve.to) / 6.0 * curve.length()).sum();
    let (middle, extent) = (moment / curves.iter().map(Curve::length).sum::<f64>(), size(curves));
    let score = |point: Point| {
        let around = || arcs.iter().filter(|arc| is_around(arc, point));
        let (round, turn): (f64, f64) = (around().map(weight).sum(), around().map(|arc| arc.bend.abs()).sum());
        let lines =
            curves.iter().map(|curve| moved(curve, point, 1.0)).filter(|line| is_radial(line, 1e-4 * line.length()));
        let sides = lines.map(|line| line.length().powi(2)).sum::<f64>().min(4.0 * round);
        // A shaft's small circle must outweigh the long, eccentric arc of one pole.
        let is_middle = (point - middle).norm() < 1e-3 * extent;
        (round + sides) * turn.sqrt() * if is_middle { 10.0 } else { 1.0 }
    };
    let tried = deepest.iter().take(TRIED).filter_map(Curve::centre).chain([Point::ZERO]);
    let (_, best) = tried
        .map(|point| (score(point), point))
        .filter(|(score, _)| *score > 0.0)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    // The further an arc turns, the better it knows its centre.
    let (mut sum, mut weights, mut radius) = (Point::ZERO, 0.0, 0.0_f64);
    for arc in arcs.iter().filter(|arc| is_around(arc, best)) {
        sum += arc.centre()? * arc.bend.powi(4);
        weights += arc.bend.powi(4);
        radius = radius.max((arc.from - best).norm());
    }
    Some(sum / weights).map(|centre| if centre.norm() < 3e-4 * radius { Point::ZERO } else { centre })
}

/// `None` if no arc shows an axis.
pub(super) fn figure(curves: &[Curve], given: Option<Point>) -> Option<Figure> {
    let tolerance = 1e-5 * size(curves);
    if !tolerance.is_normal() {
        return None;
    }
    let (mut arcs, _) = without_facets(&Map::new(&[], curves, tolerance), 4.0 * tolerance);
    arcs.extend(curves);
    arcs.retain(|curve| curve.bend.abs() > 1e-3);
    let centre = given.or_else(|| centre(&arcs, curves))?;
    let round: Vec<Curve> =
        arcs.iter().filter(|arc| is_around(arc, centre)).map(|arc| moved(arc, centre, 1.0)).collect();
    let mut radius = round.iter().map(|arc| arc.from.norm()).fold(0.0, f64::max);

    let curves: Vec<Curve> = curves.iter().map(|curve| moved(curve, centre, 1.0)).collect();
    // Centre lines would join the machine to whatever is around it.
    let outlines: Vec<Curve> = curves.iter().copied().filter(|curve| !is_centre_line(curve, radius)).collect();
    let mut parts = connected(&Map::new(&[], &outlines, 20.0 * tolerance));
    let nearest = |part: &[Curve]| part.iter().map(|curve| *curve.radii().start()).fold(f64::INFINITY, f64::min);
    parts.sort_by(|a, b| nearest(a).total_cmp(&nearest(b)));
    let (machine, mut frames) = (Bounds::of(round), Vec::new());
    let farthest = |part: &[Curve]| part.iter().map(|curve| *curve.radii().end()).fold(0.0, f64::max);
    // Such as the poles of a spoke rotor, which no circle need enclose.
    let reaches: Vec<(f64, f64)> = parts.iter().map(|part| (nearest(part), farthest(part))).collect();
    let is_repeated = |part: &[Curve]| {
        let (near, far) = (nearest(part), farthest(part));
        reaches.iter().filter(|(inner, outer)| (inner - near).abs() + (outer - far).abs() < 1e-3 * far).count() > 3
    };
    for part in parts {
        let bounds = Bounds::of(part.iter().copied());
        let farthest = farthest(&part);
        let surrounds = bounds.holds(machine.low * 0.85 + machine.high * 0.15)
            && bounds.holds(machine.high * 0.85 + machine.low * 0.15);
        let extent = bounds.high - bounds.low;
        // A stator may be square, and a frame is neither square nor centred.
        let is_centred =
            (bounds.low + bounds.high).norm() < 0.1 * farthest && (0.8..1.25).contains(&(extent.re / extent.im));
        let is_boxy = part.iter().all(|curve| {
            curve.is_straight() && cross(curve.chord(), curve.chord().conj()).abs() < 1e-6 * curve.chord().norm_sqr()
        });
        if surrounds && is_boxy && !is_centred {
            frames.extend(part);
        } else if nearest(&part) < 1.001 * radius
            || surrounds && is_centred && (!is_boxy || farthest < 3.0 * radius)
            || is_repeated(&part)
        {
            radius = radius.max(farthest);
        }
    }
    let is_on_frame = |curve: &Curve| frames.iter().any(|frame| frame.distance(curve.at(0.37)) < 20.0 * tolerance);
    let (curves, rest): (Vec<_>, Vec<_>) =
        curves.into_iter().partition(|curve| *curve.radii().start() < 1.002 * radius && !is_on_frame(curve));
    (radius > 0.0).then(|| Figure {
        centre,
        radius,
        curves,
        rest: rest.iter().map(|curve| moved(curve, -centre, 1.0)).collect(),
    })
}

/// A line that runs through the axis. No outline does, but the sides of a sector, which are not needed.
pub(super) fn is_centre_line(curve: &Curve, radius: f64) -> bool {
    curve.is_straight() && curve.distance(Point::ZERO) < 5e-4 * radius
}

/// The edges of each part of a map that hangs together.
fn connected(map: &Map) -> Vec<Vec<Curve>> {
    let (groups, mut parts) = (map.groups(), std::collections::BTreeMap::<usize, Vec<Curve>>::new());
    for edge in &map.edges {
        parts.entry(groups[edge.from]).or_default().push(edge.curve);
    }
    parts.into_values().collect()
}
