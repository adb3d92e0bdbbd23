//! The unknowns that remain once each pitch has eliminated its own: faces, seams and hubs.

use super::Pitch;
use super::sparse::{self, Matrix};
use crate::grid::{Role, Stencil};
use crate::layout::{Layout, Symmetry};
use crate::subdomain::{Ring, Slot, own_energy};

/// An unknown of the interface and a sign. The sign is zero where the potential is fixed at zero.
pub(super) type Unknown = (u32, f64);

#[derive(Debug)]
pub(super) struct Interface {
    numbering: Vec<Numbering>,
    symmetry: Symmetry,
    /// Each place in a vector that is on the interface.
    pub places: Vec<(u32, Unknown)>,
    /// One place for each unknown, at which it has its own sign.
    pub homes: Vec<u32>,
    /// The faces' own energy in the gaps and in open air.
    pub rings: Matrix,
    /// The pattern of what the pitches leave.
    pub condensed: Matrix,
    /// For each body, pitch after pitch: where each entry of its remainder goes in `condensed`.
    pub remainders: Vec<Vec<Slot>>,
}

/// Of one body.
#[derive(Debug)]
struct Numbering {
    modelled: usize,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Absent,
    /// Its unknown in the first pitch and the step to the next. It belongs to the pitch that is `ahead`.
    Kept {
        first: u32,
        step: u32,
        ahead: usize,
    },
    Hub(u32),
}

impl Interface {
    pub fn new(layout: &Layout, symmetry: Symmetry, stencil: &Stencil, pitches: &[Pitch]) -> Self {
        let mut size = 0;
        let mut interface = Self {
            numbering: pitches.iter().map(|pitch| Numbering::new(pitch, symmetry, &mut size)).collect(),
            symmetry,
            places: Vec::new(),
            homes: vec![0; size as usize],
            rings: Matrix::zero((0, 0)),
            condensed: Matrix::zero((0, 0)),
            remainders: Vec::new(),
        };
        for (body, pitch) in pitches.iter().enumerate() {
            for (index, (node, kind)) in
                (0..pitch.modelled).flat_map(|i| (0u32..).zip(&interface.numbering[body].nodes).map(move |n| (i, n)))
            {
                if !matches!(kind, Node::Absent) {
                    let (place, unknown) = (pitch.indices(index)(node) as u32, interface.unknown(body, index, node));
                    interface.places.push((place, unknown));
                    if unknown.1 > 0.0 {
                        interface.homes[unknown.0 as usize] = place;
                    }
                }
            }
        }
        interface.rings = interface.ring_matrix(layout, stencil, pitches);
        (interface.condensed, interface.remainders) = interface.condensed_pattern(pitches);
        interface
    }

    pub fn size(&self) -> usize {
        self.homes.len()
    }

    /// `pitch` may lie beyond the modelled ones.
    pub fn unknown(&self, body: usize, pitch: usize, node: u32) -> Unknown {
        let Numbering { modelled, ref nodes } = self.numbering[body];
        match nodes[node as usize] {
            Node::Kept { first, step, ahead } => {
                let (pitch, sign) = self.symmetry.fold((pitch + ahead) as i64, modelled);
                (first + pitch as u32 * step, sign)
            }
            Node::Hub(number) => (number, f64::from(!self.symmetry.antiperiodic)),
            Node::Absent => unreachable!("the node is on the interface"),
        }
    }

