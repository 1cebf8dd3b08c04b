//! Whether memory is free, by the least of all limits on the process.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[cfg(feature = "host")]
use crate::host;

/// The limit of [`limit_process`].
static GIVEN: AtomicU64 = AtomicU64::new(u64::MAX);

/// The limit that left too little, and the bytes that it left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortage(Option<(f64, &'static str)>);

impl Shortage {
    /// The allocator said no, and no limit is known that explains it.
    pub const REFUSED: Self = Self(None);

    /// Without bytes that are kept for other uses.
    pub(super) fn less(self, kept: f64) -> Self {
        Self(self.0.map(|(free, limit)| (free - kept, limit)))
    }
}

impl fmt::Display for Shortage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some((free, limit)) => write!(out, "{} is free {limit}", super::purpose::amount(free.max(0.0))),
            None => write!(out, "the system gives this process no more"),
        }
    }
}

/// Lets the whole process keep no more than this many bytes in memory, beside the system's own limits. `None` lifts it.
pub fn limit_process(bytes: Option<u64>) {
    GIVEN.store(bytes.unwrap_or(u64::MAX), Relaxed);
    super::CREDIT.store(0, Relaxed);
}

/// To be called before threads are started. It gives the most that there is room for.
pub fn make_ready() -> usize {
    super::forget_credit();
    #[cfg(feature = "host")]
    return host::fit_threads();
    #[cfg(not(feature = "host"))]
    1
}

/// Whether a limit counts memory that is reserved and never written to, as that of `ulimit -v` does.
pub fn counts_untouched() -> bool {
    #[cfg(feature = "host")]
    return host::caps_addresses();
    #[cfg(not(feature = "host"))]
    false
}

/// The bytes that would be left if this many were taken.
#[cfg(feature = "host")]
pub(super) fn check(bytes: f64) -> Result<f64, Shortage> {
    let given = Some(GIVEN.load(Relaxed)).filter(|&given| given < u64::MAX);
    let mut free = host::free(given);
    if free.pages.bytes < bytes {
        host::give_back();
        free = host::free(given);
    }
    let short = |room: host::Room| Shortage(Some((room.bytes, room.limit)));
    match free.addresses {
        _ if free.pages.bytes < bytes => Err(short(free.addresses.into_iter().fold(free.pages, host::Room::least))),
        Some(addresses) if addresses.bytes >= bytes => Ok(addresses.bytes.min(free.pages.bytes) - bytes),
        // The allocator may have the room in what it has kept.
        Some(addresses) => can_reserve(bytes).then_some(0.0).ok_or(short(addresses)),
        None => can_reserve(bytes).then_some(free.pages.bytes - bytes).ok_or(Shortage::REFUSED),
    }
}

/// There is no system to ask.
#[cfg(not(feature = "host"))]
pub(super) fn check(bytes: f64) -> Result<f64, Shortage> {
    can_reserve(bytes).then_some(f64::INFINITY).ok_or(Shortage::REFUSED)
}

/// Reserving without touching costs nothing, and meets a limit that the system does not report.
fn can_reserve(bytes: f64) -> bool {
    try_reserve(std::hint::black_box(&mut Vec::<u8>::new()), bytes as usize)
}

/// Whether the allocator gave the list this much more room.
pub(super) fn try_reserve<T>(list: &mut Vec<T>, more: usize) -> bool {
    #[cfg(feature = "host")]
    return host::may_fail(|| list.try_reserve_exact(more).is_ok());
    #[cfg(not(feature = "host"))]
    list.try_reserve_exact(more).is_ok()
}
