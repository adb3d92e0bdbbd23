//! The interface's matrix, with one pattern and one symbolic analysis for a range of positions.
//!
//! A pattern for all positions would join every node of one face to every node of the other. Within a
//! window of a few gaps it stays banded, so the cost grows only in proportion to the machine.

use super::Model;
use super::interface::mirrored;
use super::sparse::{self, Cholesky, Matrix};
use super::timings::Stage;
use crate::error::Result;
use crate::subdomain::{FaceNode, Pair, Slot};

/// In gaps.
const WIDTH: f64 = 12.0;

pub(super) struct Window {
    positions: [f64; 2],
    /// For each gap: its panels that may come near, and their slots in `air`.
    gaps: Vec<(Vec<Pair>, Vec<Slot>)>,
    /// The gaps and the open air, at the present position.
    air: Matrix,
    /// The part of `air` that is the same at every position.
    fixed: Vec<f64>,
    whole: Matrix,
    /// Where the entries of `air`, and then the condensed ones, lie in `whole`.
    places: Vec<u32>,
    pub cholesky: Cholesky,
}

impl Window {
    /// A window around `position`, which reaches further in the `direction` (-1, 0 or 1) of travel.
    pub fn new(model: &Model, position: f64, direction: f64) -> Result<Self> {
        let _timer = Stage::Analysis.start();
        let interface = &model.interface;
        let half = WIDTH / 2.0 * model.gaps.iter().map(|gap| gap.thickness).fold(f64::INFINITY, f64::min);
        let positions = [-half, half].map(|end| position + 0.9 * direction * half + end);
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
        let (whole, places) = sparse::pattern(interface.size(), &pairs);
        let cholesky = Cholesky::new(&whole).ok_or_else(|| model.too_large())?;
        Ok(Self { positions, gaps, air, fixed, whole, places, cholesky })
    }

    pub fn holds(&self, position: f64) -> bool {
        (self.positions[0]..=self.positions[1]).contains(&position)
    }

    pub fn turn_to(&mut self, model: &Model, position: f64) {
        let _timer = Stage::Coupling.start();
        self.air.data_mut().copy_from_slice(&self.fixed);
        for (gap, (pairs, slots)) in model.gaps.iter().zip(&self.gaps) {
            gap.coupling.assemble(pairs, gap.turn * position, slots, self.air.data_mut());
        }
    }

    /// Sets `product` to the matrix of the air times `x`, both on the interface.
    pub fn multiply(&self, x: &[f64], product: &mut [f64]) {
        sparse::multiply(&self.air, x, product);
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
        let values = self.whole.data_mut();
        values.fill(0.0);
        self.air
            .data()
            .iter()
            .chain(condensed)
            .zip(&self.places)
            .for_each(|(value, &place)| values[place as usize] += value);
        self.cholesky.factorise(&self.whole)
    }
}
