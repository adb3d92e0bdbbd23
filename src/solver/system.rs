//! The whole machine's equations at one position: residual, Jacobian and linear solve.

use super::Model;
use super::cholesky::Cholesky;
use super::interface::Interface;
use super::timings::Stage;
use super::window::Window;
use crate::error::{Error, Result};
use crate::grid::{Linearisation, MAX_NODES, packed};
use crate::lanes::{self, Buffer};

/// The work that a solver has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Steps toward a solution, each with a line search.
    pub newton_steps: usize,
    /// Numeric factorisations of the Jacobian.
    pub factorisations: usize,
    /// Symbolic analyses of its pattern.
    pub analyses: usize,
    /// Linear solves with a factorisation.
    pub substitutions: usize,
}

/// The state of one batch of pitches.
struct Batch {
    body: usize,
    index: usize,
    tensors: Buffer,
    factor: Buffer,
    /// Linear iron is eliminated once and for all.
    settled: bool,
}

pub(super) struct System<'m> {
    pub model: &'m Model,
    pub counts: Counts,
    pub position: f64,
    batches: Vec<Batch>,
    window: Option<Window>,
    /// Whether there is a factorisation at the present position.
    pub factorised: bool,
    condensed: Buffer,
    cholesky: Cholesky,
    cell_matrix: Buffer,
    on_interface: [Buffer; 2],
}

impl<'m> System<'m> {
    pub fn new(model: &'m Model) -> Self {
        let batches = model.pitches.iter().enumerate().flat_map(|(body, pitch)| {
            (0..pitch.batches()).map(move |index| Batch {
                body,
                index,
                tensors: Buffer::zeros(pitch.kernels.tensor_length() * pitch.lanes),
                factor: Buffer::zeros(pitch.plan.length() * pitch.lanes),
                settled: false,
            })
        });
        Self {
            model,
            counts: Counts::default(),
            position: f64::NAN,
            batches: batches.collect(),
            window: None,
            factorised: false,
            condensed: Buffer::zeros(model.interface.condensed.length()),
            cholesky: Cholesky::new(model.interface.numbers.size()),
            cell_matrix: Buffer::zeros(packed(MAX_NODES * MAX_NODES, 0) * lanes::width()),
            on_interface: [0, 1].map(|_| Buffer::zeros(model.interface.numbers.size())),
        }
    }

    pub fn turn_to(&mut self, position: f64) -> Result<()> {
        if position == self.position {
            return Ok(());
        }

        (self.position, self.factorised) = (f64::NAN, false);
        let mut window = match self.window.take().filter(|window| window.holds(self.model, position)) {
            Some(window) => window,
            None => {
                self.counts.analyses += 1;
                Window::new(self.model, position)?
            }
        };
        self.cholesky.make_room(&window.analysis);
        window.turn_to(self.model, position);
        (self.window, self.position) = (Some(window), position);
        Ok(())
    }

    /// Sets `residual` to the energy's gradient less `load`, and linearises the iron at `a`.
    pub fn evaluate(&mut self, linearisation: Linearisation, a: &Buffer, load: &Buffer, residual: &mut Buffer) {
        let _timer = Stage::Residual.start();
        residual.iter_mut().zip(load.iter()).for_each(|(residual, load)| *residual = -load);
        for batch in &mut self.batches {
            let pitch = &self.model.pitches[batch.body];
            let range = pitch.batch(batch.index);
            pitch.evaluate(linearisation, &a[range.clone()], &mut batch.tensors, &mut residual[range]);
        }
        self.add_air(a, residual);
    }

    /// Sets `product` to the last linearisation's matrix times `a`.
    pub fn multiply(&mut self, a: &Buffer, product: &mut Buffer) {
        let _timer = Stage::Residual.start();
        product.fill(0.0);
        for batch in &self.batches {
            let pitch = &self.model.pitches[batch.body];
            let range = pitch.batch(batch.index);
            pitch.multiply(&batch.tensors, &a[range.clone()], &mut product[range]);
        }
        self.add_air(a, product);
    }

    fn add_air(&mut self, a: &[f64], out: &mut [f64]) {
        let ([x, product], Interface { homes, rings, .. }) = (&mut self.on_interface, &self.model.interface);
        let window = self.window.as_ref().expect(TURNED);
        x.iter_mut().zip(homes).for_each(|(x, home)| *x = home.map_or(0.0, |home| a[home as usize]));
        product.fill(0.0);
        rings.0.multiply(&rings.1, x, product);
        window.pattern.multiply(&window.values, x, product);
        for (value, home) in product.iter().zip(homes) {
            if let &Some(home) = home {
                out[home as usize] += value;
            }
        }
    }

