//! What each face of a rotor holds, from its shape and its place.

use super::gap::Side;
use super::layers::Matter;
use super::plan::Plan;
use super::slab::{Slab, slabs};
use crate::shape::{Outline, Point, dot};

/// What is known of the magnets beforehand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Magnets {
    Absent,
    Present,
    Unknown,
}

#[derive(Default)]
pub(super) struct Findings {
    /// Magnets that the drawing does not show, in pockets that it does.
    pub inserted: Vec<Outline>,
    pub doubts: Vec<String>,
    pub magnet_doubt: Option<String>,
}

struct Rotor<'a> {
    plan: &'a Plan,
    side: &'a Side,
    /// The faces that do not go round the axis.
    pieces: Vec<usize>,
}

pub(super) fn classify(plan: &Plan, side: &Side, expected: Magnets, matters: &mut [Matter]) -> Findings {
    let (mut rings, pieces): (Vec<usize>, Vec<usize>) = side.faces.iter().partition(|&&face| plan.goes_round(face));
    rings.sort_by(|&a, &b| {
        (plan.face(a).inside.norm() - side.surface).abs().total_cmp(&(plan.face(b).inside.norm() - side.surface).abs())
    });
    let (rotor, mut findings) = (Rotor { plan, side, pieces }, Findings::default());
    let blocks = rotor.blocks();
    let pole_pieces = rotor.pole_pieces(&blocks);
    let is_spoked = !pole_pieces.is_empty()
        && blocks.iter().all(|(_, slab)| dot(slab.along, slab.centre).abs() > 0.95 * slab.centre.norm());

    let mut magnets: Vec<usize> = blocks.iter().map(|(face, _)| *face).collect();
    if magnets.is_empty() {
        magnets = rotor.on_the_surface();
    }
    let is_plain = |face: usize| {
        rotor.depth(face) < 0.3 * side.surface && plan.neighbours(face).all(|other| plan.goes_round(other))
    };
    if magnets.is_empty()
        && expected != Magnets::Absent
        && rings.len() > 1
        && is_plain(rings[0])
        && side.pattern.is_none()
    {
        magnets.push(rings.remove(0));
    }
    // The disc around the axis is the shaft's bore, unless the rotor has no other iron.
    if rings.len() > 1 || is_spoked {
        rings.retain(|&face| !plan.face(face).contains(Point::ZERO));
    }
    if is_spoked && !rings.is_empty() {
        rings.clear();
        findings
            .doubts
            .push("The hub under the spokes is taken to be not magnetic. If it is, mark it with option `iron`.".into());
    }
    rings.iter().chain(&pole_pieces).for_each(|&face| matters[face] = Matter::Iron);
    if expected == Magnets::Absent {
        return findings;
    }
    magnets.iter().for_each(|&face| matters[face] = Matter::Magnet);
    if magnets.is_empty() {
        findings.inserted = rotor.magnets_for_pockets(expected);
        findings.magnet_doubt = Some(if findings.inserted.is_empty() {
            "No face of the rotor has the shape of a magnet, so it has none. Mark any with option `magnet`.".into()
        } else {
            "The rotor shows pockets but no magnets, so each pocket gets a magnet between its parallel sides. \
             For a reluctance rotor, give option `no_magnets`."
                .into()
        });
    }
    findings
}

