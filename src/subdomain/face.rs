//! A gap's face as panels of Gauss points, over which the coupling is integrated.

use crate::grid::{MAX_NODES, Stencil, Trace, gauss};
use std::f64::consts::{PI, TAU};

/// Gauss points on a panel. With panels of this many gaps at most, they integrate k to about 1e-5.
pub(super) const POINTS: usize = 8;
pub(super) const WIDEST_PANEL: f64 = 2.3137;

pub(super) type Points = [f64; POINTS];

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
            panels.push(Panel {
                nodes: std::array::from_fn(|i| trace.nodes[cell * stencil.order + i.min(stencil.order)]),
                centre: ends[0] + middle * half,
                half,
                weights: std::array::from_fn(|q| half * rule[q].1),
                growths: std::array::from_fn(|q| (rate * half * rule[q].0).exp()),
                shapes: std::array::from_fn(|i| at.map(|shapes| shapes[i])),
                by_point: at.map(|shapes| std::array::from_fn(|i| shapes.get(i).copied().unwrap_or(0.0))),
            });
        }
    }
    panels
}
