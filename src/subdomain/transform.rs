//! Integrals of the piecewise polynomials along a boundary.

use super::Wavenumbers;
use crate::grid::{MAX_NODES, Stencil, Trace, gauss, with_nodes};
use num_complex::Complex64;

/// The integral of each node's shape against exp(i k (x - origin)): a row for each wavenumber.
pub(super) fn fourier(stencil: &Stencil, edges: &[f64], origin: f64, wavenumbers: Wavenumbers) -> Vec<Complex64> {
    with_nodes!(stencil.order, |N| fourier_for::<N>(stencil, edges, origin, wavenumbers))
}

fn fourier_for<const N: usize>(
    stencil: &Stencil,
    edges: &[f64],
    origin: f64,
    wavenumbers: Wavenumbers,
) -> Vec<Complex64> {
    let nodes = (edges.len() - 1) * (N - 1) + 1;
    let mut table = vec![Complex64::ZERO; wavenumbers.count * nodes];
    for (cell, ends) in edges.windows(2).enumerate() {
        let half = (ends[1] - ends[0]) / 2.0;
        let waves = wavenumbers.phases(ends[0] + half - origin).zip(wavenumbers.phases(half));
        for (i, (row, (phase, turn))) in table.chunks_exact_mut(nodes).zip(waves).enumerate() {
            // A Legendre polynomial of degree m transforms into 2 i^m j_m.
            let bessel = spherical_bessel::<N>(wavenumbers.at(i) * half, turn);
            for (node, entry) in row[cell * (N - 1)..][..N].iter_mut().enumerate() {
                let mut parts = [0.0; 4];
                for (degree, value) in bessel.iter().enumerate() {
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
    for &(x, weight) in gauss(stencil.order + 4) {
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

/// The first `N` of j_0, j_1, ... at `z` >= 0, given exp(i z).
#[inline(always)]
fn spherical_bessel<const N: usize>(z: f64, turn: Complex64) -> [f64; N] {
    let mut values = [1.0; N];
    // The recurrence loses digits where z is below the degree.
    if z > 0.4 * (N - 1) as f64 {
        let inverse = 1.0 / z;
        values[0] = turn.im * inverse;
        values[1] = (values[0] - turn.re) * inverse;
        for m in 1..N - 1 {
            values[m + 1] = (2 * m + 1) as f64 * inverse * values[m] - values[m - 1];
        }
    } else {
        // For such z, this many terms reach the last digit.
        for ratios in POWER_SERIES[..N + 4].iter().rev() {
            values.iter_mut().zip(ratios).for_each(|(value, ratio)| *value = 1.0 - z * z * ratio * *value);
        }
        let mut leading = 1.0;
        for (m, value) in values.iter_mut().enumerate() {
            *value *= leading;
            leading *= z * (1.0 / (2 * m + 3) as f64);
        }
    }
    values
}

/// For each term of the power series of each j_m: its ratio to the term before, over -z^2.
const POWER_SERIES: [[f64; MAX_NODES]; MAX_NODES + 4] = {
    let (mut ratios, mut entry) = ([[0.0; MAX_NODES]; MAX_NODES + 4], 0);
    while entry < MAX_NODES * ratios.len() {
        let (k, m) = (entry / MAX_NODES + 1, entry % MAX_NODES);
        ratios[k - 1][m] = 1.0 / (2 * k * (2 * (m + k) + 1)) as f64;
        entry += 1;
    }
    ratios
};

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
