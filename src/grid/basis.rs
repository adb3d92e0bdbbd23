//! The polynomials of a triangle, by their values at its nodes, and the points where its energy is sampled.

use super::legendre::legendre;
use nalgebra::{DMatrix, Vector2};

/// The nodes are the three corners, then those along each side in turn, then the inner ones.
#[derive(Clone, Debug)]
pub(crate) struct Basis {
    order: usize,
    /// The triangle's coordinates of each node.
    pub places: Vec<[f64; 2]>,
    /// Entry (power, node) is the share of that monomial in that node's shape.
    monomials: DMatrix<f64>,
    /// The triangle's coordinates of each sample, and its weight.
    pub samples: Vec<([f64; 2], f64)>,
    /// The shapes at each sample, kept because every cell asks for them.
    sampled: Vec<Vec<Shape>>,
}

/// A polynomial at one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub value: f64,
    pub slopes: Vector2<f64>,
}

impl Basis {
    /// The sides carry these Lobatto nodes, as the faces of a gap require. `gauss` is a rule with as many points.
    pub(super) fn new(lobatto: &[f64], gauss: &[(f64, f64)]) -> Self {
        let order = lobatto.len() - 1;
        let nodes = nodes(lobatto);
        let rows: Vec<Vec<Shape>> = nodes.iter().map(|&node| monomials(order, node).collect()).collect();
        let vandermonde = DMatrix::from_fn(nodes.len(), nodes.len(), |node, power| rows[node][power].value);
        let monomials = vandermonde.try_inverse().expect("the nodes determine a polynomial");
        let mut basis = Self { order, places: nodes, monomials, samples: samples(order, gauss), sampled: Vec::new() };
        basis.sampled = basis.samples.iter().map(|&(at, _)| basis.evaluate(at)).collect();
        basis
    }

    pub fn nodes(&self) -> usize {
        self.monomials.ncols()
    }

    /// Of each node.
    pub fn shapes(&self, at: [f64; 2]) -> std::borrow::Cow<'_, [Shape]> {
        match self.samples.iter().position(|&(sample, _)| sample == at) {
            Some(sample) => self.sampled[sample].as_slice().into(),
            None => self.evaluate(at).into(),
        }
    }

    fn evaluate(&self, at: [f64; 2]) -> Vec<Shape> {
        let mut shapes = vec![Shape { value: 0.0, slopes: Vector2::zeros() }; self.nodes()];
        for (power, monomial) in monomials(self.order, at).enumerate() {
            for (node, shape) in shapes.iter_mut().enumerate() {
                shape.value += self.monomials[(power, node)] * monomial.value;
                shape.slopes += self.monomials[(power, node)] * monomial.slopes;
            }
        }
        shapes
    }

    /// How each inner node follows a side's polynomial of the highest degree, which is zero on the other two sides:
    /// the first node within each side, and the weight of its value.
    pub(super) fn blend(&self) -> Vec<(usize, Vec<(usize, f64)>)> {
        let highest = |side: usize, node: usize| {
            let [u, v] = self.places[node];
            let shares = [1.0 - u - v, u, v];
            let (from, to) = (shares[side], shares[(side + 1) % 3]);
            from * to * legendre(self.order - 1, to - from).1
        };
        let of_side = |side: usize, inner: usize| {
            let first = 3 + side * (self.order - 1);
            (first, highest(side, inner) / highest(side, first))
        };
        (3 * self.order..self.nodes()).map(|inner| (inner, (0..3).map(|side| of_side(side, inner)).collect())).collect()
    }
}

/// About the centroid, which keeps the matrix well conditioned.
fn monomials(order: usize, at: [f64; 2]) -> impl Iterator<Item = Shape> {
    let [x, y] = at.map(|share| 2.0 * (share - 1.0 / 3.0));
    let powers = (0..=order as i32).flat_map(move |i| (0..=order as i32 - i).map(move |j| (i, j)));
    let slope = |base: f64, power: i32| 2.0 * f64::from(power) * base.powi((power - 1).max(0));
    powers.map(move |(i, j)| Shape {
        value: x.powi(i) * y.powi(j),
        slopes: Vector2::new(slope(x, i) * y.powi(j), x.powi(i) * slope(y, j)),
    })
}

