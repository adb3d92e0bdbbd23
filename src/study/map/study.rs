//! The map's options and its result.

use super::rows::{CurrentPoint, FluxPoint, MapPoint, MtpaPoint, SpotCheck, rpm};
use super::survey::{Limits, Quadrant, Survey};
use crate::context::Context;
use crate::error::Result;
use crate::files::limits::SPEED_RPM;
use crate::machine::{Machine, RPM};
use crate::solver::{Modeller, Settings};
use crate::study::duty::{Inverter, Skewing};
use crate::study::losses;
use crate::study::options::within;
use serde::{Deserialize, Serialize};

/// The options of [`map`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MapOptions {
    /// The largest current is by default the file's, and the voltage enough for full torque at the file's speed.
    #[serde(flatten)]
    pub inverter: Inverter,
    /// In rpm. By default it is three times the speed at which the EMF meets the voltage limit.
    pub max_speed: Option<f64>,
    /// In place of the file's skew.
    #[serde(flatten)]
    pub skewing: Skewing,
    /// How finely the machine is modelled.
    #[serde(flatten)]
    pub settings: Settings,
}

/// What a drive can get from a machine.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DriveMap {
    /// The machine's.
    pub name: String,
    /// In a phase winding.
    pub max_current_rms_a: f64,
    /// The inverter's.
    pub dc_voltage_v: f64,
    /// The inverter that is assumed, in words.
    pub inverter: String,
    /// What that inverter gives a phase winding.
    pub max_phase_voltage_peak_v: f64,
    /// Where the envelopes end.
    pub max_speed_rpm: f64,
    /// Where a motor's field begins to be weakened.
    pub base_speed_rpm: f64,
    /// Where no torque is left; absent if the d current can cancel the magnets' flux.
    pub top_speed_rpm: Option<f64>,
    /// For direct current.
    pub phase_resistance_ohm: f64,
    /// The lowest B along the magnetisation, where on the envelopes the magnets fare worst.
    pub magnet_lowest_b_t: Option<f64>,
    /// The share of the magnets that goes below the knee there.
    pub magnet_below_knee_percent: Option<f64>,
    /// What was assumed.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
    /// The most torque per ampere.
    pub mtpa: Vec<MtpaPoint>,
    /// The most motoring torque at each speed.
    pub envelope: Vec<MapPoint>,
    /// The most braking torque at each speed.
    pub envelope_generating: Vec<MapPoint>,
    /// Flux linkages from currents.
    pub flux: Vec<FluxPoint>,
    /// Currents from flux linkages.
    pub inverse: Vec<CurrentPoint>,
    /// Points under the motoring envelope.
    pub efficiency: Vec<MapPoint>,
    /// Points under the generating envelope.
    pub efficiency_generating: Vec<MapPoint>,
    /// The map against direct solves.
    pub spot_checks: Vec<SpotCheck>,
    #[serde(skip)]
    pub(crate) survey: Survey,
}

/// Solves the field over the d and q currents, and finds the MTPA locus, both envelopes and both efficiency maps.
///
/// ```
/// use fluxgap::study::{MapOptions, map};
/// use fluxgap::{Accuracy, Context, Machine};
///
/// let mut options = MapOptions::default();
/// options.settings = Accuracy::Draft.into();
/// (options.inverter.max_current, options.inverter.dc_voltage) = (Some(20.0), Some(48.0));
/// let drive = map(&Machine::read("machines/jing-12s8p.toml")?, &options, &Context::default())?;
/// let (motoring, generating) = (&drive.envelope[0], &drive.envelope_generating[0]);
/// assert!((generating.torque_nm / motoring.torque_nm + 1.0).abs() < 1e-3);
/// # Ok::<(), fluxgap::Error>(())
/// ```
///
/// # Errors
/// For a winding that is unbalanced or has no rotating field, and for a machine without a mean torque.
pub fn map(machine: &Machine, options: &MapOptions, context: &Context) -> Result<DriveMap> {
    options.inverter.check()?;
    let speed = options.max_speed.map(|speed| within("max_speed", speed, 1e-3..=SPEED_RPM)).transpose()?;
    let Inverter { max_current: current, dc_voltage } = options.inverter;
    let limits = Limits { current, dc_voltage, speed: speed.map(|rpm| rpm * RPM) };
    let skew = options.skewing.resolve(machine)?;
    let survey = Survey::run(&Modeller::new(machine, options.settings, context)?, limits, skew)?;

    let envelope =
        |quadrant: &Quadrant| quadrant.envelope.iter().map(|at| MapPoint::on_envelope(&survey, at)).collect();
    let points = |quadrant: &Quadrant| quadrant.columns.iter().flatten().map(|at| MapPoint::new(&survey, at)).collect();
    let magnets = survey.harm.iter().map(|(_, magnets)| magnets).max_by(|a, b| a.compare(b));
    let flux = FluxPoint::table(&survey.map);
    Ok(DriveMap {
        name: machine.name.clone(),
        max_current_rms_a: survey.limits.current,
        dc_voltage_v: survey.limits.dc_voltage,
        inverter: machine.circuit().inverter_name(),
        max_phase_voltage_peak_v: survey.phase_voltage,
        max_speed_rpm: rpm(survey.limits.speed),
        base_speed_rpm: survey.motoring.base_speed / RPM,
        top_speed_rpm: survey.top_speed.map(|speed| speed / RPM),
        phase_resistance_ohm: survey.coils.ohms,
        magnet_lowest_b_t: magnets.map(|magnets| magnets.lowest),
        magnet_below_knee_percent: magnets.and_then(|magnets| Some(100.0 * magnets.share_below_knee?)),
        notes: notes(&survey),
        warnings: [machine.warnings().to_vec(), survey.warnings()].concat(),
        mtpa: survey.mtpa.iter().map(MtpaPoint::new).collect(),
        envelope: envelope(&survey.motoring),
        envelope_generating: envelope(&survey.generating),
        inverse: CurrentPoint::table(&survey.map, &flux),
        flux,
        efficiency: points(&survey.motoring),
        efficiency_generating: points(&survey.generating),
        spot_checks: survey.spot_checks.iter().map(SpotCheck::new).collect(),
        survey,
    })
}

fn notes(survey: &Survey) -> Vec<String> {
    let Limits { current, dc_voltage, speed } = &survey.defaults;
    let defaults = [("max_current", current), ("dc_voltage", dc_voltage), ("max_speed", speed)];
    let defaults =
        defaults.iter().filter_map(|(name, why)| Some(format!("option `{name}` by default: {}", why.as_ref()?)));
    let skew = survey.skew.map(|skew| format!("skew: {skew}"));
    defaults
        .chain(skew)
        .chain([format!("resistance: {}", survey.coils.basis), losses::left_out(&survey.machine)])
        .collect()
}
