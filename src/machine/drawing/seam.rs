//! Where to cut a period out of a drawing that has no mirror.

use crate::shape::{Curve, Point, Wedge, cross};

/// The angle of a radial line that keeps clear of corners and meets few edges, all of them squarely.
/// It lies within one period below zero.
pub(super) fn find(edges: &[Curve], period: Wedge) -> f64 {
    const TRIALS: usize = 24;
    // Points along an arc stand in for the place where a radial line would touch it.
    let landmarks = edges.iter().flat_map(|edge| edge.parts(0.3)).flat_map(|part| [part.from, part.to]);
    let mut angles: Vec<f64> = landmarks.map(|point| point.arg().rem_euclid(period.width)).collect();
    angles.sort_by(f64::total_cmp);
    angles.push(angles.first().map_or(0.0, |first| first + period.width));
    let mut spaces: Vec<(f64, f64)> =
        angles.windows(2).map(|ends| (ends[1] - ends[0], (ends[0] + ends[1]) / 2.0)).collect();
    spaces.sort_by(|a, b| b.0.total_cmp(&a.0));

    let merit = |&(space, angle): &(f64, f64)| {
        let heading = Point::cis(angle.rem_euclid(period.width) - period.width);
        let line = Curve::line(heading * period.inner, heading * period.outer);
        let (mut crossings, mut least_sine) = (0.0, 1.0_f64);
        for edge in edges {
            for point in edge.crossings(&line, 1e-9 * period.outer) {
                crossings += 1.0;
                least_sine = least_sine.min(cross(heading, edge.tangent(edge.nearest(point))).abs());
            }
        }
        (space * least_sine / (1.0 + crossings), angle)
    };
    let best = spaces.iter().take(TRIALS).map(merit).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(period.start, |(_, angle)| angle.rem_euclid(period.width) - period.width)
}
