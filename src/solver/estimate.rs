//! Where the error of a solution arises, and how large it is.
//!
//! Take the polynomials of the highest degree out of the solution, and out of the adjoint of a figure. The product
//! of the two parts, through the Jacobian, is what the next lower order would miss of that figure. It is a sum over
//! edges, whether cells, sectors or a gap lie beside them.

use super::backs::Back;
use super::place::{Place, places};
use super::top_modes::TopModes;
use super::{Model, Newton, Trial};
use crate::error::Result;
use crate::grid::{Linearisation, Mark};
use crate::lanes::Buffer;
use num_complex::Complex64;
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::{PI, TAU};

/// Where some of the error arises, in the body of this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot {
    pub body: usize,
    /// An edge with its images; `None` for a back that has been shut.
    pub mark: Option<Mark>,
    pub place: Place,
}

/// What the polynomials of the highest degree add to the figures of one solution, spot by spot.
pub(super) struct Surplus {
    pub torque: Figure,
    /// Along x and y. None where symmetry cancels it.
    pub force: Vec<Figure>,
    /// For each phase.
    pub linkages: Vec<Vec<f64>>,
    /// The energy of the currents alone at frozen permeability, where the trial is for it.
    pub inductance: Option<Figure>,
    /// Not a surplus: what the magnets would add to each phase's flux linkage, in iron as it is linearised.
    pub of_magnets: Vec<f64>,
    /// The rms of Br and Bt in the middle of a gap, as a share of that gap's peak. These add as squares.
    pub gap_field: Vec<f64>,
}

/// A figure whose estimate also gives the whole of it.
pub(super) struct Figure {
    pub whole: f64,
    pub surplus: Vec<f64>,
}

pub(super) struct Estimator<'m> {
    model: &'m Model,
    modes: Vec<TopModes<'m>>,
    pub spots: Vec<Spot>,
    /// For each body, the spot of each edge.
    numbers: Vec<Vec<usize>>,
    /// Those that are shut. Their spots come last.
    backs: Vec<Back<'m>>,
}

impl<'m> Estimator<'m> {
    pub fn new(model: &'m Model) -> Self {
        let (mut spots, mut known, mut numbers) = (Vec::new(), BTreeMap::new(), Vec::new());
        for (body, pitch) in model.pitches.iter().enumerate() {
            let placed = pitch.edges.iter().zip(places(model, pitch));
            let own = placed.map(|(edge, place)| Spot { body, mark: Some(edge.mark), place });
            let number = |spot: Spot| {
                *known.entry(spot).or_insert_with(|| {
                    spots.push(spot);
                    spots.len() - 1
                })
            };
            numbers.push(own.map(number).collect());
        }
        let modes = model.pitches.iter().map(|pitch| TopModes::new(pitch, &model.stencil)).collect();
        let shut = || (0..model.pitches.len()).filter(|&body| model.blueprint.is_shut[body]);
        spots.extend(shut().map(|body| Spot { body, mark: None, place: Place::Back }));
        Self { model, modes, spots, numbers, backs: shut().map(|body| Back::new(model, body)).collect() }
    }

    /// At the last solution of `newton`.
    pub fn surplus(&self, newton: &mut Newton, trial: &Trial) -> Result<Surplus> {
        let (model, position) = (self.model, trial.excitation.position);
        let (amplitudes, mut load) = (self.amplitudes(&newton.potentials), model.vector());
        let top = self.field(&amplitudes);
        newton.multiply(&top, &mut load);
        let works = self.works(&load);
        let adjoint = |newton: &mut Newton, load: &_| -> Result<Buffer> {
            let mut adjoint = model.vector();
            newton.solve_tangent(load, &mut adjoint).map(|()| adjoint)
        };
        let by_spot = |newton: &Newton, adjoint: &Buffer| {
            let mut sums = self.products(&self.amplitudes(adjoint), &works);
            for (sum, back) in sums[self.spots.len() - self.backs.len()..].iter_mut().zip(&self.backs) {
                *sum = back.leak(&newton.potentials, adjoint);
            }
            sums
        };
        let through_adjoint =
            |newton: &mut Newton, load: &_| adjoint(newton, load).map(|adjoint| by_spot(newton, &adjoint));

        newton.torque_load(&mut load);
        let whole_torque = load.dot(&newton.potentials) / 2.0;
        let mut torque = through_adjoint(newton, &load)?;
        // The torque is quadratic in the potentials, so the polynomials of a gap's two faces also act on each other.
        load.fill(0.0);
        newton.add_slope_at(&top, model.energy_scale() / 2.0, &mut load);
        torque.iter_mut().zip(self.products(&amplitudes, &self.works(&load))).for_each(|(sum, own)| *sum += own);

        let mut force = Vec::new();
        for direction in [Complex64::ONE, Complex64::I].into_iter().filter(|_| model.layout().symmetry.copies == 1) {
            model.force_load(direction, position, &newton.potentials, &mut load);
            force.push(Figure { whole: load.dot(&newton.potentials) / 2.0, surplus: through_adjoint(newton, &load)? });
        }

        let (phases, mut magnets) = (model.layout().winding.phases, model.vector());
        model.load(&vec![0.0; phases], true, &mut magnets);
        let (mut linkages, mut of_magnets) = (Vec::new(), Vec::new());
        for phase in 0..phases {
            model.linkage_load(phase, &mut load);
            let adjoint = adjoint(newton, &load)?;
            linkages.push(by_spot(newton, &adjoint));
            of_magnets.push(adjoint.dot(&magnets));
        }
        let torque = Figure { whole: whole_torque, surplus: torque };
        let gap_field = self.gap_field(&newton.potentials, &amplitudes);
        let inductance = trial.is_for_inductance.then(|| self.inductance(newton, trial)).transpose()?;
        Ok(Surplus { torque, force, linkages, inductance, of_magnets, gap_field })
    }

