//! Long work, done without the GIL and open to Ctrl-C.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use epiflux::Control;
use pyo3::prelude::*;

use crate::failure::{Result, guarded};

/// How often the waiting thread looks for Ctrl-C and shows the progress.
const POLL: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for. Building a world or a town cannot be stopped, and then ends unwatched.
const GRACE: Duration = Duration::from_millis(400);
/// The worker gets as much stack as a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// Does work that is soon done, without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    py.detach(|| guarded(work))
}

#[derive(Default)]
pub struct Watch {
    pub control: Control,
    steps: AtomicU64,
}

impl Watch {
    /// Says how many steps the whole work has, once that is known.
    pub fn expect(&self, steps: u64) {
        self.steps.store(steps, Relaxed);
    }
}

/// Works on another thread, while this one heeds signals and tells `show` the share that is done.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    show: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Watch) -> Result<T> + Send + 'static,
) -> Result<T> {
    epiflux_core::internal::memory::make_ready();
    let watch = Arc::new(Watch::default());
    let (sender, mut receiver) = mpsc::channel();
    let shared = Arc::clone(&watch);
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || _ = sender.send(guarded(|| work(&shared))))?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(POLL) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Disconnected) => return Err(epiflux::Error::failure("the work was lost").into()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let share = watch.control.steps_done() as f64 / watch.steps.load(Relaxed).max(1) as f64;
        let heeded = py.check_signals().and_then(|()| show.map_or(Ok(()), |show| show.call1((share,)).map(drop)));
        if let Err(interruption) = heeded {
            watch.control.cancel();
            drop(wait(GRACE));
            return Err(interruption.into());
        }
    }
}

/// Has `workers` compute some spans of runs, and gives `take` each of their batches in order.
pub fn farm_out<'py>(
    workers: &Bound<'py, PyAny>,
    context: impl IntoPyObject<'py>,
    spans: impl IntoIterator<Item = Range<u64>>,
    mut take: impl FnMut(Bound<'py, PyAny>) -> Result<()>,
) -> Result<()> {
    let spans: Vec<(u64, u64)> = spans.into_iter().map(|runs| (runs.start, runs.end)).collect();
    workers.call1((context, spans))?.try_iter()?.try_for_each(|batch| guarded(|| take(batch?)))
}
