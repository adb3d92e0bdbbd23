//! The means over a turn at one pair of d and q currents, by solving the field.

use crate::error::{Error, Place, Result};
use crate::lanes::Buffer;
use crate::machine::{Circuit, Drive, Machine, Skew};
use crate::solver::{Model, Tolerance};
use crate::study::demagnetisation::{Demagnetisation, MagnetSites};
use crate::study::losses::{self, Conductors, Eddies, IronLoss, Terms};
use crate::study::repeat::Repeat;
use crate::study::rotation::{Walk, rotate_within};
use crate::study::slices::Slices;
use num_complex::Complex64;
use std::f64::consts::SQRT_2;

/// Losses are those at 1 rad/s.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub flux: Complex64,
    /// The flux linkage's derivative to the d current.
    pub along_d: Complex64,
    pub along_q: Complex64,
    pub iron_loss: Terms,
    pub eddies: Eddies,
    /// In a delta, the amplitude of the lowest harmonic that all phases link alike, and the inductance that it meets.
    pub ring_flux: Complex64,
    pub ring_inductance: f64,
    pub warnings: Vec<String>,
}

impl Point {
    fn add(&mut self, share: f64, other: Self) {
        self.flux += share * other.flux;
        self.along_d += share * other.along_d;
        self.along_q += share * other.along_q;
        self.iron_loss.add(share, other.iron_loss);
        self.eddies.add(share, other.eddies);
        self.ring_flux += share * other.ring_flux;
        self.ring_inductance += share * other.ring_inductance;
        self.warnings.extend(other.warnings);
    }
}

/// From an rms value and an angle from the q axis toward -d.
pub(crate) fn dq_current(rms: f64, angle: f64) -> Complex64 {
    Complex64::I * Complex64::from_polar(SQRT_2 * rms, angle)
}

/// The rms value, and the angle from the q axis toward -d.
pub(crate) fn polar(current: Complex64) -> (f64, f64) {
    (current.norm() / SQRT_2, (0.0 - current.re).atan2(current.im + 0.0))
}

fn drive(current: Complex64) -> Drive {
    let (rms, angle) = polar(current);
    Drive::sinusoidal(rms, angle)
}

/// Refuses a winding that d and q currents do not describe.
pub(crate) fn check_winding(circuit: &Circuit) -> Result<()> {
    if !circuit.has_rotating_field() {
        let problem = "the winding has no rotating field, so it has no d and q currents";
        let cure = "`analyse` and `rotate` take a single phase at a given current";
        return Err(Error::input(Place::named("winding.phases"), problem, cure));
    }
    circuit.imbalance.as_ref().map_or(Ok(()), |imbalance| {
        let problem = format!("the winding is unbalanced, so d and q values do not give its voltages: {imbalance}");
        let cure = "correct the layout; `analyse` at a given current treats each phase on its own";
        Err(Error::input(Place::named("winding.layout"), problem, cure))
    })
}

/// What a point holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// The flux linkage at one position, which is a few per cent from its mean.
    Glimpse,
    Flux,
    /// The losses too, which take more positions.
    Losses,
}

/// Averages a machine with a balanced winding over one repeat, and along its shaft.
#[derive(Clone)]
pub(crate) struct Averager<'m> {
    pub model: &'m Model,
    circuit: Circuit,
    repeat: Repeat,
    /// Each slice's lead in electrical radians, and its share of the length.
    slices: Vec<(f64, f64)>,
    detail: Detail,
}

/// Solves one current after another, each from the field of the last.
pub(crate) struct Tracker<'a, 'm> {
    averager: &'a Averager<'m>,
    conductors: Conductors,
    walks: Vec<SliceWalk<'m>>,
}

struct SliceWalk<'m> {
    walk: Walk<'m>,
    /// The steps of the repeat. They are walked there and back, so that every solve starts near the last.
    steps: Vec<(usize, f64)>,
    /// The field's last slopes to the d, the q and the ring's current, from which the next ones start.
    tangents: [Buffer; 3],
    /// Where those slopes are dear, they are taken at every so many steps, which is enough for their mean.
    stride: usize,
}

