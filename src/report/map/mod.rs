//! The drive's maps as text, tables and plots.

mod charts;
mod efficiency;
mod tables;

pub use tables::MapTable;

use super::number::significant;
use super::study::{Report, json};
use super::summary::Summary;
use crate::error::Result;
use crate::exchange::flux_maps;
use crate::machine::RPM;
use crate::study::losses;
use crate::study::{DriveMap, MapPoint};
use rayon::prelude::*;

impl Report for DriveMap {
    const STUDY: &'static str = "map";

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn notes(&self) -> &[String] {
        &self.notes
    }

    fn text(&self) -> String {
        /// Of the envelope's columns.
        const SHOWN: usize = 7;
        format!(
            "{}\nMost torque per ampere\n{}\nEnvelope\n{}\n{}\n",
            summary(self).text(),
            MapTable::Mtpa.thinned(self, 4, usize::MAX).text(),
            MapTable::Envelope.thinned(self, 4, SHOWN).text(),
            losses::left_out(&self.survey.machine)
        )
    }

    fn csv(&self) -> String {
        MapTable::Envelope.csv(self)
    }

    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files = vec![("map.json".to_owned(), json(self).into_bytes())];
        files.extend(MapTable::ALL.map(|table| (format!("{}.csv", table.name()), table.csv(self).into_bytes())));
        files.extend(flux_maps::files(self));
        let charts = [charts::all(self), efficiency::all(self)].into_iter().flatten().collect::<Vec<_>>();
        let drawn: Result<Vec<_>> = charts.par_iter().map(|(name, chart)| chart.picture().files(name)).collect();
        files.extend(drawn?.into_iter().flatten());
        Ok(files)
    }
}

fn summary(drive: &DriveMap) -> Summary {
    let survey = &drive.survey;
    let (defaults, map) = (&survey.defaults, &survey.map);
    let figure = |value: f64| significant(value, 4);
    let limit = |value: f64, unit: &str, default: &Option<String>| {
        let why = default.as_ref().map_or(String::new(), |why| format!(" (default: {why})"));
        format!("{} {unit}{why}", figure(value))
    };
    let [ld, lq] = map.incremental_inductances(0.0.into()).map(|henry| figure(henry * 1e3));
    let mut summary = Summary::default();
    summary
        .heading(&drive.name)
        .line("Largest current", limit(drive.max_current_rms_a, "A rms", &defaults.current))
        .line("DC voltage", limit(drive.dc_voltage_v, "V", &defaults.dc_voltage))
        .line("Inverter", &drive.inverter)
        .value("Largest phase voltage", drive.max_phase_voltage_peak_v, "V peak")
        .line("Highest speed", limit(drive.max_speed_rpm, "rpm", &defaults.speed))
        .line("Phase resistance", format!("{} ohm: {}", figure(survey.coils.ohms), survey.coils.basis));
    if let Some(skew) = survey.skew {
        summary.line("Skew", skew.to_string());
    }
    summary
        .value("Magnet flux linkage", map.flux(0.0.into()).re, "Wb peak")
        .line("Ld, Lq at zero current", format!("{ld}, {lq} mH"))
        .value("Largest torque", drive.envelope[0].torque_nm, "N m")
        .value("Base speed", drive.base_speed_rpm, "rpm");
    match drive.top_speed_rpm {
        Some(speed) => summary.value("Top speed", speed, "rpm"),
        None => summary.line("Top speed", "none: the d current can cancel the magnets' flux"),
    };
    let counted = if efficiency::counts_copper_only(drive) { ", with copper loss only" } else { "" };
    let best = |points: &[MapPoint]| {
        let best = efficiency::best(points)?;
        let [percent, speed, torque] = [best.efficiency_percent?, best.speed_rpm, best.torque_nm].map(figure);
        Some(format!("{percent} % at {speed} rpm and {torque} N m{counted}"))
    };
    if let Some(best) = best(&drive.efficiency) {
        summary.line("Best efficiency", best);
    }
    if let Some(best) = best(&drive.efficiency_generating) {
        summary.line(
            "As a generator",
            format!("base speed {} rpm; best {best}", figure(survey.generating.base_speed / RPM)),
        );
    }
    if let Some(lowest) = drive.magnet_lowest_b_t {
        let harmed =
            drive.magnet_below_knee_percent.map(|share| format!(", {} % below the knee", significant(share, 3)));
        summary
            .line("Magnets, at worst", format!("lowest B {} T{}", significant(lowest, 3), harmed.unwrap_or_default()));
    }
    let worst = drive.spot_checks.iter().map(|check| check.error_percent.abs()).fold(0.0, f64::max);
    summary
        .line("Solved", format!("{} pairs of currents; direct solves agree within {:.2} %", map.points, worst + 0.005));
    summary
}