/// The inner ones follow Blyth and Pozrikidis.
fn nodes(lobatto: &[f64]) -> Vec<[f64; 2]> {
    let order = lobatto.len() - 1;
    let share = |index: usize| (lobatto[index] + 1.0) / 2.0;
    let mut nodes = vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    nodes.extend((1..order).map(|i| [share(i), 0.0]));
    nodes.extend((1..order).map(|i| [1.0 - share(i), share(i)]));
    nodes.extend((1..order).map(|i| [0.0, 1.0 - share(i)]));
    for (i, j) in (1..order).flat_map(|i| (1..order - i).map(move |j| (i, j))) {
        let (u, v, w) = (share(i), share(j), share(order - i - j));
        nodes.push([(1.0 + 2.0 * u - v - w) / 3.0, (1.0 + 2.0 * v - u - w) / 3.0]);
    }
    nodes
}

/// A rule that is exact up to twice the order: Dunavant's, or Gauss's on a collapsed square for the highest orders.
fn samples(order: usize, gauss: &[(f64, f64)]) -> Vec<([f64; 2], f64)> {
    // Two shares and a weight, which stand for all their permutations.
    let orbits: &[(f64, f64, f64)] = match order {
        1 => &[(1.0 / 6.0, 1.0 / 6.0, 1.0 / 3.0)],
        2 => &[
            (0.445_948_490_915_965, 0.445_948_490_915_965, 0.223_381_589_678_011),
            (0.091_576_213_509_771, 0.091_576_213_509_771, 0.109_951_743_655_322),
        ],
        3 => &[
            (0.249_286_745_170_910, 0.249_286_745_170_910, 0.116_786_275_726_379),
            (0.063_089_014_491_502, 0.063_089_014_491_502, 0.050_844_906_370_207),
            (0.310_352_451_033_784, 0.053_145_049_844_817, 0.082_851_075_618_374),
        ],
        4 => &[
            (1.0 / 3.0, 1.0 / 3.0, 0.144_315_607_677_787),
            (0.459_292_588_292_723, 0.459_292_588_292_723, 0.095_091_634_267_285),
            (0.170_569_307_751_760, 0.170_569_307_751_760, 0.103_217_370_534_718),
            (0.050_547_228_317_031, 0.050_547_228_317_031, 0.032_458_497_623_198),
            (0.263_112_829_634_638, 0.008_394_777_409_958, 0.027_230_314_174_435),
        ],
        _ => {
            let unit = || gauss.iter().map(|&(x, weight)| ((x + 1.0) / 2.0, weight / 2.0));
            let row = |(out, outer): (f64, f64)| {
                unit().map(move |(v, weight)| ([out * (1.0 - v), out * v], out * outer * weight))
            };
            return unit().flat_map(row).collect();
        }
    };
    let mut samples: Vec<([f64; 2], f64)> = Vec::new();
    for &(a, b, weight) in orbits {
        let c = 1.0 - a - b;
        for at in [[a, b], [b, a], [a, c], [c, a], [b, c], [c, b]] {
            if !samples.iter().any(|(known, _)| (known[0] - at[0]).abs() + (known[1] - at[1]).abs() < 1e-9) {
                samples.push((at, weight / 2.0));
            }
        }
    }
    samples
}

#[cfg(test)]
mod tests {
    use crate::grid::{MAX_ORDER, Stencil};

    #[test]
    fn the_samples_integrate_twice_the_order_and_the_shapes_interpolate_it() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for order in 1..=MAX_ORDER {
            let (stencil, degree) = (Stencil::new(order), order as i32);
            for (i, j) in (0..=2 * degree).map(|i| (i, 2 * degree - i)) {
                let sum: f64 =
                    stencil.basis.samples.iter().map(|([u, v], weight)| weight * u.powi(i) * v.powi(j)).sum();
                assert!((sum * factorial(i + j + 2) / factorial(i) / factorial(j) - 1.0).abs() < 1e-11, "{i}, {j}");
            }
            let values = super::nodes(&stencil.nodes).into_iter().map(|[u, v]| (u - 2.0 * v).powi(degree));
            let slope: f64 =
                values.zip(stencil.basis.shapes([0.7, 0.1]).iter()).map(|(value, shape)| value * shape.slopes.x).sum();
            assert!((slope - f64::from(degree) * 0.5_f64.powi(degree - 1)).abs() < 1e-9);
        }
    }
}
