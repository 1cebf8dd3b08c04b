//! The loops that draw for many agents at once. Every instruction set gives the same bits.

use std::str::FromStr;

use super::{Key, Salt, Tally};
use crate::error::Error;

/// Which vector instructions a run uses. It changes the speed, and never the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vectors(Level);

/// Private, so that a value is proof that the processor has the instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(super::x86::Avx512),
}

impl Vectors {
    /// The portable code alone.
    pub(crate) const OFF: Self = Self(Level::Portable);

    /// All that this processor can run, the fastest last.
    pub fn available() -> Vec<Self> {
        let levels = [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            super::x86::Avx2::detect().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            super::x86::Avx512::detect().map(Level::Avx512),
        ];
        levels.into_iter().flatten().map(Self).collect()
    }

    /// `off`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Portable => "off",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => "avx512",
        }
    }

    /// Lets the compiler vectorise `work`, which must be marked `#[inline(always)]`. It should `move` what it uses: a
    /// number that it borrows is read again after every write, and that can keep a loop from being vectorised.
    #[inline(always)]
    pub(crate) fn widen<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(proof) => proof.widen(work),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(proof) => proof.widen(work),
        }
    }

    /// The children of one parent, from child `first` on.
    pub(crate) fn siblings(self, parent: Key, first: usize, children: &mut [Key]) {
        self.widen(
            #[inline(always)]
            move || {
                children.iter_mut().enumerate().for_each(|(index, child)| *child = parent.child((first + index) as u64))
            },
        );
    }

    /// Sets `mark` in the flags of the keys whose draw is below the threshold.
    pub(crate) fn flag_below(self, keys: &[Key], salt: Salt, lane: u32, threshold: u32, mark: u32, flags: &mut [u32]) {
        self.widen(
            #[inline(always)]
            move || {
                for (flag, key) in flags.iter_mut().zip(keys) {
                    // The difference is negative exactly where the draw is below the threshold.
                    *flag |= mark
                        & (key.salted(salt).draw(lane).wrapping_sub(threshold).cast_signed() >> 31).cast_unsigned();
                }
            },
        );
    }

    /// For each lane from `first` on, whether the key's bits in it are below the limit.
    pub(crate) fn flag_lanes_below(self, key: Key, first: u32, limit: u32, flags: &mut [u32]) {
        self.widen(
            #[inline(always)]
            move || {
                for (index, flag) in flags.iter_mut().enumerate() {
                    *flag = u32::from(key.bits(first.wrapping_add(index as u32)) < limit);
                }
            },
        );
    }

    /// Sets 1 in the flags of the values that are at most `most`.
    pub(crate) fn flag_at_most(self, values: &[u32], most: u32, flags: &mut [u32]) {
        self.widen(
            #[inline(always)]
            move || flags.iter_mut().zip(values).for_each(|(flag, &value)| *flag |= u32::from(value <= most)),
        );
    }

    /// The indices of the flags that have any of `marks`.
    pub(crate) fn flagged<'a>(self, flags: &[u32], marks: u32, room: &'a mut Vec<u32>) -> &'a [u32] {
        if room.len() < flags.len() + 16 {
            room.resize(flags.len() + 16, 0);
        }
        let (done, mut found) = match self.0 {
            Level::Portable => (0, 0),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(proof) => proof.flagged(flags, marks, room),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(proof) => proof.flagged(flags, marks, room),
        };
        for (index, flag) in flags.iter().enumerate().skip(done) {
            room[found] = index as u32;
            found += usize::from(flag & marks != 0);
        }
        &room[..found]
    }

    /// [`Tally::count`] for each key.
    pub(crate) fn tally(self, tally: &Tally, keys: &[Key], salt: Salt, counts: &mut [u32]) {
        self.widen(
            #[inline(always)]
            move || {
                for (keys, counts) in keys.chunks(64).zip(counts.chunks_mut(64)) {
                    let mut draws = [0; 64];
                    let mut sums = [tally.least; 64];
                    draws.iter_mut().zip(keys).for_each(|(draw, key)| *draw = tally.draw(key.salted(salt)));
                    // The far tail is seldom reached.
                    let least = draws[..keys.len()].iter().copied().fold(u32::MAX, u32::min);
                    for &tail in tally.tails.iter().take_while(|&&tail| least < tail) {
                        sums.iter_mut().zip(&draws).for_each(|(sum, &draw)| *sum += u32::from(draw < tail));
                    }
                    counts.copy_from_slice(&sums[..counts.len()]);
                }
            },
        );
    }
}

impl Default for Vectors {
    /// The fastest that this processor has.
    fn default() -> Self {
        Self::available().pop().unwrap_or(Self::OFF)
    }
}

impl FromStr for Vectors {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let available = Self::available();
        available.iter().copied().find(|vectors| vectors.name() == name).ok_or_else(|| {
            let names: Vec<&str> = available.iter().map(|vectors| vectors.name()).collect();
            Error::bad_input(format!("this processor has no vectors named `{name}`"))
                .help(format!("write one of: {}", names.join(", ")))
        })
    }
}
