//! The flow of power between the terminals and the shaft.

use crate::machine::Machine;

/// In W. What is not counted is zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Losses {
    /// Of the drive's currents in the DC resistance. The terminals feed it, and all the others brake the shaft.
    pub copper: f64,
    pub circulating: f64,
    pub proximity: f64,
    pub iron: f64,
    pub magnet: f64,
    /// Friction and windage.
    pub mechanical: f64,
}

/// In W, positive where the machine is a motor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Power {
    /// Into the terminals.
    pub electrical: f64,
    /// Out of the shaft.
    pub shaft: f64,
}

impl Losses {
    pub fn braking(self) -> f64 {
        self.circulating + self.proximity + self.iron + self.magnet + self.mechanical
    }

    pub fn total(self) -> f64 {
        self.copper + self.braking()
    }

    /// From the power across the gap.
    pub fn power(self, converted: f64) -> Power {
        Power { electrical: converted + self.copper, shaft: converted - self.braking() }
    }

    /// So much of the way to other losses.
    pub fn toward(self, other: Self, share: f64) -> Self {
        let mix = |kind: fn(Self) -> f64| kind(self) + share * (kind(other) - kind(self));
        Self {
            copper: mix(|losses| losses.copper),
            circulating: mix(|losses| losses.circulating),
            proximity: mix(|losses| losses.proximity),
            iron: mix(|losses| losses.iron),
            magnet: mix(|losses| losses.magnet),
            mechanical: mix(|losses| losses.mechanical),
        }
    }
}

impl Power {
    /// Output over input, as a motor or as a generator. Zero where nothing comes out of either end.
    pub fn efficiency(self) -> f64 {
        if self.shaft > 0.0 {
            self.shaft / self.electrical
        } else if self.electrical < 0.0 {
            self.electrical / self.shaft
        } else {
            0.0
        }
    }
}

/// In W, at a speed in rad/s.
pub(crate) fn friction(machine: &Machine, speed: f64) -> Option<f64> {
    Some(machine.allowances.friction? * speed.abs())
}

pub(crate) fn windage(machine: &Machine, speed: f64) -> Option<f64> {
    Some(machine.allowances.windage? * speed.abs().powi(3))
}

/// Friction and windage together.
pub(crate) fn mechanical(machine: &Machine, speed: f64) -> f64 {
    friction(machine, speed).unwrap_or(0.0) + windage(machine, speed).unwrap_or(0.0)
}
