//! How far to go along a descent direction of a convex energy.

/// A length will do once the energy's rate of fall is within this share of what it was at the start.
const FLAT_ENOUGH: f64 = 0.3;
const MOST_TRIALS: usize = 60;

/// Returns the length at which `fall` was last called: 1, or less where the energy is least.
///
/// `fall(length)` is the energy's rate of fall there, and `initial` that at zero. Slopes, unlike
/// differences of energy, keep their digits near the solution.
pub(super) fn search(initial: f64, mut fall: impl FnMut(f64) -> f64) -> f64 {
    let mut length = 1.0;
    let (mut short, mut long) = ((0.0, initial), None);
    for _ in 0..MOST_TRIALS {
        let rate = fall(length);
        if rate.abs() < FLAT_ENOUGH * initial || (rate > 0.0 && long.is_none()) {
            return length;
        }
        let far = if rate > 0.0 {
            short = (length, rate);
            long.unwrap_or(short)
        } else {
            *long.insert((length, rate))
        };
        // A sharp knee makes the secant crawl, so each trial cuts a fifth at least.
        let share = short.1 / (short.1 - far.1);
        length = short.0 + (far.0 - short.0) * if share > 0.2 { share.min(0.8) } else { 0.2 };
    }
    fall(short.0);
    short.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_minimum_behind_a_sharp_knee() {
        let length = search(1.0, |t| 1.0 - 1e5 * (t - 0.01).max(0.0));
        assert!((length - 0.01001).abs() < 3e-6);
        assert_eq!(search(1.0, |t| 1.0 - 0.9 * t), 1.0);
    }
}
