//! The polynomial of the highest degree on each edge of a pitch: the part of a field that the next lower order lacks.

use super::Pitch;
use crate::grid::{Role, Stencil};

/// The `node` holds `weight` times the amplitude of an `edge`'s polynomial, among others.
#[derive(Clone, Copy, Debug)]
struct Entry {
    node: u32,
    edge: u32,
    weight: f64,
}

/// Amplitudes are listed edge by edge, for one modelled pitch after another.
pub(super) struct TopModes<'m> {
    pitch: &'m Pitch,
    stencil: &'m Stencil,
    entries: Vec<Entry>,
}

impl<'m> TopModes<'m> {
    /// Each polynomial goes on into the cells beside its edge, and onto the finer edges that are tied to it.
    pub fn new(pitch: &'m Pitch, stencil: &'m Stencil) -> Self {
        let mut rules = vec![Rule::default(); pitch.roles.len()];
        for (rule, role) in rules.iter_mut().zip(&pitch.roles) {
            if let Role::Tied(sources) = role {
                rule.follows.clone_from(sources);
            }
        }
        let mode = stencil.top_mode();
        for (edge, free) in (0..).zip(&pitch.edges) {
            let (first, last) = (free.nodes[0], free.nodes[stencil.order]);
            for within in 1..stencil.order {
                let share = (stencil.nodes[within] + 1.0) / 2.0;
                let follows = vec![(first, 1.0 - share), (last, share)];
                rules[free.nodes[within] as usize] = Rule { own: vec![(edge, mode[within])], follows };
            }
        }
        let blend = pitch.cells.first().map_or(Vec::new(), |cell| cell.blend(stencil));
        for (cell, (inner, terms)) in pitch.cells.iter().flat_map(|cell| blend.iter().map(move |rule| (cell, rule))) {
            let follows = terms.iter().map(|&(node, weight)| (cell.nodes[node], weight));
            rules[cell.nodes[*inner] as usize].follows = follows.collect();
        }
        let mut entries = Vec::new();
        for node in 0..rules.len() as u32 {
            resolve(&mut rules, node);
            entries.extend(rules[node as usize].own.iter().map(|&(edge, weight)| Entry { node, edge, weight }));
        }
        Self { pitch, stencil, entries }
    }

    pub fn amplitudes(&self, potentials: &[f64]) -> Vec<f64> {
        let highest = self.stencil.modes.row(self.stencil.order);
        let of_pitch = |index: usize| {
            let place = self.pitch.indices(index);
            self.pitch.edges.iter().map(move |edge| {
                edge.nodes.iter().zip(&highest).map(|(&node, weight)| weight * potentials[place(node)]).sum::<f64>()
            })
        };
        (0..self.pitch.modelled).flat_map(of_pitch).collect()
    }

    /// Adds the field of these amplitudes.
    pub fn add_field(&self, amplitudes: &[f64], potentials: &mut [f64]) {
        for (index, amplitudes) in amplitudes.chunks_exact(self.pitch.edges.len()).enumerate() {
            let place = self.pitch.indices(index);
            for &Entry { node, edge, weight } in &self.entries {
                potentials[place(node)] += weight * amplitudes[edge as usize];
            }
        }
    }

    /// The work that a load does on each polynomial.
    pub fn works(&self, load: &[f64]) -> Vec<f64> {
        let mut works = vec![0.0; self.pitch.edges.len() * self.pitch.modelled];
        for (index, works) in works.chunks_exact_mut(self.pitch.edges.len()).enumerate() {
            let place = self.pitch.indices(index);
            for &Entry { node, edge, weight } in &self.entries {
                works[edge as usize] += weight * load[place(node)];
            }
        }
        works
    }
}

/// A node's value: so much of these edges' amplitudes, and so much of those nodes' values.
#[derive(Clone, Default)]
struct Rule {
    own: Vec<(u32, f64)>,
    follows: Vec<(u32, f64)>,
}

/// Rewrites a node's rule in amplitudes alone.
fn resolve(rules: &mut [Rule], node: u32) {
    let Rule { mut own, follows } = std::mem::take(&mut rules[node as usize]);
    for (source, share) in follows {
        resolve(rules, source);
        for &(edge, weight) in &rules[source as usize].own {
            match own.iter_mut().find(|(known, _)| *known == edge) {
                Some((_, sum)) => *sum += share * weight,
                None => own.push((edge, share * weight)),
            }
        }
    }
    rules[node as usize].own = own;
}
