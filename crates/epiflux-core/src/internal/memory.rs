//! Counting memory before it is taken.

use crate::error::{Error, Result};
#[cfg(feature = "host")]
pub use crate::host::when_exhausted;
pub use crate::memory::{Claim, Purpose, SHORT_OF_MEMORY, claim, limit_process, make_ready, reserve};
use crate::model::{Model, Needs};
use crate::record::Replicate;
use crate::simulation::Simulation;

/// Whether the same work might succeed with more memory.
pub fn is_short(error: &Error) -> bool {
    error.is_short_of_memory()
}

/// About the memory that a record takes.
pub fn bytes_of(record: &Replicate) -> f64 {
    record.bytes() as f64
}

/// Refuses a model if there is no room for the counts of all its steps.
pub fn check_room_for_counts(model: &Model) -> Result<()> {
    model.check_room_for_counts()
}

/// A clone, if there is room for one. It shares parts of its world, but only until it changes them.
pub fn copy_of(simulation: &Simulation) -> Result<Simulation> {
    let needs = Needs::of(simulation.model(), simulation.world().agents(), false);
    let _room = claim(needs.bytes() + simulation.watched_bytes(), Purpose::Copy)?;
    Ok(simulation.clone())
}
