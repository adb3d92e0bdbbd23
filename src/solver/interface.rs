//! The unknowns that remain once each pitch has eliminated its own: faces, seams and hubs.

use super::Pitch;
use super::tiles::{Builder, Pattern, SIDE, Unknown};
use crate::grid::{Role, Stencil};
use crate::lanes::Buffer;
use crate::layout::{Layout, Symmetry};
use crate::subdomain::{Ring, Slot, own_energy};

#[derive(Debug)]
pub(super) struct Interface {
    numbers: Numbers,
    /// Each place in a vector that is on the interface.
    pub places: Vec<(u32, Unknown)>,
    /// One place for each unknown, at which it has its own sign. Those that only fill up a tile have none.
    pub homes: Vec<Option<u32>>,
    /// The faces' own energy in the gaps and in open air.
    pub rings: (Pattern, Buffer),
    /// The pattern of what the pitches leave.
    pub condensed: Pattern,
    /// For each body, pitch after pitch: where each entry of its remainder goes in `condensed`.
    pub remainders: Vec<Vec<Slot>>,
}

#[derive(Debug)]
struct Numbers {
    symmetry: Symmetry,
    /// For each body: its modelled pitches, and the nodes of one.
    bodies: Vec<(usize, Vec<Node>)>,
    size: u32,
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
        let mut numbers = Numbers { symmetry, bodies: Vec::new(), size: 0 };
        for (body, pitch) in pitches.iter().enumerate() {
            numbers.add_body(pitch, [body == 0, body + 1 == pitches.len()]);
        }
        let (mut places, mut homes) = (Vec::new(), vec![None; numbers.size as usize]);
        for (body, (pitch, (_, nodes))) in pitches.iter().zip(&numbers.bodies).enumerate() {
            let kept = (0u32..).zip(nodes).filter(|(_, kind)| !matches!(kind, Node::Absent));
            for (index, node) in kept.flat_map(|(node, _)| (0..pitch.modelled).map(move |index| (index, node))) {
                let (place, unknown) = (pitch.indices(index)(node) as u32, numbers.unknown(body, index, node));
                places.push((place, unknown));
                if unknown.1 > 0.0 {
                    homes[unknown.0 as usize] = Some(place);
                }
            }
        }
        let rings = numbers.ring_matrix(layout, stencil, pitches, &homes);
        let (condensed, remainders) = numbers.condensed_pattern(pitches);
        Self { numbers, places, homes, rings, condensed, remainders }
    }

    /// With the unknowns that fill up tiles.
    pub fn size(&self) -> usize {
        self.homes.len()
    }

    /// `pitch` may lie beyond the modelled ones.
    pub fn unknown(&self, body: usize, pitch: usize, node: u32) -> Unknown {
        self.numbers.unknown(body, pitch, node)
    }
}

impl Numbers {
    fn unknown(&self, body: usize, pitch: usize, node: u32) -> Unknown {
        let (modelled, ref nodes) = self.bodies[body];
        match nodes[node as usize] {
            Node::Kept { first, step, ahead } => {
                let (pitch, sign) = self.symmetry.fold((pitch + ahead) as i64, modelled);
                (first + pitch as u32 * step, sign)
            }
            Node::Hub(number) => (number, f64::from(!self.symmetry.antiperiodic)),
            Node::Absent => unreachable!("the node is on the interface"),
        }
    }

