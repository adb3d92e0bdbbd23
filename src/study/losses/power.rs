//! The flow of power between the terminals and the shaft.

/// In W, positive where the machine is a motor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Power {
    /// Into the terminals.
    pub electrical: f64,
    /// Out of the shaft.
    pub shaft: f64,
}

impl Power {
    /// From the power across the gap. The terminals feed the resistive loss, and the other losses brake the shaft.
    pub fn new(converted: f64, resistive_loss: f64, braking_loss: f64) -> Self {
        Self { electrical: converted + resistive_loss, shaft: converted - braking_loss }
    }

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
