//! Watching and cancelling work from another thread.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Shared between running work and whoever waits for it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    steps: AtomicU64,
    runs: AtomicU64,
}

impl Control {
    /// Stops each run before its next step.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether [`Control::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The steps done so far, over all runs. A run that ends early counts in full.
    pub fn steps_done(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    /// The runs of a sweep that are done so far, failed ones included.
    pub(crate) fn runs_done(&self) -> u64 {
        self.runs.load(Relaxed)
    }

    pub(crate) fn add_run(&self) {
        self.runs.fetch_add(1, Relaxed);
    }

    pub(crate) fn add_steps(&self, steps: u32) {
        self.steps.fetch_add(steps.into(), Relaxed);
    }
}
