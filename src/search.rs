//! Searches along one real variable.

use std::ops::RangeInclusive;

/// Where a function is least: a scan, then golden sections around its best point.
pub(crate) fn least(function: impl Fn(f64) -> f64, range: RangeInclusive<f64>) -> f64 {
    const SCAN: u32 = 10;
    const SECTIONS: usize = 40;
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let (from, to) = range.into_inner();
    let step = (to - from) / f64::from(SCAN);
    let scan = (0..=SCAN).map(|i| from + step * f64::from(i)).map(|x| (x, function(x)));
    let (mut best, mut lowest) = scan.min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default();
    let (mut low, mut high) = ((best - step).max(from), (best + step).min(to));
    for _ in 0..SECTIONS {
        let farther = if high - best > best - low { high } else { low };
        let mut beaten = best + GOLDEN * (farther - best);
        let value = function(beaten);
        if value < lowest {
            (best, beaten, lowest) = (beaten, best, value);
        }
        if beaten < best {
            low = beaten;
        } else {
            high = beaten;
        }
    }
    best
}

/// The last point from `inside` toward `outside` at which a condition holds, to the precision of their distance.
pub(crate) fn boundary(holds: impl Fn(f64) -> bool, mut inside: f64, mut outside: f64) -> f64 {
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = (inside + outside) / 2.0;
        if holds(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// Where a smooth function is within `tolerance` of zero, between two points at which its signs differ.
pub(crate) fn root(function: impl Fn(f64) -> f64, from: f64, to: f64, tolerance: f64) -> f64 {
    const STEPS: usize = 60;
    let (mut old, mut old_value) = (from, function(from));
    let (mut new, mut new_value) = (to, function(to));
    // False position, with the Illinois rule.
    for _ in 0..STEPS {
        if new_value.abs() <= tolerance {
            break;
        }
        let next = (old * new_value - new * old_value) / (new_value - old_value);
        let value = function(next);
        if value * new_value < 0.0 {
            (old, old_value) = (new, new_value);
        } else {
            old_value /= 2.0;
        }
        (new, new_value) = (next, value);
    }
    new
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::{PI, SQRT_2};

    #[test]
    fn each_search_finds_its_known_point() {
        assert!((least(f64::cos, 0.0..=5.0) - PI).abs() < 1e-7);
        assert_eq!(least(|x| x, 1.0..=2.0), 1.0);
        assert!((boundary(|x| x * x > 2.0, 3.0, 0.0) - SQRT_2).abs() < 1e-14);
        assert!((root(f64::sin, 2.0, 4.5, 1e-13) - PI).abs() < 1e-12);
    }
}
