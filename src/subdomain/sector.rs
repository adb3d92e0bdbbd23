//! A slot, a coil side, an opening, a magnet or the air beside one: its matrix and its loads.

use super::interior::{Interior, SectorField};
use super::rectangle::Rectangle;
use super::series::Series;
use super::stiffness::stiffness;
use super::transform::along;
use crate::grid::{SectorOutline, Stencil, Trace};
use crate::layout::{Fill, Magnet};
use faer::Mat;
use std::sync::OnceLock;

/// One sector serves every pitch of its body.
#[derive(Debug)]
pub(crate) struct Sector {
    pub outline: SectorOutline,
    /// Those of the four sides in turn, so each corner appears twice.
    pub nodes: Vec<u32>,
    /// The energy is half of this matrix's quadratic form.
    pub matrix: Mat<f64>,
    pub area: f64,
    /// The integral of A over the sector is this times the nodes' values...
    pub integral: Vec<f64>,
    /// ...plus this times mu0 times the sector's own current density.
    pub own_integral: f64,
    /// Only a look inside the sector needs this.
    interior: OnceLock<Interior>,
}

impl Sector {
    /// A pitch is its own mirror image, so most sectors have a twin whose series need not be summed again.
    pub fn all(outlines: Vec<SectorOutline>, stencil: &Stencil) -> Vec<Self> {
        let mut sectors: Vec<Self> = Vec::new();
        for outline in outlines {
            let sector = match sectors.iter().find(|twin| are_mirrored(&twin.outline, &outline)) {
                Some(twin) => twin.mirrored(outline),
                None => Self::new(outline, stencil),
            };
            sectors.push(sector);
        }
        sectors
    }

    fn new(outline: SectorOutline, stencil: &Stencil) -> Self {
        let series = Series::new(&outline, stencil);
        let Series { rectangle, ref arcs, ref walls, .. } = series;
        let Rectangle { height, width, sines, .. } = rectangle;
        let nodes = outline.nodes();
        let reluctivity = 1.0 / permeability(&outline).unwrap_or(1.0);

        let [inner, outer] = rectangle.squared_radii();
        let total = (outer - inner) / 2.0;
        let outer_share = outer / 2.0 - total / (2.0 * height);
        let reach = |m: usize| rectangle.source_term(m) * (sines.at(m) * width / 2.0).tanh() / sines.at(m);
        let reaches: Vec<f64> = (0..sines.count).map(reach).collect();
        let integral = (0..nodes.len()).map(|node| {
            let on_walls =
                reaches.iter().enumerate().map(|(m, reach)| reach * (walls[0][(m, node)] + walls[1][(m, node)]));
            let mean = |arc: usize| if node < arcs[arc].ncols() { arcs[arc][(0, node)] } else { 0.0 };
            width * ((total - outer_share) * mean(0) + outer_share * mean(1)) + on_walls.sum::<f64>()
        });
        let at_walls =
            reaches.iter().enumerate().map(|(m, reach)| reach * rectangle.source_term(m) / sines.at(m).powi(2));
        let unbounded =
            (inner * (total - outer_share) + outer * outer_share) / 4.0 - (outer * outer - inner * inner) / 16.0;
        Self {
            matrix: stiffness(&outline, stencil, &series) * reluctivity,
            area: width * total,
            integral: integral.collect(),
            own_integral: width * unbounded - 4.0 / height * at_walls.sum::<f64>(),
            nodes,
            outline,
            interior: OnceLock::new(),
        }
    }

    fn mirrored(&self, outline: SectorOutline) -> Self {
        let [inner, outer, left, right] =
            [0, 1, 2, 3].map(|side| self.outline.first_node(side)..self.outline.first_node(side + 1));
        let twins: Vec<usize> = inner.rev().chain(outer.rev()).chain(right).chain(left).collect();
        Self {
            matrix: Mat::from_fn(twins.len(), twins.len(), |row, column| self.matrix[(twins[row], twins[column])]),
            integral: twins.iter().map(|&twin| self.integral[twin]).collect(),
            nodes: outline.nodes(),
            outline,
            interior: OnceLock::new(),
            ..*self
        }
    }

