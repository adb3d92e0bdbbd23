//! The whole machine's equations at one position: residual, Jacobian and linear solve.

use super::factor::{Factor, Inverse};
use super::interface::Interface;
use super::window::Window;
use super::{Model, Pitch};
use crate::error::{Error, Result};
use crate::grid::Linearisation;
use crate::lanes::Buffer;
use crate::timings::Stage;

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

/// A single-precision factor is used if it solves a trial load to this share of the largest potential.
const GOOD_ENOUGH: f64 = 0.2;

pub(super) struct System<'m> {
    pub model: &'m Model,
    pub counts: Counts,
    pub position: f64,
    /// The linearised reluctivities, for each batch of each body.
    tensors: Vec<Vec<Buffer>>,
    window: Option<Window>,
    /// Whether there is a factorisation at the present position.
    pub factorised: bool,
    factor: Box<dyn Inverse + 'm>,
    /// Whether the factor has double precision. Otherwise it only preconditions.
    pub exact: bool,
    on_interface: [Buffer; 2],
}

impl<'m> System<'m> {
    pub fn new(model: &'m Model) -> Self {
        let tensors = |pitch: &Pitch| {
            let length = pitch.kernels.tensor_length() * pitch.sample_lanes();
            (0..pitch.batches()).map(|_| Buffer::zeros(length)).collect()
        };
        // Saturation needs an iteration anyway, which also removes the errors of single precision.
        let exact = !model.saturates();
        Self {
            model,
            counts: Counts::default(),
            position: f64::NAN,
            tensors: model.pitches.iter().map(tensors).collect(),
            window: None,
            factorised: false,
            factor: if exact { Box::new(Factor::<f64>::new(model)) } else { Box::new(Factor::<f32>::new(model)) },
            exact,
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
        window.turn_to(self.model, position);
        (self.window, self.position) = (Some(window), position);
        Ok(())
    }

    /// Sets `residual` to the energy's gradient less `load`, and linearises the iron at `a`.
    pub fn evaluate(&mut self, linearisation: Linearisation, a: &Buffer, load: &Buffer, residual: &mut Buffer) {
        let _timer = self.model.context.time(Stage::Residual);
        residual.iter_mut().zip(load.iter()).for_each(|(residual, load)| *residual = -load);
        for (pitch, tensors) in self.model.pitches.iter().zip(&mut self.tensors) {
            for (batch, tensors) in tensors.iter_mut().enumerate() {
                pitch.evaluate(linearisation, batch, a, tensors, residual);
            }
        }
        self.add_air(a, residual);
    }

    /// Sets `product` to the last linearisation's matrix times `a`.
    pub fn multiply(&mut self, a: &Buffer, product: &mut Buffer) {
        let _timer = self.model.context.time(Stage::Residual);
        product.fill(0.0);
        for (pitch, tensors) in self.model.pitches.iter().zip(&self.tensors) {
            for (batch, tensors) in tensors.iter().enumerate() {
                pitch.multiply(batch, tensors, a, product);
            }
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
        self.model.context.check_cancelled()?;
        self.counts.factorisations += 1;
        self.factorised = self.factor.factorise(self.window.as_ref().expect(TURNED), &self.tensors);
        if !self.exact && (!self.factorised || self.counts.factorisations == 1 && !self.passes_trial()) {
            return self.factorise_exactly();
        }
        if self.factorised { Ok(()) } else { Err(self.not_converged(0)) }
    }

    /// Factorises in double precision, now and from now on.
    pub fn factorise_exactly(&mut self) -> Result<()> {
        (self.factor, self.exact) = (Box::new(Factor::<f64>::new(self.model)), true);
        self.factorise()
    }

    /// Air that only very permeable iron holds in place is nearly free to shift its potential, and rounding may
    /// swamp that stiffness. A uniform load stirs up such shifts most.
    fn passes_trial(&mut self) -> bool {
        let (mut potentials, mut found) = (self.model.vector(), self.model.vector());
        self.model.interface.homes.iter().flatten().for_each(|&home| potentials[home as usize] = 1.0);
        self.solve(&mut potentials);
        self.multiply(&potentials, &mut found);
        self.solve(&mut found);
        let limit = GOOD_ENOUGH * potentials.iter().fold(0.0, |peak, value| value.abs().max(peak));
        potentials.iter().zip(found.iter()).all(|(a, b)| (a - b).abs() <= limit)
    }

    /// Turns a load into the potentials that the factorised matrix gives for it.
    pub fn solve(&mut self, x: &mut Buffer) {
        let _timer = self.model.context.time(Stage::Substitution);
        self.counts.substitutions += 1;
        self.factor.solve(self.window.as_ref().expect(TURNED), x);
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
        for name in ["servo-12s10p-parallel", "inset-36s6p", "outrunner-12s14p", "v-48s8p"] {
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

            let miss = |system: &mut System| {
                let mut found = product.clone();
                system.solve(&mut found);
                found.add(-1.0, &direction);
                (found.dot(&found) / direction.dot(&direction)).sqrt()
            };
            system.factorise().unwrap();
            assert!(!system.exact && miss(&mut system) < 2e-3, "{name}");
            system.factorise_exactly().unwrap();
            assert!(miss(&mut system) < 1e-7, "{name}");
        }
    }
}
