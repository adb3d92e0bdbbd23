//! One-dimensional difference stencils on Lobatto nodes, over [-1, 1].

use super::basis::Basis;
use super::legendre::{gauss, legendre, lobatto_node, next_legendre};
use nalgebra::SMatrix;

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
        let samples = if order == 1 { vec![(-1.0, 1.0), (1.0, 1.0)] } else { gauss(order + 1).to_vec() };
        Self { order, basis: Basis::new(&nodes, gauss(order + 1)), nodes, samples, modes }
    }

    /// At each node, the polynomial that is zero at both ends and has Legendre's of this order as its highest part.
    pub fn top_mode(&self) -> Vec<f64> {
        self.nodes.iter().map(|&x| legendre(self.order, x).0 - legendre(self.order - 2, x).0).collect()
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
}
