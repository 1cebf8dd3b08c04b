//! The batches that the threads of one worker do side by side, and the memory that they share.

use std::sync::RwLock;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use epiflux::Result;
use epiflux_core::internal::memory;

/// Batches share it, but for one that must be alone.
static FLOOR: RwLock<()> = RwLock::new(());
static BEGUN: AtomicU64 = AtomicU64::new(0);
static ENDED: AtomicU64 = AtomicU64::new(0);

/// Does a batch, and if it was short of memory beside others, does it again alone. So a worker's threads decide no
/// outcome. `is_short` tells that of a batch that ends without an error.
pub fn alone_if_short<T>(batch: impl Fn() -> Result<T>, is_short: impl Fn(&T) -> bool) -> Result<T> {
    let shared = FLOOR.read();
    let ended_before = ENDED.load(SeqCst);
    BEGUN.fetch_add(1, SeqCst);
    let outcome = batch();
    let was_alone = BEGUN.load(SeqCst) == ended_before + 1;
    ENDED.fetch_add(1, SeqCst);
    drop(shared);
    if was_alone || !outcome.as_ref().map_or_else(memory::is_short, is_short) {
        return outcome;
    }
    let _alone = FLOOR.write();
    batch()
}
