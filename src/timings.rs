//! Where a run's time goes, summed over all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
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

/// The time that one stage of the solver took.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timing {
    /// What was done, in words.
    pub stage: &'static str,
    /// How often.
    pub calls: u64,
    /// Summed over all threads.
    pub time: Duration,
}

#[derive(Default)]
struct Total {
    calls: AtomicU64,
    nanoseconds: AtomicU64,
}

#[derive(Default)]
pub(crate) struct Timings([Total; NAMES.len()]);

impl Timings {
    pub fn totals(&self) -> Vec<Timing> {
        let timing = |(stage, total): (&'static str, &Total)| Timing {
            stage,
            calls: total.calls.load(Relaxed),
            time: Duration::from_nanos(total.nanoseconds.load(Relaxed)),
        };
        NAMES.into_iter().zip(&self.0).map(timing).collect()
    }
}

/// Counts the time until it is dropped toward a stage.
pub(crate) struct Timer<'a>(Option<(&'a Total, Instant)>);

impl<'a> Timer<'a> {
    pub fn start(timings: Option<&'a Timings>, stage: Stage) -> Self {
        Self(timings.map(|timings| (&timings.0[stage as usize], Instant::now())))
    }
}

impl Drop for Timer<'_> {
    fn drop(&mut self) {
        if let Some((total, start)) = self.0 {
            total.calls.fetch_add(1, Relaxed);
            total.nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        }
    }
}
