//! Where the magnetic energy is stored.

use super::Solution;
use crate::layout::{Fill, Part};
use crate::material::Permeability;
use faer::Col;
use nalgebra::Vector2;

/// The integral of H dB in each kind of region of the whole machine, in joules. In a magnet it runs from
/// the remanence, along the recoil line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Energy {
    /// Ideal iron stores none.
    pub iron: Vec<(Part, f64)>,
    pub magnets: f64,
    /// Slots, openings and the air beside magnets.
    pub slots: f64,
    /// The gaps, with the air around the machine.
    pub gaps: f64,
}

impl Energy {
    pub fn total(&self) -> f64 {
        self.iron.iter().map(|(_, energy)| energy).sum::<f64>() + self.magnets + self.slots + self.gaps
    }
}

impl Solution<'_> {
    pub(crate) fn energy(&self) -> Energy {
        let (model, excitation) = (self.model, self.excitation());
        let mut energy =
            Energy { iron: model.layout().irons.iter().map(|&(part, _)| (part, 0.0)).collect(), ..Energy::default() };
        // The work of the loads is the integral of B H everywhere. What the bodies leave of it is in the gaps.
        let mut load = model.vector();
        model.load(&excitation.currents, excitation.magnets, &mut load);
        let mut work = load.dot(&self.potentials);
        let samples = self.iron_samples();
        for (part, stored) in &mut energy.iron {
            let iron = model.layout().iron(*part);
            for sample in samples.iter().filter(|sample| sample.part == *part) {
                let b = sample.br.hypot(sample.bt);
                let product = b * iron.response(b).0;
                *stored +=
                    sample.area * if let Permeability::Curve(curve) = iron { curve.energy(b) } else { product / 2.0 };
                work -= sample.area * product;
            }
        }
        for (pitch, index) in
            model.pitches.iter().flat_map(|pitch| (0..pitch.modelled).map(move |index| (pitch, index)))
        {
            let value = |node: u32| self.potentials[pitch.indices(index)(node)];
            for cell in pitch.cells.iter().filter(|cell| cell.fill.part().is_none()) {
                for (at, point) in cell.samples(&model.stencil) {
                    let slopes: Vector2<f64> =
                        cell.shapes(&model.stencil, at).map(|(node, _, slope)| slope * value(node)).sum();
                    let product = point.area * (point.metric * slopes).norm_squared();
                    match cell.fill {
                        Fill::Magnet(magnet) => {
                            let remanence = if excitation.magnets { magnet.remanence } else { 0.0 };
                            energy.magnets +=
                                (product + point.area * remanence * remanence) / magnet.permeability / 2.0;
                            work -= product / magnet.permeability;
                        }
                        _ => {
                            energy.slots += product / 2.0;
                            work -= product;
                        }
                    }
                }
            }
            for sector in &pitch.sectors {
                let values = Col::from_fn(sector.nodes.len(), |i| value(sector.nodes[i]));
                let product = values.transpose() * (&sector.matrix * &values);
                work -= product;
                match sector.outline.fill {
                    Fill::Magnet(magnet) => {
                        let remanence = if excitation.magnets { magnet.remanence } else { 0.0 };
                        energy.magnets += (product + sector.area * remanence * remanence / magnet.permeability) / 2.0;
                    }
                    fill => {
                        energy.slots += (product + sector.own_integral * self.source(pitch, index, fill).powi(2)) / 2.0
                    }
                }
            }
            if excitation.magnets {
                energy.magnets -=
                    pitch.polarity(index) * pitch.magnets.iter().map(|&(node, load)| load * value(node)).sum::<f64>();
            }
        }
        energy.gaps = work / 2.0;
        let others = [&mut energy.magnets, &mut energy.slots, &mut energy.gaps];
        let scale = model.energy_scale();
        energy.iron.iter_mut().map(|(_, stored)| stored).chain(others).for_each(|stored| *stored *= scale);
        energy
    }
}

#[cfg(test)]
mod tests {
    use crate::{Accuracy, Drive, Machine, Model, Solver};

    #[test]
    fn torque_is_the_derivative_of_the_co_energy() {
        for name in [
            "servo-12s10p",
            "servo-12s10p-parallel",
            "outrunner-12s14p",
            "ladghem-12s4p-saturated",
            "vahaj-9s8p",
            "flat-9s6p",
        ] {
            let machine = Machine::read(format!("{}/machines/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let model = Model::new(&machine, Accuracy::Standard).unwrap();
            let (mut solver, drive) = (Solver::new(&model), Drive::fixed(vec![-15.0, 40.0, -25.0]));
            let mut at = |position: f64| {
                let solution = solver.solve(&drive.at(&machine, position)).unwrap();
                let linked: f64 =
                    solution.flux_linkages().iter().zip(&solution.excitation().currents).map(|(a, b)| a * b).sum();
                (solution.torque(), linked - solution.energy().total())
            };
            // Shorter steps, or a torque near zero, would magnify the tiny jumps where the gap's kernel is cut off.
            let [near, far] = [1e-3, 2e-3].map(|step| (at(0.1 + step).1 - at(0.1 - step).1) / (2.0 * step));
            let (torque, slope) = (at(0.1).0, (4.0 * near - far) / 3.0);
            assert!((slope / torque - 1.0).abs() < 5e-4, "{name}: {slope} against {torque}");
        }
    }
}
