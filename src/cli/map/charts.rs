//! The map's plots.

use super::tables::currents;
use crate::error::Result;
use crate::machine::{Machine, RPM};
use crate::report::{Chart, HeatMap};
use crate::study::losses;
use crate::study::map::{Operating, Survey};
use num_complex::Complex64;
use std::f64::consts::FRAC_PI_2;
use std::path::Path;

pub(super) fn save(machine: &Machine, survey: &Survey, folder: &Path) -> Result<()> {
    over_currents(survey, folder)?;
    over_speed(machine, survey, folder)?;
    let locus = survey.mtpa.iter().map(|point| (point.rms_current(), point.torque));
    let on_q_axis =
        survey.mtpa.iter().map(|point| (point.rms_current(), survey.map.torque(Complex64::I * point.current.norm())));
    Chart::new("Most torque per ampere", "Current (A rms)", "Torque (N m)")
        .line("best current angle", [(0.0, 0.0)].into_iter().chain(locus))
        .line("q current alone", [(0.0, 0.0)].into_iter().chain(on_q_axis))
        .save(folder, "mtpa")
}

fn over_currents(survey: &Survey, folder: &Path) -> Result<()> {
    let map = &survey.map;
    let [ds, qs] = currents(map, 40);
    let chart = |title: &str, label: &str, value: &dyn Fn(Complex64) -> f64| {
        let values = qs.iter().map(|&q| ds.iter().map(|&d| value(Complex64::new(d, q))).collect()).collect();
        Chart::new(title, "id (A peak)", "iq (A peak)").heat_map(HeatMap::new(label, ds.clone(), qs.clone(), values))
    };
    chart("Flux linkage of the d axis", "psi d (mWb peak)", &|i| 1e3 * map.flux(i).re).save(folder, "psi_d")?;
    chart("Flux linkage of the q axis", "psi q (mWb peak)", &|i| 1e3 * map.flux(i).im).save(folder, "psi_q")?;
    chart("Apparent inductance of the d axis", "Ld (mH)", &|i| 1e3 * map.apparent_inductances(i)[0])
        .save(folder, "ld")?;
    chart("Apparent inductance of the q axis", "Lq (mH)", &|i| 1e3 * map.apparent_inductances(i)[1])
        .save(folder, "lq")?;
    let circle = (0..=60).map(|step| Complex64::from_polar(map.reach, FRAC_PI_2 * (1.0 + f64::from(step) / 60.0)));
    let place = |current: Complex64| (current.re, current.im);
    chart("Mean torque", "Torque (N m)", &|i| map.torque(i))
        .line("MTPA", [(0.0, 0.0)].into_iter().chain(survey.mtpa.iter().map(|point| place(point.current))))
        .line("current limit", circle.map(place))
        .line("envelope", survey.envelope.iter().filter_map(|(_, point)| Some(place(point.as_ref()?.current))))
        .save(folder, "torque")
}

