//! The field at any point, in any region.

use super::{IronSample, Solution, Solver};
use crate::error::Result;
use crate::lanes::Buffer;
use crate::layout::NEARLY_IDEAL;
use crate::machine::Excitation;
use crate::material::Permeability;
use crate::solver::Model;
use crate::subdomain::{Potential, RingField, SectorField, Spectrum};
use nalgebra::Vector2;
use std::sync::OnceLock;

/// Near a face a ring needs a longer series than in its middle: this many terms for the finest cell...
const TERMS_PER_CELL: f64 = 12.0;
/// ...within this limit.
const MOST_TERMS: f64 = 20_000.0;

/// The field at one point, in the stator's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FieldValue {
    /// The vector potential A in Wb/m. Its mean on the machine's outermost circle is zero.
    pub potential: f64,
    /// The outward flux density in tesla.
    pub br: f64,
    /// The counter-clockwise flux density in tesla.
    pub bt: f64,
}

/// A solution that can be read at any point.
pub struct Field<'m> {
    solution: Solution<'m>,
    /// The air inside each body, and lastly that outside the machine.
    rings: Vec<OnceLock<Option<RingField>>>,
    /// For each body, pitch after pitch.
    sectors: Vec<Vec<OnceLock<SectorField<'m>>>>,
    datum: f64,
}

impl<'m> Solution<'m> {
    /// The field everywhere, iron and slots included.
    ///
    /// # Errors
    /// With ideal iron this takes one more solve, whose errors are passed on.
    pub fn field(&self) -> Result<Field<'m>> {
        let ideal = |iron: &Permeability| matches!(iron, Permeability::Ideal);
        let layout = self.model.layout();
        let polar_parts = layout.bodies.iter().filter(|body| body.drawing.is_none()).flat_map(|body| body.fills());
        if !polar_parts.filter_map(|fill| fill.part()).any(|part| ideal(layout.iron(part))) {
            return Ok(Field::new(self.clone()));
        }
        let filled = match self.model.filled.get() {
            Some(filled) => filled,
            None => {
                let filled = self.model.with_irons(|_, iron| {
                    if ideal(iron) { Permeability::Linear(NEARLY_IDEAL) } else { iron.clone() }
                })?;
                self.model.filled.get_or_init(|| Box::new(filled))
            }
        };
        Solver::new(filled).solve(self.excitation()).map(Field::new)
    }
}

impl<'m> Field<'m> {
    /// Of any potentials on a model, such as an adjoint's. It holds only in iron that is not ideal.
    pub(crate) fn in_iron(model: &'m Model, excitation: &Excitation, potentials: &Buffer) -> Self {
        Self::new(Solution::new(model, excitation.clone(), potentials.clone(), 0))
    }

    pub(crate) fn iron_samples(&self) -> Vec<IronSample> {
        self.solution.iron_samples()
    }

    fn new(solution: Solution<'m>) -> Self {
        let Model { pitches, .. } = solution.model;
        let mut field = Self {
            rings: (0..=pitches.len()).map(|_| OnceLock::new()).collect(),
            sectors: pitches
                .iter()
                .map(|pitch| (0..pitch.modelled * pitch.sectors.len()).map(|_| OnceLock::new()).collect())
                .collect(),
            datum: 0.0,
            solution,
        };
        field.datum = field.at(f64::MAX, 0.0).potential;
        field
    }

    /// The field at a radius in metres and an angle in radians. On a body's surface, that in the body.
    pub fn at(&self, radius: f64, angle: f64) -> FieldValue {
        let bodies = &self.solution.model.layout().bodies;
        // Just off the axis, polar components have a meaning.
        let radius = radius.max(1e-8 * bodies[0].meshed_radii[1]);
        let next = bodies.partition_point(|body| body.meshed_radii[1] * (1.0 + 1e-13) < radius);
        let value = match bodies.get(next) {
            Some(body) if body.meshed_radii[0] * (1.0 - 1e-13) <= radius => self.in_body(next, radius, angle),
            _ => match self.ring(next) {
                Some(ring) => FieldValue::polar(ring.at(radius, angle), radius),
                None => {
                    let (body, side) = if next == 0 { (0, 0) } else { (next - 1, 1) };
                    FieldValue {
                        potential: self.in_body(body, bodies[body].meshed_radii[side], 0.0).potential,
                        ..FieldValue::default()
                    }
                }
            },
        };
        FieldValue { potential: value.potential - self.datum, ..value }
    }