    /// Adds `factor` times the residual's derivative to the position, at fixed potentials, to `out`.
    pub fn add_slope(&self, factor: f64, a: &[f64], out: &mut [f64]) {
        self.window.as_ref().expect(TURNED).add_slope(self.model, self.position, factor, a, out);
    }

    /// Factorises the last linearisation's matrix.
    pub fn factorise(&mut self) -> Result<()> {
        self.counts.factorisations += 1;
        if !self.batches.iter().all(|batch| batch.settled) {
            self.condense();
        }
        let (_timer, window) = (Stage::Cholesky.start(), self.window.as_ref().expect(TURNED));
        self.factorised = self
            .cholesky
            .factorise(&window.analysis, &[&self.model.interface.rings.1, &window.values, &self.condensed]);
        if self.factorised { Ok(()) } else { Err(self.not_converged(0)) }
    }

    fn condense(&mut self) {
        self.condensed.fill(0.0);
        for batch in &mut self.batches {
            let pitch = &self.model.pitches[batch.body];
            if !batch.settled {
                pitch.factorise(&batch.tensors, &mut batch.factor, &mut self.cell_matrix);
                batch.settled = !pitch.kernels.saturates();
            }
            let _timer = Stage::Elimination.start();
            let remainder = &batch.factor[pitch.plan.remainder_start * pitch.lanes..];
            let pitches = self.model.interface.remainders[batch.body].chunks_exact(pitch.plan.remainder.len());
            for (lane, slots) in pitches.skip(batch.index * pitch.lanes).take(pitch.lanes).enumerate() {
                for (slot, entry) in slots.iter().zip(remainder.chunks_exact(pitch.lanes)) {
                    self.condensed[slot.index as usize] += f64::from(slot.weight) * entry[lane];
                }
            }
        }
    }

    /// Turns a load into the potentials that the factorised matrix gives for it.
    pub fn solve(&mut self, x: &mut Buffer) {
        let _timer = Stage::Substitution.start();
        self.counts.substitutions += 1;
        let (model, shared) = (self.model, &mut self.on_interface[0]);
        for batch in &self.batches {
            let pitch = &model.pitches[batch.body];
            pitch.condense(&batch.factor, &mut x[pitch.batch(batch.index)]);
        }
        shared.fill(0.0);
        for &(place, (unknown, sign)) in &model.interface.places {
            shared[unknown as usize] += sign * x[place as usize];
        }
        self.cholesky.solve(&self.window.as_ref().expect(TURNED).analysis, shared);
        for &(place, (unknown, sign)) in &model.interface.places {
            x[place as usize] = sign * shared[unknown as usize];
        }
        for batch in &self.batches {
            let pitch = &model.pitches[batch.body];
            pitch.expand(&batch.factor, &mut x[pitch.batch(batch.index)]);
        }
    }

    pub fn not_converged(&self, iterations: usize) -> Error {
        Error::NotConverged { position_deg: (self.position.to_degrees() * 1e6).round() / 1e6, iterations }
    }
}

const TURNED: &str = "the rotor has been given a position";

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Accuracy, Drive, Machine, Solver};

    #[test]
    fn the_jacobian_is_the_derivative_of_the_residual_and_the_factor_its_inverse() {
        for name in ["servo-12s10p-parallel", "inset-36s6p", "outrunner-12s14p"] {
            let machine = Machine::read(format!("{}/machines/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let model = Model::new(&machine, Accuracy::Standard).unwrap();
            let solve = |angle| {
                Solver::new(&model).solve(&Drive::sinusoidal(60.0, angle).at(&machine, 0.1)).unwrap().potentials
            };
            let (point, direction) = (solve(0.5), solve(2.0));
            let mut system = System::new(&model);
            system.turn_to(0.1).unwrap();
            let [mut difference, behind, _] = [1e-7, -1e-7, 0.0].map(|step| {
                let (mut moved, mut residual) = (point.clone(), model.vector());
                moved.add(step, &direction);
                system.evaluate(Linearisation::Tangent, &moved, &model.vector(), &mut residual);
                residual
            });
            difference.blend(0.5e7, -0.5e7, &behind);
            let mut product = model.vector();
            system.multiply(&direction, &mut product);
            difference.add(-1.0, &product);
            assert!(difference.dot(&difference) < 1e-9 * product.dot(&product), "{name}");

            system.factorise().unwrap();
            system.solve(&mut product);
            product.add(-1.0, &direction);
            assert!(product.dot(&product) < 1e-14 * direction.dot(&direction), "{name}");
        }
    }
}
