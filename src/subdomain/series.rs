//! The series that solves Laplace's equation in a sector, for any values on its four sides.
//!
//! A cosine series in theta matches the two arcs: the classical slot solution. A sine series in t,
//! zero on the arcs, supplies what the first lacks on the walls (Dubas and Boughrara). The two are
//! orthogonal in energy.

use super::transform::fourier;
use super::{Potential, Wavenumbers};
use crate::grid::{SectorOutline, Stencil, Trace};
use crate::layout::Fill;
use faer::{ColRef, Mat};
use std::f64::consts::PI;

/// Keeps the work bounded where a sector could not be cut to even out its cells.
const MOST_TERMS: usize = 3000;

/// Each matrix turns the values at the nodes of all four sides into coefficients, a row for each term.
#[derive(Debug)]
pub(super) struct Series {
    /// Of the corner with the least t and theta.
    pub origin: [f64; 2],
    pub height: f64,
    pub width: f64,
    /// From zero.
    pub cosines: Wavenumbers,
    pub sines: Wavenumbers,
    pub arcs: [Mat<f64>; 2],
    pub walls: [Mat<f64>; 2],
}

impl Series {
    pub fn new(outline: &SectorOutline, stencil: &Stencil) -> Self {
        let sides = &outline.sides;
        let length = |trace: &Trace| trace.edges[trace.edges.len() - 1] - trace.edges[0];
        let (width, height) = (length(&sides[0]), length(&sides[2]));
        let shortest = |pair: &[Trace]| {
            let cells = pair.iter().flat_map(|trace| trace.edges.windows(2));
            cells.map(|ends| ends[1] - ends[0]).fold(f64::INFINITY, f64::min)
        };
        // With fewer terms the finest nodes would have no stiffness. Finer cells on the other two sides
        // reach round the corners, so they count too, within reason.
        // A magnet's strong field runs through its corners, where a short series would leave a false cogging.
        let rate = if matches!(outline.fill, Fill::Magnet(_)) { 0.8137 } else { 0.4137 };
        let terms = |pair: &[Trace]| {
            let ratio = length(&pair[0]) / shortest(sides).max(shortest(pair) / 3.0);
            ((ratio * (stencil.order.pow(2) + 2) as f64 * rate) as usize + 8).min(MOST_TERMS)
        };
        let cosines = Wavenumbers { first: 0.0, step: PI / width, count: terms(&sides[..2]) };
        let sines = Wavenumbers { first: PI / height, step: PI / height, count: terms(&sides[2..]) };

        let first_node = |side: usize| sides[..side].iter().map(|trace| trace.nodes.len()).sum::<usize>();
        let coefficients = |side: usize, wavenumbers: Wavenumbers| {
            let (trace, start) = (&sides[side], first_node(side));
            let mut matrix = Mat::zeros(wavenumbers.count, first_node(4));
            let table = fourier(stencil, &trace.edges, trace.edges[0], wavenumbers);
            for (term, row) in table.chunks(trace.nodes.len()).enumerate() {
                let scale = if side < 2 && term == 0 { 1.0 } else { 2.0 } / length(trace);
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
        Self { origin: [sides[2].edges[0], sides[0].edges[0]], height, width, cosines, sines, arcs, walls }
    }

    /// The integral of r^2 against one sine, over the height.
    pub fn source_term(&self, m: usize) -> f64 {
        let [inner, outer] = self.squared_radii();
        let k = self.sines.at(m);
        k * (inner + if m.is_multiple_of(2) { outer } else { -outer }) / (4.0 + k * k)
    }

    pub fn squared_radii(&self) -> [f64; 2] {
        [self.origin[0], self.origin[0] + self.height].map(|t| (2.0 * t).exp())
    }

    /// The field for these values at the nodes and a uniform `source`, mu0 times the current density.
    pub fn field(&self, values: &[f64], source: f64) -> SectorField<'_> {
        let apply = |matrix: &Mat<f64>| (matrix * ColRef::from_slice(values)).iter().copied().collect::<Vec<f64>>();
        let mut walls = self.walls.each_ref().map(apply);
        for m in 0..self.sines.count {
            let own = source * 2.0 / self.height * self.source_term(m) / self.sines.at(m).powi(2);
            walls.iter_mut().for_each(|wall| wall[m] -= own);
        }
        let mut arcs = self.arcs.each_ref().map(apply);
        arcs.iter_mut().chain(&mut walls).for_each(|terms| fade(terms));
        SectorField { series: self, arcs, walls, source }
    }
}

/// Fades out the last terms. A series that just stops leaves a ripple in B all along the sides.
fn fade(terms: &mut [f64]) {
    let count = terms.len() as f64;
    for (index, term) in terms.iter_mut().enumerate() {
        *term *= (-6.0 * (index as f64 / count).powi(6)).exp();
    }
}

/// The coefficients of one solved sector.
pub(crate) struct SectorField<'a> {
    series: &'a Series,
    arcs: [Vec<f64>; 2],
    walls: [Vec<f64>; 2],
    source: f64,
}

impl SectorField<'_> {
    pub fn at(&self, radius: f64, angle: f64) -> Potential {
        let Series { origin, height, width, cosines, sines, .. } = *self.series;
        let (t, theta) = (radius.ln() - origin[0], angle - origin[1]);
        let mix = |pair: &[Vec<f64>; 2], term: usize, by: [f64; 2]| pair[0][term] * by[0] + pair[1][term] * by[1];

        // The mean term, and the current's own field, which is zero on both arcs.
        let [inner, outer] = self.series.squared_radii();
        let chord = (outer - inner) / height;
        let mut sum = Potential {
            value: mix(&self.arcs, 0, [1.0 - t / height, t / height])
                + self.source / 4.0 * (inner + chord * t - radius * radius),
            outward: mix(&self.arcs, 0, [-1.0, 1.0]) / height + self.source / 4.0 * (chord - 2.0 * radius * radius),
            around: 0.0,
        };
        let waves = Wavenumbers { first: cosines.step, count: cosines.count - 1, ..cosines };
        for (k, (mode, phase)) in waves.modes([t, height - t]).zip(waves.phases(theta)).enumerate() {
            let amplitude = mix(&self.arcs, k + 1, mode.values);
            sum.value += amplitude * phase.re;
            sum.outward += mix(&self.arcs, k + 1, mode.slopes) * phase.re;
            sum.around -= amplitude * mode.wavenumber * phase.im;
        }
        for (m, (mode, phase)) in sines.modes([theta, width - theta]).zip(sines.phases(t)).enumerate() {
            let amplitude = mix(&self.walls, m, mode.values);
            sum.value += amplitude * phase.im;
            sum.outward += amplitude * mode.wavenumber * phase.re;
            sum.around += mix(&self.walls, m, mode.slopes) * phase.im;
        }
        sum
    }
}
