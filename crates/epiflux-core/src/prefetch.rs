//! Asks for memory before it is needed. A read that misses every cache takes as long as a hundred draws.

/// A hint only: it has no effect on any value, and does nothing where the index is out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T], index: u32) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    if let Some(value) = values.get(index as usize) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it neither writes nor faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (values, index);
}
