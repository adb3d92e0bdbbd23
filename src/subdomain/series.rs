//! The series that solves Laplace's equation in a sector, for any values on its four sides.
//!
//! A cosine series in theta matches the two arcs: the classical slot solution. A sine series in t,
//! zero on the arcs, supplies what the first lacks on the walls (Dubas and Boughrara). The two are
//! orthogonal in energy.

use super::Wavenumbers;
use super::rectangle::Rectangle;
use super::transform::fourier;
use crate::grid::{SectorOutline, Stencil};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};

/// Terms are taken this many at a time, since fresh memory costs more than the products in it.
pub(super) const BLOCK: usize = 48;

/// Each matrix turns the values at the nodes of all four sides into coefficients, a row for each term.
#[derive(Debug)]
pub(super) struct Series {
    pub rectangle: Rectangle,
    /// The nodes of the two arcs come first. The cosines depend on no others, and have no columns for them.
    pub arcs: [Mat<f64>; 2],
    pub walls: [Mat<f64>; 2],
}

impl Series {
    pub fn new(outline: &SectorOutline, stencil: &Stencil) -> Self {
        let (sides, rectangle) = (&outline.sides, Rectangle::new(outline, stencil));
        let Rectangle { height, width, cosines, sines, .. } = rectangle;
        let coefficients = |side: usize, wavenumbers: Wavenumbers| {
            let (trace, start) = (&sides[side], outline.first_node(side));
            let mut matrix = Mat::zeros(wavenumbers.count, outline.first_node(if side < 2 { 2 } else { 4 }));
            let table = fourier(stencil, &trace.edges, trace.edges[0], wavenumbers);
            let scale = 2.0 / [width, height][side / 2];
            for node in 0..trace.nodes.len() {
                let column = matrix.col_as_slice_mut(start + node);
                for (term, entry) in column.iter_mut().zip(table[node..].iter().step_by(trace.nodes.len())) {
                    *term = scale * if side < 2 { entry.re } else { entry.im };
                }
                // The constant term counts once.
                column[0] *= if side < 2 { 0.5 } else { 1.0 };
            }
            matrix
        };
        let arcs = [0, 1].map(|side| coefficients(side, cosines));
        let mut walls = [2, 3].map(|side| coefficients(side, sines));

        // Takes off the sine coefficients of what the cosine series gives on the walls.
        let (inner_nodes, arc_nodes) = (outline.first_node(1), outline.first_node(2));
        let upward: Vec<f64> = (0..sines.count).map(|m| sines.at(m)).collect();
        let mut overlap = Mat::zeros(sines.count, BLOCK);
        for parity in 0..2 {
            let (count, mut on_wall) = ((cosines.count + 1 - parity) / 2, Mat::zeros(sines.count, arc_nodes));
            for first in (0..count).step_by(BLOCK) {
                let (block, term) = (BLOCK.min(count - first), |k: usize| 2 * (first + k) + parity);
                for k in 0..block {
                    let square = cosines.at(term(k)).powi(2);
                    for (entry, sine) in overlap.col_as_slice_mut(k).iter_mut().zip(&upward) {
                        *entry = 2.0 / height * sine / (sine * sine + square);
                    }
                }
                let terms =
                    Mat::from_fn(block, arc_nodes, |k, node| arcs[usize::from(node >= inner_nodes)][(term(k), node)]);
                matmul(&mut on_wall, Accum::Add, overlap.subcols(0, block), terms, 1.0, Par::Seq);
            }
            for node in 0..arc_nodes {
                for m in 0..sines.count {
                    let value =
                        if node >= inner_nodes && m % 2 == 1 { -on_wall[(m, node)] } else { on_wall[(m, node)] };
                    walls[0][(m, node)] -= value;
                    walls[1][(m, node)] -= if parity == 0 { value } else { -value };
                }
            }
        }
        Self { rectangle, arcs, walls }
    }
}
