//! Integrals of the piecewise polynomials along a boundary.

use super::Wavenumbers;
use crate::grid::{MAX_NODES, Stencil, Trace, gauss};
use num_complex::Complex64;

/// The integral of each node's shape against exp(i k (x - origin)): a row for each wavenumber.
pub(super) fn fourier(stencil: &Stencil, edges: &[f64], origin: f64, wavenumbers: Wavenumbers) -> Vec<Complex64> {
    let order = stencil.order;
    let nodes = (edges.len() - 1) * order + 1;
    let mut table = vec![Complex64::ZERO; wavenumbers.count * nodes];
    for (cell, ends) in edges.windows(2).enumerate() {
        let half = (ends[1] - ends[0]) / 2.0;
        let waves = wavenumbers.phases(ends[0] + half - origin).zip(wavenumbers.phases(half));
        for (i, (row, (phase, turn))) in table.chunks_exact_mut(nodes).zip(waves).enumerate() {
            // A Legendre polynomial of degree m transforms into 2 i^m j_m.
            let bessel = spherical_bessel(order, wavenumbers.at(i) * half, turn);
            for (node, entry) in row[cell * order..][..=order].iter_mut().enumerate() {
                let mut parts = [0.0; 4];
                for (degree, value) in bessel[..=order].iter().enumerate() {
                    parts[degree % 4] += value * stencil.modes[(degree, node)];
                }
                *entry += phase * Complex64::new(parts[0] - parts[2], parts[1] - parts[3]) * (2.0 * half);
            }
        }
    }
    table
}

/// The integral of each node's shape against a smooth function.
pub(super) fn along(trace: &Trace, stencil: &Stencil, function: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut integrals = vec![0.0; trace.nodes.len()];
    for (x, weight) in gauss(stencil.order + 4) {
        let (shapes, _) = stencil.shapes(x);
        for (cell, ends) in trace.edges.windows(2).enumerate() {
            let half = (ends[1] - ends[0]) / 2.0;
            let value = weight * half * function(ends[0] + half * (x + 1.0));
            let nodes = &mut integrals[cell * stencil.order..][..=stencil.order];
            nodes.iter_mut().zip(shapes).for_each(|(sum, shape)| *sum += value * shape);
        }
    }
    integrals
}

/// j_0 to j_order at `z` >= 0, given exp(i z).
fn spherical_bessel(order: usize, z: f64, turn: Complex64) -> [f64; MAX_NODES] {
    let mut values = [0.0; MAX_NODES];
    // The recurrence loses digits where z is below the degree.
    if z > 0.4 * order as f64 {
        let inverse = 1.0 / z;
        values[0] = turn.im * inverse;
        values[1] = (values[0] - turn.re) * inverse;
        for m in 1..order {
            values[m + 1] = (2 * m + 1) as f64 * inverse * values[m] - values[m - 1];
        }
    } else {
        let mut leading = 1.0;
        for (m, value) in values[..=order].iter_mut().enumerate() {
            let (mut term, mut k) = (1.0f64, 0);
            while term.abs() > 1e-16 {
                *value += leading * term;
                k += 1;
                term *= -z * z / (2 * k * (2 * (m + k) + 1)) as f64;
            }
            leading *= z / (2 * m + 3) as f64;
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_transforms_as_its_closed_form() {
        let edges = [0.0, 0.001, 0.3, 1.0];
        let wavenumbers = Wavenumbers { first: 0.7, step: 1.3, count: 200 };
        for order in 2..=6 {
            let stencil = Stencil::new(order);
            let within = |ends: &[f64]| -> Vec<f64> {
                stencil.nodes[..order].iter().map(|x| ends[0] + (x + 1.0) / 2.0 * (ends[1] - ends[0])).collect()
            };
            let points: Vec<f64> = edges.windows(2).flat_map(within).chain([1.0]).collect();
            for (i, row) in fourier(&stencil, &edges, 0.0, wavenumbers).chunks(points.len()).enumerate() {
                let found: Complex64 = row.iter().zip(&points).map(|(weight, x)| weight * x * x).sum();
                let s = Complex64::new(0.0, wavenumbers.at(i));
                let exact = s.exp() * (1.0 / s - 2.0 / (s * s) + 2.0 / (s * s * s)) - 2.0 / (s * s * s);
                assert!((found - exact).norm() < 1e-12, "order {order}, term {i}");
            }
        }
    }
}