    /// The currents' field at frozen permeability is its own adjoint.
    fn inductance(&self, newton: &mut Newton, trial: &Trial) -> Result<Figure> {
        let (mut load, mut field) = (self.model.vector(), self.model.vector());
        if self.model.saturates() {
            newton.relinearise(Linearisation::Secant)?;
        }
        self.model.load(&trial.excitation.currents, false, &mut load);
        newton.solve_tangent(&load, &mut field)?;
        let (whole, amplitudes) = (load.dot(&field), self.amplitudes(&field));
        newton.multiply(&self.field(&amplitudes), &mut load);
        Ok(Figure { whole, surplus: self.products(&amplitudes, &self.works(&load)) })
    }

    /// Each polynomial on a face counts as a short wave, which fades on its way to the middle of the gap.
    fn gap_field(&self, potentials: &[f64], amplitudes: &[Vec<f64>]) -> Vec<f64> {
        let (model, order) = (self.model, self.model.stencil.order);
        let mut squares = vec![0.0; self.spots.len()];
        for (index, gap) in model.gaps.iter().enumerate() {
            let (mut steepest, mut waves): (f64, _) = (0.0, Vec::new());
            for (body, side) in [(index, 1), (index + 1, 0)] {
                let pitch = &model.pitches[body];
                let face = pitch.faces[side].as_ref().expect("a gap has two faces");
                let within: HashMap<u32, usize> = pitch
                    .edges
                    .iter()
                    .enumerate()
                    .flat_map(|(edge, free)| free.nodes[1..order].iter().map(move |&node| (node, edge)))
                    .collect();
                for (ends, nodes) in face.edges.windows(2).zip(face.nodes.windows(order + 1).step_by(order)) {
                    let (length, edge) = (ends[1] - ends[0], within[&nodes[1]]);
                    let wavenumber = PI * (order - 1) as f64 / length;
                    let reach = wavenumber.powi(2) * (-wavenumber * gap.thickness).exp();
                    for index in 0..pitch.modelled {
                        let (place, amplitude) =
                            (pitch.indices(index), amplitudes[body][index * pitch.edges.len() + edge]);
                        let rise = potentials[place(nodes[order])] - potentials[place(nodes[0])];
                        steepest = steepest.max(rise.abs() / length.max(gap.thickness));
                        waves.push((self.numbers[body][edge], amplitude.powi(2) * reach * length));
                    }
                }
            }
            let whole = (steepest.powi(2) * TAU / model.symmetry.copies as f64).max(f64::MIN_POSITIVE);
            waves.into_iter().for_each(|(spot, square)| squares[spot] += square / whole);
        }
        squares.into_iter().map(f64::sqrt).collect()
    }

    fn amplitudes(&self, potentials: &[f64]) -> Vec<Vec<f64>> {
        self.modes.iter().map(|modes| modes.amplitudes(potentials)).collect()
    }

    fn field(&self, amplitudes: &[Vec<f64>]) -> Buffer {
        let mut field = self.model.vector();
        for (modes, amplitudes) in self.modes.iter().zip(amplitudes) {
            modes.add_field(amplitudes, &mut field);
        }
        field
    }

    fn works(&self, load: &[f64]) -> Vec<Vec<f64>> {
        self.modes.iter().map(|modes| modes.works(load)).collect()
    }

    /// Summed over each spot's edges in all modelled pitches.
    fn products(&self, amplitudes: &[Vec<f64>], works: &[Vec<f64>]) -> Vec<f64> {
        let mut sums = vec![0.0; self.spots.len()];
        for ((amplitudes, works), numbers) in amplitudes.iter().zip(works).zip(&self.numbers) {
            for ((amplitude, work), &spot) in amplitudes.iter().zip(works).zip(numbers.iter().cycle()) {
                sums[spot] += amplitude * work;
            }
        }
        sums
    }
}
