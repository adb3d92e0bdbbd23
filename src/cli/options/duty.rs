//! What a machine is asked to do, and its skew.

use super::drive::DriveOptions;
use super::numbers::{angle, count, number};
use crate::files::limits::{CURRENT_A, SKEW_STEPS};
use crate::study::{Duty, Inverter, Skewing};

const HEADING: &str = "Torque, in place of the current";

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct DutyOptions {
    #[command(flatten)]
    drive: DriveOptions,
    /// Find the least current and its angle for this mean torque, in N m; negative for a generator
    #[arg(long, value_name = "NM", value_parser = number(-1e12, 1e12), allow_hyphen_values = true, help_heading = HEADING)]
    torque: Option<f64>,
    /// Weaken the field as far as this DC voltage demands; without --torque, warn where it is exceeded
    #[arg(long, value_name = "V", value_parser = number(1e-3, 1e6), allow_hyphen_values = true, help_heading = HEADING)]
    dc_voltage: Option<f64>,
    /// The largest rms phase current, in A [default: 50 A/mm2 of the wound area]
    #[arg(long, value_name = "A", value_parser = number(1e-6, CURRENT_A), allow_hyphen_values = true, help_heading = HEADING)]
    max_current: Option<f64>,
    #[command(flatten)]
    skew: SkewOptions,
}

impl DutyOptions {
    pub fn options(&self) -> Duty {
        let inverter = Inverter { max_current: self.max_current, dc_voltage: self.dc_voltage };
        Duty { operating: self.drive.options(), torque: self.torque, inverter, skewing: self.skew.options() }
    }
}

#[derive(clap::Args, Clone, Copy, Debug)]
pub(crate) struct SkewOptions {
    /// Skew the rotor by this mechanical angle from end to end, in degrees [default: the file's]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true, help_heading = "Skew")]
    skew: Option<f64>,
    /// Skew in N equal steps, each 1/N of the angle ahead of the last [default: the file's, or continuous]
    #[arg(long, value_name = "N", value_parser = count(1, SKEW_STEPS), help_heading = "Skew")]
    skew_steps: Option<usize>,
}

impl SkewOptions {
    pub fn options(self) -> Skewing {
        Skewing { skew: self.skew, skew_steps: self.skew_steps }
    }
}
