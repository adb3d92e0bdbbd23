//! A short circuit of all phases at a steady speed, with the flux linkages of the saturated field.
//!
//! With x the electrical angle since the fault, and r the resistance over the pulsation, d(flux)/dx = -r i - j flux.

use super::flux::undo;
use super::point::{Averager, Detail, Point, Tracker};
use crate::error::{Error, Result};
use crate::study::demagnetisation::Demagnetisation;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// Newton's last step is taken unchecked once it is this share of the current: what it leaves is of second order.
const LAST_STEP: f64 = 0.02;
const ITERATIONS: usize = 40;
/// The field is solved this far apart in x, and the equation is stepped this many times between two solves.
const STAGE: f64 = PI / 9.0;
const STEPS: u32 = 64;

/// The state that the fault settles to.
pub(crate) struct ShortCircuit {
    pub current: Complex64,
    /// Against the rotation.
    pub torque: f64,
}

/// The worst of the first period.
pub(crate) struct Surge {
    /// The current of greatest size. One phase carries all of that if the fault comes at the worst instant.
    pub current: Complex64,
    /// The greatest size of the torque.
    pub torque: f64,
    /// At that current, for each rotor.
    pub magnets: Vec<Demagnetisation>,
    /// The electrical angle since the fault, and the current.
    pub track: Vec<(f64, Complex64)>,
    pub warnings: Vec<String>,
}

/// A solved point, which stands for the machine near it.
struct Tangent {
    current: Complex64,
    point: Point,
}

impl Tangent {
    fn new(tracker: &mut Tracker, current: Complex64) -> Result<Self> {
        Ok(Self { current, point: tracker.solve(current)? })
    }

    fn current_at(&self, flux: Complex64) -> Complex64 {
        self.current + undo(self.point.along_d, self.point.along_q, flux - self.point.flux)
    }

    /// The step in the current that makes `factor x current + flux` equal to `target`, and how far it is from that now.
    fn newton_step(&self, factor: Complex64, target: Complex64) -> (Complex64, f64) {
        let miss = target - factor * self.current - self.point.flux;
        (undo(self.point.along_d + factor, self.point.along_q + factor * Complex64::I, miss), miss.norm())
    }

    /// Moves on until one small Newton step is left. A step that misses by more is halved.
    fn approach(&self, tracker: &mut Tracker, factor: Complex64, target: Complex64) -> Result<Self> {
        let mut best = Self { current: self.current, point: self.point.clone() };
        let mut damping = 1.0;
        for _ in 0..ITERATIONS {
            let (step, miss) = best.newton_step(factor, target);
            if step.norm() <= LAST_STEP * best.current.norm().max(self.current.norm()) {
                return Ok(best);
            }
            let trial = Self::new(tracker, best.current + damping * step)?;
            if trial.newton_step(factor, target).1 < miss {
                (best, damping) = (trial, 1.0);
            } else {
                damping /= 2.0;
            }
        }
        Err(Error::Failed("the current of the short circuit did not converge".into()))
    }
}

impl ShortCircuit {
    /// At a speed in rad/s, for phases of this resistance.
    pub fn new(averager: &Averager, speed: f64, resistance: f64) -> Result<Self> {
        if speed == 0.0 {
            return Ok(Self { current: Complex64::ZERO, torque: 0.0 });
        }
        let factor = -Complex64::I * resistance / (averager.pole_pairs() * speed);
        let settle = |averager: &Averager, start: Complex64| -> Result<Complex64> {
            let mut tracker = averager.tracker();
            let near = Tangent::new(&mut tracker, start)?.approach(&mut tracker, factor, Complex64::ZERO)?;
            Ok(near.current + near.newton_step(factor, Complex64::ZERO).0)
        };
        let current = settle(averager, settle(&averager.with_detail(Detail::Glimpse), Complex64::ZERO)?)?;
        Ok(Self { current, torque: averager.torque_of(-factor * current, current) })
    }
}

impl Surge {
    /// For a fault that finds the machine carrying `before`.
    pub fn new(averager: &Averager, before: Complex64, speed: f64, resistance: f64) -> Result<Self> {
        let mut tracker = averager.tracker();
        let mut tangent = Tangent::new(&mut tracker, before)?;
        let mut states = vec![State { angle: 0.0, flux: tangent.point.flux, current: before }];
        let pulsation = averager.pole_pairs() * speed;
        let equation = Equation { damping: resistance / pulsation.abs(), turning: pulsation.signum() };
        let stages = if speed == 0.0 { 0 } else { (TAU / STAGE).round() as usize };
        for _ in 0..stages {
            let start = states[states.len() - 1];
            let predicted = equation.stage(start, &tangent, &tangent)[STEPS as usize - 1];
            let next = tangent.approach(&mut tracker, Complex64::ZERO, predicted.flux)?;
            states.extend(equation.stage(start, &tangent, &next));
            tangent = next;
            let [.., earlier, last] = states[..] else { continue };
            if last.angle > 0.99 * PI && last.current.norm() < earlier.current.norm().min(start.current.norm()) {
                break;
            }
        }
        let greatest = states.iter().max_by(|a, b| a.current.norm().total_cmp(&b.current.norm()));
        let peak = greatest.expect("there is a first state");
        let near = Tangent::new(&mut tracker, peak.current)?.approach(&mut tracker, Complex64::ZERO, peak.flux)?;
        let current = near.current_at(peak.flux);
        Ok(Self {
            current,
            torque: states.iter().map(|at| averager.torque_of(at.flux, at.current).abs()).fold(0.0, f64::max),
            magnets: averager.demagnetisation(current)?,
            track: states.iter().step_by(STEPS as usize / 8).map(|at| (at.angle, at.current)).collect(),
            warnings: near.point.warnings,
        })
    }
}

#[derive(Clone, Copy)]
struct State {
    angle: f64,
    flux: Complex64,
    current: Complex64,
}

struct Equation {
    damping: f64,
    /// The sign of the speed.
    turning: f64,
}

impl Equation {
    /// The steps of one stage, over which the machine passes from one tangent to the next. The trapezoidal rule
    /// keeps the size of a flux linkage that only turns, and stays stable at a crawl.
    fn stage(&self, start: State, first: &Tangent, last: &Tangent) -> Vec<State> {
        let step = STAGE / f64::from(STEPS);
        let mut state = start;
        let advance = |index: u32| {
            let share = f64::from(index) / f64::from(STEPS);
            let current = |flux| (1.0 - share) * first.current_at(flux) + share * last.current_at(flux);
            let rate = |flux: Complex64| -self.damping * current(flux) - self.turning * Complex64::I * flux;
            let implicit = |unit: Complex64| unit - step / 2.0 * (rate(state.flux + unit) - rate(state.flux));
            let flux = state.flux + undo(implicit(Complex64::ONE), implicit(Complex64::I), step * rate(state.flux));
            state = State { angle: state.angle + step, flux, current: current(flux) };
            state
        };
        (1..=STEPS).map(advance).collect()
    }
}
