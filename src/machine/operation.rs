//! The speed and current of a run, from the flags, the file and the defaults in that order.

use super::{Drive, Machine, OperatingPoint};

/// Radians a second in one revolution a minute.
pub(crate) const RPM: f64 = std::f64::consts::TAU / 60.0;

const DEFAULT_RPM: f64 = 1000.0;

/// An operating point with nothing left open.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Operation {
    /// In rad/s.
    pub speed: f64,
    /// The rms phase current of the fundamental.
    pub current: f64,
    pub current_angle: f64,
    /// (order, amplitude as a share of the fundamental, phase).
    pub harmonics: Vec<(u32, f64, f64)>,
    pub speed_defaulted: bool,
    pub current_defaulted: bool,
}

impl Operation {
    pub fn new(machine: &Machine, flags: OperatingPoint) -> Self {
        let file = &machine.operating_point;
        let (speed, current) = (flags.speed.or(file.speed), flags.current.or(file.current));
        Self {
            speed: speed.unwrap_or(DEFAULT_RPM * RPM),
            current: current.unwrap_or(0.0),
            current_angle: flags.current_angle.or(file.current_angle).unwrap_or(0.0),
            harmonics: if flags.harmonics.is_empty() { file.harmonics.clone() } else { flags.harmonics },
            speed_defaulted: speed.is_none(),
            current_defaulted: current.is_none(),
        }
    }

    pub fn drive(&self) -> Drive {
        let plain = Drive::sinusoidal(self.current, self.current_angle);
        self.harmonics.iter().fold(plain, |drive, &(order, share, phase)| drive.with_harmonic(order, share, phase))
    }

    /// What the output must say where nobody gave a current.
    pub fn current_note(&self) -> Option<String> {
        self.current_defaulted.then(|| "no current is given, so it is 0 A (set it with option `current`)".into())
    }

    /// What the output must say where nobody gave a speed.
    pub fn speed_note(&self) -> Option<String> {
        self.speed_defaulted
            .then(|| format!("no speed is given, so it is {DEFAULT_RPM} rpm (set it with option `speed`)"))
    }

    pub fn notes(&self) -> Vec<String> {
        self.current_note().into_iter().chain(self.speed_note()).collect()
    }
}

impl Machine {
    /// What a study must say that solves a skewed rotor at single positions.
    pub(crate) fn slice_note(&self) -> Option<String> {
        self.skew.map(|skew| {
            format!("this is the middle slice of a skewed rotor ({skew}); `analyse` and `map` take the whole")
        })
    }

    /// The currents of the file's `[operating_point]`, or none where it gives none.
    pub fn drive(&self) -> Drive {
        let turning = || Operation::new(self, OperatingPoint::default()).drive();
        self.operating_point.phase_currents.clone().map_or_else(turning, Drive::fixed)
    }

    /// The rotor's angle in the file's `[operating_point]`, or as a FEMM model draws it, in radians. By default it is 0.
    pub fn position(&self) -> f64 {
        self.operating_point.position.unwrap_or(0.0)
    }

    /// The same in degrees, without the noise of converting.
    pub(crate) fn position_in_degrees(&self) -> f64 {
        (self.position().to_degrees() * 1e9).round() / 1e9
    }
}
