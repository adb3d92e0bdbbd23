//! Work on several threads whose results arrive in order, in bounded memory.

use crate::error::{Error, Result};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, mpsc};
use std::thread;

/// How many items each thread may run ahead of the slowest.
const AHEAD: usize = 4;

/// The threads are not rayon's: one of those, while it waited inside an item, would start the next on the same stack.
pub(super) fn for_each<T: Send>(
    mut items: impl Iterator<Item = usize>,
    threads: usize,
    work: impl Fn(usize) -> T + Sync,
    mut report: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let (queue, jobs) = mpsc::channel::<(usize, mpsc::SyncSender<T>)>();
    let jobs = Mutex::new(jobs);
    let stopped = AtomicBool::new(false);
    let next = || jobs.lock().ok()?.recv().ok().filter(|_| !stopped.load(Ordering::Relaxed));
    let serve = || {
        while let Some((item, reply)) = next() {
            // Nobody listens once a report has failed.
            let _ = reply.send(work(item));
        }
    };
    thread::scope(|scope| {
        // Owned here, so that any return closes it and the threads end.
        let queue = queue;
        for _ in 0..threads {
            let started = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, serve);
            started.map_err(|reason| Error::Failed(format!("cannot start {threads} threads: {reason}")))?;
        }
        let mut waiting = VecDeque::new();
        loop {
            for item in items.by_ref().take(AHEAD * threads - waiting.len()) {
                let (reply, result) = mpsc::sync_channel(1);
                queue.send((item, reply)).expect("the jobs outlive the queue");
                waiting.push_back(result);
            }
            let Some(result) = waiting.pop_front() else { return Ok(()) };
            let result = result.recv().map_err(|_| Error::Failed("a thread has failed".into()));
            result.and_then(&mut report).inspect_err(|_| stopped.store(true, Ordering::Relaxed))?;
        }
    })
}
