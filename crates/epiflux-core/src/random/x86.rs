//! The AVX2 and AVX-512 twins of the portable kernels. `tests.rs` holds them to the same bits.
//!
//! `unsafe` is needed to enter code built for instructions that are detected at run time, and to store a vector.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

/// Defines a type whose values prove that the processor has the features, and the ways in that this allows.
macro_rules! instruction_set {
    ($name:ident, $flagged:ident, $($feature:tt),+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) struct $name(());

        impl $name {
            pub fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }

            #[inline(always)]
            pub fn widen<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                fn inside<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: `self` exists only if `detect` found these features.
                unsafe { inside(work) }
            }

            /// Covers whole vectors only: it gives how many flags it read, and how many indices it wrote.
            pub fn flagged(self, flags: &[u32], marks: u32, room: &mut [u32]) -> (usize, usize) {
                // SAFETY: `self` exists only if `detect` found the features that the kernel enables.
                unsafe { $flagged(flags, marks, room) }
            }
        }
    };
}

instruction_set!(Avx2, avx2_flagged, "avx2", "bmi1", "bmi2", "popcnt");
instruction_set!(Avx512, avx512_flagged, "avx512f", "avx512dq", "avx512bw", "avx512vl", "bmi1", "bmi2", "popcnt");

#[target_feature(enable = "avx512f,popcnt")]
fn avx512_flagged(flags: &[u32], marks: u32, room: &mut [u32]) -> (usize, usize) {
    let mut indices = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    let mut found = 0;
    for chunk in flags.chunks_exact(16) {
        // SAFETY: the chunk holds exactly one vector, and the load needs no alignment.
        let chunk = unsafe { _mm512_loadu_si512(chunk.as_ptr().cast()) };
        let hits = _mm512_test_epi32_mask(chunk, _mm512_set1_epi32(marks as i32));
        let packed = _mm512_mask_compress_epi32(indices, hits, indices);
        // SAFETY: the slice holds exactly one vector, and the store needs no alignment.
        unsafe { _mm512_storeu_si512(room[found..found + 16].as_mut_ptr().cast(), packed) };
        found += hits.count_ones() as usize;
        indices = _mm512_add_epi32(indices, _mm512_set1_epi32(16));
    }
    (flags.len() / 16 * 16, found)
}

/// For each byte, the positions of its set bits, one to a byte. AVX2 has no instruction that packs lanes.
static SET_BITS: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        let mut bit = 8;
        while bit > 0 {
            bit -= 1;
            if mask >> bit & 1 == 1 {
                table[mask] = table[mask] << 8 | bit;
            }
        }
        mask += 1;
    }
    table
};

#[target_feature(enable = "avx2,popcnt")]
fn avx2_flagged(flags: &[u32], marks: u32, room: &mut [u32]) -> (usize, usize) {
    let mut found = 0;
    for (start, chunk) in (0..).step_by(8).zip(flags.chunks_exact(8)) {
        // SAFETY: the chunk holds exactly one vector, and the load needs no alignment.
        let chunk = unsafe { _mm256_loadu_si256(chunk.as_ptr().cast()) };
        let misses =
            _mm256_cmpeq_epi32(_mm256_and_si256(chunk, _mm256_set1_epi32(marks as i32)), _mm256_setzero_si256());
        let hits = !(_mm256_movemask_ps(_mm256_castsi256_ps(misses)) as u8);
        let packed = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(SET_BITS[usize::from(hits)] as i64));
        let indices = _mm256_add_epi32(packed, _mm256_set1_epi32(start));
        // SAFETY: the slice holds exactly one vector, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(room[found..found + 8].as_mut_ptr().cast(), indices) };
        found += hits.count_ones() as usize;
    }
    (flags.len() / 8 * 8, found)
}