impl<'m> Averager<'m> {
    pub fn new(model: &'m Model, skew: Option<Skew>, detail: Detail) -> Self {
        let machine = model.machine();
        let pole_pairs = (machine.poles / 2) as f64;
        let slices = Slices::new(skew, pole_pairs);
        let slices = slices.offsets.iter().zip(slices.shares()).map(|(offset, share)| (pole_pairs * offset, share));
        let repeat = Repeat::of(machine, &drive(Complex64::I));
        Self { model, circuit: machine.circuit(), repeat, slices: slices.collect(), detail }
    }

    pub fn with_detail(&self, detail: Detail) -> Self {
        Self { detail, ..self.clone() }
    }

    pub fn machine(&self) -> &'m Machine {
        self.model.machine()
    }

    pub fn pole_pairs(&self) -> f64 {
        (self.machine().poles / 2) as f64
    }

    /// The mean torque. This holds in saturation too, since the stored energy is the same after a turn.
    pub fn torque_of(&self, flux: Complex64, current: Complex64) -> f64 {
        self.machine().phases() as f64 / 2.0 * self.pole_pairs() * (flux.conj() * current).im
    }

    /// The order of the lowest harmonic that drives a current round a delta.
    pub fn ring_order(&self) -> Option<f64> {
        self.circuit.is_delta().then(|| self.circuit.stars[0].len() as f64)
    }

    pub fn tracker(&self) -> Tracker<'_, 'm> {
        let (model, machine) = (self.model, self.machine());
        let count = match self.detail {
            Detail::Glimpse => 1,
            Detail::Flux => self.repeat.steps_for_mean_flux(machine),
            Detail::Losses => losses::positions(machine, &self.repeat),
        };
        let is_enough =
            |&stride: &usize| count % stride == 0 && count / stride >= self.repeat.steps_for_mean_flux(machine);
        let stride = (1..count).rev().find(is_enough).filter(|_| model.saturates()).unwrap_or(1);
        let start = |_| SliceWalk {
            stride,
            walk: Walk::new(model, Tolerance::Rough),
            steps: self.positions(count).into_iter().enumerate().collect(),
            tangents: std::array::from_fn(|_| model.vector()),
        };
        let conductors = match self.detail {
            Detail::Glimpse | Detail::Flux => Conductors::default(),
            Detail::Losses => Conductors::new(model, &self.repeat),
        };
        Tracker { averager: self, conductors, walks: self.slices.iter().map(start).collect() }
    }

    fn positions(&self, count: usize) -> Vec<f64> {
        (0..count).map(|step| self.repeat.angle * step as f64 / count as f64).collect()
    }

    /// Each phase's axis as the rotor's middle sees it, times `order`, where a slice is at `position` and leads by `lead`.
    fn directions(&self, order: f64, position: f64, lead: f64) -> Vec<Complex64> {
        let middle = self.pole_pairs() * position - lead;
        self.circuit.axes.iter().map(|axis| Complex64::cis(order * (axis - middle))).collect()
    }

    /// The mean of the torque on the rotor, which owes nothing to the flux linkages or to the points' positions.
    pub fn solved_torque(&self, current: Complex64) -> Result<f64> {
        let count = (2 * losses::positions(self.machine(), &self.repeat)).max(6 * self.repeat.periods) + 1;
        let mut mean = 0.0;
        for &(lead, share) in &self.slices {
            let drive = drive(current * Complex64::cis(-lead));
            let torques = rotate_within(Tolerance::Rough, self.model, &drive, &self.positions(count), |_, step| {
                Ok(step.solution.torque())
            })?;
            mean += share * torques.iter().sum::<f64>() / count as f64;
        }
        Ok(mean)
    }

    /// For each rotor with magnets, the slice that fares worst.
    pub fn demagnetisation(&self, current: Complex64) -> Result<Vec<Demagnetisation>> {
        let machine = self.machine();
        if !machine.has_magnets() {
            return Ok(Vec::new());
        }
        // A least value needs closer steps than a mean does.
        let positions = self.positions(2 * losses::positions(machine, &self.repeat));
        let (sites, mut slices) = (MagnetSites::new(self.model), Vec::new());
        for &(lead, _) in &self.slices {
            let probes = rotate_within(
                Tolerance::Rough,
                self.model,
                &drive(current * Complex64::cis(-lead)),
                &positions,
                |_, step| Ok(sites.probe(&step.solution.field()?, step.solution.excitation().position)),
            )?;
            slices.push(sites.check(&self.repeat, &probes));
        }
        Ok(Demagnetisation::worst_of_each(slices))
    }
}

