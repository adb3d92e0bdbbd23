//! The kernel k between two panels: point by point where they are near, and as a series where they are apart.
//!
//! With `G = exp(pi z / g)`, k is `pi / g^2` times `G / (1 + G)^2 = G - 2 G^2 + 3 G^3 - ...`, and the same in `1 / G`.
//! Each power is a product of a function on one panel and a function on the other.

use super::face::Panel;
use super::points::{POINTS, Points};
use super::{Coupling, Neighbours, Pair};
use crate::lanes::{Lanes, vectors};
use crate::subdomain::ring::REACH;
use pulp::Simd;
use std::f64::consts::PI;

/// With this many gaps between two panels, `POINTS` terms of the series leave less than a millionth.
const APART: f64 = 0.6137;

/// The two faces at one shift.
pub(super) struct Kernels<'a> {
    coupling: &'a Coupling,
    shift: f64,
    rate: f64,
    /// Takes each pair's `growth` to this shift.
    growth: f64,
}

pub(super) enum Kernel<'a> {
    Near(Near<'a>),
    Far(Far<'a>),
    OutOfReach,
}

pub(super) struct Near<'a> {
    pub panels: [&'a Panel; 2],
    /// G between the centres.
    between: f64,
    rate: f64,
}

pub(super) struct Far<'a> {
    pub panels: [&'a Panel; 2],
    /// 0 for the series in G, 1 for that in 1 / G.
    pub tail: usize,
    /// What multiplies the product of the two panels' powers, in each term.
    pub factors: Points,
}

impl<'a> Kernels<'a> {
    #[inline(always)]
    pub fn new(coupling: &'a Coupling, neighbours: &Neighbours, shift: f64) -> Self {
        let rate = PI / coupling.gap;
        Self { coupling, shift, rate, growth: (rate * (shift - neighbours.shift)).exp() }
    }

    /// k, or its `SLOPE` to the shift.
    #[inline(always)]
    pub fn of<const SLOPE: bool>(&self, pair: &Pair) -> Kernel<'a> {
        let (Coupling { faces: [inner, outer], gap, .. }, rate) = (self.coupling, self.rate);
        let panels = [&inner.panels[pair.panels[0] as usize], &outer.panels[pair.panels[1] as usize]];
        let (distance, between) = (pair.distance + self.shift, pair.growth * self.growth);
        let clearance = distance.abs() - panels[0].half - panels[1].half;
        if clearance > REACH * gap {
            return Kernel::OutOfReach;
        } else if clearance < APART * gap {
            return Kernel::Near(Near { panels, between, rate });
        }
        let (tail, base, slope) = if distance < 0.0 { (0, between, rate) } else { (1, 1.0 / between, -rate) };
        let (mut factors, mut power) = ([0.0; POINTS], rate * rate / PI * base * if SLOPE { slope } else { 1.0 });
        for (term, factor) in (1..).zip(&mut factors) {
            *factor = power * f64::from(if SLOPE { term * term } else { term });
            power *= -base;
        }
        Kernel::Far(Far { panels, tail, factors })
    }
}

impl Near<'_> {
    /// k, or its slope, times the weights: from one inner point to one vector of outer points.
    #[inline(always)]
    pub fn at<S: Simd, const SLOPE: bool>(&self, simd: S, point: usize, part: usize) -> Lanes<S> {
        let Self { panels: [inner, outer], between, rate } = *self;
        let growth = Lanes(simd, vectors::<S>(&outer.growths)[part]) * between * inner.growths[point];
        let weight = Lanes(simd, vectors::<S>(&outer.weights)[part]) * (rate * rate / PI) * inner.weights[point];
        let sum = growth + 1.0;
        if SLOPE { weight * growth * (growth - 1.0) * -rate / (sum * sum * sum) } else { weight * growth / (sum * sum) }
    }
}
