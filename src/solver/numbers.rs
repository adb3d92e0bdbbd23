//! Numbers the unknowns of the interface, so that each tile holds neighbours.

use super::Pitch;
use super::tiles::{SIDE, Unknown};
use crate::grid::Role;
use crate::layout::Symmetry;

#[derive(Clone, Debug)]
pub(super) struct Numbers {
    pub symmetry: Symmetry,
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

impl Numbers {
    pub fn new(symmetry: Symmetry, pitches: &[Pitch]) -> Self {
        let mut numbers = Self { symmetry, bodies: Vec::new(), size: 0 };
        for (body, pitch) in pitches.iter().enumerate() {
            numbers.add_body(pitch, [body == 0, body + 1 == pitches.len()]);
        }
        numbers
    }

    /// With the unknowns that only fill up tiles.
    pub fn size(&self) -> usize {
        self.size as usize
    }

    pub fn add_one(&mut self) -> u32 {
        self.size += 1;
        self.size - 1
    }

    pub fn fill_tile(&mut self) {
        self.size = self.size.next_multiple_of(SIDE as u32);
    }

    /// The nodes of a body's pitch that are on the interface.
    pub fn kept(&self, body: usize) -> impl Iterator<Item = u32> {
        (0..).zip(&self.bodies[body].1).filter(|(_, kind)| !matches!(kind, Node::Absent)).map(|(node, _)| node)
    }

    /// `pitch` may lie beyond the modelled ones.
    pub fn unknown(&self, body: usize, pitch: usize, node: u32) -> Unknown {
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

    /// Numbers along the circle. A face that is `open` to the air is joined all round, and gets tiles of its own.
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
            self.size += (members.len() * pitch.modelled) as u32;
            self.fill_tile();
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
                    nodes[node] = Node::Hub(self.add_one());
                    self.fill_tile();
                }
                _ => {}
            }
        }
        self.bodies.push((pitch.modelled, nodes));
    }
}
