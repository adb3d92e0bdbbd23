//! Closes contours whose ends miss, and removes the lines that bound nothing.

use super::bands::bands;
use super::stroke::{is_concentric, is_radial};
use crate::shape::{Bounds, Curve, Map, Point};

/// More loose ends than this are no slips of drawing.
const MOST_LOOSE_ENDS: usize = 5000;

pub(super) struct Mended {
    pub map: Map,
    /// The widest miss that was closed.
    pub widest_miss: f64,
    pub strays: Vec<Curve>,
}

/// How far the ends of curves usually miss each other, as where a program has rounded its numbers.
pub(super) fn noise(curves: &[Curve], reach: f64) -> f64 {
    const NEIGHBOURS: usize = 200;
    let mut ends: Vec<(Point, usize)> =
        curves.iter().zip(0..).flat_map(|(curve, index)| [(curve.from, index), (curve.to, index)]).collect();
    ends.sort_by(|a, b| a.0.re.total_cmp(&b.0.re));
    let miss = |rank: usize| {
        let (end, own) = ends[rank];
        let is_near = |other: &&(Point, usize)| (other.0.re - end.re).abs() < reach;
        let (before, after) =
            (ends[..rank].iter().rev().take_while(is_near), ends[rank + 1..].iter().take_while(is_near));
        let others = before.take(NEIGHBOURS).chain(after.take(NEIGHBOURS)).filter(|(_, curve)| *curve != own);
        others.map(|(other, _)| (other - end).norm()).reduce(f64::min).filter(|&miss| miss < reach)
    };
    let mut misses: Vec<f64> = (0..ends.len()).filter_map(miss).collect();
    misses.sort_by(f64::total_cmp);
    misses.get(misses.len() * 9 / 10).copied().unwrap_or(0.0)
}

/// Ends that miss by less than `reach` meet. The error is an end that stays loose.
pub(super) fn mend(mut curves: Vec<Curve>, radius: f64, reach: f64, tolerance: f64) -> Result<Mended, Point> {
    const ROUNDS: usize = 4;
    let (mut widest_miss, mut strays) = (0.0_f64, Vec::new());
    curves.retain(|curve| curve.length() > tolerance / 100.0);
    for _ in 0..ROUNDS {
        let map = Map::new(&[], &curves, tolerance);
        let loose = &map.loose_ends;
        if let Some(&end) = loose.get(MOST_LOOSE_ENDS) {
            return Err(end);
        }
        let before = curves.clone();
        let bounds: Vec<Bounds> = before.iter().map(|&curve| Bounds::of([curve]).grown(reach)).collect();
        let mut open = None;
        for &end in loose {
            let ends_here = |curve: &Curve| (curve.from - end).norm().min((curve.to - end).norm()) < 1.5 * tolerance;
            let near = || before.iter().zip(&bounds).filter(|(_, bounds)| bounds.holds(end)).map(|(curve, _)| curve);
            let Some(own) = near().find(|curve| ends_here(curve)) else { continue };
            if let Some(target) = meeting_point(end, own, loose, near().filter(|curve| !ends_here(curve)), reach) {
                widest_miss = widest_miss.max((target - end).norm());
                for point in curves.iter_mut().flat_map(|curve| [&mut curve.from, &mut curve.to]) {
                    *point = if (*point - end).norm() < 1.5 * tolerance { target } else { *point };
                }
            } else if is_stray(own, loose, &before, radius, tolerance) {
                strays.push(*own);
                curves.retain(|curve| (curve.at(0.5) - own.at(0.5)).norm() > tolerance);
            } else if end.norm() < 1.002 * radius && !overshoots(end, own, &map, radius, tolerance) {
                open.get_or_insert(end);
            }
        }
        curves.retain(|curve| curve.from != curve.to);
        if curves == before {
            return open.map_or(Ok(Mended { map, widest_miss, strays }), Err);
        }
    }
    let map = Map::new(&[], &curves, tolerance);
    map.loose_ends.first().copied().map_or(Ok(Mended { map, widest_miss, strays }), Err)
}

/// Halfway to another loose end, or else on another curve.
fn meeting_point<'a>(
    end: Point,
    own: &Curve,
    loose: &[Point],
    others: impl Iterator<Item = &'a Curve>,
    reach: f64,
) -> Option<Point> {
    let miss = |point: &Point| (point - end).norm();
    let nearest = |points: Vec<Point>| {
        points.into_iter().filter(|point| miss(point) < reach).min_by(|a, b| miss(a).total_cmp(&miss(b)))
    };
    let far_end = if miss(&own.from) < miss(&own.to) { own.to } else { own.from };
    let is_other = |point: &Point| *point != end && (point - far_end).norm() > miss(point).min(own.length() / 2.0);
    let others: Vec<&Curve> = others.collect();
    let partner = nearest(loose.iter().copied().filter(is_other).collect()).map(|other| (other + end) / 2.0);
    let corner = || nearest(others.iter().flat_map(|curve| [curve.from, curve.to]).filter(is_other).collect());
    partner
        .or_else(corner)
        .or_else(|| nearest(others.iter().map(|curve| curve.at(curve.nearest(end))).filter(is_other).collect()))
}

