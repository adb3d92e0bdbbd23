//! Where lines and arcs meet the circles and rays around the machine's axis.

use crate::exchange::femm::model::{Edge, Problem};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// An edge, with the axis as the origin.
#[derive(Clone, Copy)]
pub(super) enum Curve {
    Line { from: Complex64, along: Complex64 },
    Arc { centre: Complex64, spoke: Complex64, angle: f64 },
}

/// A point on a curve, and the curve's direction there.
pub(super) type Crossing = (Complex64, Complex64);

impl Curve {
    pub fn new(problem: &Problem, edge: &Edge, axis: Complex64) -> Self {
        let [from, to] = problem.ends(edge);
        if edge.angle == 0.0 {
            return Self::Line { from: from - axis, along: to - from };
        }
        let centre = problem.centre(edge);
        Self::Arc { centre: centre - axis, spoke: from - centre, angle: edge.angle }
    }

    /// The crossing at a `share` of a line, or at this angle from an arc's centre, if that is on the curve.
    fn at(self, place: f64) -> Option<Crossing> {
        match self {
            Self::Line { from, along } => (0.0..1.0).contains(&place).then(|| (from + along * place, along)),
            Self::Arc { centre, spoke, angle } => ((place - spoke.arg()).rem_euclid(TAU) < angle).then(|| {
                let spoke = Complex64::from_polar(spoke.norm(), place);
                (centre + spoke, Complex64::I * spoke)
            }),
        }
    }

    /// The radii of its ends, and those at which it turns back.
    pub fn radii(self) -> Vec<f64> {
        let (ends, turns) = match self {
            Self::Line { from, along } => ([from, from + along], vec![-(from / along).re]),
            Self::Arc { centre, spoke, angle } => {
                ([centre + spoke, centre + spoke * Complex64::cis(angle)], vec![centre.arg(), (-centre).arg()])
            }
        };
        let turns = turns.into_iter().filter_map(|place| self.at(place)).map(|(point, _)| point);
        turns.chain(ends).map(Complex64::norm).collect()
    }

    pub fn on_circle(self, radius: f64) -> impl Iterator<Item = Crossing> {
        let (middle, half) = match self {
            Self::Line { from, along } => {
                let start = from / along;
                (-start.re, (radius * radius / along.norm_sqr() - start.im * start.im).sqrt())
            }
            Self::Arc { centre, spoke, .. } => {
                let cosine = (radius * radius - centre.norm_sqr() - spoke.norm_sqr()) / 2.0;
                (centre.arg(), (cosine / centre.norm() / spoke.norm()).acos())
            }
        };
        // A miss gives NaN, which is on no curve.
        [middle - half, middle + half].into_iter().filter_map(move |place| self.at(place))
    }

    /// On the ray in the direction of the unit vector `ray`.
    pub fn on_ray(self, ray: Complex64) -> impl Iterator<Item = Crossing> {
        let places = match self {
            Self::Line { from, along } => [-(from / ray).im / (along / ray).im, f64::NAN],
            Self::Arc { centre, spoke, .. } => {
                let lean = (-(centre / ray).im / spoke.norm()).asin();
                [ray.arg() + lean, (-ray).arg() - lean]
            }
        };
        places.into_iter().filter_map(move |place| self.at(place)).filter(move |(point, _)| (point / ray).re > 0.0)
    }
}