impl Rotor<'_> {
    fn area(&self, face: usize) -> f64 {
        self.plan.face(face).area()
    }

    fn depth(&self, face: usize) -> f64 {
        let radii = self.plan.face(face).radii();
        radii.end() - radii.start()
    }

    fn touches_gap(&self, face: usize) -> bool {
        self.plan.border(face, &self.side.gap) > 0.0
    }

    /// The faces that are rectangles, but for rounded corners, and not the small ones that end a pocket.
    fn blocks(&self) -> Vec<(usize, Slab)> {
        let block = |&face: &usize| {
            let slab = slabs(self.plan.face(face), self.plan.tolerance).into_iter().next()?;
            let straight = self
                .plan
                .face(face)
                .curves()
                .filter(|curve| curve.bend.abs() > 1e-3)
                .map(|curve| curve.length())
                .sum::<f64>();
            // A barrier with round ends is nearly a rectangle too.
            let has_round_ends = straight > 2.5 * slab.thickness;
            (slab.area() > 0.88 * self.area(face) && self.plan.face(face).holes.is_empty() && !has_round_ends)
                .then_some((face, slab))
        };
        let mut blocks: Vec<(usize, Slab)> = self.pieces.iter().filter_map(block).collect();
        let surface = self.on_the_surface().into_iter().map(|face| self.area(face)).fold(0.0, f64::max);
        let largest = blocks.iter().map(|(face, _)| self.area(*face)).fold(0.0, f64::max);
        let faces: Vec<usize> = blocks.iter().map(|(face, _)| *face).collect();
        blocks.retain(|&(face, _)| {
            let ends_another = self
                .plan
                .neighbours(face)
                .any(|other| faces.contains(&other) && self.area(face) < 0.45 * self.area(other));
            // The sides of surface magnets may be parallel, and so may those of the spaces between them.
            let is_beside_larger = self.touches_gap(face)
                && self.area(face) < 0.9 * surface
                && self.depth(face) < 0.25 * self.side.surface;
            self.area(face) > 0.15 * largest && !ends_another && !is_beside_larger
        });
        blocks
    }

    /// The faces that take the flux of a block's long side, where no bridge joins them to the rest.
    fn pole_pieces(&self, blocks: &[(usize, Slab)]) -> Vec<usize> {
        let is_fed = |face: usize, (block, slab): &(usize, Slab)| {
            self.plan.border(face, &[Some(*block)]) > (0.6 * slab.length).max(1.05 * slab.thickness)
                && self.plan.face(face).clearance > 0.3 * slab.thickness
        };
        let others = self.pieces.iter().copied().filter(|face| blocks.iter().all(|(block, _)| block != face));
        others
            .filter(|&face| self.plan.face(face).holes.is_empty() && blocks.iter().any(|block| is_fed(face, block)))
            .collect()
    }

    /// The largest shallow faces on the gap. Smaller ones are the air between them, where a circle closes that.
    fn on_the_surface(&self) -> Vec<usize> {
        let is_shallow = |&face: &usize| {
            // The bars of a cage are deeper than they are wide.
            let depth = self.depth(face);
            self.touches_gap(face) && depth < 0.4 * self.side.surface && self.area(face) > 0.45 * depth * depth
        };
        let faces: Vec<usize> = self.pieces.iter().copied().filter(is_shallow).collect();
        let largest = faces.iter().map(|&face| self.area(face)).fold(0.0, f64::max);
        let is_thick = |face: usize| self.plan.face(face).clearance > 0.002 * self.side.surface;
        // Notches in a rotor with pockets are no magnets.
        let buried =
            self.pieces.iter().filter(|&&face| !self.touches_gap(face)).map(|&face| self.area(face)).sum::<f64>();
        let found: Vec<usize> =
            faces.into_iter().filter(|&face| self.area(face) > 0.9 * largest && is_thick(face)).collect();
        if found.iter().map(|&face| self.area(face)).sum::<f64>() > 0.2 * buried { found } else { Vec::new() }
    }

    /// A pocket is mostly one or two rectangles. A reluctance rotor's barrier bends more often.
    fn magnets_for_pockets(&self, expected: Magnets) -> Vec<Outline> {
        let (mut filled, mut all, mut magnets) = (0.0, 0.0, Vec::new());
        for &face in self.pieces.iter().filter(|&&face| self.plan.face(face).holes.is_empty()) {
            let slabs = slabs(self.plan.face(face), self.plan.tolerance);
            let share = slabs.iter().map(Slab::area).sum::<f64>() / self.area(face);
            let is_pocket = if expected == Magnets::Present { share > 0.35 } else { share > 0.55 && slabs.len() <= 2 };
            all += if slabs.is_empty() { 0.0 } else { self.area(face) };
            if is_pocket {
                filled += self.area(face);
                magnets.extend(slabs);
            }
        }
        let largest = magnets.iter().map(Slab::area).fold(0.0, f64::max);
        let magnets = magnets.into_iter().filter(|slab| filled > 0.7 * all && slab.area() > 0.15 * largest);
        magnets.map(|slab| slab.outline).collect()
    }
}
