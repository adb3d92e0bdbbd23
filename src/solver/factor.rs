//! The factor of the whole Jacobian, in single or double precision: the pitches, then the interface.

use super::Model;
use super::bundle::{Bundle, Scratch};
use super::cholesky::Cholesky;
use super::window::Window;
use crate::lanes::{Buffer, Number};
use crate::timings::Stage;

/// A factor of either precision.
pub(super) trait Inverse: Send + Sync {
    /// Whether the matrix was positive definite. `tensors` are those of each batch of each body.
    fn factorise(&mut self, window: &Window, tensors: &[Vec<Buffer>]) -> bool;
    /// Turns a load into the potentials that the factorised matrix gives for it.
    fn solve(&mut self, window: &Window, x: &mut Buffer);
}

pub(super) struct Factor<'m, T> {
    model: &'m Model,
    bundles: Vec<Bundle<'m, T>>,
    scratch: Scratch<T>,
    condensed: Buffer<T>,
    cholesky: Cholesky<T>,
    /// A vector, laid out by bundles, and its part on the interface.
    values: Buffer<T>,
    shared: Buffer,
    /// Where each of the interface's places lies among the values. Those in the open air do not.
    places: Vec<u32>,
}

impl<'m, T: Number> Factor<'m, T> {
    pub fn new(model: &'m Model) -> Self {
        let (bundles, interface) = (Bundle::all(&model.pitches), &model.interface);
        let value_of = |&(place, _): &(u32, _)| {
            let bundle = bundles.get(bundles.partition_point(|bundle| bundle.places().end <= place as usize))?;
            Some(bundle.value_of(place as usize) as u32)
        };
        Self {
            model,
            scratch: Scratch::new(),
            condensed: Buffer::zeros(interface.condensed.length()),
            cholesky: Cholesky::new(interface.numbers.size()),
            values: Buffer::zeros(bundles.last().map_or(0, |last| last.values.end)),
            shared: Buffer::zeros(interface.numbers.size()),
            places: interface.places.iter().map_while(value_of).collect(),
            bundles,
        }
    }
}

impl<T: Number> Inverse for Factor<'_, T> {
    fn factorise(&mut self, window: &Window, tensors: &[Vec<Buffer>]) -> bool {
        let interface = &self.model.interface;
        let mut changed = false;
        for bundle in self.bundles.iter_mut().filter(|bundle| !bundle.serves(&tensors[bundle.body])) {
            bundle.factorise(&tensors[bundle.body], &mut self.scratch, &self.model.context);
            changed = true;
        }
        if changed {
            self.condensed.fill(T::default());
            for bundle in &self.bundles {
                bundle.add_remainder(&interface.remainders[bundle.body], &mut self.condensed, &self.model.context);
            }
        }
        let _timer = self.model.context.time(Stage::Cholesky);
        self.cholesky.factorise(&window.analysis, &[&interface.rings.1, &window.values], &self.condensed)
    }

    fn solve(&mut self, window: &Window, x: &mut Buffer) {
        // A power of two brings any load into the range of single precision, and rounds nothing.
        let size = x.dot(x).log2().clamp(-2e3, 2e3);
        let scale = (size / 2.0).round().exp2();

        // A small residual still has large partial sums, which must cancel before they are rounded.
        self.bundles.iter().for_each(|bundle| bundle.untie(x));
        self.shared.fill(0.0);
        for &(place, (unknown, sign)) in &self.model.interface.places {
            self.shared[unknown as usize] += sign / scale * std::mem::take(&mut x[place as usize]);
        }

        self.bundles.iter().for_each(|bundle| bundle.condense(1.0 / scale, x, &mut self.values));
        let (within, outside) = self.model.interface.places.split_at(self.places.len());
        for (&place, &(_, (unknown, sign))) in self.places.iter().zip(within) {
            self.shared[unknown as usize] += sign * self.values[place as usize].widened();
        }
        self.cholesky.solve(&window.analysis, &mut self.shared);
        outside.iter().for_each(|&(place, (unknown, _))| x[place as usize] = self.shared[unknown as usize] * scale);
        for (&place, &(_, (unknown, sign))) in self.places.iter().zip(within) {
            self.values[place as usize] = T::rounded(sign * self.shared[unknown as usize]);
        }

        self.bundles.iter().for_each(|bundle| bundle.expand(scale, &mut self.values, x));
    }
}