    fn ring_matrix(&self, layout: &Layout, stencil: &Stencil, pitches: &[Pitch]) -> Matrix {
        let gaps: Vec<f64> = layout.gaps().map(|[inner, outer]| (outer / inner).ln()).collect();
        let mut entries = Vec::new();
        for (body, pitch) in pitches.iter().enumerate() {
            for (side, face) in pitch.faces.iter().enumerate().filter_map(|(side, face)| Some((side, face.as_ref()?))) {
                let gap = (body + side).checked_sub(1).and_then(|index| gaps.get(index));
                let terms = own_energy(
                    gap.map_or(Ring::Open, |&gap| Ring::Gap(gap)),
                    stencil,
                    face,
                    layout.bodies[body].pitches,
                );
                for (index, term) in (0..pitch.modelled).flat_map(|index| terms.iter().map(move |term| (index, term))) {
                    let (pair, weight) = mirrored(
                        self.unknown(body, index, term.nodes[0]),
                        self.unknown(body, index + term.ahead, term.nodes[1]),
                    );
                    entries.push((pair, weight * term.value));
                }
            }
        }
        // A periodic field leaves a constant free. No load pulls on it, so a spring holds it exactly.
        if !self.symmetry.antiperiodic {
            entries.push(([0, 0], 1.0));
        }
        let (mut matrix, places) =
            sparse::pattern(self.size(), &entries.iter().map(|&(pair, _)| pair).collect::<Vec<_>>());
        places.iter().zip(entries).for_each(|(&place, (_, value))| matrix.data_mut()[place as usize] += value);
        matrix
    }

    fn condensed_pattern(&self, pitches: &[Pitch]) -> (Matrix, Vec<Vec<Slot>>) {
        let of_body = |(body, pitch): (usize, &Pitch)| -> Vec<([u32; 2], f64)> {
            let entries =
                (0..pitch.modelled).flat_map(|index| pitch.plan.remainder.iter().map(move |pair| (index, pair)));
            entries
                .map(|(index, &[a, b])| {
                    let (pair, weight) = mirrored(self.unknown(body, index, a), self.unknown(body, index, b));
                    (pair, if a == b { weight / 2.0 } else { weight })
                })
                .collect()
        };
        let entries: Vec<_> = pitches.iter().enumerate().map(of_body).collect();
        let (matrix, places) =
            sparse::pattern(self.size(), &entries.iter().flatten().map(|&(pair, _)| pair).collect::<Vec<_>>());
        let mut places = places.into_iter();
        let slots = |entries: &Vec<([u32; 2], f64)>| {
            entries.iter().zip(&mut places).map(|(&(_, weight), index)| Slot { index, weight: weight as f32 }).collect()
        };
        (matrix, entries.iter().map(slots).collect())
    }
}

/// The stored pair, and its factor, for a value that goes into an entry and into its transpose.
pub(super) fn mirrored(a: Unknown, b: Unknown) -> ([u32; 2], f64) {
    ([a.0, b.0], a.1 * b.1 * if a.0 == b.0 { 2.0 } else { 1.0 })
}

impl Numbering {
    /// Takes its numbers from `next` on. Each face is numbered along the circle, so that its ring is a band.
    fn new(pitch: &Pitch, symmetry: Symmetry, next: &mut u32) -> Self {
        let mut nodes = vec![Node::Absent; pitch.roles.len()];
        let all: Vec<u32> = (0..nodes.len() as u32).collect();
        for group in pitch.faces.iter().flatten().map(|face| &face.nodes).chain([&all]) {
            let kept = |&node: &u32| {
                matches!(
                    (&pitch.roles[node as usize], nodes[node as usize]),
                    (Role::Shared | Role::Private, Node::Absent)
                ) && !pitch.plan.is_eliminated(node)
            };
            let members: Vec<u32> = group.iter().copied().filter(kept).collect();
            for (first, &node) in (*next..).zip(&members) {
                nodes[node as usize] = Node::Kept { first, step: members.len() as u32, ahead: 0 };
            }
            *next += (members.len() * pitch.modelled) as u32;
        }
        for (node, role) in pitch.roles.iter().enumerate() {
            match (role, symmetry.antiperiodic) {
                (&Role::Next(other), _) => {
                    let Node::Kept { first, step, .. } = nodes[other as usize] else {
                        unreachable!("seams are shared")
                    };
                    nodes[node] = Node::Kept { first, step, ahead: 1 };
                }
                // A constant that reverses from sector to sector is zero.
                (Role::Hub, true) => nodes[node] = Node::Hub(0),
                (Role::Hub, false) => {
                    nodes[node] = Node::Hub(*next);
                    *next += 1;
                }
                _ => {}
            }
        }
        Self { modelled: pitch.modelled, nodes }
    }
}
