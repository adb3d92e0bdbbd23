//! A sector's energy as a quadratic form in the nodes of its four sides.

use super::Wavenumbers;
use super::rectangle::Rectangle;
use super::series::{BLOCK, Series};
use super::transform::along;
use crate::grid::{SectorOutline, Stencil};
use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::matmul::triangular::matmul;
use faer::linalg::solvers::Solve;
use faer::{Accum, Mat, Par};
use num_complex::Complex64;

/// Harmonic polynomials up to this degree can match the slopes at all four corners.
const EXACT_DEGREE: usize = 3;

/// The cut series misses some energy of any field that has a slope at a corner. A BFGS update puts the exact
/// response to the first harmonic polynomials in its place, and keeps the matrix symmetric and positive.
pub(super) fn stiffness(outline: &SectorOutline, stencil: &Stencil, series: &Series) -> Mat<f64> {
    let matrix = of_series(series);
    let [values, fluxes] = polynomials(outline, stencil, series.rectangle);
    let projected = |responses: &Mat<f64>| {
        responses * (values.transpose() * responses).partial_piv_lu().solve(responses.transpose())
    };
    projected(&fluxes) - projected(&(&matrix * &values)) + matrix
}

/// A sum of Gram matrices, of the modes that are even and odd between each two opposite sides.
fn of_series(series: &Series) -> Mat<f64> {
    let Rectangle { height, width, cosines, sines, .. } = series.rectangle;
    let nodes = series.walls[0].ncols();
    let mut sum = Mat::zeros(nodes, nodes);
    let mut add_gram = |[near, far]: &[Mat<f64>; 2], wavenumbers: Wavenumbers, length: f64, depth: f64| {
        let weights = |term: usize| match wavenumbers.at(term) {
            0.0 => [0.0, length / depth],
            k => [length * k / 4.0 * (k * depth / 2.0).tanh(), length * k / 4.0 / (k * depth / 2.0).tanh()],
        };
        let (used, mut storage) = (near.ncols(), Mat::zeros(2 * BLOCK, near.ncols()));
        for first in (0..wavenumbers.count).step_by(BLOCK) {
            let block = first..wavenumbers.count.min(first + BLOCK);
            let roots: Vec<[f64; 2]> = block.map(|term| weights(term).map(f64::sqrt)).collect();
            for node in 0..used {
                let terms = near.col_as_slice(node)[first..].iter().zip(&far.col_as_slice(node)[first..]).zip(&roots);
                for (pair, ((near, far), roots)) in
                    storage.col_as_slice_mut(node).as_chunks_mut().0.iter_mut().zip(terms)
                {
                    *pair = [roots[0] * (near + far), roots[1] * (near - far)];
                }
            }
            let (lower, modes) = (sum.submatrix_mut(0, 0, used, used), storage.subrows(0, 2 * roots.len()));
            matmul(
                lower,
                TriangularLower,
                Accum::Add,
                modes.transpose(),
                Rectangular,
                modes,
                Rectangular,
                1.0,
                Par::Seq,
            );
        }
    };
    add_gram(&series.arcs, cosines, width, height);
    add_gram(&series.walls, sines, height, width);
    Mat::from_fn(nodes, nodes, |i, j| sum[(i.max(j), i.min(j))])
}

/// A column for each harmonic polynomial that the sides can carry: its value at each node, and the integral of its
/// outward slope against each node's shape.
fn polynomials(outline: &SectorOutline, stencil: &Stencil, rectangle: Rectangle) -> [Mat<f64>; 2] {
    let Rectangle { origin, height, width, .. } = rectangle;
    let (centre, size) = (Complex64::new(origin[0] + height / 2.0, origin[1] + width / 2.0), height.hypot(width) / 2.0);
    let degrees = 1..=stencil.order.min(EXACT_DEGREE) as i32;
    let columns =
        degrees.flat_map(|degree| [Complex64::ONE, Complex64::I].map(|part| (degree, part))).map(|(degree, part)| {
            let (mut values, mut fluxes) = (Vec::new(), Vec::new());
            for (trace, normal) in
                outline.sides.iter().zip([-Complex64::ONE, Complex64::ONE, -Complex64::I, Complex64::I])
            {
                let place = |x: f64| match normal.im {
                    0.0 => Complex64::new(normal.re * height / 2.0, x - centre.im) / size,
                    _ => Complex64::new(x - centre.re, normal.im * width / 2.0) / size,
                };
                let within = |ends: &[f64], x: f64| ends[0] + (x + 1.0) / 2.0 * (ends[1] - ends[0]);
                let nodes =
                    trace.edges.windows(2).flat_map(|ends| stencil.nodes[1..].iter().map(move |&x| within(ends, x)));
                values.extend([trace.edges[0]].into_iter().chain(nodes).map(|x| (part * place(x).powi(degree)).re));
                fluxes.extend(along(trace, stencil, |x| {
                    f64::from(degree) / size * (part * normal * place(x).powi(degree - 1)).re
                }));
            }
            [values, fluxes]
        });
    let columns: Vec<[Vec<f64>; 2]> = columns.collect();
    [0, 1].map(|kind| Mat::from_fn(columns[0][0].len(), columns.len(), |node, column| columns[column][kind][node]))
}
