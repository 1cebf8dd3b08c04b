//! The memory that runs of different sizes share.

use std::sync::{Condvar, Mutex, OnceLock, PoisonError};

use epiflux_core::Result;
use epiflux_core::internal::{Needs, SURELY_FITS, can_reserve, free_bytes};

/// In bytes.
#[derive(Default)]
pub(super) struct Budget {
    /// What was free before the first large run.
    total: OnceLock<f64>,
    taken: Mutex<u64>,
    released: Condvar,
}

/// Its bytes are given back when it is dropped.
pub(super) struct Reservation<'a> {
    budget: &'a Budget,
    bytes: u64,
}

impl Budget {
    /// Waits until there is room, unless `at_once` such runs surely fit. A run that does not fit even alone is an error.
    pub fn reserve(&self, needs: &Needs, at_once: usize) -> Result<Option<Reservation<'_>>> {
        let bytes = needs.bytes();
        if bytes * (at_once as f64) < SURELY_FITS {
            return Ok(None);
        }
        let total = *self.total.get_or_init(free_bytes);
        let is_full =
            |taken: &mut u64| *taken > 0 && (*taken as f64 + bytes > total || !can_reserve(*taken as f64 + bytes));
        let taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let mut taken = self.released.wait_while(taken, is_full).unwrap_or_else(PoisonError::into_inner);
        if *taken == 0 {
            needs.runs_at_once(1, false)?;
        }
        *taken += bytes as u64;
        Ok(Some(Reservation { budget: self, bytes: bytes as u64 }))
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *self.budget.taken.lock().unwrap_or_else(PoisonError::into_inner) -= self.bytes;
        self.budget.released.notify_all();
    }
}
