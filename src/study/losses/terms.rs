//! The parts of an iron loss.

/// The three terms of an iron loss, in W. They are for 1 rad/s until [`Terms::at`] is applied.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Terms {
    pub hysteresis: f64,
    pub eddy: f64,
    pub excess: f64,
}

impl Terms {
    /// At a speed in rad/s, in either direction.
    pub fn at(self, speed: f64) -> Self {
        let speed = speed.abs();
        Self {
            hysteresis: self.hysteresis * speed,
            eddy: self.eddy * speed * speed,
            excess: self.excess * speed.powf(1.5),
        }
    }

    pub fn total(self) -> f64 {
        self.hysteresis + self.eddy + self.excess
    }

    pub fn add(&mut self, weight: f64, other: Self) {
        self.hysteresis += weight * other.hysteresis;
        self.eddy += weight * other.eddy;
        self.excess += weight * other.excess;
    }
}
