//! Counts memory before it is taken, so that what cannot fit ends in an error and not in an abort.
//!
//! Whatever may grow large asks first: a list by [`reserve`], and anything else by [`claim`]. Nothing is given back
//! here, because the system is asked what is free, and it knows what has been dropped. It is asked seldom: each
//! answer leaves a credit, and until that is spent a claim is a subtraction.

mod free;
mod purpose;

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

pub(crate) use free::Shortage;
use free::check;
pub use free::{counts_untouched, limit_process, make_ready};
pub(crate) use purpose::amount;
pub use purpose::{Purpose, SHORT_OF_MEMORY};

use crate::error::Result;

/// Stays free for all that is too small to count.
const MARGIN: f64 = 24e6;
/// A thread adds up smaller claims by itself, since threads would spend their time passing a counter back and forth.
const SMALL: f64 = 65_536.0;
/// Taken on trust, since asking the system would take longer than many a run.
const FIRST_CREDIT: i64 = 4_000_000;
const MOST_CREDIT: f64 = 256e6;
/// A longer list grows by a quarter, and a shorter one doubles.
const LONG_LIST_BYTES: usize = 4 << 20;
/// A shorter list may be copied as it grows, and is then held twice. A longer one has its pages remapped.
const REMAPPED_BYTES: usize = 32 << 20;
const PAGE_BYTES: usize = 4096;

/// The bytes that may be claimed before the system is asked again.
static CREDIT: AtomicI64 = AtomicI64::new(FIRST_CREDIT);
/// The bytes of all [`Claim`]s, which the system may not have seen yet.
static HELD: AtomicI64 = AtomicI64::new(0);

thread_local! {
    static UNCOUNTED: Cell<f64> = const { Cell::new(0.0) };
}

/// Room that no other claim gets until this is dropped. Drop it once the memory is in use.
#[derive(Debug, Default)]
pub struct Claim(i64);

impl Drop for Claim {
    #[inline]
    fn drop(&mut self) {
        if self.0 > 0 {
            HELD.fetch_sub(self.0, Relaxed);
        }
    }
}

/// Holds room for what is about to be allocated, or says that there is none for this purpose.
#[inline]
pub fn claim(bytes: f64, purpose: Purpose) -> Result<Claim> {
    // What comes and goes may borrow from the margin, so that what has piled up is the first to fail, and is named.
    let margin = if purpose.is_passing() { MARGIN / 2.0 } else { MARGIN };
    claim_leaving(margin, bytes).map_err(|shortage| purpose.error(shortage))
}

/// As [`claim`], for reading the file of this name.
#[cfg(feature = "host")]
pub(crate) fn claim_for_file(bytes: f64, name: &str) -> Result<Claim> {
    let need = || format!("it needs about {} more, and ", amount(bytes));
    let advice = "leave out the columns and rows that are not needed";
    try_claim(bytes).map_err(|shortage| shortage.error(&format!("the file {name}"), &need(), advice))
}

/// As [`claim`], for a caller that words the error itself.
#[inline]
pub(crate) fn try_claim(bytes: f64) -> Result<Claim, Shortage> {
    claim_leaving(MARGIN, bytes)
}

#[inline]
fn claim_leaving(margin: f64, bytes: f64) -> Result<Claim, Shortage> {
    let uncounted = UNCOUNTED.get() + bytes;
    if uncounted < SMALL {
        UNCOUNTED.set(uncounted);
        return Ok(Claim(0));
    }
    UNCOUNTED.set(0.0);
    spend(uncounted, margin)
}

fn spend(bytes: f64, margin: f64) -> Result<Claim, Shortage> {
    // What could never fit must not be held even for a moment, or it would fail the claims of other threads.
    if bytes > MOST_CREDIT {
        spare_after(bytes)?;
    }
    // Held before the system is asked, so that two threads cannot both be given the last room.
    let claim = set_aside(bytes);
    if CREDIT.fetch_sub(claim.0, Relaxed) < claim.0 {
        let spare = spare_after(margin - MARGIN).inspect_err(|_| CREDIT.store(0, Relaxed));
        let spare = spare.map_err(|shortage| shortage.less(margin - MARGIN - claim.0 as f64))?;
        CREDIT.store(((spare + margin - MARGIN) / 4.0).min(MOST_CREDIT) as i64, Relaxed);
    }
    Ok(claim)
}

/// What would be left if this many more bytes were taken.
pub(crate) fn spare_after(bytes: f64) -> Result<f64, Shortage> {
    let kept = HELD.load(Relaxed) as f64 + MARGIN;
    check(bytes + kept).map_err(|shortage| shortage.less(kept))
}

/// Keeps room from all that grows, without asking: for work that was found to fit, and allocates as it goes.
#[inline]
pub(crate) fn set_aside(bytes: f64) -> Claim {
    if bytes < SMALL {
        return Claim(0);
    }
    // Far more than any machine has, and far from overflowing.
    let bytes = bytes.min(1e15) as i64;
    HELD.fetch_add(bytes, Relaxed);
    Claim(bytes)
}

/// Stops trusting the system's last answer, since the rest of the process may have taken much since.
fn forget_credit() {
    CREDIT.fetch_min(FIRST_CREDIT, Relaxed);
}

/// Makes room for `more` items in a list, or says that there is none for this purpose.
#[inline(always)]
pub fn reserve<T>(list: &mut Vec<T>, more: usize, purpose: Purpose) -> Result<()> {
    if list.capacity() - list.len() >= more { Ok(()) } else { grow(list, more, purpose) }
}

#[cold]
fn grow<T>(list: &mut Vec<T>, more: usize, purpose: Purpose) -> Result<()> {
    let size = size_of::<T>();
    let is_long = list.capacity() * size >= LONG_LIST_BYTES;
    let more = more.max(if is_long { list.capacity() / 4 } else { list.capacity() });
    let copied = if list.capacity() * size < REMAPPED_BYTES { list.capacity() } else { 0 };
    let _room = claim((more as f64 + copied as f64) * size as f64, purpose)?;
    free::try_reserve(list, more).then_some(()).ok_or_else(|| purpose.error(Shortage::REFUSED))?;
    if list.capacity() * size >= LONG_LIST_BYTES {
        // The system counts a page only once it is written to.
        for item in list.spare_capacity_mut().iter_mut().step_by((PAGE_BYTES / size).max(1)) {
            *item = MaybeUninit::zeroed();
        }
    }
    Ok(())
}
