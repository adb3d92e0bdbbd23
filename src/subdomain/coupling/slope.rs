//! The derivative of the coupling's matrix to the shift, as a product with the potentials.

// The loops follow the tensor indices of the formulas.
#![allow(clippy::needless_range_loop)]

use super::face::Panel;
use super::kernel::{Far, Kernel, Kernels, Near};
use super::points::{POINTS, Points, add, add_multiple, add_products};
use super::{Coupling, FaceNode, Neighbours};
use crate::lanes::{Lanes, vectorised, vectors};
use pulp::Simd;

/// One panel of one pitch.
#[derive(Clone, Copy, Default)]
struct Site {
    /// At each point, and integrated against the powers of each tail.
    potentials: Points,
    moments: [Points; 2],
    /// The integral of k' (own - other potential) over near panels: at each point, times its weight.
    pulls: Points,
    /// The integrals of k', and of -k' times the other potential, over the rest: the coefficients of each tail.
    by_own: [Points; 2],
    by_other: [Points; 2],
}

impl Coupling {
    /// Hands `emit` each node's share of the product of the matrix's derivative to the shift and `value`.
    pub fn slope(
        &self,
        neighbours: &Neighbours,
        shift: f64,
        value: impl Fn(FaceNode) -> f64,
        mut emit: impl FnMut(FaceNode, f64),
    ) {
        let mut sites = self.faces.each_ref().map(|face| vec![Site::default(); face.count()]);
        vectorised!(|simd| {
            for side in 0..2 {
                for ((pitch, panel), site) in self.faces[side].sites().zip(&mut sites[side]) {
                    for (i, &node) in panel.nodes[..=self.order].iter().enumerate() {
                        site.add_node(simd, panel, i, value(FaceNode { side, pitch, node }));
                    }
                }
            }
            self.pull(simd, neighbours, shift, &mut sites);
        });
        for side in 0..2 {
            for ((pitch, panel), Site { pulls, .. }) in self.faces[side].sites().zip(&sites[side]) {
                for (&node, shape) in panel.nodes[..=self.order].iter().zip(&panel.shapes) {
                    emit(FaceNode { side, pitch, node }, shape.iter().zip(pulls).map(|(a, b)| a * b).sum());
                }
            }
        }
    }

    /// Leaves in each site's `pulls` those of the whole other face.
    #[inline(always)]
    fn pull<S: Simd>(&self, simd: S, neighbours: &Neighbours, shift: f64, sites: &mut [Vec<Site>; 2]) {
        let (kernels, [inner, outer]) = (Kernels::new(self, neighbours, shift), &mut *sites);
        for pair in &neighbours.pairs {
            let sites = [&mut inner[pair.sites[0] as usize], &mut outer[pair.sites[1] as usize]];
            match kernels.of::<true>(pair) {
                Kernel::Near(near) => pull_near(simd, &near, pair.sign, sites),
                Kernel::Far(far) => pull_far(simd, &far, pair.sign, sites),
                Kernel::OutOfReach => {}
            }
        }
        for (face, sites) in self.faces.iter().zip(sites) {
            for (panel, site) in face.panels.iter().cycle().zip(sites) {
                let mut by_own = [0.0; POINTS];
                panel.add_tails(simd, &site.by_own, &mut by_own);
                add_products(simd, &mut site.pulls, &by_own, &site.potentials);
                panel.add_tails(simd, &site.by_other, &mut site.pulls);
            }
        }
    }
}

impl Site {
    #[inline(always)]
    fn add_node<S: Simd>(&mut self, simd: S, panel: &Panel, node: usize, value: f64) {
        add_multiple(simd, &mut self.potentials, value, &panel.shapes[node]);
        for tail in 0..2 {
            add_multiple(simd, &mut self.moments[tail], value, &panel.tails[tail].moments[node]);
        }
    }
}

#[inline(always)]
fn pull_near<S: Simd>(simd: S, near: &Near, sign: f64, [inner, outer]: [&mut Site; 2]) {
    let mut on_inner = [Lanes::splat(simd, 0.0); POINTS];
    for (part, &b) in vectors::<S>(&outer.potentials).iter().enumerate() {
        let (b, mut on_outer) = (Lanes(simd, b) * -sign, Lanes::splat(simd, 0.0));
        for q in 0..POINTS {
            let pull = near.at::<S, true>(simd, q, part) * (b + inner.potentials[q]);
            (on_inner[q], on_outer) = (on_inner[q] + pull, on_outer + pull);
        }
        add(&mut outer.pulls, part, on_outer * -sign);
    }
    for q in 0..POINTS {
        inner.pulls[q] += on_inner[q].sum();
    }
}

#[inline(always)]
fn pull_far<S: Simd>(simd: S, &Far { panels, tail, ref factors }: &Far, sign: f64, sites: [&mut Site; 2]) {
    let mut signed = [0.0; POINTS];
    add_multiple(simd, &mut signed, -sign, factors);
    for side in 0..2 {
        let other = sites[1 - side].moments[tail];
        add_products(simd, &mut sites[side].by_own[tail], factors, &panels[1 - side].tails[tail].whole);
        add_products(simd, &mut sites[side].by_other[tail], &signed, &other);
    }
}