    /// Numbers along the circle, so that a tile holds neighbours. A face that is `open` to the air is
    /// joined all round, and gets tiles of its own.
    fn add_body(&mut self, pitch: &Pitch, open: [bool; 2]) {
        let mut nodes = vec![Node::Absent; pitch.roles.len()];
        let with_role = |role: Role| (0..).zip(&pitch.roles).filter(move |node| *node.1 == role).map(|node| node.0);
        let faces = |wanted: bool| {
            let faces = pitch.faces.iter().zip(open).filter(move |face| face.1 == wanted);
            faces.flat_map(|(face, _)| face.iter().flat_map(|face| face.nodes.iter().copied()))
        };
        let mut waiting: Vec<bool> = (0..)
            .zip(&pitch.roles)
            .map(|(node, role)| matches!(role, Role::Shared | Role::Private) && !pitch.plan.is_eliminated(node))
            .collect();
        let mut take = |group: &mut dyn Iterator<Item = u32>| -> Vec<u32> {
            group.filter(|&node| std::mem::take(&mut waiting[node as usize])).collect()
        };
        let (on_air, on_gaps) = (take(&mut faces(true)), take(&mut faces(false)));
        let (on_seam, inside) = (take(&mut with_role(Role::Shared)), take(&mut with_role(Role::Private)));
        for members in [on_air, [on_seam, on_gaps, inside].concat()] {
            for (first, &node) in (self.size..).zip(&members) {
                nodes[node as usize] = Node::Kept { first, step: members.len() as u32, ahead: 0 };
            }
            self.size += (members.len() * pitch.modelled).next_multiple_of(SIDE) as u32;
        }
        for (node, role) in pitch.roles.iter().enumerate() {
            match (role, self.symmetry.antiperiodic) {
                (&Role::Next(other), _) => {
                    let Node::Kept { first, step, .. } = nodes[other as usize] else {
                        unreachable!("seams are shared")
                    };
                    nodes[node] = Node::Kept { first, step, ahead: 1 };
                }
                // A constant that reverses from sector to sector is zero.
                (Role::Hub, true) => nodes[node] = Node::Hub(0),
                (Role::Hub, false) => {
                    nodes[node] = Node::Hub(self.size);
                    self.size += SIDE as u32;
                }
                _ => {}
            }
        }
        self.bodies.push((pitch.modelled, nodes));
    }

    fn ring_matrix(
        &self,
        layout: &Layout,
        stencil: &Stencil,
        pitches: &[Pitch],
        homes: &[Option<u32>],
    ) -> (Pattern, Buffer) {
        let gaps: Vec<f64> = layout.gaps().map(|[inner, outer]| (outer / inner).ln()).collect();
        let (mut builder, mut values) = (Builder::new(homes.len()), Vec::new());
        let mut add = |a: Unknown, b: Unknown, value: f64| {
            let Slot { index, weight } = builder.slot(a, b);
            values.resize(values.len().max(index as usize + 1), 0.0);
            values[index as usize] += f64::from(weight) * value;
        };
        for (body, pitch) in pitches.iter().enumerate() {
            for (side, face) in pitch.faces.iter().enumerate().filter_map(|(side, face)| Some((side, face.as_ref()?))) {
                let gap = (body + side).checked_sub(1).and_then(|index| gaps.get(index));
                let ring = gap.map_or(Ring::Open, |&gap| Ring::Gap(gap));
                let terms = own_energy(ring, stencil, face, layout.bodies[body].pitches);
                for (index, term) in (0..pitch.modelled).flat_map(|index| terms.iter().map(move |term| (index, term))) {
                    let [a, b] = term.nodes;
                    add(self.unknown(body, index, a), self.unknown(body, index + term.ahead, b), term.value);
                }
            }
        }
        // A periodic field leaves a constant free. No load pulls on it, so a spring holds it exactly.
        // Springs also hold the unknowns that only fill up tiles.
        let held =
            (0..).zip(homes).filter(|&(index, home)| home.is_none() || index == 0 && !self.symmetry.antiperiodic);
        held.for_each(|(index, _)| add((index, 1.0), (index, 1.0), 0.5));
        let pattern = builder.finish();
        let mut aligned = Buffer::zeros(pattern.length());
        aligned[..values.len()].copy_from_slice(&values);
        (pattern, aligned)
    }

    fn condensed_pattern(&self, pitches: &[Pitch]) -> (Pattern, Vec<Vec<Slot>>) {
        let mut builder = Builder::new(self.size as usize);
        let of_body = |(body, pitch): (usize, &Pitch)| {
            let mut slots = Vec::with_capacity(pitch.modelled * pitch.plan.remainder.len());
            for index in 0..pitch.modelled {
                slots.extend(pitch.plan.remainder.iter().map(|&[a, b]| {
                    let slot = builder.slot(self.unknown(body, index, a), self.unknown(body, index, b));
                    Slot { weight: if a == b { slot.weight / 2.0 } else { slot.weight }, ..slot }
                }));
            }
            slots
        };
        let slots = pitches.iter().enumerate().map(of_body).collect();
        (builder.finish(), slots)
    }
}