    /// `None` beyond a flux-tight side.
    fn ring(&self, index: usize) -> Option<&RingField> {
        let model = self.solution.model;
        let spectra = |faces: &[(usize, usize)]| -> Option<Vec<Spectrum>> {
            let traces = faces
                .iter()
                .map(|&(body, side)| model.pitches[body].faces[side].as_ref())
                .collect::<Option<Vec<_>>>()?;
            let finest = traces
                .iter()
                .flat_map(|trace| trace.edges.windows(2))
                .map(|ends| ends[1] - ends[0])
                .fold(1.0, f64::min);
            let highest =
                (TERMS_PER_CELL * model.stencil.order as f64 / finest).min(MOST_TERMS * model.symmetry.copies as f64);
            let spectrum = |(trace, &(body, _)): (_, &(usize, usize))| {
                Spectrum::new(&model.stencil, trace, model.layout().bodies[body].pitches, model.symmetry, highest)
            };
            Some(traces.into_iter().zip(faces).map(spectrum).collect())
        };
        let build = || {
            if (1..model.pitches.len()).contains(&index) {
                return Some(self.solution.ring(index - 1, &spectra(&[(index - 1, 1), (index, 0)])?.try_into().ok()?));
            }
            let (body, side) = if index == 0 { (0, 0) } else { (index - 1, 1) };
            let spectrum = spectra(&[(body, side)])?.pop()?;
            Some(RingField::open(
                side,
                model.layout().bodies[body].meshed_radii[side],
                spectrum.orders,
                self.solution.waves(body, &spectrum),
            ))
        };
        self.rings[index].get_or_init(build).as_ref()
    }

    fn in_body(&self, index: usize, radius: f64, angle: f64) -> FieldValue {
        let Solution { model, ref potentials, .. } = self.solution;
        let (body, pitch) = (&model.layout().bodies[index], &model.pitches[index]);
        let from_seam = (angle - self.solution.turn(index) - body.seam) / body.pitch();
        let (number, sign) = model.symmetry.fold(from_seam.floor() as i64, pitch.modelled);
        let (angle, place) = (body.seam + (from_seam - from_seam.floor()) * body.pitch(), pitch.indices(number));

        let value = if let Some((cell, at)) = pitch.cell_at(radius, angle) {
            let add = |(potential, slopes): (f64, Vector2<f64>), (node, value, slope): (u32, f64, Vector2<f64>)| {
                (potential + value * potentials[place(node)], slopes + slope * potentials[place(node)])
            };
            let (potential, slopes) = cell.shapes(&model.stencil, at).fold((0.0, Vector2::zeros()), add);
            let field = cell.point(at).metric * slopes;
            FieldValue { potential, br: field.x, bt: -field.y }
        } else if let Some((which, sector)) =
            pitch.sectors.iter().enumerate().find(|(_, sector)| sector.contains(radius, angle))
        {
            let field = self.sectors[index][number * pitch.sectors.len() + which].get_or_init(|| {
                let values: Vec<f64> = sector.nodes.iter().map(|&node| potentials[place(node)]).collect();
                sector.field(&model.stencil, &values, self.solution.source(pitch, number, sector.outline.fill))
            });
            FieldValue::polar(field.at(radius, angle), radius)
        } else {
            // Cells and sectors tile the pitch, so only an angle that is no number comes here.
            FieldValue { potential: f64::NAN, br: f64::NAN, bt: f64::NAN }
        };
        FieldValue { potential: sign * value.potential, br: sign * value.br, bt: sign * value.bt }
    }
}

impl FieldValue {
    fn polar(a: Potential, radius: f64) -> Self {
        Self { potential: a.value, br: a.around / radius, bt: -a.outward / radius }
    }

    /// |B| in tesla.
    pub fn magnitude(&self) -> f64 {
        self.br.hypot(self.bt)
    }
}
