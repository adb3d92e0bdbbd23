//! Points and weights for integrals over a piece of a body.

use crate::grid::gauss;
use crate::shape::{Curve, Face};
use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

/// The points along each side of a panel.
const ORDER: usize = 3;

/// A point in its body's frame, with the area that it stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub radius: f64,
    pub angle: f64,
    pub area: f64,
}

/// Gauss points on polar panels whose sides are at most `spacing` long. No panel holds a corner of the face.
pub(super) fn samples(face: &Face, spacing: f64) -> Vec<Sample> {
    let ends = |curve: &Curve| [curve.from.norm(), *curve.radii().start(), *curve.radii().end()];
    let mut radii: Vec<f64> = face.curves().flat_map(ends).collect();
    radii.sort_by(f64::total_cmp);
    radii.dedup_by(|later, earlier| *later - *earlier < 1e-4 * spacing);
    let mut samples = Vec::new();
    for band in radii.windows(2) {
        for (radius, thickness) in rule(band[0]..band[1], spacing) {
            for (angle, width) in arcs(face, radius).into_iter().flat_map(|arc| rule(arc, spacing / radius)) {
                samples.push(Sample { radius, angle, area: thickness * radius * width });
            }
        }
    }
    samples
}

fn rule(range: Range<f64>, longest: f64) -> Vec<(f64, f64)> {
    let panels = ((range.end - range.start) / longest).ceil().max(1.0);
    let (width, points) = ((range.end - range.start) / panels, gauss(ORDER));
    let on_panel = |panel: usize| {
        points
            .iter()
            .map(move |(x, weight)| (range.start + (panel as f64 + (1.0 + x) / 2.0) * width, weight / 2.0 * width))
    };
    (0..panels as usize).flat_map(on_panel).collect()
}

/// The angles over which the circle of this radius runs inside the face.
pub(super) fn arcs(face: &Face, radius: f64) -> Vec<Range<f64>> {
    let opposite = face.inside.arg() - TAU / 2.0;
    let quarter = |index: u32| opposite + f64::from(index) * FRAC_PI_2;
    let circle = (0..4).map(|index| Curve::around(radius, quarter(index), quarter(index + 1)));
    let mut breaks = vec![opposite, opposite + TAU];
    for arc in circle {
        let crossings = face.curves().flat_map(|curve| curve.crossings(&arc, 1e-9 * radius));
        breaks.extend(crossings.map(|point| opposite + (point.arg() - opposite).rem_euclid(TAU)));
    }
    breaks.sort_by(f64::total_cmp);
    let is_inside = |arc: &Range<f64>| {
        arc.end - arc.start > 1e-9
            && face.contains(num_complex::Complex64::from_polar(radius, (arc.start + arc.end) / 2.0))
    };
    breaks.windows(2).map(|pair| pair[0]..pair[1]).filter(is_inside).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shape::{Outline, Point};

    #[test]
    fn the_points_of_a_tilted_block_give_its_area_and_its_second_moment() {
        let (centre, tilt) = (Point::new(-40.0, 3.0), Point::cis(0.9));
        let corners =
            [(-2.0, -8.0), (2.0, -8.0), (2.0, 8.0), (-2.0, 8.0)].map(|(x, y)| (centre + tilt * Point::new(x, y), 0.0));
        let points = samples(&Face::new(Outline::through(&corners), Vec::new()), 3.0);
        let moment = |at: &Sample| at.area * (Point::from_polar(at.radius, at.angle) - centre).norm_sqr();
        assert!((points.iter().map(|at| at.area).sum::<f64>() / 64.0 - 1.0).abs() < 1e-6);
        assert!((points.iter().map(moment).sum::<f64>() / (64.0 * (16.0 + 256.0) / 12.0) - 1.0).abs() < 1e-6);
    }
}
