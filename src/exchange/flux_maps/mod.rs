//! The flux map of three phases, in the MAT files that motulator and SyR-e read.
//!
//! Both programs take a star, so a delta is written as the star that is the same at the terminals.

mod mat;

use crate::study::DriveMap;
use mat::Value;
use num_complex::Complex64;

/// Steps from zero to the largest current in motulator's file, and the points along each axis in SyR-e's.
const MOTULATOR_STEPS: f64 = 64.0;
const SYRE_POINTS: usize = 256;
/// In degrees Celsius, where there are no magnets to have a temperature.
const ROOM_TEMPERATURE: f64 = 20.0;

/// The name and the contents of each file. Other counts of phases have none.
pub(crate) fn files(drive: &DriveMap) -> Vec<(String, Vec<u8>)> {
    if drive.survey.machine.phases() != 3 {
        return Vec::new();
    }
    vec![("motulator.mat".into(), motulator(drive)), ("fdfq_idiq_n256.mat".into(), syre(drive))]
}

/// In a reluctance machine's axes, whose d axis is our q axis.
fn motulator(drive: &DriveMap) -> Vec<u8> {
    let map = &drive.survey.map;
    let rows = (MOTULATOR_STEPS * (1.0 + map.forward_reach / map.reach)).round() as usize + 1;
    let (across, down) =
        (even(0.0, map.reach, MOTULATOR_STEPS as usize + 1), even(-map.forward_reach, map.reach, rows));
    let fields = arrays(drive, &across, &down, Complex64::I);
    mat::file(&[("motorModel", Value::Struct(vec![("FluxMap_dq", Value::Struct(fields))]))])
}

fn syre(drive: &DriveMap) -> Vec<u8> {
    let map = &drive.survey.map;
    let (across, down) = (even(-map.reach, map.forward_reach, SYRE_POINTS), even(0.0, map.reach, SYRE_POINTS));
    let magnets = drive.survey.machine.magnets_by_body().flatten().next();
    let temperature = magnets.map_or(ROOM_TEMPERATURE, |material| material.temperature);
    let mut variables = arrays(drive, &across, &down, Complex64::ONE);
    variables
        .push(("dataSet", Value::Struct(vec![("axisType", Value::Text("PM")), ("NumOfRotPosPP", Value::number(0.0))])));
    variables.push(("per", Value::Struct(vec![("tempPP", Value::number(temperature))])));
    mat::file(&variables)
}

fn even(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..count).map(|step| from + (to - from) * (step as f64 / (count - 1) as f64)).collect()
}

/// The five arrays over the file's d currents `across` and q currents `down`. `d_axis` is the file's, in our axes.
fn arrays(drive: &DriveMap, across: &[f64], down: &[f64], d_axis: Complex64) -> Vec<(&'static str, Value)> {
    let (map, ratio) = (&drive.survey.map, drive.survey.machine.circuit().line_current_ratio());
    let currents: Vec<Complex64> =
        across.iter().flat_map(|&d| down.iter().map(move |&q| Complex64::new(d, q))).collect();
    let array = |value: &dyn Fn(Complex64) -> f64| Value::Numbers {
        rows: down.len(),
        values: currents.iter().map(|&current| value(current)).collect(),
    };
    let flux = |current: Complex64| map.flux(current * d_axis) / d_axis / ratio;
    vec![
        ("Id", array(&|current| ratio * current.re)),
        ("Iq", array(&|current| ratio * current.im)),
        ("Fd", array(&|current| flux(current).re)),
        ("Fq", array(&|current| flux(current).im)),
        ("T", array(&|current| map.torque(current * d_axis))),
    ]
}
