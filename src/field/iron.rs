//! The flux density at the grid's sample points in the iron.

use super::Solution;
use crate::layout::Part;
use crate::material::Permeability;
use nalgebra::Vector2;

/// In its body's own frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IronSample {
    pub part: Part,
    pub pitch: usize,
    pub radius: f64,
    /// As if it lay in the first pitch.
    pub angle: f64,
    pub area: f64,
    pub br: f64,
    pub bt: f64,
}

impl Solution<'_> {
    /// Every sample of non-ideal iron in the modelled sector: body after body, pitch after pitch,
    /// and in the same order in each pitch.
    pub(crate) fn iron_samples(&self) -> Vec<IronSample> {
        self.samples_of(&self.potentials)
    }

    /// The same for other potentials on this model.
    pub(crate) fn samples_of(&self, potentials: &[f64]) -> Vec<IronSample> {
        let (stencil, mut samples) = (&self.model.stencil, Vec::new());
        for pitch in &self.model.pitches {
            let (mut points, mut weights) = (Vec::new(), Vec::new());
            for (cell, part) in pitch.cells.iter().filter_map(|cell| Some((cell, cell.fill.part()?))) {
                for (at, point) in cell.samples(stencil) {
                    points.push((part, point));
                    weights.extend(cell.shapes(stencil, at).map(|(node, _, slopes)| (node, slopes)));
                }
            }
            for index in 0..pitch.modelled {
                let place = pitch.indices(index);
                samples.extend(
                    points
                        .iter()
                        .zip(weights.chunks_exact(pitch.cells.first().map_or(1, |cell| cell.nodes.len())))
                        .map(|(&(part, point), weights)| {
                            let slopes: Vector2<f64> =
                                weights.iter().map(|&(node, slopes)| slopes * potentials[place(node)]).sum();
                            let field = point.metric * slopes;
                            let (radius, angle, area) = (point.radius, point.angle, point.area);
                            IronSample { part, pitch: index, radius, angle, area, br: field.x, bt: -field.y }
                        }),
                );
            }
        }
        samples
    }

    /// What a user should know before trusting this result: each B-H table that was driven past its end, and a
    /// promise that the grid could not keep. The same cause always gives the same text.
    pub fn warnings(&self) -> Vec<String> {
        // The singular peak at a corner is no reason to warn.
        const SHARE_OF_AREA: f64 = 0.005;
        const BEYOND_ANY_STEEL: f64 = 3.0;
        let machine = self.model.machine();
        let (mut samples, mut warnings) = (None, Vec::from_iter(self.model.shortfall.clone()));
        for (part, iron) in &self.model.layout().irons {
            let Permeability::Curve(curve) = iron else { continue };
            let source = part.iron(machine);
            let Permeability::Curve(steel) = &source.steel else { continue };
            if steel.table_end() > BEYOND_ANY_STEEL {
                continue;
            }
            let samples =
                samples.get_or_insert_with(|| self.iron_samples()).iter().filter(|sample| sample.part == *part);
            let beyond = samples.clone().filter(|sample| sample.br.hypot(sample.bt) > curve.table_end());
            let warning = format!(
                "the B-H table of {} ends at {:.2} T and the field goes beyond it: the table was extended toward a slope of mu0",
                source.name,
                steel.table_end()
            );
            let share = beyond.map(|sample| sample.area).sum::<f64>() / samples.map(|sample| sample.area).sum::<f64>();
            if share > SHARE_OF_AREA && !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}
