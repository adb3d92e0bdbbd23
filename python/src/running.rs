//! Work off Python's thread, which meanwhile shows progress and listens for Ctrl-C.

use crate::errors::raise;
use fluxgap::{Context, Error, Result};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(50);

/// Pools that no call is using. Rayon's global one would not do: its size is fixed, and a forked process lacks its threads.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    process: u32,
    /// As asked for; 0 is all cores.
    size: usize,
    threads: ThreadPool,
}

impl Pool {
    /// Only with the GIL, so that no fork finds the list locked.
    fn take(_: Python<'_>, size: usize) -> PyResult<Self> {
        let process = std::process::id();
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = idle.iter().position(|pool| pool.process == process && pool.size == size) {
            return Ok(idle.swap_remove(index));
        }
        let threads = ThreadPoolBuilder::new().num_threads(size).stack_size(8 << 20).build();
        let threads = threads.map_err(|reason| raise(Error::Failed(format!("cannot start threads: {reason}"))))?;
        Ok(Self { process, size, threads })
    }

    fn give_back(self, _: Python<'_>) {
        IDLE.lock().unwrap_or_else(PoisonError::into_inner).push(self);
    }
}

/// Runs `work` on so many `threads`, or all for 0. `tick` is called with the progress of `context` every now and then.
/// If it raises, or a signal's handler does, the context is cancelled.
pub fn watched<T: Send>(
    py: Python<'_>,
    threads: usize,
    context: &Context,
    tick: Option<&Py<PyAny>>,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    let look_up = |py: Python<'_>| {
        py.check_signals()?;
        let progress = context.progress();
        tick.map_or(Ok(()), |tick| tick.call1(py, (progress.done, progress.total)).map(drop))
    };
    let pool = Pool::take(py, threads)?;
    let outcome = py.detach(|| {
        pool.threads.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            // Nobody listens after a cancellation.
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match receiver.recv_timeout(TICK) {
                    Ok(outcome) => return outcome.map_err(raise),
                    // The scope passes the panic on.
                    Err(RecvTimeoutError::Disconnected) => return Err(raise(Error::Failed("a thread failed".into()))),
                    Err(RecvTimeoutError::Timeout) => Python::attach(look_up).inspect_err(|_| context.cancel())?,
                }
            }
        })
    });
    pool.give_back(py);
    outcome.and_then(|outcome| look_up(py).map(|()| outcome))
}

/// For short work, which has no progress.
pub fn on_threads<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    watched(py, 0, &Context::default(), None, work)
}
