//! True arcs in place of the many short lines that stand for them.

use super::stroke::is_concentric;
use crate::shape::{Curve, Map, Point};
use std::f64::consts::PI;

/// The arc from the first point to the last, if all the others lie within `tolerance` of it.
fn arc_through(points: &[Point], tolerance: f64) -> Option<Curve> {
    let (from, middle, to) = (points[0], points[points.len() / 2], points[points.len() - 1]);
    // An arc turns twice as far as two chords of it do.
    let bend = if points.len() > 2 { 2.0 * ((to - middle) * (middle - from).conj()).arg() } else { 0.0 };
    let fits = |curve: &Curve| points.iter().all(|&point| curve.distance(point) <= tolerance);
    let line = Curve::line(from, to);
    let is_line = from != to && points.iter().all(|&point| line.distance(point) <= tolerance / 50.0);
    if is_line {
        Some(line)
    } else {
        Some(Curve::new(from, to, bend)).filter(|arc| from != to && bend.abs() <= 1.01 * PI && fits(arc))
    }
}

/// The greatest count from `fewest` to `most` that `holds`, by doubling and halving.
fn longest(fewest: usize, most: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut good, mut bad) = (fewest, most + 1);
    while good + 1 < bad {
        let trial = if bad > most { (2 * good).min(most) } else { good.midpoint(bad) };
        if holds(trial) { good = trial } else { bad = trial }
    }
    good
}

/// Few lines and arcs that pass within `tolerance` of the close points of a curve.
pub(super) fn fit(points: &[Point], tolerance: f64) -> Vec<Curve> {
    let mut points = points.to_vec();
    points.dedup();
    let (mut curves, mut rest) = (Vec::new(), &points[..]);
    while rest.len() > 1 {
        let count = longest(2, rest.len(), |count| arc_through(&rest[..count], tolerance).is_some());
        curves.extend(arc_through(&rest[..count], tolerance));
        rest = &rest[count - 1..];
    }
    curves
}

/// The map's edges, with an arc for each run of facets, and the number of those arcs.
pub(super) fn without_facets(map: &Map, tolerance: f64) -> (Vec<Curve>, usize) {
    let (mut curves, mut arcs) = (Vec::new(), 0);
    for chain in chains(map) {
        let mut rest = &chain[..];
        while let Some(&first) = rest.first() {
            let run = 1 + rest.windows(2).take_while(|pair| are_facets(&pair[0], &pair[1])).count();
            let corners: Vec<Point> =
                [first.from].into_iter().chain(rest[..run].iter().map(|facet| facet.to)).collect();
            let count = longest(2, corners.len(), |count| arc_through(&corners[..count], tolerance).is_some());
            // An arc ends at half a turn, and must leave enough facets to make the next.
            let count = if count > 8 && (1..4).contains(&(corners.len() - count)) { count - 4 } else { count };
            // Any three corners lie on a circle, and any four of a symmetric figure.
            let is_sure = |arc: &Curve| {
                count > 4 || count > 2 && is_concentric(arc, tolerance) && first.length() < 0.15 * first.from.norm()
            };
            match arc_through(&corners[..count], tolerance).filter(is_sure) {
                Some(arc) => {
                    curves.push(arc);
                    arcs += 1;
                    rest = &rest[count - 1..];
                }
                None => {
                    curves.push(first);
                    rest = &rest[1..];
                }
            }
        }
    }
    (curves, arcs)
}

/// Two lines of like length that turn a little.
fn are_facets(first: &Curve, second: &Curve) -> bool {
    const SHARPEST: f64 = 23.0;
    let step = second.chord() / first.chord();
    let is_slight = (1e-5..SHARPEST.to_radians()).contains(&step.arg().abs());
    first.is_straight() && second.is_straight() && is_slight && (0.4..2.5).contains(&step.norm())
}

/// The runs of edges from one junction to the next, and the loops that have none.
fn chains(map: &Map) -> Vec<Vec<Curve>> {
    let mut meeting = vec![Vec::new(); map.points.len()];
    for (index, edge) in map.edges.iter().enumerate() {
        meeting[edge.from].push(index);
        meeting[edge.to].push(index);
    }
    let leaving = |edge: usize, point: usize| {
        let edge = &map.edges[edge];
        if edge.from == point { (edge.curve, edge.to) } else { (edge.curve.reversed(), edge.from) }
    };
    let is_corner = |point: usize| match meeting[point][..] {
        [before, after] => !are_facets(&leaving(before, point).0.reversed(), &leaving(after, point).0),
        _ => true,
    };
    let mut starts: Vec<usize> = (0..meeting.len()).collect();
    starts.sort_by_key(|&point| !is_corner(point));
    let (mut chains, mut is_used) = (Vec::new(), vec![false; map.edges.len()]);
    for start in starts {
        for &first in &meeting[start] {
            let (mut chain, mut point, mut next) = (Vec::new(), start, Some(first));
            while let Some(edge) = next.filter(|&edge| !is_used[edge]) {
                is_used[edge] = true;
                let (curve, end) = leaving(edge, point);
                chain.push(curve);
                point = end;
                next = meeting[end].iter().copied().find(|&other| other != edge && !is_corner(end));
            }
            chains.extend((!chain.is_empty()).then_some(chain));
        }
    }
    chains
}

/// The map's edges, with the arcs that nearly lie on one circle around the origin put exactly on it.
/// In a drawing of facets, so is each short line whose ends lie within `sag` of that circle.
pub(super) fn on_true_circles(map: &Map, tolerance: f64, sag: Option<f64>) -> Vec<Curve> {
    const LONGEST_FACET: f64 = 0.25;
    let radius = |curve: &Curve| (curve.from.norm() + 4.0 * curve.at(0.5).norm() + curve.to.norm()) / 6.0;
    let mut round: Vec<Curve> =
        map.edges.iter().map(|edge| edge.curve).filter(|curve| is_concentric(curve, tolerance)).collect();
    round.sort_by(|a, b| radius(a).total_cmp(&radius(b)));
    let mean = |arcs: &[Curve]| {
        arcs.iter().map(|arc| radius(arc) * arc.length()).sum::<f64>() / arcs.iter().map(Curve::length).sum::<f64>()
    };
    let circles: Vec<f64> = round.chunk_by(|a, b| radius(b) - radius(a) < tolerance).map(mean).collect();
    let circle_of = |curve: &Curve| {
        let nearest =
            circles.iter().copied().min_by(|a, b| (a - radius(curve)).abs().total_cmp(&(b - radius(curve)).abs()))?;
        let lies_on = |sag: f64| [curve.from, curve.to].iter().all(|end| (end.norm() - nearest).abs() < sag);
        let is_facet = curve.is_straight() && curve.length() < LONGEST_FACET * nearest && sag.is_some_and(lies_on);
        (is_facet || is_concentric(curve, tolerance)).then_some(nearest)
    };
    let (mut points, on_circle): (_, Vec<_>) =
        (map.points.clone(), map.edges.iter().map(|edge| circle_of(&edge.curve)).collect());
    for (edge, radius) in map.edges.iter().zip(&on_circle).filter_map(|(edge, radius)| Some((edge, (*radius)?))) {
        for end in [edge.from, edge.to] {
            points[end] = Point::from_polar(radius, points[end].arg());
        }
    }
    let curves = map.edges.iter().zip(on_circle).map(|(edge, radius)| {
        let bend = if radius.is_some() { edge.curve.swept_angle(Point::ZERO) } else { edge.curve.bend };
        Curve::new(points[edge.from], points[edge.to], bend)
    });
    curves.filter(|curve| curve.from != curve.to).collect()
}
