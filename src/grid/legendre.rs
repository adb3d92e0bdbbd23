//! Legendre's polynomials, and the points of Gauss and of Lobatto.

use std::f64::consts::PI;
use std::sync::OnceLock;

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
pub(super) fn next_legendre(degree: usize, x: f64, before: f64, value: f64, slope: f64) -> (f64, f64, f64) {
    let n = degree as f64;
    (value, ((2.0 * n + 1.0) * x * value - n * before) * (1.0 / (n + 1.0)), (n + 1.0) * value + x * slope)
}

/// A Legendre polynomial and its slope.
pub(super) fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (_, value, slope) = (0..degree).fold((0.0, 1.0, 0.0), |(a, b, c), n| next_legendre(n, x, a, b, c));
    (value, slope)
}

pub(super) fn lobatto_node(order: usize, index: usize) -> f64 {
    let start = -(PI * index as f64 / order as f64).cos();
    (0..8).fold(start, |x, _| {
        let (value, slope) = legendre(order, x);
        x + (1.0 - x * x) * slope / ((order * (order + 1)) as f64 * value)
    })
}

/// The points and weights of the Gauss rule, which has 16 points at most.
pub(crate) fn gauss(count: usize) -> &'static [(f64, f64)] {
    static RULES: [OnceLock<Vec<(f64, f64)>>; 17] = [const { OnceLock::new() }; 17];
    RULES[count].get_or_init(|| find_gauss_rule(count))
}

fn find_gauss_rule(count: usize) -> Vec<(f64, f64)> {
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
    fn gauss_rules_integrate_up_to_their_degree() {
        for count in 1..=12 {
            let power = 2 * count as i32 - 2;
            let sum: f64 = gauss(count).iter().map(|(x, w)| w * x.powi(power)).sum();
            assert!((sum - 2.0 / f64::from(power + 1)).abs() < 1e-14);
        }
    }
}
