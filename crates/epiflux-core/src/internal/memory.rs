//! Counting memory before it is taken.

use crate::error::Error;
pub use crate::memory::{Claim, Purpose, SHORT_OF_MEMORY, claim, limit_process, make_ready, reserve};

/// Whether the same work might succeed with more memory.
pub fn is_short(error: &Error) -> bool {
    error.is_short_of_memory()
}
