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
    pub fn new(outline: SectorOutline, stencil: &Stencil) -> Self {
        let series = Series::new(&outline, stencil);
        let Series { rectangle, ref arcs, ref walls, .. } = series;
        let Rectangle { height, width, sines, .. } = rectangle;
        let nodes: Vec<u32> = outline.sides.iter().flat_map(|side| side.nodes.iter().copied()).collect();
        let reluctivity = if let Fill::Magnet(magnet) = outline.fill { 1.0 / magnet.permeability } else { 1.0 };

        let [inner, outer] = rectangle.squared_radii();
        let total = (outer - inner) / 2.0;
        let outer_share = outer / 2.0 - total / (2.0 * height);
        let reach = |m: usize| rectangle.source_term(m) * (sines.at(m) * width / 2.0).tanh() / sines.at(m);
        let reaches: Vec<f64> = (0..sines.count).map(reach).collect();
        let integral = (0..nodes.len()).map(|node| {
            let on_walls =
                reaches.iter().enumerate().map(|(m, reach)| reach * (walls[0][(m, node)] + walls[1][(m, node)]));
            width * ((total - outer_share) * arcs[0][(0, node)] + outer_share * arcs[1][(0, node)])
                + on_walls.sum::<f64>()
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
