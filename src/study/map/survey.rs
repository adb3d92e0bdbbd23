//! Everything that follows from the flux map under one drive's limits.

use crate::error::{Error, Place, Result};
use crate::machine::{Drive, Machine, RPM, Skew};
use crate::solver::{Modeller, Trial};
use crate::study::demagnetisation::Demagnetisation;
use crate::study::dq::{Averager, Control, Detail, FluxMap, Halves, Sense, SteadyState, check_winding, polar};
use crate::study::losses::{self, Coils, Losses};
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::SQRT_2;

/// Steps along the MTPA locus, and along each axis of the efficiency map.
const CURRENT_STEPS: u32 = 20;
const STEPS: u32 = 40;
/// In A/m2 of the wound area, and in rad/s.
const USUAL_DENSITY: f64 = 5e6;
const USUAL_SPEED: f64 = 1000.0 * RPM;
/// The grid is tried at the largest current, on the q axis and at this current angle.
const WEAKENING_DEG: f64 = 55.0;
/// A spot check that is further off earns a warning.
const PROMISE: f64 = 0.005;
/// The magnets are checked at currents that lie this share of the largest apart.
const HARM_SPACING: f64 = 0.15;

/// What the drive can give: rms amperes, volts and rad/s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits<T> {
    pub current: T,
    pub dc_voltage: T,
    pub speed: T,
}

/// Motoring or generating, at positive speeds.
#[derive(Clone, Debug)]
pub(crate) struct Quadrant {
    /// Where the field begins to be weakened.
    pub base_speed: f64,
    /// The most torque at each speed; `None` above the top speed.
    pub envelope: Vec<(f64, Option<SteadyState>)>,
    /// At each of the envelope's speeds, even steps of the torque and then the envelope's own point.
    pub columns: Vec<Vec<SteadyState>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub machine: Machine,
    pub skew: Option<Skew>,
    pub map: FluxMap,
    pub limits: Limits<f64>,
    /// How each limit that was not given was chosen.
    pub defaults: Limits<Option<String>>,
    pub phase_voltage: f64,
    pub coils: Coils,
    /// Where no torque is left.
    pub top_speed: Option<f64>,
    /// At standstill.
    pub mtpa: Vec<SteadyState>,
    pub motoring: Quadrant,
    pub generating: Quadrant,
    /// States from the map, each with the torque from solving the field at its currents.
    pub spot_checks: Vec<(SteadyState, f64)>,
    /// For each rotor, where on the envelopes its magnets fare worst.
    pub harm: Vec<(SteadyState, Demagnetisation)>,
}

impl Quadrant {
    fn new(control: Control, last_speed: f64, no_load: f64) -> Self {
        let base_speed = control.highest_speed(control.most_torque_per_ampere(control.map.reach));
        let speeds = speeds(last_speed, base_speed, control.top_speed(), no_load);
        let envelope: Vec<_> = speeds.into_par_iter().map(|speed| (speed, control.most_torque(speed))).collect();
        let size = |edge: &Option<SteadyState>| edge.map_or(0.0, |edge| edge.torque.abs());
        let most = envelope.iter().map(|(_, edge)| size(edge)).fold(0.0, f64::max);
        let rows: Vec<_> =
            (0..=STEPS).map(|step| control.at_standstill(most * (f64::from(step) / f64::from(STEPS)))).collect();
        let column = |(speed, edge): &(f64, Option<SteadyState>)| {
            let below = rows.iter().filter(|row| row.torque.abs() < size(edge) * (1.0 - 1e-9));
            below.map(|&row| control.weakened(row, *speed, *edge)).chain(*edge).collect()
        };
        Self { base_speed, columns: envelope.par_iter().map(column).collect(), envelope }
    }

    /// The envelope as far as it has points.
    pub fn edge(&self) -> impl Iterator<Item = SteadyState> {
        self.envelope.iter().filter_map(|(_, state)| *state)
    }
}

