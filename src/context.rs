//! What a caller shares with a study while it runs: progress, cancellation, timings and the files that were read.

use crate::error::{Error, Place, Result};
use crate::files;
use crate::timings::{Stage, Timer, Timing, Timings};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// Watches and stops the studies that it is passed to. Clones share all of that, so another thread can hold one.
///
/// ```
/// use fluxgap::study::{RotateOptions, rotate};
/// use fluxgap::{Context, Error, Machine};
///
/// let machine = Machine::read("machines/jing-12s8p.toml")?;
/// let context = Context::default().on_progress(|progress| eprintln!("{} of {}", progress.done, progress.total));
/// rotate(&machine, &RotateOptions::default(), &context)?;
/// assert_eq!(context.progress().done, 72);
///
/// context.cancel();
/// assert!(matches!(rotate(&machine, &RotateOptions::default(), &context), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Context {
    cancelled: Arc<AtomicBool>,
    done: Arc<AtomicUsize>,
    total: Arc<AtomicUsize>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    timings: Option<Arc<Timings>>,
    inputs: Arc<Mutex<BTreeSet<PathBuf>>>,
}

/// How far the work has come: designs in a sweep, and solved positions or points elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is finished.
    pub done: usize,
    /// What is known of so far. It grows where a study finds that it must sample more finely.
    pub total: usize,
}

impl Context {
    /// Calls `observer` after each piece of work, on the thread that did it.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Measures where the time goes, for [`Context::timings`].
    #[must_use]
    pub fn with_timings(self) -> Self {
        Self { timings: Some(Arc::default()), ..self }
    }

    /// The progress of all studies in this context.
    pub fn progress(&self) -> Progress {
        Progress { done: self.done.load(Relaxed), total: self.total.load(Relaxed) }
    }

    /// Makes every study in this context end with [`Error::Cancelled`], before its next solve.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The time of each stage of the solver, summed over all threads. Empty without [`Context::with_timings`].
    pub fn timings(&self) -> Vec<Timing> {
        self.timings.as_deref().map_or(Vec::new(), Timings::totals)
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Announces more pieces of work.
    pub(crate) fn expect(&self, pieces: usize) {
        self.total.fetch_add(pieces, Relaxed);
    }

    /// Counts finished pieces of work.
    pub(crate) fn advance(&self, pieces: usize) {
        self.done.fetch_add(pieces, Relaxed);
        if let Some(observer) = &self.observer {
            observer(self.progress());
        }
    }

    /// For work within one piece, whose own pieces are not counted.
    pub(crate) fn uncounted(&self) -> Self {
        Self { done: Arc::default(), total: Arc::default(), observer: None, ..self.clone() }
    }

    pub(crate) fn time(&self, stage: Stage) -> Timer<'_> {
        Timer::start(self.timings.as_deref(), stage)
    }

    /// Remembers that a file was read, so that no output replaces it.
    pub(crate) fn note_input(&self, path: &Path) {
        let file = path.canonicalize().ok().filter(|path| path.is_file());
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner).extend(file);
    }

    /// Refuses an `output` that is an input, under any name.
    pub(crate) fn protect(&self, output: &Path) -> Result<()> {
        let inputs = self.inputs.lock().unwrap_or_else(PoisonError::into_inner);
        if output.canonicalize().is_ok_and(|path| inputs.contains(&path)) {
            let problem = "the output would overwrite this file, which is an input";
            return Err(Error::input(Place::file(output), problem, "choose another name for the output"));
        }
        Ok(())
    }

    /// Writes a file whole or not at all, unless it is an input.
    pub(crate) fn write(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
        self.protect(path)?;
        files::write_whole(path, contents)
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
