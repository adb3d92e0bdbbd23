//! The memory that a problem will take, weighed against what the system gives before any of it is used.

use super::pitch::Pitch;
use crate::error::{Error, Place, Result};

/// Any computer has this much, so smaller problems are not checked.
const SURE: f64 = 2e8;

/// Estimates in bytes, fitted to the peaks of solves in open air that end in double precision. Others take down to half.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    /// Of the model, which threads share.
    pub model: f64,
    /// Of each solver.
    pub solver: f64,
}

impl Footprint {
    /// `gap_entries` join the faces of the gaps.
    pub fn new(pitches: &[Pitch], gap_entries: f64) -> Self {
        let total =
            |of: fn(&Pitch) -> usize| pitches.iter().map(|pitch| of(pitch) * pitch.modelled).sum::<usize>() as f64;
        let eliminated = total(|pitch| pitch.plan.length());
        let remainders = total(|pitch| pitch.plan.remainder.len());
        let nodes = total(|pitch| pitch.roles.len());
        Self {
            model: 10.0 * remainders,
            solver: 8.0 * eliminated + 70.0 * remainders + 300.0 * nodes + 64.0 * gap_entries,
        }
    }
}

/// Refuses work on the machine `name` that needs more `bytes` than the process can have.
pub(super) fn require(bytes: f64, name: &str, cure: &str) -> Result<()> {
    if bytes < SURE || is_available(bytes) {
        return Ok(());
    }
    let problem = format!("this needs about {:.1} GB of memory, which the system does not give", bytes / 1e9);
    Err(Error::input(Place::named(name), problem, cure))
}

fn is_available(bytes: f64) -> bool {
    // Memory that is reserved and never touched costs nothing.
    let mut trial = Vec::<u8>::new();
    let is_reserved = trial.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(&trial);
    is_reserved && container_limit().is_none_or(|limit| bytes <= limit)
}

/// A Linux container or a batch job is granted any reservation, and is killed once it uses more than this.
fn container_limit() -> Option<f64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = std::path::Path::new("/sys/fs/cgroup").join(groups.lines().find_map(|line| line.strip_prefix("0::/"))?);
    let limit = |group: &std::path::Path| std::fs::read_to_string(group.join("memory.max")).ok()?.trim().parse().ok();
    own.ancestors().filter_map(limit).reduce(f64::min)
}
