//! The plots of the air gap: its flux density and its radial pressure.

use super::plate::{CYCLES, Plate, Quantity};
use crate::machine::Machine;
use crate::report::{Chart, Table, significant};
use crate::solver::Model;
use crate::study::sheet::{PressureWave, Sheet, Snapshot};
use std::f64::consts::TAU;

/// Br and Bt in the middle of each gap, and their spectra.
pub(super) fn gap(model: &Model, sheet: &Sheet, snapshot: &Snapshot) -> Vec<Plate> {
    let is_skewed = sheet.skew.is_some();
    let gaps: Vec<[f64; 2]> = model.layout().gaps().collect();
    let machine = model.machine();
    // A machine of many poles is shown over a few of them.
    let shown = (6.0 / machine.poles as f64).min(1.0);
    let mut plates = Vec::new();
    for (index, [inner, outer]) in gaps.iter().enumerate() {
        let (stem, place) = match (gaps.len(), index) {
            (1, _) => ("gap", "gap"),
            (_, 0) => ("inner_gap", "inner gap"),
            _ => ("outer_gap", "outer gap"),
        };
        let steps = ((2.0 * TAU * outer / (outer - inner)) as usize).next_multiple_of(360);
        let fields: Vec<_> = snapshot.fields.iter().map(|(name, solution)| (*name, solution.gap(index))).collect();
        let samples: Vec<[Vec<f64>; 2]> = fields.iter().map(|(_, field)| field.sample(steps).into()).collect();
        let position = snapshot.fields[0].1.excitation().position.to_degrees() as f32;
        let caption = format!("At {} mm, with the rotor at {position} deg.", significant(500.0 * (inner + outer), 4));
        let caption = if is_skewed { caption + " In the middle slice." } else { caption };
        let components = [
            ("br", "Radial", Quantity("Br (T)", "br", "_t"), Quantity("Amplitude (T)", "br_peak", "_t")),
            ("bt", "Tangential", Quantity("Bt (T)", "bt", "_t"), Quantity("Amplitude (T)", "bt_peak", "_t")),
        ];
        for (component, (key, word, value, amplitude)) in components.into_iter().enumerate() {
            let (name, title) = (format!("{stem}_{key}"), format!("{word} flux density in the {place}"));
            let series = fields.iter().zip(&samples).map(|((name, _), both)| ((*name).into(), both[component].clone()));
            let axes = [Quantity("Angle (deg)", "angle", "_deg"), value];
            plates.push(Plate::periodic(&name, &title, axes, TAU, series.collect()).showing(shown).caption(&caption));
            let spectra = fields.iter().map(|(name, field)| {
                let mut amplitudes = vec![0.0; steps / 2];
                for (order, br, bt) in field.harmonics().filter(|(order, ..)| (1..=steps / 2).contains(order)) {
                    amplitudes[order - 1] = [br, bt][component].norm();
                }
                ((*name).into(), amplitudes)
            });
            let (name, title) = (format!("{name}_spectrum"), format!("Spectrum of B{} in the {place}", &key[1..]));
            plates.push(Plate::spectrum(&name, &title, [CYCLES, amplitude], 1.0, spectra.collect()));
        }
    }
    plates
}

/// The waves in the first gap at the four time orders that are strongest, and a caption.
pub(super) fn pressure_chart(machine: &Machine, waves: &[PressureWave]) -> (Chart, &'static str) {
    let waves = || waves.iter().filter(|wave| wave.gap == 0);
    let mut times: Vec<usize> = Vec::new();
    for wave in waves() {
        if times.len() < 4 && !times.contains(&wave.time) {
            times.push(wave.time);
        }
    }
    times.sort_unstable();
    let title = if machine.inner_rotor.is_some() && machine.outer_rotor.is_some() { " in the inner gap" } else { "" };
    let start =
        Chart::new(format!("Radial pressure{title}"), "Space order (cycles per turn)", "Amplitude (Pa)").log_y();
    let chart = times.into_iter().fold(start, |chart, time| {
        let points = waves().filter(|wave| wave.time == time).map(|wave| (wave.space as f64, wave.amplitude));
        chart.points(if time == 0 { "Steady".into() } else { format!("{time} × f") }, points)
    });
    (chart, "At mid-gap, by multiples of the electrical frequency f. A negative order travels against the rotor.")
}

pub(super) fn pressure_table(sheet: &Sheet, waves: &[PressureWave]) -> Table {
    let frequency = sheet.operation.speed.abs() * (sheet.machine.poles / 2) as f64 / TAU;
    let mut table = Table::default();
    if waves.iter().any(|wave| wave.gap > 0) {
        table.column("gap", waves.iter().map(|wave| if wave.gap == 0 { "inner" } else { "outer" }));
    }
    table.column("space_order", waves.iter().map(|wave| wave.space as f64));
    table.column("time_order", waves.iter().map(|wave| wave.time));
    table.column("frequency_hz", waves.iter().map(|wave| wave.time as f64 * frequency));
    table.column("peak_pa", waves.iter().map(|wave| wave.amplitude));
    table
}
