//! The energy that one face of a ring of air has by itself.
//!
//! A ring's series sums in closed form. For a gap of thickness g with values a and b on its faces,
//!
//! `E = 1/2 intint (a(x) - b(y))^2 k(x - y) + 1/2 intint (a'(x) a'(y) + b'(x) b'(y)) G(x - y)`.
//!
//! The first term is the coupling; this file holds the second. Both kernels die away within a few
//! gaps, so the matrix is banded, and cutting them off leaves a constant A free of energy.

use crate::grid::{Square, Stencil, Trace, gauss, legendre_slopes, with_nodes};
use nalgebra::SMatrix;
use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

/// The distance, in gaps, beyond which both kernels are below a millionth.
pub(super) const REACH: f64 = 4.5137;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Ring {
    /// With its thickness in ln r.
    Gap(f64),
    /// The air inside or outside the machine.
    Open,
}

/// `value` goes into both entries between a node of any pitch and a node `ahead` pitches further on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub nodes: [u32; 2],
    pub ahead: usize,
    pub value: f64,
}

impl Ring {
    fn kernel(self, distance: f64) -> f64 {
        match self {
            Self::Gap(gap) => -(-(-PI * distance / gap).exp_m1()).ln() / PI,
            Self::Open => -(2.0 * (distance / 2.0).sin()).ln() / PI,
        }
    }

    /// The length over which the kernel is smooth, away from zero.
    fn scale(self) -> f64 {
        if let Self::Gap(gap) = self { 2.0 * gap } else { 1.0 }
    }

    /// How much of the pair of cells counts when `second` is ahead of `first`.
    fn share(self, first: [f64; 2], second: [f64; 2]) -> f64 {
        let between_centres = (second[0] + second[1] - first[0] - first[1]) / 2.0;
        match self {
            Self::Gap(gap) => f64::from(second[0] - first[1] < REACH * gap),
            // Opposite cells meet each other from both sides.
            Self::Open if (between_centres - PI).abs() < 1e-9 => 0.5,
            Self::Open => f64::from(between_centres < PI),
        }
    }
}

/// The terms of one pitch of a face that repeats `pitches` times around the circle.
pub(crate) fn own_energy(ring: Ring, stencil: &Stencil, face: &Trace, pitches: usize) -> Vec<Term> {
    let (order, cells) = (stencil.order, face.edges.len() - 1);
    let ends =
        |cell: usize| [0, 1].map(|end| face.edges[cell % cells + end] + (cell / cells) as f64 * TAU / pitches as f64);
    let (mut terms, mut known) = (Vec::new(), HashMap::new());
    for first in 0..cells {
        let shares = (first..).map(|second| (second, ring.share(ends(first), ends(second))));
        for (second, share) in shares.take_while(|&(_, share)| share > 0.0) {
            let block = pair_or_its_like(ring, stencil, ends(first), ends(second), &mut known);
            for (i, j) in (0..=order).flat_map(|i| (0..=order).map(move |j| (i, j))) {
                let nodes = [face.nodes[first * order + i], face.nodes[second % cells * order + j]];
                terms.push(Term { nodes, ahead: second / cells, value: share * block[(i, j)] });
            }
        }
    }
    terms
}

/// Cells come in few sizes, and a face is its own mirror image, so most pairs are like one that is `known`.
fn pair_or_its_like(
    ring: Ring,
    stencil: &Stencil,
    a: [f64; 2],
    b: [f64; 2],
    known: &mut HashMap<[i64; 3], Square>,
) -> Square {
    const RESOLUTION: f64 = 1e-13;
    let [first, between, second] =
        [a[1] - a[0], b[0] - a[1], b[1] - b[0]].map(|length| (length / RESOLUTION).round() as i64);
    let order = stencil.order;
    if let Some(block) = known.get(&[first, between, second]) {
        return *block;
    }
    if let Some(image) = known.get(&[second, between, first]) {
        return Square::from_fn(|i, j| if i.max(j) <= order { image[(order - j, order - i)] } else { 0.0 });
    }
    let mut block = Square::zeros();
    with_nodes!(order, |N| block.fixed_view_mut::<N, N>(0, 0).copy_from(&pair::<N>(ring, stencil, a, b)));
    known.insert([first, between, second], block);
    block
}

