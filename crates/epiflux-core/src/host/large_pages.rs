//! Asks Linux for large pages under large blocks of memory. A run reads its columns at random, and with small pages
//! most reads would first miss the processor's cache of addresses.
//!
//! `unsafe` is needed to be an allocator, and to call the system.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;

static LAST_RESORT: OnceLock<fn(usize) -> !> = OnceLock::new();

thread_local! {
    /// Whether the caller is ready to get no memory.
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator, with advice that makes runs of millions of agents faster. It changes no result.
///
/// ```
/// # use epiflux_core as epiflux;
/// #[global_allocator]
/// static ALLOCATOR: epiflux::LargePages = epiflux::LargePages;
///
/// let mut values = vec![0_u32; 1 << 20];
/// values.extend(1..=1 << 21);
/// assert_eq!(values.iter().map(|&value| u64::from(value)).sum::<u64>(), (1 << 41) + (1 << 20));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct LargePages;

// SAFETY: every call goes to `System` unchanged, and the advice alters no byte.
unsafe impl GlobalAlloc for LargePages {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above, and the block came from `System`.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Where [`LargePages`] cannot give some bytes that nobody has counted, it calls `exit` with their number, in place of
/// the abort that would follow. `exit` must end the process without unwinding.
pub fn when_exhausted(exit: fn(usize) -> !) {
    _ = LAST_RESORT.set(exit);
}

/// For work that handles the allocator's refusal itself.
pub(crate) fn may_fail<T>(work: impl FnOnce() -> T) -> T {
    let before = MAY_FAIL.replace(true);
    let outcome = work();
    MAY_FAIL.set(before);
    outcome
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refused(size);
    }
    advised(block, size)
}

#[cold]
fn refused(size: usize) {
    if let Some(exit) = LAST_RESORT.get().filter(|_| !MAY_FAIL.get()) {
        // If it runs out of memory too, it is not called again.
        may_fail(|| exit(size))
    }
}

#[cfg(target_os = "linux")]
#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    const LARGE_PAGE: usize = 2 << 20;
    if size >= LARGE_PAGE && !block.is_null() {
        // SAFETY: `sysconf` only reads. `madvise` with this advice changes how pages are backed and not what they hold,
        // and a failure leaves them as they were.
        unsafe {
            // From the start of its first page, so that the mapping stays in one piece and can grow without a copy.
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE).max(1) as usize;
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
        }
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn advised(block: *mut u8, _: usize) -> *mut u8 {
    block
}

/// Has the system's allocator hand back the pages that it keeps for later.
pub(crate) fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: both take the allocator's own locks, and touch only its settings and blocks that are free.
    unsafe {
        // Only this reaches the end of a thread's heap, where up to 64 MiB would stay once a run has failed.
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
        libc::malloc_trim(0);
    }
}

/// Has threads share this many heaps, and at least one, where each would get its own.
pub(super) fn share_heaps(_heaps: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it sets a number that the allocator reads when a thread first asks for a heap.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, _heaps.clamp(1, 1024) as i32);
    }
}
