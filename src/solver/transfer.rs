//! Carries a field from the cells of one model into those of another, as the start of Newton's method there.

use super::pitch::Tie;
use super::{Model, Pitch};
use crate::grid::Cell;
use crate::lanes::Buffer;

pub(super) struct Transfer<'a> {
    from: &'a Model,
    to: &'a Model,
    /// For each body.
    ties: Vec<Vec<Tie>>,
}

impl<'a> Transfer<'a> {
    /// Both are models of the same machine.
    pub fn new(from: &'a Model, to: &'a Model) -> Self {
        let of_body = |(old, new): (&Pitch, &Pitch)| {
            let (mut is_known, mut ties) = (vec![false; new.roles.len()], Vec::new());
            for cell in new.cells.iter().filter(|cell| cell.fill.part().is_some()) {
                let mut holder: Option<(&Cell, [f64; 2])> = None;
                for (&target, at) in cell.nodes.iter().zip(cell.places(&to.stencil)) {
                    if std::mem::replace(&mut is_known[target as usize], true) {
                        continue;
                    }
                    let point = cell.point(at);
                    let beside = holder.and_then(|(cell, _)| Some((cell, cell.locate(point.radius, point.angle)?)));
                    holder = beside.or_else(|| old.cell_at(point.radius, point.angle));
                    let shapes = holder.into_iter().flat_map(|(cell, at)| cell.shapes(&from.stencil, at));
                    ties.extend(shapes.map(|(source, weight, _)| Tie { source, target, weight }));
                }
            }
            ties
        };
        Self { from, to, ties: from.pitches.iter().zip(&to.pitches).map(of_body).collect() }
    }

    /// Only the nodes of iron cells get values.
    pub fn carry(&self, potentials: &Buffer) -> Buffer {
        let mut carried = self.to.vector();
        for ((old, new), ties) in self.from.pitches.iter().zip(&self.to.pitches).zip(&self.ties) {
            for index in 0..new.modelled {
                let (old_place, new_place) = (old.indices(index), new.indices(index));
                for &Tie { source, target, weight } in ties {
                    carried[new_place(target)] += weight * potentials[old_place(source)];
                }
            }
        }
        carried
    }
}
