//! From a model's potentials to the series of its gaps, and back.

use super::Model;
use crate::material::MU0;
use crate::subdomain::{RingField, Spectrum, Waves};
use num_complex::Complex64;

impl Model {
    /// The series of a gap in the stator's frame, as long as these spectra of its faces.
    pub(crate) fn ring(&self, gap: usize, spectra: &[Spectrum; 2], position: f64, potentials: &[f64]) -> RingField {
        let faces = [0, 1].map(|side| self.waves(gap + side, &spectra[side], position, potentials));
        RingField { radii: self.gaps[gap].radii, orders: spectra[0].orders, faces }
    }

    pub(crate) fn waves(&self, body: usize, spectrum: &Spectrum, position: f64, potentials: &[f64]) -> Waves {
        spectrum.waves(&self.stencil, self.turn(body, position), |index| {
            let place = self.pitches[body].indices(index);
            move |node| potentials[place(node)]
        })
    }

    /// The angle of a body's frame in the stator's.
    pub(crate) fn turn(&self, body: usize, position: f64) -> f64 {
        if self.layout().bodies[body].turns_with_rotor { position } else { 0.0 }
    }

    /// Sets `load` to the derivative of the force on the rotor along a unit vector. The model must be of the whole circle.
    pub(super) fn force_load(&self, direction: Complex64, position: f64, potentials: &[f64], load: &mut [f64]) {
        load.fill(0.0);
        for (index, gap) in self.gaps.iter().enumerate() {
            let weights = self.ring(index, &gap.spectra, position, potentials).force_weights(direction);
            let scale = gap.turn * self.layout().length / MU0;
            for (body, (spectrum, weights)) in (index..).zip(gap.spectra.iter().zip(&weights)) {
                let add = |pitch, node, value| load[self.pitches[body].indices(pitch)(node)] += scale * value;
                spectrum.loads(&self.stencil, self.turn(body, position), weights, add);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Accuracy, Drive, Machine, Solver};

    /// The force is quadratic in the potentials, so it is half their product with its derivative.
    #[test]
    fn the_derivative_of_the_force_gives_the_maxwell_stress() {
        let path = format!("{}/machines/servo-12s10p.toml", env!("CARGO_MANIFEST_DIR"));
        let machine = Machine::read_with(path, &["stator.slots=9", "poles=8", "layers=2"]).unwrap();
        let model = Model::new(&machine, Accuracy::Draft).unwrap();
        let solution = Solver::new(&model).solve(&Drive::sinusoidal(20.0, 0.3).at(&machine, 0.2)).unwrap();
        let mut load = model.vector();
        for (direction, force) in [Complex64::ONE, Complex64::I].into_iter().zip(solution.force()) {
            model.force_load(direction, 0.2, &solution.potentials, &mut load);
            let found = load.dot(&solution.potentials) / 2.0;
            assert!(force.abs() > 5.0 && (found / force - 1.0).abs() < 1e-6, "{found} against {force}");
        }
    }
}
