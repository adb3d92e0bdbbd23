//! What a circle around the axis passes through.

use super::curve::Curve;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The edges, each with the labels on its left and its right.
pub(super) struct Outline {
    curves: Vec<Curve>,
    sides: Vec<[Option<usize>; 2]>,
    /// The least and the greatest radius of each curve.
    reaches: Vec<[f64; 2]>,
    /// Where one ray crosses an edge, by radius, and the label just inside.
    ray: Vec<(f64, Option<usize>)>,
}

impl Outline {
    pub fn new(curves: Vec<Curve>, sides: Vec<[Option<usize>; 2]>) -> Self {
        // No drawing has a corner at so odd an angle.
        let direction = Complex64::cis(0.123_456_789);
        let crossings = curves.iter().zip(&sides).flat_map(|(curve, sides)| {
            curve.on_ray(direction).map(|(point, along)| (point.norm(), sides[usize::from((along / point).im < 0.0)]))
        });
        let mut ray: Vec<_> = crossings.collect();
        ray.sort_by(|a, b| a.0.total_cmp(&b.0));
        let reach = |curve: &Curve| curve.radii().iter().fold([f64::INFINITY, 0.0], |[a, b], &r| [a.min(r), r.max(b)]);
        Self { reaches: curves.iter().map(reach).collect(), curves, sides, ray }
    }

    /// The radii between which circles cross the same edges, but for the errors of drawing.
    pub fn levels(&self) -> Vec<f64> {
        const MOST: usize = 1500;
        let mut levels: Vec<f64> =
            self.curves.iter().flat_map(|curve| curve.radii()).filter(|r| r.is_finite()).collect();
        levels.push(0.0);
        levels.sort_by(f64::total_cmp);
        let (mut tolerance, speck) = (2e-5, 1e-9 * levels[levels.len() - 1]);
        loop {
            levels.dedup_by(|next, kept| *next - *kept <= tolerance * *next + speck);
            if levels.len() <= MOST {
                return levels;
            }
            tolerance *= 2.0;
        }
    }

    /// The angles and the label of each meshed region along a circle.
    pub fn spans(&self, radius: f64) -> Vec<([f64; 2], usize)> {
        let reached = (0..self.curves.len()).filter(|&i| self.reaches[i][0] <= radius && radius <= self.reaches[i][1]);
        let crossings = reached.flat_map(|i| {
            let ahead = move |(point, along): (Complex64, Complex64)| {
                (point.arg(), self.sides[i][usize::from((along / point).re < 0.0)])
            };
            self.curves[i].on_circle(radius).map(ahead)
        });
        let mut crossings: Vec<_> = crossings.collect();
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        if crossings.is_empty() {
            crossings.push((0.0, self.ray.iter().find(|crossing| crossing.0 > radius).and_then(|crossing| crossing.1)));
        }
        let ends = crossings.iter().skip(1).map(|crossing| crossing.0).chain([crossings[0].0 + TAU]);
        let spans = crossings.iter().zip(ends).filter_map(|(&(from, label), to)| Some(([from, to], label?)));
        spans.filter(|([from, to], _)| to > from).collect()
    }
}
