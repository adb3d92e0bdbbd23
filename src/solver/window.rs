//! The gaps' coupling, with one pattern and one symbolic analysis for a range of positions.
//!
//! A pattern for all positions would join every node of one face to every node of the other. Within a
//! window of a few gaps it stays banded, so the cost grows only in proportion to the machine.

use super::Model;
use super::cholesky::Analysis;
use super::tiles::{Builder, Pattern};
use crate::error::Result;
use crate::lanes::Buffer;
use crate::subdomain::{FaceNode, Neighbours, Slot};
use crate::timings::Stage;
use std::collections::BTreeSet;

/// In gaps. The windows tile all positions, so that no result depends on the solves before it.
const WIDTH: f64 = 6.0;

pub(super) struct Window {
    number: i64,
    /// For each gap: its panels that may come near, and their slots among the values.
    gaps: Vec<(Neighbours, Vec<Slot>)>,
    pub pattern: Pattern,
    /// At the present position.
    pub values: Buffer,
    /// Of the rings, the coupling and the condensed pitches, in that order.
    pub analysis: Analysis,
}

fn width(model: &Model) -> f64 {
    WIDTH * model.gaps.iter().map(|gap| gap.thickness).fold(f64::INFINITY, f64::min)
}

fn number(model: &Model, position: f64) -> i64 {
    (position / width(model)).floor() as i64
}

impl Model {
    /// The entries of the lower triangle that the interface's Cholesky factorisation is given. Only for the benchmark.
    #[doc(hidden)]
    pub fn interface_pattern(&self, position: f64) -> Result<BTreeSet<[usize; 2]>> {
        let (mut window, interface) = (Window::new(self, position)?, &self.interface);
        window.turn_to(self, position);
        let slots = interface.remainders.iter().flatten().filter(|slot| slot.weight != 0.0);
        let condensed: BTreeSet<usize> = slots.map(|slot| slot.index as usize).collect();
        let (rings, ring_values) = &interface.rings;
        let entries = rings.entries(|place| ring_values[place] != 0.0);
        let entries = entries.chain(window.pattern.entries(|place| window.values[place] != 0.0));
        Ok(entries.chain(interface.condensed.entries(|place| condensed.contains(&place))).collect())
    }
}

impl Window {
    pub fn new(model: &Model, position: f64) -> Result<Self> {
        let _timer = model.context.time(Stage::Analysis);
        let (interface, number) = (&model.interface, number(model, position));
        let positions = [number, number + 1].map(|end| width(model) * end as f64);
        let (mut builder, mut gaps) = (Builder::default(), Vec::new());
        for (index, gap) in model.gaps.iter().enumerate() {
            let near = gap.coupling.neighbours(if gap.turn > 0.0 { positions } else { [-positions[1], -positions[0]] });
            let unknown = |at: FaceNode| interface.numbers.unknown(index + at.side, at.pitch, at.node);
            let slots = gap.coupling.slots(&near, unknown, |a, b| builder.slot(a, b));
            gaps.push((near, slots));
        }
        let pattern = builder.finish(interface.numbers.size());
        let analysis = Analysis::new(interface.numbers.size(), &[&interface.rings.0, &pattern, &interface.condensed]);
        let analysis = analysis.ok_or_else(|| model.too_large())?;
        Ok(Self { number, gaps, values: Buffer::zeros(pattern.length()), pattern, analysis })
    }

    pub fn holds(&self, model: &Model, position: f64) -> bool {
        self.number == number(model, position)
    }

    pub fn turn_to(&mut self, model: &Model, position: f64) {
        let _timer = model.context.time(Stage::Coupling);
        self.values.fill(0.0);
        for (gap, (near, slots)) in model.gaps.iter().zip(&self.gaps) {
            gap.coupling.assemble(near, gap.turn * position, slots, &mut self.values);
        }
    }

    /// Adds `factor` times the matrix's derivative to the position, times `a`, to `out`.
    pub fn add_slope(&self, model: &Model, position: f64, factor: f64, a: &[f64], out: &mut [f64]) {
        let _timer = model.context.time(Stage::Coupling);
        for (index, (gap, (near, _))) in model.gaps.iter().zip(&self.gaps).enumerate() {
            let place = |at: FaceNode| model.pitches[index + at.side].indices(at.pitch)(at.node);
            gap.coupling.slope(
                near,
                gap.turn * position,
                |at| a[place(at)],
                |at, value| out[place(at)] += factor * gap.turn * value,
            );
        }
    }
}
