//! The interface's matrix, with one pattern and one symbolic analysis for a range of positions.
//!
//! A pattern for all positions would join every node of one face to every node of the other. Within a
//! window of a few gaps it stays banded, so the cost grows only in proportion to the machine.

use super::Model;
use super::interface::mirrored;
use super::sparse::{self, Bands, Cholesky};
use super::timings::Stage;
use crate::error::Result;
use crate::subdomain::{FaceNode, Pair, Slot};

/// A window holds this many steps of a rotation, within these least and greatest widths in gaps.
const STEPS: f64 = 24.0;
const WIDTHS: [f64; 2] = [4.0, 24.0];

pub(super) struct Window {
    positions: [f64; 2],
    /// For each gap: its panels that may come near, and their slots in `air`.
    gaps: Vec<(Vec<Pair>, Vec<Slot>)>,
    /// The gaps and the open air, at the present position.
    air: Vec<f64>,
    bands: Bands,
    /// The part of `air` that is the same at every position.
    fixed: Vec<f64>,
    /// Where the entries of `air`, and then the condensed ones, lie in the matrix that is factorised.
    places: Vec<u32>,
    pub cholesky: Cholesky,
}

impl Window {
    /// A window around `position`, which reaches ahead if the rotor has just made a `step`.
    pub fn new(model: &Model, position: f64, step: Option<f64>) -> Result<Self> {
        let _timer = Stage::Analysis.start();
        let interface = &model.interface;
        let gap = model.gaps.iter().map(|gap| gap.thickness).fold(f64::INFINITY, f64::min);
        // Steps that would leave even the widest window at once gain nothing from it.
        let reach = step.filter(|step| 2.0 * step.abs() < WIDTHS[1] * gap).map_or(0.0, |step| STEPS * step);
        let half = reach.abs().clamp(WIDTHS[0] * gap, WIDTHS[1] * gap) / 2.0;
        let centre = position + if reach == 0.0 { 0.0 } else { 0.9 * half.copysign(reach) };
        let positions = [centre - half, centre + half];
        let (mut pairs, mut weights): (Vec<_>, _) = (sparse::pairs(&interface.rings).collect(), Vec::new());
        for (index, gap) in model.gaps.iter().enumerate() {
            let near = gap.coupling.pairs(if gap.turn > 0.0 { positions } else { [-positions[1], -positions[0]] });
            let unknown = |at: FaceNode| interface.unknown(index + at.side, at.pitch, at.node);
            let (more, factors): (Vec<_>, Vec<_>) =
                gap.coupling.entries(&near).into_iter().map(|[a, b]| mirrored(unknown(a), unknown(b))).unzip();
            pairs.extend(more);
            weights.push((near, factors));
        }
        let (air, places) = sparse::pattern(interface.size(), &pairs);
        let (mut places, mut fixed) = (places.into_iter(), vec![0.0; air.nnz()]);
        interface.rings.data().iter().zip(&mut places).for_each(|(&value, place)| fixed[place as usize] = value);
        let slots = |(near, factors): (Vec<Pair>, Vec<f64>)| {
            (
                near,
                factors
                    .into_iter()
                    .zip(&mut places)
                    .map(|(weight, index)| Slot { index, weight: weight as f32 })
                    .collect(),
            )
        };
        let gaps = weights.into_iter().map(slots).collect();
        let pairs: Vec<_> = sparse::pairs(&air).chain(sparse::pairs(&interface.condensed)).collect();
        let (cholesky, places) = Cholesky::new(interface.size(), &pairs).ok_or_else(|| model.too_large())?;
        Ok(Self { positions, gaps, air: fixed.clone(), bands: Bands::new(&air), fixed, places, cholesky })
    }

    pub fn holds(&self, position: f64) -> bool {
        (self.positions[0]..=self.positions[1]).contains(&position)
    }

    pub fn turn_to(&mut self, model: &Model, position: f64) {
        let _timer = Stage::Coupling.start();
        self.air.copy_from_slice(&self.fixed);
        for (gap, (pairs, slots)) in model.gaps.iter().zip(&self.gaps) {
            gap.coupling.assemble(pairs, gap.turn * position, slots, &mut self.air);
        }
    }

    /// Sets `product` to the matrix of the air times `x`, both on the interface.
    pub fn multiply(&self, x: &[f64], product: &mut [f64]) {
        self.bands.multiply(&self.air, x, product);
    }

    /// Adds `factor` times the matrix's derivative to the position, times `a`, to `out`.
    pub fn add_slope(&self, model: &Model, position: f64, factor: f64, a: &[f64], out: &mut [f64]) {
        let _timer = Stage::Coupling.start();
        for (index, (gap, (pairs, _))) in model.gaps.iter().zip(&self.gaps).enumerate() {
            let place = |at: FaceNode| model.pitches[index + at.side].indices(at.pitch)(at.node);
            gap.coupling.slope(
                pairs,
                gap.turn * position,
                |at| a[place(at)],
                |at, value| out[place(at)] += factor * gap.turn * value,
            );
        }
    }

    /// Whether the sum of the air and these condensed values was positive definite.
    pub fn factorise(&mut self, condensed: &[f64]) -> bool {
        let _timer = Stage::Cholesky.start();
        let values = &mut self.cholesky.values;
        values.fill(0.0);
        self.air.iter().chain(condensed).zip(&self.places).for_each(|(value, &place)| values[place as usize] += value);
        self.cholesky.factorise()
    }
}
