//! The field at a point of a sector, from the values on its four sides.
//!
//! The cosines of the energy's series have no slope at the walls, so their B is wrong near the corners. Here a
//! bilinear function takes the values at the corners, and a sine series along each side takes the rest.

use super::rectangle::Rectangle;
use super::transform::fourier;
use super::{Potential, Wavenumbers};
use crate::grid::{SectorOutline, Stencil};
use faer::{ColRef, Mat};

/// For each side, the matrix that turns its nodes' values into sine coefficients, a row for each term.
#[derive(Debug)]
pub(super) struct Interior {
    rectangle: Rectangle,
    /// Along the arcs, and along the walls.
    waves: [Wavenumbers; 2],
    sides: [Mat<f64>; 4],
}

impl Interior {
    pub fn new(outline: &SectorOutline, stencil: &Stencil) -> Self {
        let rectangle = Rectangle::new(outline, stencil);
        let waves = [Wavenumbers { first: rectangle.cosines.step, ..rectangle.cosines }, rectangle.sines];
        let sides = std::array::from_fn(|side| {
            let (trace, waves) = (&outline.sides[side], waves[side / 2]);
            let (table, nodes) = (fourier(stencil, &trace.edges, trace.edges[0], waves), trace.nodes.len());
            Mat::from_fn(waves.count, nodes, |term, node| {
                // The share of the straight line between the two ends.
                let line = f64::from(node == 0) + f64::from(node == nodes - 1) * if term % 2 == 0 { 1.0 } else { -1.0 };
                (table[term * nodes + node].im - line / waves.at(term)) * 2.0
                    / [rectangle.width, rectangle.height][side / 2]
            })
        });
        Self { rectangle, waves, sides }
    }

    /// The field for these values at the nodes and a uniform `source`, mu0 times the current density.
    pub fn field(&self, mut values: &[f64], source: f64) -> SectorField<'_> {
        let Rectangle { height, sines, .. } = self.rectangle;
        let traces =
            self.sides.each_ref().map(|matrix| values.split_off(..matrix.ncols()).expect("each node has a value"));
        let mut terms: [Vec<f64>; 4] = std::array::from_fn(|side| {
            (&self.sides[side] * ColRef::from_slice(traces[side])).iter().copied().collect()
        });
        for m in 0..sines.count {
            let own = source * 2.0 / height * self.rectangle.source_term(m) / sines.at(m).powi(2);
            terms[2..].iter_mut().for_each(|wall| wall[m] -= own);
        }
        let corners = [0, 1].map(|arc| [traces[arc][0], traces[arc][traces[arc].len() - 1]]);
        SectorField { interior: self, corners, terms, source }
    }
}

/// The coefficients of one solved sector.
pub(crate) struct SectorField<'a> {
    interior: &'a Interior,
    /// The two ends of the inner arc, and those of the outer one.
    corners: [[f64; 2]; 2],
    terms: [Vec<f64>; 4],
    source: f64,
}

impl SectorField<'_> {
    pub fn at(&self, radius: f64, angle: f64) -> Potential {
        let Interior { rectangle, waves, .. } = self.interior;
        let Rectangle { origin, height, width, .. } = *rectangle;
        let (t, theta) = (radius.ln() - origin[0], angle - origin[1]);

        // The bilinear function, and the current's own field, which is zero on both arcs.
        let between = |[from, to]: [f64; 2], share: f64| from + share * (to - from);
        let on_arcs = self.corners.map(|ends| between(ends, theta / width));
        let [inner, outer] = rectangle.squared_radii();
        let chord = (outer - inner) / height;
        let mut sum = Potential {
            value: between(on_arcs, t / height) + self.source / 4.0 * (inner + chord * t - radius * radius),
            outward: (on_arcs[1] - on_arcs[0]) / height + self.source / 4.0 * (chord - 2.0 * radius * radius),
            around: between(self.corners.map(|[from, to]| (to - from) / width), t / height),
        };
        // The value, and its slopes across a pair of sides and along them.
        let series = |pair: usize, distances: [f64; 2], along: f64| {
            let mix =
                |term: usize, by: [f64; 2]| self.terms[2 * pair][term] * by[0] + self.terms[2 * pair + 1][term] * by[1];
            let modes = waves[pair].modes(distances).zip(waves[pair].phases(along)).enumerate();
            modes.fold([0.0; 3], |[value, across, along], (term, (mode, phase))| {
                let amplitude = mix(term, mode.values);
                [
                    value + amplitude * phase.im,
                    across + mix(term, mode.slopes) * phase.im,
                    along + amplitude * mode.wavenumber * phase.re,
                ]
            })
        };
        let (arcs, walls) = (series(0, [t, height - t], theta), series(1, [theta, width - theta], t));
        sum.value += arcs[0] + walls[0];
        sum.outward += arcs[1] + walls[2];
        sum.around += arcs[2] + walls[1];
        sum
    }
}