    /// Radial and parallel magnetisation have no curl, so a magnet is a load on its boundary alone.
    pub fn magnet_load(&self, magnet: Magnet, stencil: &Stencil) -> Vec<f64> {
        let [inner, outer, left, right] = &self.outline.sides;
        let ends = |trace: &Trace| [trace.edges[0], trace.edges[trace.edges.len() - 1]];
        let (radii, radial) = (ends(left).map(f64::exp), ends(inner).map(|angle| magnet.remanence_at(angle)[0]));
        let mut load = along(inner, stencil, |angle| radii[0] * magnet.remanence_at(angle)[1]);
        load.extend(along(outer, stencil, |angle| -radii[1] * magnet.remanence_at(angle)[1]));
        load.extend(along(left, stencil, |t| -radial[0] * t.exp()));
        load.extend(along(right, stencil, |t| radial[1] * t.exp()));
        load.iter().map(|value| value / magnet.permeability).collect()
    }

    pub fn contains(&self, radius: f64, angle: f64) -> bool {
        let within =
            |trace: &Trace, x: f64| trace.edges[0] - 1e-8 <= x && x <= trace.edges[trace.edges.len() - 1] + 1e-8;
        within(&self.outline.sides[0], angle) && within(&self.outline.sides[2], radius.ln())
    }

    /// The field for these values at the nodes and a uniform `source`, mu0 times the current density.
    pub fn field(&self, stencil: &Stencil, values: &[f64], source: f64) -> SectorField<'_> {
        self.interior.get_or_init(|| Interior::new(&self.outline, stencil)).field(values, source)
    }
}

/// `None` for all but magnets.
fn permeability(outline: &SectorOutline) -> Option<f64> {
    if let Fill::Magnet(magnet) = outline.fill { Some(magnet.permeability) } else { None }
}

fn are_mirrored(one: &SectorOutline, other: &SectorOutline) -> bool {
    let ([a, b], same) = ([&one.sides, &other.sides], |x: f64, y: f64| (x - y).abs() < 1e-14);
    let twice_axis = a[0].edges[0] + b[0].edges[b[0].edges.len() - 1];
    let arcs = |arc: usize| a[arc].edges.iter().zip(b[arc].edges.iter().rev()).all(|(x, y)| same(x + y, twice_axis));
    let walls = |wall: usize| a[wall].edges.iter().zip(&b[5 - wall].edges).all(|(&x, &y)| same(x, y));
    permeability(one) == permeability(other)
        && a.iter().zip([0, 1, 3, 2]).all(|(side, twin)| side.edges.len() == b[twin].edges.len())
        && (0..2).all(arcs)
        && (2..4).all(walls)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mirrored_sector_equals_one_that_is_summed_afresh() {
        let stencil = Stencil::new(3);
        let outline =
            |sides: [&[f64]; 4]| SectorOutline { fill: Fill::Air, sides: sides.map(|edges| Trace::numbered(edges, 3)) };
        let (fine, coarse) = (&[-3.0, -2.95, -2.87, -2.7][..], &[-3.0, -2.7][..]);
        let twin = Sector::new(outline([&[0.0, 0.05, 0.2], &[0.0, 0.03, 0.1, 0.2], fine, coarse]), &stencil);
        let image = outline([&[0.3, 0.45, 0.5], &[0.3, 0.4, 0.47, 0.5], coarse, fine]);
        assert!(are_mirrored(&twin.outline, &image));
        assert!(!are_mirrored(&twin.outline, &outline([&[0.3, 0.35, 0.5], &[0.3, 0.4, 0.47, 0.5], coarse, fine])));

        let (copied, summed) = (twin.mirrored(image.clone()), Sector::new(image, &stencil));
        assert!((&copied.matrix - &summed.matrix).norm_max() < 1e-11 * summed.matrix.norm_max());
        assert!(copied.integral.iter().zip(&summed.integral).all(|(a, b)| (a - b).abs() < 1e-12 * summed.area));
    }
}
