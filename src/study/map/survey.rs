//! Everything that follows from the flux map under one drive's limits.

use super::control::{Control, Operating};
use super::flux::FluxMap;
use super::point::{self, drive};
use crate::error::{Error, Place, Result};
use crate::machine::{Circuit, Machine, RPM};
use crate::solver::Model;
use crate::study::losses::{self, Power, Resistance};
use crate::study::repeat::Repeat;
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::SQRT_2;
use std::sync::atomic::AtomicUsize;

/// Steps along the MTPA locus, and along each axis of the efficiency map.
const CURRENT_STEPS: u32 = 20;
const STEPS: u32 = 40;
/// In A/m2 of the wound area, and in rad/s.
const USUAL_DENSITY: f64 = 5e6;
const USUAL_SPEED: f64 = 1000.0 * RPM;
/// A spot check that is further off earns a warning.
const PROMISE: f64 = 0.005;

/// What the drive can give: rms amperes, volts and rad/s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits<T> {
    pub current: T,
    pub dc_voltage: T,
    pub speed: T,
}

/// A torque from the map, beside that from solving the field at the same currents.
pub(crate) struct SpotCheck {
    pub point: Operating,
    pub solved_torque: f64,
}

impl SpotCheck {
    pub fn error(&self) -> f64 {
        self.point.torque / self.solved_torque - 1.0
    }
}

pub(crate) struct Survey {
    pub map: FluxMap,
    pub limits: Limits<f64>,
    /// How each limit that was not given was chosen.
    pub defaults: Limits<Option<String>>,
    pub phase_voltage: f64,
    pub resistance: Resistance,
    /// Where the field begins to be weakened, and where no torque is left.
    pub base_speed: f64,
    pub top_speed: Option<f64>,
    /// At standstill.
    pub mtpa: Vec<Operating>,
    /// The most torque at each speed; `None` above the top speed.
    pub envelope: Vec<(f64, Option<Operating>)>,
    /// The torques of the efficiency map, and at each of the envelope's speeds the points that are within reach.
    pub torques: Vec<f64>,
    pub operating: Vec<Vec<Operating>>,
    pub spot_checks: Vec<SpotCheck>,
    pub warnings: Vec<String>,
}

impl Survey {
    /// `progress` counts the pairs of currents that are solved, and those that are planned.
    pub fn run(model: &Model, given: Limits<Option<f64>>, progress: &[AtomicUsize; 2]) -> Result<Self> {
        let machine = model.machine();
        let circuit = machine.circuit();
        check(&circuit)?;
        let dc_per_phase_volt = circuit.dc_per_phase_volt();
        let (current, current_default) = match (given.current, machine.operating_point.current) {
            (Some(current), _) => (current, None),
            (None, Some(current)) if current > 0.0 => (current, Some("the file's current".into())),
            _ => (USUAL_DENSITY * machine.current_per_density(), Some("5 A/mm2 of the wound area".into())),
        };
        let repeat = Repeat::of(machine, &drive(Complex64::I));
        let map = FluxMap::solve(model, &repeat, SQRT_2 * current, progress)?;
        let resistance = losses::resistance(machine);

        let unlimited = Control { map: &map, resistance: resistance.ohms, voltage: f64::INFINITY };
        let mtpa = |step| unlimited.most_torque_per_ampere(map.reach * f64::from(step) / f64::from(CURRENT_STEPS));
        let mtpa: Vec<_> = (1..=CURRENT_STEPS).map(|step| unlimited.at(mtpa(step), 0.0)).collect();
        let full = mtpa[mtpa.len() - 1].current;
        if map.torque(full) < 1e-4 * map.flux(full).norm() * map.reach {
            let problem = "the machine gives no mean torque at any current angle";
            return Err(Error::input(
                Place::default(),
                problem,
                "check the remanence, and that the winding suits the poles",
            ));
        }
        let rated = machine.operating_point.speed.map(f64::abs).filter(|&speed| speed > 0.0).unwrap_or(USUAL_SPEED);
        let dc_voltage = given.dc_voltage.unwrap_or_else(|| dc_per_phase_volt * unlimited.at(full, rated).voltage);
        let control = Control { voltage: dc_voltage / dc_per_phase_volt, ..unlimited };
        let (base_speed, top_speed) = (control.highest_speed(full), control.top_speed());
        // Weak magnets would put it out of sight.
        let no_load = control.highest_speed(Complex64::ZERO).min(10.0 * base_speed.max(rated));
        let speed = given.speed.unwrap_or((3.0 * no_load).min(top_speed.unwrap_or(f64::INFINITY)));

        let speeds = speeds(speed, base_speed, top_speed, no_load);
        let envelope: Vec<_> = speeds.into_par_iter().map(|speed| (speed, control.most_torque(speed))).collect();
        let most = envelope[0].1.map_or(0.0, |point| point.torque);
        let torques: Vec<_> = (0..=STEPS).map(|step| most * (f64::from(step) / f64::from(STEPS))).collect();
        let column = |&(speed, edge): &(f64, Option<Operating>)| {
            let below = torques.iter().filter(|&&torque| edge.is_some_and(|edge| torque < edge.torque * (1.0 - 1e-9)));
            below.map(|&torque| control.least_current(torque, speed)).chain(edge).collect()
        };
        let operating = envelope.par_iter().map(column).collect();

        let mut warnings = Vec::from_iter(map.warnings.iter().cloned());
        if base_speed == 0.0 {
            warnings.push(format!("{dc_voltage} V cannot drive {current:.3} A through the winding even at standstill"));
        }
        let spot_checks = spot_checks(model, &repeat, &control, full)?;
        if let Some(check) = spot_checks.iter().find(|check| check.error().abs() > PROMISE) {
            let (off, current) = (100.0 * check.error(), check.point.rms_current());
            warnings.push(format!("the map's torque is {off:.1} % off a direct solve at {current:.3} A"));
        }
        let edge: Vec<Operating> = envelope.iter().filter_map(|(_, point)| *point).collect();
        warnings.extend(harm(model, &repeat, &edge, map.reach)?);
        let defaults = Limits {
            current: current_default,
            dc_voltage: given.dc_voltage.is_none().then(|| format!("full torque up to {:.0} rpm", rated / RPM)),
            speed: given.speed.is_none().then(|| {
                if Some(speed) == top_speed {
                    "the top speed"
                } else {
                    "3 times the speed at which the EMF meets the limit"
                }
                .into()
            }),
        };
        let (limits, phase_voltage) = (Limits { current, dc_voltage, speed }, control.voltage);
        Ok(Self {
            map,
            limits,
            defaults,
            phase_voltage,
            resistance,
            base_speed,
            top_speed,
            mtpa,
            envelope,
            torques,
            operating,
            spot_checks,
            warnings,
        })
    }

