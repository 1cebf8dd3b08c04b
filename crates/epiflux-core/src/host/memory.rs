//! Asks the system how much memory is free.

use sysinfo::System;

/// Infinite if the system does not tell.
pub(crate) fn free_bytes() -> f64 {
    let mut system = System::new();
    system.refresh_memory();
    // A container's own use counts its file cache, which would give way, so only its limit is taken.
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    match system.available_memory() {
        0 => f64::INFINITY,
        available => (available + system.free_swap()).min(limit) as f64,
    }
}
