//! The map's plots over the currents, and its envelopes.

use crate::machine::RPM;
use crate::report::chart::Chart;
use crate::report::heat_map::HeatMap;
use crate::study::map::grid;
use crate::study::{DriveMap, MapPoint, MtpaPoint};
use num_complex::Complex64;
use std::f64::consts::FRAC_PI_2;

/// Each with the name of its files.
pub(super) fn all(drive: &DriveMap) -> Vec<(String, Chart)> {
    let charts = over_currents(drive).into_iter().chain(along_mtpa(drive)).chain(envelopes(drive));
    charts.map(|(name, chart)| (name.to_owned(), chart)).collect()
}

fn over_currents(drive: &DriveMap) -> [(&'static str, Chart); 5] {
    let map = &drive.survey.map;
    let [ds, qs] = grid(map, 40);
    let chart = |title: &str, label: &str, value: &dyn Fn(Complex64) -> f64| {
        let values = qs.iter().map(|&q| ds.iter().map(|&d| value(Complex64::new(d, q))).collect()).collect();
        Chart::new(title, "id (A peak)", "iq (A peak)").heat_map(HeatMap::new(label, ds.clone(), qs.clone(), values))
    };
    let circle = (0..=60).map(|step| Complex64::from_polar(map.reach, FRAC_PI_2 * (1.0 + f64::from(step) / 60.0)));
    let torque = chart("Mean torque", "Torque (N m)", &|i| map.torque(i))
        .line("MTPA", [(0.0, 0.0)].into_iter().chain(drive.mtpa.iter().map(|point| (point.id_peak_a, point.iq_peak_a))))
        .line("current limit", circle.map(|current| (current.re, current.im)))
        .line("envelope", drive.envelope.iter().filter_map(|point| point.id_peak_a.zip(point.iq_peak_a)));
    [
        ("psi_d", chart("Flux linkage of the d axis", "psi d (Wb peak)", &|i| map.flux(i).re)),
        ("psi_q", chart("Flux linkage of the q axis", "psi q (Wb peak)", &|i| map.flux(i).im)),
        ("ld", chart("Ld: the flux linkage that id adds, over id", "Ld (H)", &|i| map.apparent_inductances(i)[0])),
        ("lq", chart("Lq: the flux linkage that iq adds, over iq", "Lq (H)", &|i| map.apparent_inductances(i)[1])),
        ("torque", torque),
    ]
}

fn along_mtpa(drive: &DriveMap) -> [(&'static str, Chart); 2] {
    let map = &drive.survey.map;
    let from_rest = |torque: &dyn Fn(&MtpaPoint) -> f64| -> Vec<(f64, f64)> {
        [(0.0, 0.0)].into_iter().chain(drive.mtpa.iter().map(|point| (point.current_rms_a, torque(point)))).collect()
    };
    let mut torque = Chart::new("Most torque per ampere, with its current angle", "Current (A rms)", "Torque (N m)")
        .line("best current angle", from_rest(&|point| point.torque_nm))
        .line("q current alone", from_rest(&|point| map.torque(Complex64::I * point.id_peak_a.hypot(point.iq_peak_a))));
    for point in drive.mtpa.iter().rev().step_by(4) {
        torque = torque.spot(format!("{:.1}°", point.current_angle_deg), point.current_rms_a, point.torque_nm);
    }
    let angle = Chart::new("Current angle of most torque", "Current (A rms)", "From the q axis toward -d (deg)")
        .line("", drive.mtpa.iter().map(|point| (point.current_rms_a, point.current_angle_deg)))
        .level("", 0.0);
    [("mtpa", torque), ("mtpa_angle", angle)]
}

/// Whether the speeds grow by a ratio, which would crowd everything of interest against an even axis.
pub(super) fn spans_decades(envelope: &[MapPoint]) -> bool {
    let speeds: Vec<f64> = reached(envelope).map(|point| point.speed_rpm).collect();
    speeds.len() > 2 && speeds[speeds.len() - 1] > 200.0 * speeds[2]
}

/// The points up to the top speed.
pub(super) fn reached(envelope: &[MapPoint]) -> impl Iterator<Item = &MapPoint> {
    envelope.iter().filter(|point| point.current_rms_a.is_some())
}

fn envelopes(drive: &DriveMap) -> [(&'static str, Chart); 2] {
    let chart = |title: &str, label: &str, value: fn(&MapPoint) -> f64| {
        let line = |envelope| reached(envelope).map(move |point| (point.speed_rpm, value(point)));
        let mut chart = Chart::new(title, "Speed (rpm)", label)
            .line("motoring", line(&drive.envelope))
            .line("generating", line(&drive.envelope_generating));
        if drive.base_speed_rpm <= drive.survey.limits.speed / RPM {
            chart = chart.mark("base speed", drive.base_speed_rpm);
        }
        if spans_decades(&drive.envelope) { chart.log_x() } else { chart }
    };
    [
        ("envelope", chart("Most torque", "Torque (N m)", |point| point.torque_nm)),
        ("power", chart("Most power across the gap", "Power (W)", |point| point.power_w)),
    ]
}