fn over_speed(machine: &Machine, survey: &Survey, folder: &Path) -> Result<()> {
    let edge: Vec<Operating> = survey.envelope.iter().filter_map(|(_, point)| *point).collect();
    let speeds: Vec<f64> = edge.iter().map(|point| point.speed / RPM).collect();
    // Speeds that grow by a ratio would crowd everything of interest against the axis.
    let wide = speeds.len() > 2 && speeds[speeds.len() - 1] > 200.0 * speeds[2];
    let first = usize::from(wide);
    let chart = |title: &str, label: &str, name: &str, value: fn(&Operating) -> f64| {
        let chart = Chart::new(title, "Speed (rpm)", label)
            .line(name, edge.iter().map(|point| (point.speed / RPM, value(point))));
        if wide { chart.log_x() } else { chart }
    };
    let base = (survey.base_speed / RPM).min(speeds.last().copied().unwrap_or(0.0));
    let marked =
        |chart: Chart| if survey.base_speed <= survey.limits.speed { chart.mark("base speed", base) } else { chart };
    marked(chart("Most torque", "Torque (N m)", "", |point| point.torque).level("", 0.0)).save(folder, "envelope")?;
    marked(chart("Most power", "Power (kW)", "", |point| point.torque * point.speed / 1e3)).save(folder, "power")?;

    let sample =
        |point: &Operating| Sample { speed: point.speed, torque: point.torque, losses: survey.losses(machine, point) };
    let columns = survey.operating[first..edge.len()].iter().map(|column| column.iter().map(sample).collect());
    let columns: Vec<Vec<_>> = columns.collect();
    let heat = |label: &str, value: fn(Sample) -> f64| under_envelope(label, &columns, value);
    let over_torque = |title: &str| chart(title, "Torque (N m)", "envelope", |point| point.torque);
    let percent = |sample: Sample| {
        100.0 * losses::Power::new(sample.torque * sample.speed, sample.losses[0], sample.losses[1]).efficiency()
    };
    let best = columns.iter().flatten().copied().map(percent).fold(1.0, f64::max).ceil();
    let lowest = (best - (6.0 * (100.0 - best)).max(15.0)).max(0.0);
    let title = if losses::has_coefficients(machine) { "Efficiency" } else { "Efficiency, with copper loss only" };
    over_torque(title).heat_map(heat("Efficiency (%)", percent).range(lowest, best)).save(folder, "efficiency")?;
    over_torque("Copper loss").heat_map(heat("Loss (W)", |sample| sample.losses[0])).save(folder, "copper_loss")?;
    if losses::has_coefficients(machine) {
        over_torque("Iron loss").heat_map(heat("Loss (W)", |sample| sample.losses[1])).save(folder, "iron_loss")?;
    }
    Ok(())
}

/// The losses are interpolated and not the efficiency, which climbs too steeply from the axes.
#[derive(Clone, Copy)]
struct Sample {
    speed: f64,
    torque: f64,
    losses: [f64; 2],
}

impl Sample {
    fn toward(self, other: Self, share: f64) -> Self {
        let mix = |own: f64, other: f64| own + share * (other - own);
        let losses = [0, 1].map(|kind| mix(self.losses[kind], other.losses[kind]));
        Self { speed: mix(self.speed, other.speed), torque: mix(self.torque, other.torque), losses }
    }
}

/// Resamples columns, each of which ends on the envelope, so finely that the colours end there too.
fn under_envelope(label: &str, columns: &[Vec<Sample>], value: fn(Sample) -> f64) -> HeatMap {
    let at_load = |column: &[Sample], load: f64| {
        let torque = load * column[column.len() - 1].torque;
        match column.windows(2).find(|pair| pair[1].torque >= torque) {
            Some(&[low, high]) => low.toward(high, (torque - low.torque) / (high.torque - low.torque)),
            _ => column[column.len() - 1],
        }
    };
    // In eighths of a column.
    let at = |place: usize, load: f64| {
        let [slow, fast] = [place / 8, place.div_ceil(8)].map(|column| at_load(&columns[column], load));
        slow.toward(fast, (place % 8) as f64 / 8.0)
    };
    let edge: Vec<_> = (0..(8 * columns.len()).saturating_sub(7)).map(|place| at(place, 1.0)).collect();
    let most = edge.first().map_or(0.0, |first| first.torque);
    let torques: Vec<_> = (0..=300).map(|step| most * (f64::from(step) / 300.0)).collect();
    let row = |torque: &f64| {
        let loads = edge.iter().map(|edge| torque / edge.torque).enumerate();
        loads.map(|(place, load)| if load <= 1.0 { value(at(place, load)) } else { f64::NAN }).collect()
    };
    let values = torques.iter().map(row).collect();
    HeatMap::new(label, edge.iter().map(|edge| edge.speed / RPM).collect(), torques, values)
}
