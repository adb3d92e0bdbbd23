//! A gap's face as panels of Gauss points, over which the coupling is integrated.

use super::points::{POINTS, Points, add, add_multiple};
use crate::grid::{MAX_NODES, Stencil, Trace, gauss};
use crate::lanes::{Lanes, vectors};
use pulp::Simd;
use std::f64::consts::{PI, TAU};

/// In gaps. On such a panel, the Gauss points integrate k to about 1e-5.
pub(super) const WIDEST_PANEL: f64 = 2.3137;

/// A face cell, or part of a wide one.
#[derive(Debug)]
pub(super) struct Panel {
    pub nodes: [u32; MAX_NODES],
    pub centre: f64,
    pub half: f64,
    pub weights: Points,
    /// exp(+-pi x / g) from the centre: the sign is + on the inner face.
    pub growths: Points,
    /// Each node's shape at the points, and the same with the two indices exchanged.
    pub shapes: [Points; MAX_NODES],
    pub by_point: [Points; POINTS],
    /// Of the growths, and of their inverses.
    pub tails: [Tail; 2],
}

/// The powers of an exponential along a panel, from the first.
#[derive(Debug, Default)]
pub(super) struct Tail {
    /// The first power, at the points.
    bases: Points,
    /// The integral of each power.
    pub whole: Points,
    /// Its integral against each node's shape, and the same with the two indices exchanged.
    pub moments: [Points; MAX_NODES],
    pub by_term: [Points; POINTS],
}

impl Tail {
    /// `shapes` holds those of all nodes at each point.
    fn new(bases: Points, weights: &Points, shapes: &[Points; POINTS]) -> Self {
        let (mut tail, mut powers) = (Self { bases, ..Self::default() }, *weights);
        for term in 0..POINTS {
            for ((power, base), shapes) in powers.iter_mut().zip(bases).zip(shapes) {
                *power *= base;
                tail.whole[term] += *power;
                add_multiple(pulp::Scalar::new(), &mut tail.by_term[term], *power, shapes);
            }
        }
        Self { moments: std::array::from_fn(|node| tail.by_term.map(|nodes| nodes[node])), ..tail }
    }
}

impl Panel {
    /// Adds both tails' series, with these coefficients and times the weights, to `sums` at the points.
    #[inline(always)]
    pub fn add_tails<S: Simd>(&self, simd: S, coefficients: &[Points; 2], sums: &mut Points) {
        for (tail, coefficients) in self.tails.iter().zip(coefficients) {
            for (part, (&base, &weight)) in
                vectors::<S>(&tail.bases).iter().zip(vectors::<S>(&self.weights)).enumerate()
            {
                let mut sum = Lanes::splat(simd, 0.0);
                for &coefficient in coefficients.iter().rev() {
                    sum = Lanes::splat(simd, coefficient).plus(sum, Lanes(simd, base));
                }
                add(sums, part, sum * Lanes(simd, base) * Lanes(simd, weight));
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct Face {
    pub panels: Vec<Panel>,
    pub pitch: f64,
    pub modelled: usize,
}

impl Face {
    /// The inner (0) or outer (1) face of a gap, which has `pitches` pitches in the circle.
    pub fn new(side: usize, gap: f64, stencil: &Stencil, trace: &Trace, pitches: usize, copies: usize) -> Self {
        let rate = if side == 0 { PI / gap } else { -PI / gap };
        let panels = panels(trace, stencil, WIDEST_PANEL * gap, rate);
        Self { panels, pitch: TAU / pitches as f64, modelled: pitches / copies }
    }

    pub fn count(&self) -> usize {
        self.modelled * self.panels.len()
    }

    pub fn sites(&self) -> impl Iterator<Item = (usize, &Panel)> {
        (0..self.modelled).flat_map(|pitch| self.panels.iter().map(move |panel| (pitch, panel)))
    }
}

fn panels(trace: &Trace, stencil: &Stencil, widest: f64, rate: f64) -> Vec<Panel> {
    let rule = gauss(POINTS);
    let mut panels = Vec::new();
    for (cell, ends) in trace.edges.windows(2).enumerate() {
        let pieces = ((ends[1] - ends[0]) / widest).ceil();
        let half = (ends[1] - ends[0]) / pieces / 2.0;
        for piece in 0..pieces as usize {
            let middle = (2 * piece + 1) as f64;
            let at: [_; POINTS] = std::array::from_fn(|q| stencil.shapes((middle + rule[q].0) / pieces - 1.0).0);
            let weights = std::array::from_fn(|q| half * rule[q].1);
            let growths: Points = std::array::from_fn(|q| (rate * half * rule[q].0).exp());
            let by_point = at.map(|shapes| std::array::from_fn(|i| shapes.get(i).copied().unwrap_or(0.0)));
            panels.push(Panel {
                nodes: std::array::from_fn(|i| trace.nodes[cell * stencil.order + i.min(stencil.order)]),
                centre: ends[0] + middle * half,
                half,
                weights,
                growths,
                shapes: std::array::from_fn(|i| at.map(|shapes| shapes[i])),
                by_point,
                tails: [growths, growths.map(f64::recip)].map(|bases| Tail::new(bases, &weights, &by_point)),
            });
        }
    }
    panels
}
