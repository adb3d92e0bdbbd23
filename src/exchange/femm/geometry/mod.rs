//! Understands a drawing from its shapes and materials. Names and groups are never trusted.

mod coils;
mod curve;
mod faces;
mod frame;
mod mismatch;
mod outline;
mod section;
mod survey;

pub(super) use coils::{Coils, Patch};
pub(super) use mismatch::Mismatch;
pub(super) use section::{Kind, Piece, Ring, Section, TOUCHING, recoil_line};
pub(super) use survey::{Poles, Survey, median_ring, radii};

/// The angle, less whole periods, that is nearest to zero.
pub(super) fn wrapped(angle: f64, period: f64) -> f64 {
    angle - period * (angle / period).round()
}

/// The value that has half the weight on either side; 0 if there is none.
pub(super) fn weighted_median(values: impl IntoIterator<Item = (f64, f64)>) -> f64 {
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
pub(super) fn commonest<T: Ord>(values: impl IntoIterator<Item = (T, f64)>) -> Option<T> {
    let mut totals = std::collections::BTreeMap::new();
    for (key, weight) in values {
        *totals.entry(key).or_insert(0.0) += weight;
    }
    totals.into_iter().max_by(|a, b| f64::total_cmp(&a.1, &b.1)).map(|(key, _)| key)
}
