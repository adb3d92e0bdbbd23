//! The plots of a short circuit, and of where the magnets are harmed.

use super::plate::{Plate, Quantity};
use crate::report::chart::Chart;
use crate::report::heat_map::HeatMap;
use crate::report::number::significant;
use crate::report::picture::Picture;
use crate::study::sheet::{MagnetField, Plotted, Sheet};
use num_complex::Complex64;

pub(super) fn surge(sheet: &Sheet) -> Vec<Plate> {
    let Some(surge) = sheet.surge.as_ref().filter(|surge| surge.track.len() > 1) else { return Vec::new() };
    let pulsation = sheet.operation.speed.abs() * (sheet.machine.poles / 2) as f64;
    let times = surge.track.iter().map(|(angle, _)| angle / pulsation).collect();
    let series =
        |name: &str, part: fn(&Complex64) -> f64| (name.into(), surge.track.iter().map(|(_, at)| part(at)).collect());
    let currents = vec![series("Size", |at| at.norm()), series("d", |at| at.re), series("q", |at| at.im)];
    let axes = [Quantity("Time since the fault (s)", "time", "_s"), Quantity("Current (A peak)", "current_peak", "_a")];
    let plate = Plate::new("short_circuit", "Short circuit of all phases", axes, times, currents);
    vec![plate.caption("From the operating point, at a steady speed, until the first peak has passed.")]
}

/// Each is the name of its files, the picture and its caption.
pub(super) fn magnets(sheet: &Sheet, plotted: &Plotted) -> Vec<(String, Picture, String)> {
    let peak = sheet.surge.as_ref().map_or(0.0, |surge| surge.current.norm());
    let cases = [
        ("magnets", "at the operating point".to_owned(), &plotted.magnets),
        (
            "magnets_short_circuit",
            format!("at the short circuit's peak of {} A", significant(peak, 3)),
            &plotted.magnets_in_surge,
        ),
    ];
    let mut pictures = Vec::new();
    for (stem, case, fields) in cases {
        for field in fields {
            let (prefix, title) = match (fields.len(), field.body) {
                (1, _) => ("", "Magnets"),
                (_, 0) => ("inner_", "Inner magnets"),
                _ => ("outer_", "Outer magnets"),
            };
            let knee = field.knee.map_or("No knee is given.".into(), |knee| {
                format!("Red is below the knee of {} T, and so harmed.", significant(knee, 3))
            });
            let caption =
                format!("The lowest B along the magnetisation that each point of a pole meets in a turn. {knee}");
            pictures.push((format!("{prefix}{stem}"), chart(field, &format!("{title} {case}")).picture(), caption));
        }
    }
    pictures
}

fn chart(field: &MagnetField, title: &str) -> Chart {
    let millimetres = |places: &[f64]| places.iter().map(|place| place * 1e3).collect();
    let map = HeatMap::new("Lowest B (T)", millimetres(&field.across), millimetres(&field.along), field.lowest.clone());
    let map = match field.knee {
        Some(knee) => map.alarm_below(knee, "below the knee"),
        None => map,
    };
    Chart::new(title, "Across the pole, counter-clockwise (mm)", "Along its centre line (mm)").heat_map(map)
}