/// The integral over x < y of slope_i(x) slope_j(y) G(y - x), taken over the distance y - x.
fn pair<const N: usize>(ring: Ring, stencil: &Stencil, a: [f64; 2], b: [f64; 2]) -> SMatrix<f64, N, N> {
    let (mut block, over_distance, along_overlap) = ([[0.0; N]; N], gauss(N + 2), gauss(N - 1));
    let stretches = [a, b].map(|[start, end]| 2.0 / (end - start));
    let mut add = |distance: f64, weight: f64| {
        let (from, to) = (a[0].max(b[0] - distance), a[1].min(b[1] - distance));
        let scale = weight * ring.kernel(distance) * (to - from) / 2.0 * stretches[0] * stretches[1];
        for &(point, weight) in along_overlap {
            let x = from + (to - from) * (point + 1.0) / 2.0;
            let first = legendre_slopes::<N>((x - a[0]) * stretches[0] - 1.0);
            let second = legendre_slopes::<N>((x + distance - b[0]) * stretches[1] - 1.0);
            for (row, first) in block.iter_mut().zip(first).skip(1) {
                row.iter_mut().zip(second).for_each(|(sum, second)| *sum += scale * weight * first * second);
            }
        }
    };
    // Between these distances the two cells' overlap is a polynomial.
    let mut breaks = [b[0] - a[1], b[0] - a[0], b[1] - a[1], b[1] - a[0]].map(|distance| distance.max(0.0));
    breaks.sort_by(f64::total_cmp);
    let negligible = 1e-6 * (a[1] - a[0]).min(b[1] - b[0]);
    for piece in breaks.windows(2).filter(|piece| piece[1] - piece[0] > 1e-6 * negligible) {
        // Stretches shrink toward the logarithm's pole at zero.
        let mut to = piece[1];
        while to > piece[0] {
            let from = if to < negligible { piece[0] } else { piece[0].max(to / 4.0).max(to - ring.scale()) };
            for &(point, weight) in over_distance {
                add(from + (to - from) * (point + 1.0) / 2.0, weight * (to - from) / 2.0);
            }
            to = from;
        }
    }
    let modes = stencil.modes.fixed_view::<N, N>(0, 0);
    modes.transpose() * SMatrix::<f64, N, N>::from(block).transpose() * modes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closed_form_equals_the_series_for_one_harmonic() {
        let (stencil, pitches, harmonic) = (Stencil::new(5), 12, 3.0);
        let edges = [0.0, 0.01, 0.1, 0.3, TAU / 12.0];
        let face = Trace { edges: edges.to_vec(), nodes: (0..=20).collect() };
        let wave = |node: u32, pitch: usize| {
            let cell = (node as usize / 5).min(3);
            let share = (stencil.nodes[node as usize - 5 * cell] + 1.0) / 2.0;
            (harmonic * (edges[cell] + share * (edges[cell + 1] - edges[cell]) + pitch as f64 * edges[4])).cos()
        };
        for (ring, stiffness) in [(Ring::Open, harmonic), (Ring::Gap(0.1), harmonic / (0.3f64).tanh() - 10.0)] {
            let terms = own_energy(ring, &stencil, &face, pitches);
            let of_pitch =
                |k| terms.iter().map(|t| t.value * wave(t.nodes[0], k) * wave(t.nodes[1], k + t.ahead)).sum::<f64>();
            let energy: f64 = (0..pitches).map(of_pitch).sum();
            assert!((energy / (PI / 2.0 * stiffness) - 1.0).abs() < 2e-6, "{ring:?}: {energy}");
        }
    }
}
