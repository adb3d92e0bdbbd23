//! The part of the interface's matrix that never changes: the faces' own energy in the gaps and in open air.

use super::Pitch;
use super::numbers::Numbers;
use super::tiles::{Builder, Pattern, Unknown};
use crate::grid::{Stencil, Trace};
use crate::lanes::Buffer;
use crate::layout::Layout;
use crate::subdomain::{Circle, Ring, Slot, own_energy};
use faer::Mat;
use std::f64::consts::TAU;

#[derive(Default)]
pub(super) struct Rings {
    builder: Builder,
    values: Vec<f64>,
    /// The unknowns that lie in the open air.
    pub outside: Vec<u32>,
}

impl Rings {
    pub fn new(numbers: &mut Numbers, layout: &Layout, stencil: &Stencil, pitches: &[Pitch]) -> Self {
        let gaps: Vec<f64> = layout.rings().map(|[inner, outer]| (outer / inner).ln()).collect();
        let mut rings = Self::default();
        for (body, pitch) in pitches.iter().enumerate() {
            let count = layout.bodies[body].pitches;
            for (side, face) in pitch.faces.iter().enumerate().filter_map(|(side, face)| Some((side, face.as_ref()?))) {
                let gap = (body + side).checked_sub(1).and_then(|index| gaps.get(index));
                let unknown = |index: usize, node: u32| numbers.unknown(body, index, node);
                let circle = around(face, pitch.modelled, TAU / count as f64, unknown);
                if gap.is_none() && circle.is_crowded() {
                    rings.add_layers(circle, numbers, stencil);
                    continue;
                }
                let terms = own_energy(gap.map_or(Ring::Open, |&gap| Ring::Gap(gap)), stencil, face, count);
                for (index, term) in (0..pitch.modelled).flat_map(|index| terms.iter().map(move |term| (index, term))) {
                    rings.add(unknown(index, term.nodes[0]), unknown(index + term.ahead, term.nodes[1]), term.value);
                }
            }
        }
        // A periodic field leaves a constant free. No load pulls on it, so a spring holds it exactly.
        if !numbers.symmetry.antiperiodic {
            rings.hold(0);
        }
        rings
    }

    /// Adds a spring.
    pub fn hold(&mut self, unknown: u32) {
        self.add((unknown, 1.0), (unknown, 1.0), 0.5);
    }

    pub fn finish(self, unknowns: usize) -> (Pattern, Buffer) {
        let pattern = self.builder.finish(unknowns);
        let mut values = Buffer::zeros(pattern.length());
        values[..self.values.len()].copy_from_slice(&self.values);
        (pattern, values)
    }

    /// Adds to an entry and to its transpose.
    fn add(&mut self, a: Unknown, b: Unknown, value: f64) {
        let Slot { index, weight } = self.builder.slot(a, b);
        self.values.resize(self.values.len().max(index as usize + 1), 0.0);
        self.values[index as usize] += f64::from(weight) * value;
    }

    fn add_layers(&mut self, mut circle: Circle<Unknown>, numbers: &mut Numbers, stencil: &Stencil) {
        let (symmetry, first) = (numbers.symmetry, numbers.size());
        let image = |(unknown, sign): Unknown, sectors: usize| (unknown, sign * symmetry.fold(sectors as i64, 1).1);
        while circle.is_crowded() {
            let add = |nodes: &[Unknown], matrix: &Mat<f64>| {
                for (i, j) in (0..nodes.len()).flat_map(|i| (0..nodes.len()).map(move |j| (i, j))) {
                    self.add(nodes[i], nodes[j], matrix[(i, j)] / 2.0);
                }
            };
            circle = circle.cover(stencil, || (numbers.add_one(), 1.0), |node| image(node, 1), add);
        }
        self.outside.extend(first as u32..numbers.size() as u32);
        numbers.fill_tile();
        for term in own_energy(Ring::Open, stencil, &Trace::numbered(&circle.edges, stencil.order), symmetry.copies) {
            let [a, b] = term.nodes.map(|node| circle.nodes[node as usize]);
            self.add(a, image(b, term.ahead), term.value);
        }
    }
}

/// A face through all modelled pitches.
fn around(face: &Trace, modelled: usize, pitch: f64, unknown: impl Fn(usize, u32) -> Unknown) -> Circle<Unknown> {
    let mut circle = Circle { edges: vec![face.edges[0]], nodes: vec![unknown(0, face.nodes[0])] };
    for index in 0..modelled {
        circle.edges.extend(face.edges[1..].iter().map(|edge| edge + index as f64 * pitch));
        circle.nodes.extend(face.nodes[1..].iter().map(|&node| unknown(index, node)));
    }
    circle
}
