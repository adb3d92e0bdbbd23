//! Sections through drawn iron: from points on its edges, along the normal, to where the iron ends.

use crate::layout::{Body, Fill, Part};
use crate::shape::{Curve, Point, cross};
use std::f64::consts::FRAC_1_SQRT_2;

/// The most sections that start on one edge.
const MOST_ON_EDGE: f64 = 9.0;
/// In gaps. A shorter section only cuts off a corner.
const SHORTEST: f64 = 0.05;
/// The first and the last section lie this share of an edge from its ends.
const END: f64 = 0.01;

/// Each with its part, and its ends as a radius and an angle. A polar body has none.
pub(super) fn drawn_cuts(body: &Body, gap: f64) -> Vec<(Part, [[f64; 2]; 2])> {
    let edges = body.drawn_edges();
    let neighbours = |curve: Curve| [-1.0, 0.0, 1.0].map(|period| curve.times(Point::cis(period * body.pitch())));
    let walls: Vec<Curve> = edges.iter().flat_map(|edge| neighbours(edge.curve)).collect();
    let mut cuts = Vec::new();
    for edge in &edges {
        for (curve, inside, outside) in
            [(edge.curve, edge.left, edge.right), (edge.curve.reversed(), edge.right, edge.left)]
        {
            let Some(part) = inside.part().filter(|&part| !continues(part, outside)) else { continue };
            let count = (curve.length() / gap).ceil().min(MOST_ON_EDGE);
            let share = |step: f64| if count > 1.0 { END + (1.0 - 2.0 * END) * step / (count - 1.0) } else { 0.5 };
            for share in (0..count as u32).map(|step| share(step.into())) {
                let cut = across(body, &walls, part, curve.at(share), curve.tangent(share) * Point::I);
                cuts.extend(cut.filter(|(_, cut)| cut.length() > SHORTEST * gap));
            }
        }
    }
    cuts.into_iter().map(|(part, cut)| (part, [cut.from, cut.to].map(|end| [end.norm(), end.arg()]))).collect()
}

/// A section may pass from tips to teeth to yoke, but neither into a named part nor out of one.
fn continues(part: Part, fill: Fill) -> bool {
    let is_named = |part: Part| matches!(part, Part::Named(_));
    fill.part().is_some_and(|other| other == part || !is_named(part) && !is_named(other))
}

/// The section from a point in a direction, and the part at its middle. None unless it ends about square to a wall.
fn across(body: &Body, walls: &[Curve], part: Part, from: Point, direction: Point) -> Option<(Part, Curve)> {
    let [_, outer] = body.radii();
    let (hair, ray) = (1e-7 * outer, Curve::line(from, from + 2.0 * outer * direction));
    let fill = |point: Point| body.fill_at(point.norm(), point.arg()).unwrap_or(Fill::Air);
    let hits = walls.iter().flat_map(|wall| wall.crossings(&ray, 0.01 * hair).into_iter().map(move |hit| (wall, hit)));
    let mut hits: Vec<(&Curve, Point)> = hits.filter(|(_, hit)| (hit - from).norm() > 10.0 * hair).collect();
    hits.sort_by(|(_, a), (_, b)| (a - from).norm().total_cmp(&(b - from).norm()));
    let (wall, to) = hits.into_iter().find(|(_, hit)| !continues(part, fill(hit + hair * direction)))?;
    let cut = Curve::line(from, to);
    let is_square = cross(wall.tangent(wall.nearest(to)), direction).abs() > FRAC_1_SQRT_2;
    let middle = fill(cut.at(0.5)).part()?;
    is_square.then_some((middle, cut))
}
