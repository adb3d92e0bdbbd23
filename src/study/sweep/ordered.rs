//! Work on several threads whose results arrive in order, in bounded memory.

use crate::error::{Error, Result};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, mpsc};
use std::thread;

/// How many items each thread may run ahead of the slowest.
const AHEAD: usize = 4;

/// Plain threads feed the pool one item each: left to itself, a thread that waits inside an item starts any number more.
pub(super) fn for_each<T: Send>(
    mut items: impl Iterator<Item = usize>,
    work: impl Fn(usize) -> T + Sync,
    mut report: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    // Other threads cannot enter the caller's pool, so the items share a new one of its size.
    let threads = rayon::current_num_threads();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    let pool = pool.map_err(|reason| Error::Failed(format!("cannot start {threads} threads: {reason}")))?;
    let (queue, jobs) = mpsc::channel::<(usize, mpsc::SyncSender<T>)>();
    let jobs = Mutex::new(jobs);
    let stopped = AtomicBool::new(false);
    let next = || jobs.lock().ok()?.recv().ok().filter(|_| !stopped.load(Ordering::Relaxed));
    let serve = || {
        while let Some((item, reply)) = next() {
            // Nobody listens once a report has failed.
            let _ = reply.send(pool.install(|| work(item)));
        }
    };
    thread::scope(|scope| {
        // Owned here, so that any return closes it and the threads end.
        let queue = queue;
        for _ in 0..threads {
            let started = thread::Builder::new().spawn_scoped(scope, serve);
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
