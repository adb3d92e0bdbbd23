//! The part of a gap's energy that joins its two faces, and the only part that depends on the position:
//! `1/2 intint (a(x) - b(y))^2 k(x - y)` with `k(z) = pi / (4 g^2) sech^2(pi z / 2g)`.

mod face;
mod kernel;
mod matrix;
mod points;
mod slope;

use super::ring::REACH;
use crate::grid::{Stencil, Trace};
use crate::layout::Symmetry;
use face::{Face, Panel, WIDEST_PANEL};
use std::f64::consts::PI;

/// A node of the inner (0) or outer (1) face, in one of the modelled pitches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceNode {
    pub side: usize,
    pub pitch: usize,
    pub node: u32,
}

/// An inner and an outer panel, each counted through all modelled pitches, that may come near.
#[derive(Clone, Copy, Debug)]
struct Pair {
    sites: [u32; 2],
    panels: [u32; 2],
    /// From the outer centre to the inner one, at no shift.
    distance: f64,
    /// exp(pi / g times that distance), at the shift of the `Neighbours`.
    growth: f64,
    /// -1 where the outer panel is a reversed image.
    sign: f64,
}

/// The pairs that are within reach somewhere in a range of shifts.
pub(crate) struct Neighbours {
    /// The start of that range.
    shift: f64,
    pairs: Vec<Pair>,
}

/// Where a matrix entry is stored, and the factor that it gets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub index: u32,
    pub weight: f32,
}

/// `shift` is everywhere the angle by which the inner face has turned against the outer one.
#[derive(Debug)]
pub(crate) struct Coupling {
    gap: f64,
    order: usize,
    symmetry: Symmetry,
    faces: [Face; 2],
}

impl Coupling {
    /// Each face comes with the number of its pitches in the circle.
    pub fn new(gap: f64, stencil: &Stencil, faces: [(&Trace, usize); 2], symmetry: Symmetry) -> Self {
        let face = |side: usize| Face::new(side, gap, stencil, faces[side].0, faces[side].1, symmetry.copies);
        Self { gap, order: stencil.order, symmetry, faces: [face(0), face(1)] }
    }

    /// About how many matrix entries join the faces.
    pub fn size(&self) -> f64 {
        let [inner, outer] = &self.faces;
        let near = 2.0 * (REACH + WIDEST_PANEL) * self.gap / outer.pitch * outer.panels.len() as f64;
        (inner.panels.len() * inner.modelled * (self.order + 1).pow(2)) as f64 * near
    }

    /// For the shifts from `shifts[0]` to `shifts[1]`.
    pub fn neighbours(&self, shifts: [f64; 2]) -> Neighbours {
        let [inner, outer] = &self.faces;
        let start = outer.panels[0].centre - outer.panels[0].half;
        let mut pairs = Vec::new();
        for (site, (pitch, panel)) in inner.sites().enumerate() {
            let centre = panel.centre + pitch as f64 * inner.pitch;
            let reach = panel.half + REACH * self.gap;
            let (from, to) = (centre + shifts[0] - reach, centre + shifts[1] + reach);
            let [first, last] = [from, to].map(|angle| ((angle - start) / outer.pitch).floor() as i64);
            for image in first..=last {
                let ((pitch, sign), turn) = (self.symmetry.fold(image, outer.modelled), image as f64 * outer.pitch);
                let skipped = outer.panels.partition_point(|other| other.centre + other.half + turn < from);
                let near = outer.panels.iter().enumerate().skip(skipped);
                pairs.extend(near.take_while(|(_, other)| other.centre - other.half + turn <= to).map(
                    |(index, other)| Pair {
                        sites: [site as u32, (pitch * outer.panels.len() + index) as u32],
                        panels: [(site % inner.panels.len()) as u32, index as u32],
                        distance: centre - other.centre - turn,
                        growth: (PI / self.gap * (centre - other.centre - turn + shifts[0])).exp(),
                        sign,
                    },
                ));
            }
        }
        Neighbours { shift: shifts[0], pairs }
    }

    /// The entries that `assemble` adds to, in its order, as `slot` places them. Each stands for itself and its transpose.
    pub fn slots<T: Copy>(
        &self,
        Neighbours { pairs, .. }: &Neighbours,
        name: impl Fn(FaceNode) -> T,
        mut slot: impl FnMut(T, T) -> Slot,
    ) -> Vec<Slot> {
        let names = [0, 1].map(|side| {
            let of_site =
                |(pitch, panel): (usize, &Panel)| panel.nodes.map(|node| name(FaceNode { side, pitch, node }));
            self.faces[side].sites().map(of_site).collect::<Vec<_>>()
        });
        let across = pairs.iter().map(|pair| [0, 1].map(|side| &names[side][pair.sites[side] as usize]));
        let mut slots = Vec::with_capacity((pairs.len() + names[0].len() + names[1].len()) * (self.order + 1).pow(2));
        for [rows, columns] in across.chain(names.iter().flatten().map(|own| [own; 2])) {
            for &row in &rows[..=self.order] {
                slots.extend(columns[..=self.order].iter().map(|&column| slot(row, column)));
            }
        }
        slots
    }
}