impl Survey {
    pub(super) fn run(modeller: &Modeller, given: Limits<Option<f64>>, skew: Option<Skew>) -> Result<Self> {
        let machine = modeller.machine();
        let circuit = machine.circuit();
        check_winding(&circuit)?;
        let (current, current_default) = match (given.current, machine.operating_point.current) {
            (Some(current), _) => (current, None),
            (None, Some(current)) if current > 0.0 => (current, Some("the file's current".into())),
            _ => (USUAL_DENSITY * machine.current_per_density(), Some("5 A/mm2 of the wound area".into())),
        };
        let mut trials = Trial::with_inductance(machine, &Drive::sinusoidal(current, 0.0));
        trials.extend(Trial::along(machine, &Drive::sinusoidal(current, WEAKENING_DEG.to_radians())).pop());
        let model = &modeller.serving(&trials)?;
        let averager = Averager::new(model, skew, Detail::Losses);
        let map = FluxMap::solve(&averager, SQRT_2 * current, Halves::Both)?;
        let coils = Coils::of(machine, model.layout());

        let unlimited = Control { map: &map, resistance: coils.ohms, voltage: f64::INFINITY, sense: Sense::Forward };
        let mtpa = |step| unlimited.most_torque_per_ampere(map.reach * f64::from(step) / f64::from(CURRENT_STEPS));
        let mtpa: Vec<_> = (1..=CURRENT_STEPS).map(|step| unlimited.at(mtpa(step), 0.0)).collect();
        let full = mtpa[mtpa.len() - 1].current;
        if map.torque(full) < 1e-4 * map.flux(full).norm() * map.reach {
            let problem = "the machine gives no mean torque at any current angle";
            let cure = "check the remanence, and that the winding suits the poles";
            return Err(Error::input(Place::default(), problem, cure));
        }
        let rated = machine.operating_point.speed.map(f64::abs).filter(|&speed| speed > 0.0).unwrap_or(USUAL_SPEED);
        let dc_voltage = given.dc_voltage.unwrap_or(circuit.dc_per_phase_volt() * unlimited.at(full, rated).voltage);
        let control = Control { voltage: dc_voltage / circuit.dc_per_phase_volt(), ..unlimited };
        let top_speed = control.top_speed();
        let base_speed = control.highest_speed(full);
        // Weak magnets would put it out of sight, and without any it does not exist.
        let farthest =
            if machine.has_magnets() { 10.0 * base_speed.max(rated) } else { 2.0 * base_speed.max(0.1 * rated) };
        let no_load = control.highest_speed(Complex64::ZERO).min(farthest);
        let speed = given.speed.unwrap_or((3.0 * no_load).min(top_speed.unwrap_or(f64::INFINITY)));
        let speed_default = match top_speed {
            Some(top) if top == speed => "the top speed",
            _ if no_load == farthest => "well beyond the base speed",
            _ => "3 times the speed at which the EMF meets the limit",
        };

        let motoring = Quadrant::new(control, speed, no_load);
        let generating = Quadrant::new(Control { sense: Sense::Backward, ..control }, speed, no_load);
        Ok(Self {
            machine: machine.clone(),
            skew,
            limits: Limits { current, dc_voltage, speed },
            defaults: Limits {
                current: current_default,
                dc_voltage: given.dc_voltage.is_none().then(|| format!("full torque up to {:.0} rpm", rated / RPM)),
                speed: given.speed.is_none().then(|| speed_default.into()),
            },
            phase_voltage: control.voltage,
            spot_checks: spot_checks(&averager, &control, full)?,
            harm: harm(&averager, &map, motoring.edge().chain(generating.edge()).collect())?,
            coils,
            top_speed,
            mtpa,
            motoring,
            generating,
            map,
        })
    }

    pub fn losses(&self, state: &SteadyState) -> Losses {
        let SteadyState { current, speed, .. } = *state;
        let (rms, _) = polar(current);
        Losses {
            copper: self.coils.loss(&self.machine, rms),
            circulating: self.map.circulating_loss(current, speed, self.coils.ohms),
            proximity: self.map.proximity_loss(current, speed),
            iron: self.machine.allowances.build_factor * self.map.iron_loss(current, speed),
            magnet: self.map.magnet_loss(current, speed),
            mechanical: losses::mechanical(&self.machine, speed),
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let Limits { current, dc_voltage, speed } = self.limits;
        let mut warnings = Vec::from_iter(self.map.warnings.iter().cloned());
        if self.motoring.base_speed == 0.0 {
            warnings.push(format!("{dc_voltage} V cannot drive {current:.3} A through the winding even at standstill"));
        }
        let error = |(state, solved): &(SteadyState, f64)| state.torque / solved - 1.0;
        if let Some(check @ (state, _)) = self.spot_checks.iter().find(|check| error(check).abs() > PROMISE) {
            let (off, (current, _)) = (100.0 * error(check), polar(state.current));
            warnings.push(format!("the map's torque is {off:.1} % off a direct solve at {current:.3} A"));
        }
        for (state, magnets) in &self.harm {
            let envelope = if state.torque < 0.0 { "generating envelope" } else { "envelope" };
            let at = format!("at {:.0} rpm on the {envelope}", state.speed / RPM);
            warnings.extend(magnets.warning().map(|warning| format!("{at}, {warning}")));
        }
        warnings.extend(self.map.loaded_eddies.warnings(speed.min(self.top_speed.unwrap_or(speed))));
        warnings
    }
}

/// Where on the envelopes each rotor's magnets fare worst. A q current harms one edge and a d current the whole face,
/// so neither end of an envelope need be the worst.
fn harm(averager: &Averager, map: &FluxMap, edge: Vec<SteadyState>) -> Result<Vec<(SteadyState, Demagnetisation)>> {
    let folded = |state: &SteadyState| {
        let current = state.current;
        if map.is_mirrored { Complex64::new(current.re, current.im.abs()) } else { current }
    };
    let deepest = edge.iter().min_by(|a, b| a.current.re.total_cmp(&b.current.re));
    let mut states: Vec<SteadyState> = edge.first().into_iter().chain(deepest).copied().collect();
    for state in &edge {
        if states.iter().all(|known| (folded(known) - folded(state)).norm() > HARM_SPACING * map.reach) {
            states.push(*state);
        }
    }
    let checks = states.par_iter().map(|state| averager.demagnetisation(state.current)).collect::<Result<Vec<_>>>()?;
    let worst = |rotor: usize| {
        let of_rotor = states.iter().zip(&checks).map(|(state, rotors)| (*state, rotors[rotor].clone()));
        of_rotor.rev().max_by(|(_, a), (_, b)| a.compare(b))
    };
    Ok((0..checks.first().map_or(0, Vec::len)).filter_map(worst).collect())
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
fn spot_checks(averager: &Averager, control: &Control, full: Complex64) -> Result<Vec<(SteadyState, f64)>> {
    let [part_load, weakened] = [(-0.06, 0.31), (-0.69, 0.43)].map(|(d, q)| Complex64::new(d, q) * control.map.reach);
    let check = |current: Complex64| Ok((control.at(current, 0.0), averager.solved_torque(current)?));
    [full, part_load, weakened].into_par_iter().map(check).collect()
}
