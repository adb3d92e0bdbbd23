//! What a sweep says on standard error: its progress, its warnings and how many designs failed.

use crate::cli::{tell, warn};
use crate::report::Progress;
use crate::study::sweep::Row;
use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The rest are in the rows.
const MOST_WARNINGS: usize = 10;

pub(super) struct Tally {
    done: Arc<AtomicUsize>,
    failed: usize,
    /// Each with the first design that raised it.
    warnings: Vec<(usize, String)>,
    bar: Option<Progress>,
}

impl Tally {
    pub fn new(total: usize) -> Self {
        let done = Arc::new(AtomicUsize::new(0));
        let seen = Arc::clone(&done);
        // On a terminal the rows show the progress themselves, and would tear a bar.
        let bar = (!std::io::stdout().is_terminal())
            .then(|| Progress::watch("designs", move || (seen.load(Ordering::Relaxed), total)));
        Self { done, failed: 0, warnings: Vec::new(), bar }
    }

    pub fn add(&mut self, row: &Row) {
        self.done.fetch_add(1, Ordering::Relaxed);
        self.failed += usize::from(row.error.is_some());
        for warning in &row.warnings {
            if self.warnings.len() <= MOST_WARNINGS && self.warnings.iter().all(|(_, known)| known != warning) {
                self.warnings.push((row.design + 1, warning.clone()));
            }
        }
    }

    pub fn finish(self) {
        drop(self.bar);
        for (design, warning) in self.warnings.iter().take(MOST_WARNINGS) {
            warn(format!("first in design {design}: {warning}"));
        }
        if self.warnings.len() > MOST_WARNINGS {
            tell("further warnings are in the rows of the CSV and the JSON");
        }
        if self.failed > 0 {
            let total = self.done.load(Ordering::Relaxed);
            warn(format!("{} of {total} designs could not be solved; their rows give the reasons", self.failed));
        }
    }
}
