//! Where a run's time goes, summed over all threads. Nothing is measured until it is enabled.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Stage {
    Model,
    Analysis,
    Coupling,
    Residual,
    Jacobian,
    Elimination,
    Cholesky,
    Substitution,
    Transform,
}

const NAMES: [&str; 9] = [
    "grid and subdomains",
    "symbolic analysis",
    "gap coupling",
    "residuals and products",
    "cell Jacobians",
    "elimination in pitches",
    "interface Cholesky",
    "substitutions",
    "gap transforms",
];

static ENABLED: AtomicBool = AtomicBool::new(false);
/// The calls and the nanoseconds of each stage.
static TOTALS: [[AtomicU64; 2]; NAMES.len()] = [const { [const { AtomicU64::new(0) }; 2] }; NAMES.len()];

pub(crate) fn enable() {
    ENABLED.store(true, Relaxed);
}

/// Each stage's name, calls and time; `None` unless enabled.
pub(crate) fn totals() -> Option<impl Iterator<Item = (&'static str, u64, Duration)>> {
    let stages = NAMES.into_iter().zip(&TOTALS);
    ENABLED.load(Relaxed).then(|| {
        stages.map(|(name, [calls, time])| (name, calls.load(Relaxed), Duration::from_nanos(time.load(Relaxed))))
    })
}

/// Counts the time until it is dropped toward a stage.
pub(crate) struct Timer(Stage, Option<Instant>);

impl Stage {
    pub fn start(self) -> Timer {
        Timer(self, ENABLED.load(Relaxed).then(Instant::now))
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        if let Some(start) = self.1 {
            let [calls, time] = &TOTALS[self.0 as usize];
            calls.fetch_add(1, Relaxed);
            time.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        }
    }
}