impl Tracker<'_, '_> {
    pub fn solve(&mut self, current: Complex64) -> Result<Point> {
        let mut point = Point::default();
        for (walk, &(lead, share)) in self.walks.iter_mut().zip(&self.averager.slices) {
            point.add(share, walk.solve(self.averager, &self.conductors, current, lead)?);
        }
        let leakage = self.averager.machine().winding.copper.end_turn_inductance.unwrap_or(0.0);
        point.flux += leakage * current;
        point.along_d += leakage;
        point.along_q += leakage * Complex64::I;
        point.ring_inductance += leakage;
        Ok(point)
    }
}

impl SliceWalk<'_> {
    fn solve(&mut self, averager: &Averager, conductors: &Conductors, current: Complex64, lead: f64) -> Result<Point> {
        let (machine, count) = (averager.machine(), self.steps.len());
        let with_losses = averager.detail == Detail::Losses;
        let with_iron = with_losses && losses::has_coefficients(machine);
        let drive = drive(current * Complex64::cis(-lead));
        let mean = |directions: &[Complex64], values: &[f64]| {
            let sum: Complex64 = directions.iter().zip(values).map(|(direction, value)| direction * value).sum();
            sum * 2.0 / (values.len() * count) as f64
        };
        let mut point = Point::default();
        let (mut iron, mut conducting) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        averager.model.context.expect(count);
        for &(step, position) in &self.steps {
            let solution = self.walk.step(&drive, position)?.solution;
            let linkages = solution.flux_linkages();
            let mut slope = |tangent: &mut Buffer, directions: &[Complex64], unit: Complex64| -> Result<Complex64> {
                if step % self.stride != 0 {
                    return Ok(Complex64::ZERO);
                }
                let rates: Vec<f64> = directions.iter().map(|direction| (unit * direction.conj()).re).collect();
                let solver = &mut self.walk.solver;
                solver.slope.copy_from_slice(tangent);
                let slopes = solver.rough_flux_slopes(&rates)?;
                tangent.copy_from_slice(&solver.slope);
                Ok(mean(directions, &slopes) * self.stride as f64)
            };
            let [to_d, to_q, to_ring] = &mut self.tangents;
            let directions = averager.directions(1.0, position, lead);
            point.flux += mean(&directions, &linkages);
            point.along_d += slope(to_d, &directions, Complex64::ONE)?;
            point.along_q += slope(to_q, &directions, Complex64::I)?;
            if let Some(order) = averager.ring_order().filter(|_| with_losses) {
                let directions = averager.directions(order, position, lead);
                point.ring_flux += mean(&directions, &linkages);
                point.ring_inductance += slope(to_ring, &directions, Complex64::ONE)?.re;
            }
            if with_iron {
                iron[step] = solution.iron_samples();
            }
            if !conductors.is_empty() {
                conducting[step] = conductors.read(&solution.field()?, position);
            }
            if step == 0 {
                point.warnings = solution.warnings();
            }
        }
        self.steps.reverse();
        if with_iron {
            point.iron_loss = IronLoss::of(machine, &averager.repeat, &iron).sum();
        }
        Ok(Point { eddies: conductors.losses(&conducting), ..point })
    }
}