    /// The copper loss and the iron loss, in W.
    pub fn losses(&self, machine: &Machine, point: &Operating) -> [f64; 2] {
        [self.resistance.loss(machine, point.rms_current()), self.map.iron_loss(point.current, point.speed)]
    }

    pub fn efficiency(&self, machine: &Machine, point: &Operating) -> f64 {
        let [copper, iron] = self.losses(machine, point);
        Power::new(point.torque * point.speed, copper, iron).efficiency()
    }
}

/// Refuses a winding that d and q currents do not describe.
fn check(circuit: &Circuit) -> Result<()> {
    if !circuit.has_rotating_field() {
        let problem = "the winding has no rotating field, so it has no d and q currents to map";
        return Err(Error::input(Place::named("winding.phases"), problem, "use `fluxgap rotate` for a single phase"));
    }
    circuit.imbalance.as_ref().map_or(Ok(()), |imbalance| {
        let problem = format!("the winding is unbalanced, so d and q values do not give its voltages: {imbalance}");
        let cure = "correct the layout, or use `fluxgap analyse`, which treats each phase on its own";
        Err(Error::input(Place::named("winding.layout"), problem, cure))
    })
}

/// A warning of the worst that the magnets meet along the envelope.
fn harm(model: &Model, repeat: &Repeat, envelope: &[Operating], reach: f64) -> Result<Vec<String>> {
    /// Currents are checked this share of the largest apart.
    const SPACING: f64 = 0.12;
    let mut points: Vec<Operating> = Vec::new();
    for point in envelope {
        if points.iter().all(|known| (known.current - point.current).norm() > SPACING * reach) {
            points.push(*point);
        }
    }
    points.extend(envelope.iter().min_by(|a, b| a.current.re.total_cmp(&b.current.re)));
    let check = |point: &Operating| Ok((*point, point::demagnetisation(model, repeat, point.current)?));
    let checks = points.par_iter().map(check).collect::<Result<Vec<_>>>()?;
    let rotors = checks.first().map_or(0, |(_, rotors)| rotors.len());
    let worst = |rotor: usize| {
        let harms = checks.iter().map(|(point, rotors)| (point, &rotors[rotor]));
        let (point, harm) = harms.max_by(|(_, a), (_, b)| a.compare(b))?;
        Some(format!("at {:.0} rpm on the envelope, {}", point.speed / RPM, harm.warning()?))
    };
    Ok((0..rotors).filter_map(worst).collect())
}

/// Speeds up to `last`, with the base and the top speed among them. Far beyond `no_load` they grow by a ratio.
fn speeds(last: f64, base: f64, top: Option<f64>, no_load: f64) -> Vec<f64> {
    let reachable = top.unwrap_or(last).min(last);
    let even = |end: f64, steps: u32| (0..=steps).map(move |step| end * (f64::from(step) / f64::from(steps)));
    let mut speeds: Vec<f64> = if reachable > 8.0 * no_load {
        let beyond = even(1.0, STEPS / 2).map(|power| reachable * (2.0 * no_load / reachable).powf(power));
        even(2.0 * no_load, STEPS / 2).chain(beyond).collect()
    } else {
        even(if last > 2.0 * reachable { reachable } else { last }, STEPS).collect()
    };
    // The torque bends fastest just above the base speed.
    speeds.extend([1.0, 1.04, 1.1, 1.2, 1.35].map(|ratio| (ratio * base).min(reachable)));
    speeds.extend([reachable, last]);
    speeds.sort_by(f64::total_cmp);
    speeds.dedup_by(|later, earlier| *later - *earlier <= 1e-9 * *later);
    speeds
}

/// At full torque, and between the grid's lines at part load and in field weakening.
fn spot_checks(model: &Model, repeat: &Repeat, control: &Control, full: Complex64) -> Result<Vec<SpotCheck>> {
    let between = [(-0.06, 0.31), (-0.69, 0.43)].map(|(d, q)| Complex64::new(d, q) * control.map.reach);
    let check = |current: Complex64| {
        Ok(SpotCheck { point: control.at(current, 0.0), solved_torque: point::torque(model, repeat, current)? })
    };
    [full, between[0], between[1]].into_par_iter().map(check).collect()
}
