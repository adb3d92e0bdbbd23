//! The series that solves Laplace's equation in a sector, for any values on its four sides.
//!
//! A cosine series in theta matches the two arcs: the classical slot solution. A sine series in t,
//! zero on the arcs, supplies what the first lacks on the walls (Dubas and Boughrara). The two are
//! orthogonal in energy.

use super::Wavenumbers;
use super::rectangle::Rectangle;
use super::transform::fourier;
use crate::grid::{SectorOutline, Stencil};
use faer::Mat;

/// Each matrix turns the values at the nodes of all four sides into coefficients, a row for each term.
#[derive(Debug)]
pub(super) struct Series {
    pub rectangle: Rectangle,
    pub arcs: [Mat<f64>; 2],
    pub walls: [Mat<f64>; 2],
}

impl Series {
    pub fn new(outline: &SectorOutline, stencil: &Stencil) -> Self {
        let (sides, rectangle) = (&outline.sides, Rectangle::new(outline, stencil));
        let Rectangle { height, width, cosines, sines, .. } = rectangle;
        let first_node = |side: usize| sides[..side].iter().map(|trace| trace.nodes.len()).sum::<usize>();
        let coefficients = |side: usize, wavenumbers: Wavenumbers| {
            let (trace, start) = (&sides[side], first_node(side));
            let mut matrix = Mat::zeros(wavenumbers.count, first_node(4));
            let table = fourier(stencil, &trace.edges, trace.edges[0], wavenumbers);
            for (term, row) in table.chunks(trace.nodes.len()).enumerate() {
                let scale = if side < 2 && term == 0 { 1.0 } else { 2.0 } / [width, height][side / 2];
                for (node, entry) in row.iter().enumerate() {
                    matrix[(term, start + node)] = scale * if side < 2 { entry.re } else { entry.im };
                }
            }
            matrix
        };
        let arcs = [0, 1].map(|side| coefficients(side, cosines));
        let mut walls = [2, 3].map(|side| coefficients(side, sines));

        // Takes off the sine coefficients of what the cosine series gives on the walls.
        let (inner_nodes, arc_nodes) = (first_node(1), first_node(2));
        for parity in 0..2 {
            let count = (cosines.count + 1 - parity) / 2;
            let overlap = Mat::from_fn(sines.count, count, |m, k| {
                2.0 / height * sines.at(m) / (sines.at(m).powi(2) + cosines.at(2 * k + parity).powi(2))
            });
            let terms = Mat::from_fn(count, arc_nodes, |k, node| {
                arcs[usize::from(node >= inner_nodes)][(2 * k + parity, node)]
            });
            let on_wall = overlap * terms;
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
