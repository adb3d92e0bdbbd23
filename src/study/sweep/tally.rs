//! What a sweep's rows have to say as a whole: their warnings, and how many designs failed.

use super::row::Row;

/// The rest are in the rows.
const MOST_WARNINGS: usize = 10;

#[derive(Default)]
pub(super) struct Tally {
    pub done: usize,
    failed: usize,
    /// Each with the first design that raised it.
    warnings: Vec<(usize, String)>,
}

impl Tally {
    pub fn add(&mut self, row: &Row) {
        self.done += 1;
        self.failed += usize::from(row.error.is_some());
        for warning in &row.warnings {
            if self.warnings.len() <= MOST_WARNINGS && self.warnings.iter().all(|(_, known)| known != warning) {
                self.warnings.push((row.design + 1, warning.clone()));
            }
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let first = self.warnings.iter().take(MOST_WARNINGS);
        let mut told: Vec<String> = first.map(|(design, text)| format!("first in design {design}: {text}")).collect();
        if self.warnings.len() > MOST_WARNINGS {
            told.push("further warnings are in the rows".into());
        }
        if self.failed > 0 {
            let (failed, total) = (self.failed, self.done);
            told.push(format!("{failed} of {total} designs could not be solved; their rows give the reasons"));
        }
        told
    }
}
