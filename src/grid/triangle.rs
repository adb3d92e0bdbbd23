//! The shape of a triangle whose sides may be arcs.

use crate::shape::{Bounds, Curve, Point, cross};

/// Of the series for an arc's offset from its chord. They reach the last digits for the bends that a mesh has.
const TERMS: usize = 6;

/// Its own coordinates (u, v) are the shares of the second and the third corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    /// Counter-clockwise.
    pub corners: [Point; 3],
    /// Of the side from each corner to the next.
    pub bends: [f64; 3],
}

/// A point of a triangle, and its derivatives to the triangle's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapped {
    pub place: Point,
    pub by_u: Point,
    pub by_v: Point,
}

impl Mapped {
    /// The area for each unit of area in the triangle's coordinates.
    pub fn area(&self) -> f64 {
        cross(self.by_u, self.by_v)
    }
}

impl Triangle {
    pub fn side(&self, index: usize) -> Curve {
        Curve::new(self.corners[index], self.corners[(index + 1) % 3], self.bends[index])
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of((0..3).map(|side| self.side(side)))
    }

    pub fn centroid(&self) -> Point {
        self.corners.iter().sum::<Point>() / 3.0
    }

    /// Each arc's offset from its chord is blended into the straight triangle, and fades toward the other sides.
    pub fn at(&self, [u, v]: [f64; 2]) -> Mapped {
        let shares = [1.0 - u - v, u, v];
        let mut place: Point = self.corners.iter().zip(shares).map(|(corner, share)| corner * share).sum();
        let mut by_share = self.corners;
        for from in (0..3).filter(|&side| self.bends[side] != 0.0) {
            let to = (from + 1) % 3;
            let (offset, slope) = offset(self.bends[from] / 2.0, shares[to] - shares[from]);
            let scale = 2.0 * (self.corners[to] - self.corners[from]);
            let product = shares[from] * shares[to];
            place += scale * offset * product;
            by_share[from] += scale * (offset * shares[to] - slope * product);
            by_share[to] += scale * (offset * shares[from] + slope * product);
        }
        Mapped { place, by_u: by_share[1] - by_share[0], by_v: by_share[2] - by_share[0] }
    }

    /// The coordinates of a point in or near the triangle, and how far it is within, as the least share of a corner.
    pub fn locate(&self, point: Point) -> ([f64; 2], f64) {
        const STEPS: usize = 12;
        /// Further out than this, the blend means nothing.
        const FAR_OUT: f64 = -0.5;
        let depth = |[u, v]: [f64; 2]| u.min(v).min(1.0 - u - v);
        let mut at = [1.0 / 3.0; 2];
        for _ in 0..if self.bends == [0.0; 3] { 1 } else { STEPS } {
            let mapped = self.at(at);
            let miss = point - mapped.place;
            let step = [cross(miss, mapped.by_v), cross(mapped.by_u, miss)].map(|part| part / mapped.area());
            at = [at[0] + step[0], at[1] + step[1]];
            if !depth(at).is_finite() {
                return ([1.0 / 3.0; 2], f64::NEG_INFINITY);
            } else if depth(at) < 4.0 * FAR_OUT || step[0].abs() + step[1].abs() < 1e-12 {
                break;
            }
        }
        let has_arrived = (self.at(at).place - point).norm() < 1e-6 * (self.corners[1] - self.corners[0]).norm();
        (at, if has_arrived { depth(at) } else { depth(at).min(FAR_OUT) })
    }

    /// Whether no arc folds the triangle over, or comes near to that. The tip of a cusp may have no angle.
    pub fn is_sound(&self) -> bool {
        const LEAST_SHARE: f64 = 0.12;
        const NEAR_CORNERS: [[f64; 2]; 3] = [[0.06, 0.06], [0.88, 0.06], [0.06, 0.88]];
        const ON_SIDES: [[f64; 2]; 3] = [[0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];
        const CORNERS: [[f64; 2]; 3] = [[0.01, 0.01], [0.98, 0.01], [0.01, 0.98]];
        let mean = self.at([1.0 / 3.0; 2]).area();
        mean > 0.0
            && NEAR_CORNERS.into_iter().chain(ON_SIDES).all(|at| self.at(at).area() > LEAST_SHARE * mean)
            && CORNERS.into_iter().all(|at| self.at(at).area() > 0.0)
    }
}

/// An arc's offset from its chord over `1 - s^2`, and its derivative to `s`, where `s` runs from -1 to 1 along a
/// chord on the x axis. A series, since that quotient loses its digits near the ends.
fn offset(half_bend: f64, s: f64) -> (Point, Point) {
    // The Taylor coefficients of sin(a s) beyond the first, and of cos(a s), over sin(a).
    let mut terms = [Point::ZERO; TERMS];
    let mut power = half_bend / half_bend.sin();
    for (k, term) in (1..).zip(&mut terms) {
        let even = -power * half_bend / f64::from(2 * k);
        power = even * half_bend / f64::from(2 * k + 1);
        *term = Point::new(-power, even);
    }
    // (1 - s^2k) / (1 - s^2) is a sum of even powers.
    let (mut tail, mut sum, mut slope) = (Point::ZERO, Point::ZERO, Point::ZERO);
    for term in terms.iter().rev() {
        tail += term;
        slope = slope * (s * s) + sum;
        sum = sum * (s * s) + tail;
    }
    (Point::new(sum.re * s, sum.im), Point::new(sum.re + 2.0 * s * s * slope.re, 2.0 * s * slope.im))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_follows_its_arc_and_the_slopes_are_those_of_the_map() {
        let corners = [Point::new(1.0, 0.2), Point::new(3.0, 0.0), Point::new(2.0, 2.0)];
        let triangle = Triangle { corners, bends: [0.7, 0.0, -0.4] };
        assert!((triangle.at([0.3, 0.0]).place - triangle.side(0).at(0.3)).norm() < 1e-12);
        assert!((triangle.at([0.0, 0.9]).place - triangle.side(2).at(0.1)).norm() < 1e-12);
        let (here, step) = (triangle.at([0.2, 0.5]), 1e-7);
        assert!(((triangle.at([0.2 + step, 0.5]).place - here.place) / step - here.by_u).norm() < 1e-6);
        assert!(((triangle.at([0.2, 0.5 + step]).place - here.place) / step - here.by_v).norm() < 1e-6);
        let ([u, v], depth) = triangle.locate(here.place);
        assert!((u - 0.2).abs() + (v - 0.5).abs() < 1e-10 && depth > 0.0);
    }
}
