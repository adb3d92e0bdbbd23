//! From another program's cross-section to a machine file. It works from shapes and materials alone.
//!
//! A `Drawing` is cut into the thin rings of a `Section`. A `Survey` finds the bodies, slots and poles in those,
//! and `trace` writes each body as the regions of one pitch.

mod body;
mod coils;
mod draft;
mod drawing;
mod mismatch;
mod orbits;
mod phases;
mod poles;
mod region;
mod rings;
mod saliency;
mod slots;
mod survey;
mod trace;
mod unfolded;
mod winding;

pub(crate) use body::{Body, Role};
pub(crate) use coils::{Coils, Division, Patch};
pub(crate) use draft::{Draft, IDEAL_PERMEABILITY};
pub(crate) use drawing::{Area, Coil, Direction, Drawing, Fill, Kind, Law, Magnet, Steel, Turn};
pub(crate) use mismatch::Mismatch;
pub(crate) use poles::Poles;
pub(crate) use region::outline_text;
pub(crate) use rings::{Piece, Ring, Section, TOUCHING, median_ring, radii};
pub(crate) use survey::Survey;
pub(crate) use trace::{Hints, Traced, trace, trace_survey};
pub(crate) use winding::Wound;

/// The angle, less whole periods, that is nearest to zero.
pub(crate) fn wrapped(angle: f64, period: f64) -> f64 {
    angle - period * (angle / period).round()
}

/// The value that has half the weight on either side; 0 if there is none.
pub(crate) fn weighted_median(values: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = values.iter().map(|value| value.1).sum::<f64>() / 2.0;
    let found = values.iter().find(|value| {
        left -= value.1;
        left <= 0.0
    });
    found.map_or(0.0, |value| value.0)
}

/// The key with the greatest total weight.
pub(crate) fn commonest<T: Ord>(values: impl IntoIterator<Item = (T, f64)>) -> Option<T> {
    let mut totals = std::collections::BTreeMap::new();
    for (key, weight) in values {
        *totals.entry(key).or_insert(0.0) += weight;
    }
    totals.into_iter().max_by(|a, b| f64::total_cmp(&a.1, &b.1)).map(|(key, _)| key)
}

/// A number to at most six significant digits, for files and messages.
pub(crate) fn brief(value: f64) -> f64 {
    format!("{value:.5e}").parse().map_or(value, |rounded: f64| rounded + 0.0)
}

/// Metres as millimetres, for files and messages.
pub(crate) fn mm(metres: f64) -> f64 {
    brief(metres * 1e3)
}

/// Radians as degrees to four decimals, for files and messages.
pub(crate) fn degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 1e4).round() / 1e4 + 0.0
}
