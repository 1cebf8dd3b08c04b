//! The memory that the runs of an experiment share.

use std::sync::{Condvar, Mutex, PoisonError, RwLock};

use epiflux_core::Result;
use epiflux_core::internal::memory::{self, Claim};

use super::lock;

#[derive(Default)]
pub(super) struct Budget {
    runs: Mutex<Runs>,
    ended: Condvar,
    /// Runs share it, but for one that must be alone.
    floor: RwLock<()>,
}

#[derive(Default)]
struct Runs {
    under_way: usize,
    waiting: usize,
}

/// A run is under way until this is dropped.
pub(super) struct Seat<'a>(&'a Budget);

impl Budget {
    /// Waits until `claim` finds room. It is an error if it finds none with no other run under way.
    pub fn admit(&self, claim: impl Fn() -> Result<Claim>) -> Result<(Seat<'_>, Claim)> {
        let mut runs = lock(&self.runs);
        loop {
            match claim() {
                Ok(claim) => {
                    runs.under_way += 1;
                    return Ok((Seat(self), claim));
                }
                Err(error) if runs.under_way == 0 => return Err(error),
                Err(_) => {
                    runs.waiting += 1;
                    runs = self.ended.wait(runs).unwrap_or_else(PoisonError::into_inner);
                    runs.waiting -= 1;
                }
            }
        }
    }

    /// If `run` is short of memory beside others, it is done once more with none.
    pub fn alone_if_short<T>(&self, mut run: impl FnMut() -> Result<T>) -> Result<T> {
        let shared = self.floor.read();
        match run() {
            Err(error) if memory::is_short(&error) => {
                drop(shared);
                let _alone = self.floor.write();
                run()
            }
            outcome => outcome,
        }
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        let mut runs = lock(&self.0.runs);
        runs.under_way -= 1;
        if runs.waiting > 0 {
            self.0.ended.notify_all();
        }
    }
}
