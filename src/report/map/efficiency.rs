//! Efficiency and losses under the envelopes.

use super::charts::{reached, spans_decades};
use crate::machine::RPM;
use crate::report::chart::Chart;
use crate::report::heat_map::HeatMap;
use crate::report::number::significant;
use crate::study::dq::SteadyState;
use crate::study::losses::{self, Losses};
use crate::study::map::Quadrant;
use crate::study::{DriveMap, MapPoint};

pub(super) fn best(points: &[MapPoint]) -> Option<&MapPoint> {
    let percent = |point: &MapPoint| point.efficiency_percent.unwrap_or(0.0);
    points.iter().max_by(|a, b| percent(a).total_cmp(&percent(b)))
}

pub(super) fn counts_copper_only(drive: &DriveMap) -> bool {
    drive.efficiency.iter().all(|point| point.loss_total_w == point.copper_loss_w)
}

/// Each with the name of its files.
pub(super) fn all(drive: &DriveMap) -> Vec<(String, Chart)> {
    let survey = &drive.survey;
    let motoring = Surface::new(drive, &survey.motoring, &drive.envelope);
    let generating = Surface::new(drive, &survey.generating, &drive.envelope_generating);
    let counted = if counts_copper_only(drive) { ", with copper loss only" } else { "" };
    let mut charts = vec![
        ("efficiency", motoring.efficiency(&format!("Efficiency{counted}"), &drive.efficiency)),
        (
            "efficiency_generating",
            generating.efficiency(&format!("Generating efficiency{counted}"), &drive.efficiency_generating),
        ),
        ("copper_loss", motoring.loss("Copper loss", |sample| sample.losses.copper)),
    ];
    if losses::has_coefficients(&survey.machine) {
        charts.push(("iron_loss", motoring.loss("Iron loss", |sample| sample.losses.iron)));
    }
    if losses::has_conducting_magnets(&survey.machine) {
        charts.push(("magnet_loss", motoring.loss("Magnet loss", |sample| sample.losses.magnet)));
    }
    charts.into_iter().map(|(name, chart)| (name.to_owned(), chart)).collect()
}

/// The losses are interpolated and not the efficiency, which climbs too steeply from the axes.
#[derive(Clone, Copy)]
struct Sample {
    speed: f64,
    torque: f64,
    losses: Losses,
}

impl Sample {
    fn toward(self, other: Self, share: f64) -> Self {
        let mix = |own: f64, other: f64| own + share * (other - own);
        let losses = self.losses.toward(other.losses, share);
        Self { speed: mix(self.speed, other.speed), torque: mix(self.torque, other.torque), losses }
    }
}

/// The samples of one quadrant, in columns that each end on the envelope.
struct Surface<'a> {
    columns: Vec<Vec<Sample>>,
    envelope: &'a [MapPoint],
}

impl<'a> Surface<'a> {
    fn new(drive: &DriveMap, quadrant: &Quadrant, envelope: &'a [MapPoint]) -> Self {
        let sample = |at: &SteadyState| Sample { speed: at.speed, torque: at.torque, losses: drive.survey.losses(at) };
        // A log axis has no place for standstill.
        let columns =
            quadrant.columns.iter().skip(usize::from(spans_decades(envelope))).filter(|column| !column.is_empty());
        Self { columns: columns.map(|column| column.iter().map(sample).collect()).collect(), envelope }
    }

    fn chart(&self, title: &str, map: HeatMap) -> Chart {
        let edge = reached(self.envelope).map(|point| (point.speed_rpm, point.torque_nm));
        let chart = Chart::new(title, "Speed (rpm)", "Torque (N m)").line("envelope", edge).heat_map(map);
        if spans_decades(self.envelope) { chart.log_x() } else { chart }
    }

    fn loss(&self, title: &str, value: fn(Sample) -> f64) -> Chart {
        self.chart(title, self.resampled("Loss (W)", value))
    }

    fn efficiency(&self, title: &str, points: &[MapPoint]) -> Chart {
        let percent = |sample: Sample| 100.0 * sample.losses.power(sample.torque * sample.speed).efficiency();
        let map = self.resampled("Efficiency (%)", percent);
        let Some((best, top)) = best(points).and_then(|best| Some((best, best.efficiency_percent?))) else {
            return self.chart(title, map);
        };
        self.chart(title, map.levels(levels(top))).spot(
            format!("best {} %", significant(top, 4)),
            best.speed_rpm,
            best.torque_nm,
        )
    }

    /// So finely that the colours end on the envelope.
    fn resampled(&self, label: &str, value: fn(Sample) -> f64) -> HeatMap {
        /// Between two columns.
        const PLACES: usize = 8;
        const ROWS: u32 = 300;
        let at_load = |column: &[Sample], load: f64| {
            let last = column[column.len() - 1];
            let torque = load * last.torque;
            match column.windows(2).find(|pair| pair[1].torque.abs() >= torque.abs()) {
                Some(&[low, high]) => low.toward(high, (torque - low.torque) / (high.torque - low.torque)),
                _ => last,
            }
        };
        let at = |place: usize, load: f64| {
            let [slow, fast] =
                [place / PLACES, place.div_ceil(PLACES)].map(|column| at_load(&self.columns[column], load));
            slow.toward(fast, (place % PLACES) as f64 / PLACES as f64)
        };
        let edge: Vec<_> =
            (0..(PLACES * self.columns.len()).saturating_sub(PLACES - 1)).map(|place| at(place, 1.0)).collect();
        let most = edge.iter().map(|edge| edge.torque).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        let torques: Vec<_> = (0..=ROWS).map(|step| most * (f64::from(step) / f64::from(ROWS))).collect();
        let row = |torque: &f64| {
            let loads = edge.iter().map(|edge| torque / edge.torque).enumerate();
            loads.map(|(place, load)| if load <= 1.0 + 1e-9 { value(at(place, load)) } else { f64::NAN }).collect()
        };
        let values = torques.iter().map(row).collect();
        HeatMap::new(label, edge.iter().map(|edge| edge.speed / RPM).collect(), torques, values)
    }
}

/// Round per cents that crowd toward the best one, since that is where designs differ.
fn levels(best: f64) -> Vec<f64> {
    const FALLS: [f64; 9] = [0.04, 0.12, 0.25, 0.45, 0.8, 1.3, 2.2, 4.0, 7.0];
    let unit = (100.0 - best).clamp(0.2, 12.0);
    let mut levels: Vec<f64> = Vec::new();
    for fall in FALLS.map(|fall| fall * unit) {
        let step =
            [5.0, 2.0, 1.0, 0.5, 0.2, 0.1, 0.05, 0.02].into_iter().find(|step| *step <= 0.6 * fall).unwrap_or(0.01);
        let level = (100.0 * ((best - fall) / step).round() * step).round() / 100.0;
        if level > 0.0 && level < levels.last().copied().unwrap_or(best) {
            levels.push(level);
        }
    }
    levels.reverse();
    levels
}
