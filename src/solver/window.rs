//! The interface's matrix, with one pattern and one symbolic analysis for a range of positions.
//!
//! A pattern for all positions would join every node of one face to every node of the other. Within a
//! window of a few gaps it stays banded, so the cost grows only in proportion to the machine.

use super::Model;
use super::interface::mirrored;
use super::sparse::{self, Analysis, Bands, Cholesky};
use super::timings::Stage;
use crate::error::Result;
use crate::subdomain::{FaceNode, Pair, Slot};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The windows tile all positions. These are the width of each and the start of the first, in gaps.
const WIDTH: f64 = 12.0;
const START: f64 = -2.0;
const MOST_REMEMBERED: usize = 3;

/// What is the same at all positions of a window.
#[derive(Debug)]
struct Pattern {
    /// For each gap: its panels that may come near, and their slots in the air's matrix.
    gaps: Vec<(Vec<Pair>, Vec<Slot>)>,
    bands: Bands,
    /// The part of the air's matrix that does not depend on the position.
    fixed: Vec<f64>,
    /// Where the entries of the air, and then the condensed ones, lie in the matrix that is factorised.
    places: Vec<u32>,
    analysis: Arc<Analysis>,
}

/// A pattern that one thread makes while any others wait. `None` if it is too large.
type Pending = Arc<OnceLock<Option<Arc<Pattern>>>>;

/// The latest patterns of a model by their windows' numbers, shared by all of its solvers.
#[derive(Debug, Default)]
pub(super) struct Patterns(Mutex<VecDeque<(i64, Pending)>>);

pub(super) struct Window {
    number: i64,
    pattern: Arc<Pattern>,
    /// The matrix of the gaps and the open air, at the present position.
    air: Vec<f64>,
    pub cholesky: Cholesky,
}

impl Patterns {
    fn entry(&self, number: i64) -> Pending {
        let mut latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest.iter().position(|entry| entry.0 == number).and_then(|index| latest.remove(index));
        latest.push_front(known.unwrap_or((number, Pending::default())));
        latest.truncate(MOST_REMEMBERED);
        latest[0].1.clone()
    }
}

fn thinnest_gap(model: &Model) -> f64 {
    model.gaps.iter().map(|gap| gap.thickness).fold(f64::INFINITY, f64::min)
}

fn number(model: &Model, position: f64) -> i64 {
    ((position / thinnest_gap(model) - START) / WIDTH).floor() as i64
}

impl Pattern {
    fn new(model: &Model, number: i64) -> Option<Self> {
        let _timer = Stage::Analysis.start();
        let interface = &model.interface;
        let positions = [number, number + 1].map(|end| (START + WIDTH * end as f64) * thinnest_gap(model));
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
        let (analysis, places) = Analysis::new(interface.size(), &pairs)?;
        Some(Self { gaps, bands: Bands::new(&air), fixed, places, analysis: Arc::new(analysis) })
    }
}

impl Window {
    pub fn new(model: &Model, position: f64) -> Result<Self> {
        let number = number(model, position);
        let pattern = model.patterns.entry(number).get_or_init(|| Pattern::new(model, number).map(Arc::new)).clone();
        let pattern = pattern.ok_or_else(|| model.too_large())?;
        Ok(Self { number, air: pattern.fixed.clone(), cholesky: Cholesky::new(pattern.analysis.clone()), pattern })
    }

    pub fn holds(&self, model: &Model, position: f64) -> bool {
        self.number == number(model, position)
    }

    pub fn turn_to(&mut self, model: &Model, position: f64) {
        let _timer = Stage::Coupling.start();
        self.air.copy_from_slice(&self.pattern.fixed);
        for (gap, (pairs, slots)) in model.gaps.iter().zip(&self.pattern.gaps) {
            gap.coupling.assemble(pairs, gap.turn * position, slots, &mut self.air);
        }
    }

    /// Sets `product` to the matrix of the air times `x`, both on the interface.
    pub fn multiply(&self, x: &[f64], product: &mut [f64]) {
        self.pattern.bands.multiply(&self.air, x, product);
    }

    /// Adds `factor` times the matrix's derivative to the position, times `a`, to `out`.
    pub fn add_slope(&self, model: &Model, position: f64, factor: f64, a: &[f64], out: &mut [f64]) {
        let _timer = Stage::Coupling.start();
        for (index, (gap, (pairs, _))) in model.gaps.iter().zip(&self.pattern.gaps).enumerate() {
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
        self.air
            .iter()
            .chain(condensed)
            .zip(&self.pattern.places)
            .for_each(|(value, &place)| values[place as usize] += value);
        self.cholesky.factorise()
    }
}
