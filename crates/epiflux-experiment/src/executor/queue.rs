//! Does numbered jobs on several threads, and hands their results on in order, with few waiting at any time.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};

use epiflux_core::{Error, ErrorKind, Result};

use super::lock;

struct Queue<T, D> {
    started: u64,
    delivered: u64,
    /// No job starts from here on.
    end: u64,
    waiting: BTreeMap<u64, Result<T>>,
    deliver: D,
    failure: Option<Error>,
}

impl<T, D: FnMut(T) -> Result<()>> Queue<T, D> {
    fn finish(&mut self, job: u64, result: Result<T>) {
        if result.is_err() {
            self.end = self.started;
        }
        self.waiting.insert(job, result);
        while let Some(result) = self.waiting.remove(&self.delivered) {
            self.delivered += 1;
            // Jobs that got done in spite of a cancellation are kept. After any other failure, none is.
            if self.failure.as_ref().is_none_or(|failure| failure.kind() == ErrorKind::Cancelled)
                && let Err(failure) = result.and_then(&mut self.deliver)
            {
                self.failure = Some(failure);
                self.end = self.started;
            }
        }
    }
}

/// Lets the other threads go if its own panics, so that the panic is reported and nothing hangs.
struct Release<'a, T, D>(&'a Mutex<Queue<T, D>>, &'a Condvar);

impl<T, D> Drop for Release<'_, T, D> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(self.0).end = 0;
        }
        self.1.notify_all();
    }
}

/// The error is that of the first job that fails, whichever thread finds it.
/// For each thread, `lead` results may wait for their turn.
pub(super) fn in_order<T: Send>(
    jobs: u64,
    threads: usize,
    lead: u64,
    work: impl Fn(u64) -> Result<T> + Sync,
    mut deliver: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    if threads == 1 {
        return (0..jobs).try_for_each(|job| work(job).and_then(&mut deliver));
    }
    let queue =
        Mutex::new(Queue { started: 0, delivered: 0, end: jobs, waiting: BTreeMap::new(), deliver, failure: None });
    let progress = Condvar::new();
    let lead = lead * threads as u64;
    let serve = || {
        let _release = Release(&queue, &progress);
        let mut state = lock(&queue);
        while state.started < state.end {
            if state.started >= state.delivered + lead {
                state = progress.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            let job = state.started;
            state.started += 1;
            drop(state);
            let result = work(job);
            state = lock(&queue);
            let were_blocked = state.started >= state.delivered + lead;
            state.finish(job, result);
            if were_blocked {
                progress.notify_all();
            }
        }
    };
    std::thread::scope(|scope| {
        // A thread that cannot start leaves its jobs to the others.
        (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, serve)));
        serve();
    });
    lock(&queue).failure.take().map_or(Ok(()), Err)
}
