//! The operating point.

use super::{angle, count, number};
use crate::files::limits::{CURRENT_A, CURRENT_DENSITY_A_MM2, HARMONIC_ORDER, SPEED_RPM};
use crate::study::{Operating, Sources};

const HEADING: &str = "Operating point (overrides the file's)";

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct DriveOptions {
    /// The rms phase current, in A [default: 0]
    #[arg(long, value_name = "A", value_parser = number(0.0, CURRENT_A), allow_hyphen_values = true, help_heading = HEADING)]
    pub current: Option<f64>,
    /// The rms current density over the whole wound area, in A/mm2, in place of the current
    #[arg(long, value_name = "A/MM2", value_parser = number(0.0, CURRENT_DENSITY_A_MM2), conflicts_with = "current")]
    #[arg(allow_hyphen_values = true, help_heading = HEADING)]
    pub current_density: Option<f64>,
    /// From the q axis toward -d, in electrical degrees [default: 0]
    #[arg(long, value_name = "DEG", value_parser = angle, allow_hyphen_values = true, help_heading = HEADING)]
    pub current_angle: Option<f64>,
    /// A harmonic of the current, such as 5:0.1 or 7:0.05:180; repeatable
    #[arg(long, value_name = "ORDER:SHARE[:DEG]", value_parser = harmonic, help_heading = HEADING)]
    pub harmonic: Vec<(u32, f64, f64)>,
    /// The speed, in rpm [default: 1000]
    #[arg(long, value_name = "RPM", value_parser = number(-SPEED_RPM, SPEED_RPM))]
    #[arg(allow_hyphen_values = true, help_heading = HEADING)]
    pub speed: Option<f64>,
}

fn harmonic(text: &str) -> std::result::Result<(u32, f64, f64), String> {
    let (order, share, phase) = match text.split([':', ',', '=']).collect::<Vec<_>>()[..] {
        [order, share] => (order, share, "0"),
        [order, share, phase] => (order, share, phase),
        _ => return Err("write ORDER:SHARE or ORDER:SHARE:DEGREES, as in 5:0.1".into()),
    };
    let order = count(2, HARMONIC_ORDER)(order).map_err(|cure| format!("for the order, {cure}"))?;
    let share = number(-10.0, 10.0)(share).map_err(|cure| format!("for the share of the fundamental, {cure}"))?;
    Ok((order as u32, share, angle(phase)?))
}

impl DriveOptions {
    pub fn options(&self) -> Operating {
        let Self { current, current_density, current_angle, speed, .. } = *self;
        Operating { current, current_density, current_angle, harmonic: self.harmonic.clone(), speed }
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct SourceOptions {
    #[command(flatten)]
    pub point: DriveOptions,
    /// Fixed currents in A, one for each phase, in place of those that follow the rotor
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', value_parser = number(-CURRENT_A, CURRENT_A))]
    #[arg(conflicts_with_all = ["current", "current_density", "current_angle", "harmonic"])]
    #[arg(action = clap::ArgAction::Set, allow_hyphen_values = true, help_heading = HEADING)]
    pub phase_currents: Option<Vec<f64>>,
    /// Set the remanence to zero, for the field of the currents alone
    #[arg(long, help_heading = HEADING)]
    pub no_magnets: bool,
}

impl SourceOptions {
    pub fn options(&self) -> Sources {
        Sources {
            operating: self.point.options(),
            phase_currents: self.phase_currents.clone(),
            no_magnets: self.no_magnets,
        }
    }
}
