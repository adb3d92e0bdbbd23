//! The currents that a drive chooses: the least for a torque, and more d current only as the voltage demands.

use super::flux::FluxMap;
use crate::search::{least, root};
use num_complex::Complex64;
use std::f64::consts::FRAC_PI_2;

/// A state may exceed a limit by about this share, which is what the searches leave.
const HAIR: f64 = 2e-9;

/// The direction of the torque. At a positive speed, `Forward` is motoring and `Backward` is generating.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sense {
    Forward,
    Backward,
}

impl Sense {
    pub fn sign(self) -> f64 {
        if self == Self::Forward { 1.0 } else { -1.0 }
    }
}

/// The machine as its inverter sees it. Torques that are asked of it are sizes, in its `sense`.
#[derive(Clone, Copy)]
pub(crate) struct Control<'m> {
    pub map: &'m FluxMap,
    pub resistance: f64,
    /// The largest peak phase voltage. The largest current is the map's reach.
    pub voltage: f64,
    pub sense: Sense,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SteadyState {
    pub speed: f64,
    pub torque: f64,
    pub current: Complex64,
    /// The peak phase voltage.
    pub voltage: f64,
}

impl Control<'_> {
    pub fn at(&self, current: Complex64, speed: f64) -> SteadyState {
        SteadyState { speed, torque: self.map.torque(current), current, voltage: self.phase_voltage(current, speed) }
    }

    fn phase_voltage(&self, current: Complex64, speed: f64) -> f64 {
        (self.resistance * current + Complex64::I * self.map.pole_pairs * speed * self.map.flux(current))
            .norm_sqr()
            .sqrt()
    }

    /// The current of this peak value that gives the most torque.
    pub fn most_torque_per_ampere(&self, peak: f64) -> Complex64 {
        let sign = self.sense.sign();
        let current = |angle: f64| Complex64::from_polar(peak, sign * (FRAC_PI_2 + angle));
        let earliest = -(self.map.forward_reach / self.map.reach).asin();
        current(least(|angle| -sign * self.map.torque(current(angle)), earliest..=FRAC_PI_2))
    }

    /// The speed at which a current takes all the voltage; zero if the resistance alone does.
    pub fn highest_speed(&self, current: Complex64) -> f64 {
        let (drop, per_speed) =
            (self.resistance * current, Complex64::I * self.map.pole_pairs * self.map.flux(current));
        let (square, linear) = (per_speed.norm_sqr(), (drop.conj() * per_speed).re);
        let spare = self.voltage * self.voltage - drop.norm_sqr();
        if spare > 0.0 { spare / (linear + (linear * linear + square * spare).sqrt()) } else { 0.0 }
    }

    /// The speed at which no torque is left, unless the d current can cancel the magnets' flux.
    pub fn top_speed(&self) -> Option<f64> {
        let deepest = self.map.reach.min(self.voltage / self.resistance);
        let speed = |d: f64| self.highest_speed(d.into());
        (self.map.flux((-deepest).into()).re > 0.0).then(|| speed(least(|d| -speed(d), -deepest..=0.0)))
    }

    /// The most torque at a speed, or `None` above the top speed.
    pub fn most_torque(&self, speed: f64) -> Option<SteadyState> {
        let full = self.at(self.most_torque_per_ampere(self.map.reach), speed);
        if full.voltage <= self.voltage {
            return Some(full);
        }
        let excess = |torque: f64| self.strain(torque, self.easiest(torque, speed), speed) - (1.0 + HAIR);
        (excess(0.0) <= 0.0).then(|| {
            let most = full.torque.abs();
            let torque = if excess(most) <= 0.0 { most } else { root(excess, 0.0, most, HAIR) };
            self.state(torque, self.easiest(torque, speed), speed)
        })
    }

    /// The least current for a torque that is within reach at this speed.
    pub fn least_current(&self, torque: f64, speed: f64) -> SteadyState {
        self.weakened(self.at_standstill(torque), speed, None)
    }

    /// The least current for a torque, were there no limit to the voltage.
    pub fn at_standstill(&self, torque: f64) -> SteadyState {
        let d = if torque > 0.0 { Self { voltage: f64::INFINITY, ..*self }.easiest(torque, 0.0) } else { 0.0 };
        self.state(torque, d, 0.0)
    }

    /// That torque at a speed, with as much more d current as the voltage demands. The `edge` has the most torque there.
    pub fn weakened(&self, at_standstill: SteadyState, speed: f64, edge: Option<SteadyState>) -> SteadyState {
        let (torque, own) = (at_standstill.torque.abs(), at_standstill.current.re);
        let excess = |d: f64| self.strain(torque, d, speed) - 1.0;
        if excess(own) <= 0.0 {
            return self.state(torque, own, speed);
        }
        let fitting = edge.map(|edge| edge.current.re).filter(|&d| excess(d) < -HAIR);
        let fitting = fitting.unwrap_or_else(|| self.easiest(torque, speed));
        self.state(torque, if excess(fitting) < 0.0 { root(excess, fitting, own, 1e-12) } else { fitting }, speed)
    }

    fn state(&self, torque: f64, d: f64, speed: f64) -> SteadyState {
        let (current, _) = self.current(torque, d);
        SteadyState { torque: self.sense.sign() * torque + 0.0, ..self.at(current, speed) }
    }

    /// The d current that leaves the widest margin to both limits.
    fn easiest(&self, torque: f64, speed: f64) -> f64 {
        least(|d| self.strain(torque, d, speed), self.map.d_range())
    }

    /// The larger of current and voltage as shares of their limits, for a torque with this d current.
    fn strain(&self, torque: f64, d: f64, speed: f64) -> f64 {
        let (current, shortfall) = self.current(torque, d);
        (current.norm_sqr().sqrt() / self.map.reach).max(self.phase_voltage(current, speed) / self.voltage) + shortfall
    }

    /// The current that gives a torque with this d current, and the share of the torque that is beyond the map.
    fn current(&self, torque: f64, d: f64) -> (Complex64, f64) {
        let (sign, reach) = (self.sense.sign(), self.map.reach);
        let with = |q: f64| Complex64::new(d, sign * q);
        let excess = |q: f64| sign * self.map.torque(with(q)) - torque;
        if torque <= 0.0 || excess(0.0) >= 0.0 {
            return (d.into(), 0.0);
        }
        let shortfall = -excess(reach) / torque;
        if shortfall >= 0.0 {
            return (with(reach), shortfall);
        }
        (with(root(excess, 0.0, reach, 1e-11 * torque)), 0.0)
    }
}
