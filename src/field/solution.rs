//! One solved field, and the quantities that it gives at the shaft and the terminals.

use super::GapField;
use crate::lanes::Buffer;
use crate::layout::Fill;
use crate::machine::Excitation;
use crate::material::MU0;
use crate::solver::{Model, Pitch};
use crate::subdomain::{RingField, Spectrum, Waves};
use crate::timings::Stage;
use num_complex::Complex64;
use std::sync::OnceLock;

/// The field at one position and one set of currents. All values are for the whole machine, in SI units.
#[derive(Clone, Debug)]
pub struct Solution<'m> {
    pub(super) model: &'m Model,
    excitation: Excitation,
    pub(crate) potentials: Buffer,
    iterations: usize,
    rings: OnceLock<Vec<RingField>>,
}

impl<'m> Solution<'m> {
    pub(super) fn new(model: &'m Model, excitation: Excitation, potentials: Buffer, iterations: usize) -> Self {
        Self { model, excitation, potentials, iterations, rings: OnceLock::new() }
    }

    /// The position and the sources that were solved for.
    pub fn excitation(&self) -> &Excitation {
        &self.excitation
    }

    /// The number of Newton steps that it took.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The torque on the rotor, or on both together, counter-clockwise in N m.
    pub fn torque(&self) -> f64 {
        let gaps = self.model.gaps.iter().zip(self.rings());
        gaps.map(|(gap, ring)| gap.turn * ring.torque()).sum::<f64>() * self.model.layout().length / MU0 + 0.0
    }

    /// The force on the rotor, or on both together, as [x, y] in the stator's frame, in newtons.
    pub fn force(&self) -> [f64; 2] {
        // Any symmetry of the field, modelled or not, cancels the force.
        if self.model.layout().symmetry.copies > 1 {
            return [0.0; 2];
        }
        let stress: Complex64 =
            self.model.gaps.iter().zip(self.gaps()).map(|(gap, field)| gap.turn * field.force()).sum();
        [stress.re, stress.im].map(|part| part * self.model.layout().length / MU0 + 0.0)
    }

    /// The flux linkage of each phase, in webers.
    pub fn flux_linkages(&self) -> Vec<f64> {
        self.model.flux_linkages(&self.potentials, &self.excitation.currents)
    }

    /// The field at the mean radius of each air gap, the inner gap first.
    pub fn gaps(&self) -> impl Iterator<Item = GapField> {
        (0..self.model.gaps.len()).map(|index| self.gap(index))
    }

    /// The magnets' share of this field and the currents', from each phase's [frozen](super::Solver::frozen) field.
    pub(crate) fn split(&self, frozen: &[Self]) -> [Self; 2] {
        let (mut of_magnets, mut of_currents) = (self.potentials.clone(), self.model.vector());
        for (phase, &current) in frozen.iter().zip(&self.excitation.currents) {
            of_currents.add(current, &phase.potentials);
        }
        of_magnets.add(-1.0, &of_currents);
        let idle = Excitation { currents: vec![0.0; frozen.len()], ..self.excitation.clone() };
        let unmagnetised = Excitation { magnets: false, ..self.excitation.clone() };
        [Self::new(self.model, idle, of_magnets, 1), Self::new(self.model, unmagnetised, of_currents, 1)]
    }

    pub(crate) fn gap(&self, index: usize) -> GapField {
        GapField::new(&self.rings()[index], self.model.gaps[index].middle)
    }

    fn rings(&self) -> &[RingField] {
        self.rings.get_or_init(|| {
            let _timer = self.model.context.time(Stage::Transform);
            let gaps = self.model.gaps.iter().enumerate();
            gaps.map(|(index, gap)| self.ring(index, &gap.spectra)).collect()
        })
    }

    /// The series of a gap in the stator's frame, as long as these spectra of its faces.
    pub(super) fn ring(&self, gap: usize, spectra: &[Spectrum; 2]) -> RingField {
        self.model.ring(gap, spectra, self.excitation.position, &self.potentials)
    }

    pub(super) fn waves(&self, body: usize, spectrum: &Spectrum) -> Waves {
        self.model.waves(body, spectrum, self.excitation.position, &self.potentials)
    }

    /// mu0 times the current density in a region of a modelled pitch.
    pub(super) fn source(&self, pitch: &Pitch, index: usize, fill: Fill) -> f64 {
        self.model.current_density(pitch, index, fill, &self.excitation.currents)
    }

    /// The angle of a body's frame in the stator's.
    pub(super) fn turn(&self, body: usize) -> f64 {
        self.model.turn(body, self.excitation.position)
    }
}
