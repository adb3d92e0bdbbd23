//! A progress bar on standard error, for runs that last.

use crate::context::Context;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

const QUIET: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Shows a bar after a second, if standard error is a terminal, and clears it when dropped.
/// Drop it before printing.
pub(super) struct Bar {
    watcher: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Bar {
    /// Follows the progress of `context`, which counts `things` such as "designs".
    pub fn watch(things: &'static str, context: &Context) -> Self {
        let context = context.clone();
        Self::poll(things, move || (context.progress().done, context.progress().total))
    }

    pub fn poll(things: &'static str, count: impl Fn() -> (usize, usize) + Send + 'static) -> Self {
        if !std::io::stderr().is_terminal() {
            return Self { watcher: None };
        }
        let (stop, stopped) = mpsc::channel();
        let show = move || {
            let running = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !running(QUIET) {
                return;
            }
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {elapsed}");
            let bar = ProgressBar::no_length().with_style(style.expect("the template is sound"));
            let bar = bar.with_message(things).with_elapsed(QUIET);
            loop {
                let (done, total) = count();
                bar.update(|state| {
                    state.set_len(total as u64);
                    state.set_pos(done as u64);
                });
                if !running(REFRESH) {
                    return bar.finish_and_clear();
                }
            }
        };
        // Without a thread to spare, the work goes on without a bar.
        Self { watcher: thread::Builder::new().spawn(show).ok().map(|thread| (stop, thread)) }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.watcher.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