/// A line that is loose at both ends, or a centre line that runs across an outline.
fn is_stray(line: &Curve, loose: &[Point], curves: &[Curve], radius: f64, tolerance: f64) -> bool {
    let is_loose = |end: Point| loose.iter().any(|other| (other - end).norm() < 1.5 * tolerance);
    let is_well_within = |point: &Point| (point - line.from).norm().min((point - line.to).norm()) > 0.02 * radius;
    let crossings = || curves.iter().flat_map(|curve| line.crossings(curve, tolerance));
    let is_crossed = crossings().any(|point| is_well_within(&point));
    // An untrimmed side also has two loose ends, but meets other curves near them and nowhere else.
    let is_adrift = is_loose(line.from) && is_loose(line.to) && (is_crossed || crossings().count() < 2);
    line.is_straight() && (is_adrift || is_crossed && is_radial(line, tolerance))
}

/// Whether a curve merely runs on a little past the corner that it makes.
fn overshoots(end: Point, own: &Curve, map: &Map, radius: f64, tolerance: f64) -> bool {
    let mut corners = map
        .edges
        .iter()
        .filter(|edge| own.distance(edge.curve.at(0.5)) < 2.0 * tolerance)
        .flat_map(|edge| [edge.curve.from, edge.curve.to]);
    corners.any(|corner| (corner - end).norm() < 0.02 * radius)
}

/// Parts the circles through the centres of holes from the other curves.
pub(super) fn without_pitch_circles(curves: Vec<Curve>, tolerance: f64) -> (Vec<Curve>, Vec<Curve>) {
    let holes = curves.iter().filter(|curve| curve.bend.abs() > 3.0 && !is_concentric(curve, tolerance));
    let holes: Vec<Curve> = holes.copied().take(500).collect();
    let is_pitch_circle = |curve: &Curve| {
        // A round notch has its centre on the outline too, but no other half.
        let is_whole = |hole: &Curve| {
            holes.iter().any(|other| (other.from - hole.to).norm() + (other.to - hole.from).norm() < tolerance)
        };
        let is_on =
            |hole: &&Curve| hole.centre().is_some_and(|centre| (centre.norm() - curve.from.norm()).abs() < tolerance);
        curve.bend.abs() > 3.0 && is_concentric(curve, tolerance) && holes.iter().filter(is_on).any(is_whole)
    };
    curves.into_iter().partition(|curve| !is_pitch_circle(curve))
}

/// Parts the radial lines that cut right through a body, from circle to circle, from the other edges.
pub(super) fn without_cuts(map: &Map, tolerance: f64) -> (Vec<Curve>, Vec<Curve>) {
    let (mut kept, mut cuts) = (Vec::new(), Vec::new());
    for band in bands(map.edges.iter().map(|edge| edge.curve), tolerance) {
        let (mut radial, others): (Vec<Curve>, Vec<Curve>) =
            band.curves.iter().partition(|curve| is_radial(curve, tolerance));
        let angle = |line: &Curve| (line.at(0.5) * Point::cis(0.1234)).arg();
        radial.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        let rays: Vec<&[Curve]> =
            radial.chunk_by(|a, b| (angle(b) - angle(a)) * band.outer < 4.0 * tolerance).collect();
        let arcs_at = |point: Point| {
            let ends_here = |arc: &&Curve| (arc.from - point).norm().min((arc.to - point).norm()) < 4.0 * tolerance;
            others.iter().filter(ends_here).count()
        };
        let is_through = |ray: &[Curve]| {
            let is_junction = |radius: f64| arcs_at(Point::from_polar(radius, ray[0].at(0.5).arg())) >= 2;
            ray.iter().map(Curve::length).sum::<f64>() > band.depth() - 4.0 * tolerance
                && is_junction(band.inner)
                && is_junction(band.outer)
        };
        // The sides of inset magnets also run from circle to circle, but with nothing between them.
        let has_shapes =
            others.iter().any(|curve| !is_concentric(curve, tolerance)) || !rays.iter().all(|ray| is_through(ray));
        // A line that halves a slot ends on its bottom, which is no circle.
        let is_circle = |radius: f64| {
            let arcs = others
                .iter()
                .filter(|arc| is_concentric(arc, tolerance) && (arc.from.norm() - radius).abs() < 4.0 * tolerance);
            arcs.map(|arc| arc.bend.abs()).sum::<f64>() > 0.7 * std::f64::consts::TAU
        };
        let is_body = has_shapes && is_circle(band.inner) && is_circle(band.outer);
        for ray in &rays {
            if is_body && is_through(ray) { cuts.extend(*ray) } else { kept.extend(*ray) }
        }
        kept.extend(others);
    }
    (kept, cuts)
}
