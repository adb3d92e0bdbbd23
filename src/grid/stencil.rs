//! One-dimensional difference stencils on Lobatto nodes, over [-1, 1].

use super::basis::Basis;
use nalgebra::SMatrix;
use std::f64::consts::PI;

pub(crate) const MAX_ORDER: usize = 6;
pub(crate) const MAX_NODES: usize = MAX_ORDER + 1;

/// One number for each node; those past the order are zero.
pub(crate) type Row = [f64; MAX_NODES];

pub(crate) type Square = SMatrix<f64, MAX_NODES, MAX_NODES>;

#[derive(Clone, Debug)]
pub(crate) struct Stencil {
    pub order: usize,
    pub nodes: Vec<f64>,
    /// Where the energy is sampled, with the weights: at Gauss points, but for order 1 at the
    /// nodes, which gives the classical five-point scheme.
    pub samples: Vec<(f64, f64)>,
    /// Entry (m, node) is the share of the Legendre polynomial of degree m in that node's shape.
    pub modes: Square,
    /// Of a triangle whose sides carry the same nodes.
    pub basis: Basis,
}

impl Stencil {
    pub fn new(order: usize) -> Self {
        let nodes: Vec<f64> = (0..=order).map(|i| lobatto_node(order, i)).collect();
        let vandermonde = Square::from_fn(|node, degree| match nodes.get(node) {
            Some(&x) if degree <= order => legendre(degree, x).0,
            _ => f64::from(node == degree),
        });
        let modes = vandermonde.try_inverse().expect("the nodes are distinct");
        let samples = if order == 1 { vec![(-1.0, 1.0), (1.0, 1.0)] } else { gauss(order + 1) };
        Self { order, basis: Basis::new(&nodes, &gauss(order + 1)), nodes, samples, modes }
    }

    /// The value and the slope of each node's shape at `x`.
    pub fn shapes(&self, x: f64) -> (Row, Row) {
        let (mut values, mut slopes) = ([0.0; MAX_NODES], [0.0; MAX_NODES]);
        let (mut before, mut value, mut slope) = (0.0, 1.0, 0.0);
        for degree in 0..=self.order {
            for node in 0..=self.order {
                values[node] += self.modes[(degree, node)] * value;
                slopes[node] += self.modes[(degree, node)] * slope;
            }
            (before, value, slope) = next_legendre(degree, x, before, value, slope);
        }
        (values, slopes)
    }
}

/// The slope at `x` of the Legendre polynomial of each degree below `N`.
#[inline(always)]
pub(crate) fn legendre_slopes<const N: usize>(x: f64) -> [f64; N] {
    let (mut slopes, mut state) = ([0.0; N], (1.0, x, 1.0));
    for (degree, slope) in slopes.iter_mut().enumerate().skip(1) {
        *slope = state.2;
        state = next_legendre(degree, x, state.0, state.1, state.2);
    }
    slopes
}

#[inline(always)]
fn next_legendre(degree: usize, x: f64, before: f64, value: f64, slope: f64) -> (f64, f64, f64) {
    let n = degree as f64;
    (value, ((2.0 * n + 1.0) * x * value - n * before) * (1.0 / (n + 1.0)), (n + 1.0) * value + x * slope)
}

/// A Legendre polynomial and its slope.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (_, value, slope) = (0..degree).fold((0.0, 1.0, 0.0), |(a, b, c), n| next_legendre(n, x, a, b, c));
    (value, slope)
}

fn lobatto_node(order: usize, index: usize) -> f64 {
    let start = -(PI * index as f64 / order as f64).cos();
    (0..8).fold(start, |x, _| {
        let (value, slope) = legendre(order, x);
        x + (1.0 - x * x) * slope / ((order * (order + 1)) as f64 * value)
    })
}

/// The points and weights of the Gauss rule.
pub(crate) fn gauss(count: usize) -> Vec<(f64, f64)> {
    let point = |i: usize| {
        let start = -(PI * (i as f64 + 0.75) / (count as f64 + 0.5)).cos();
        let x = (0..6).fold(start, |x, _| {
            let (value, slope) = legendre(count, x);
            x - value / slope
        });
        (x, 2.0 / ((1.0 - x * x) * legendre(count, x).1.powi(2)))
    };
    (0..count).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stencils_differentiate_polynomials_of_their_order_exactly() {
        for order in 1..=MAX_ORDER {
            let (stencil, power) = (Stencil::new(order), order as i32);
            let (values, slopes) = stencil.shapes(0.3);
            let apply = |row: Row| stencil.nodes.iter().zip(row).map(|(x, w)| w * x.powi(power)).sum::<f64>();
            assert!((apply(values) - 0.3f64.powi(power)).abs() < 1e-13);
            assert!((apply(slopes) - f64::from(power) * 0.3f64.powi(power - 1)).abs() < 1e-13);
        }
    }

    #[test]
    fn gauss_rules_integrate_up_to_their_degree() {
        for count in 1..=12 {
            let power = 2 * count as i32 - 2;
            let sum: f64 = gauss(count).iter().map(|(x, w)| w * x.powi(power)).sum();
            assert!((sum - 2.0 / f64::from(power + 1)).abs() < 1e-14);
        }
    }
}
