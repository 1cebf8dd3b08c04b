//! Addressed random numbers: a draw is a pure function of what it decides, and never of earlier draws.

mod batches;
mod distribution;
mod elementary;
mod kernels;
mod normal;
#[cfg(test)]
mod tests;
mod trials;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use distribution::Sampler;
pub(crate) use distribution::{FORMS, Form, Tally};
pub use kernels::Vectors;
pub(crate) use trials::Successes;

/// Draws have 31 bits, so that the threshold of a certain event fits in 32.
pub(crate) const CERTAIN: u32 = 1 << 31;

const STRIDE: u64 = 0x9E37_79B9_7F4A_7C15;
/// Its low half and [`LANE_STRIDE`] have no common multiple among the ages and lanes of any stay.
const AGE_STRIDE: u64 = 0xD1B5_4A32_D192_ED03;
const LANE_STRIDE: u32 = 0x9E37_79B9;
/// A low-bias pair from the Hash Prospector search.
const LANE_MULTIPLIERS: [u32; 2] = [0x21F0_AAAD, 0x735A_2D97];

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
#[inline(always)]
const fn mix(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

/// 32 random bits from the two halves of a key. The high ones are mixed best.
#[inline(always)]
fn hash([low, high]: [u32; 2], lane: u32) -> u32 {
    let bits = low.wrapping_add(lane.wrapping_mul(LANE_STRIDE));
    let bits = (bits ^ (bits >> 16)).wrapping_mul(LANE_MULTIPLIERS[0]);
    (bits ^ (bits >> 15) ^ high).wrapping_mul(LANE_MULTIPLIERS[1])
}

/// The name of a decision. Names, unlike positions in a file, stay put when something is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Salt(u64);

impl Salt {
    /// The salt of this name.
    pub const fn of(name: &str) -> Self {
        Self(STRIDE).and(name)
    }

    /// The salt of a name under this one.
    pub const fn and(self, name: &str) -> Self {
        let mut bits = mix(self.0 ^ name.len() as u64);
        let mut index = 0;
        while index < name.len() {
            bits = mix(bits.wrapping_add(STRIDE) ^ name.as_bytes()[index] as u64);
            index += 1;
        }
        Self(bits)
    }

    /// The salt of one of several decisions that share this name.
    pub const fn numbered(self, number: usize) -> Self {
        Self(Key(self.0).child(number as u64).0)
    }

    /// Salting a key with the result also ages it by these steps.
    #[inline(always)]
    pub fn aged(self, steps: u32) -> Self {
        Self(Key(self.0).aged(steps).0)
    }
}

/// The address of a draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    /// The key from which all draws of one replicate descend.
    pub fn of_run(seed: u64, replicate: u64) -> Self {
        Self(mix(seed.wrapping_add(STRIDE))).child(replicate)
    }

    /// The key of one agent, step or attempt under this one.
    #[inline(always)]
    pub const fn child(self, index: u64) -> Self {
        Self(mix(self.0.wrapping_add(index.wrapping_add(1).wrapping_mul(STRIDE))))
    }

    /// The key of a stay, this many steps into it. Like a salt, it leaves the mixing to the draw.
    #[inline(always)]
    pub fn aged(self, steps: u32) -> Self {
        Self(self.0.wrapping_add(u64::from(steps).wrapping_mul(AGE_STRIDE)))
    }

    /// A key that aged by `start + n` is this key aged by `n`. It turns an age into a calendar step.
    #[inline(always)]
    pub fn starting_at(self, start: u32) -> Self {
        Self(self.0.wrapping_sub(u64::from(start).wrapping_mul(AGE_STRIDE)))
    }

    /// A key that was derived from `old` by ageing and salting, as if it had been derived from `new`.
    pub(crate) fn moved(self, old: Self, new: Self) -> Self {
        Self(self.0.wrapping_sub(old.0).wrapping_add(new.0))
    }

    #[inline(always)]
    fn halves(self) -> [u32; 2] {
        [self.0 as u32, (self.0 >> 32) as u32]
    }

    /// The key of a named decision. It costs one addition: the mixing is left to the draw.
    #[inline(always)]
    pub fn salted(self, salt: Salt) -> Self {
        Self(self.0.wrapping_add(salt.0))
    }

    /// 32 random bits. For one key, no two lanes give the same bits.
    #[inline(always)]
    pub fn bits(self, lane: u32) -> u32 {
        let bits = hash(self.halves(), lane);
        bits ^ (bits >> 15)
    }

    /// A draw to compare with a [`threshold`]. The high bits decide that, so the low ones need no more mixing.
    #[inline(always)]
    pub fn draw(self, lane: u32) -> u32 {
        hash(self.halves(), lane) >> 1
    }

    /// Uniform between 0 and 1, and never either.
    #[inline(always)]
    pub fn unit(self, index: u64) -> f64 {
        // By way of the numbers from 1 to 2: most vector instructions cannot convert 64 bits.
        f64::from_bits(1.0_f64.to_bits() | self.child(index).0 >> 12) - (1.0 - f64::EPSILON / 2.0)
    }

    /// Uniform among `0..count`.
    #[inline(always)]
    pub fn below(self, index: u64, count: u64) -> u64 {
        self.child(index).scaled(count)
    }

    /// Uniform among `0..count`, from the key's own bits. It must come straight from [`Key::child`].
    #[inline(always)]
    pub fn scaled(self, count: u64) -> u64 {
        ((u128::from(self.0) * u128::from(count)) >> 64) as u64
    }

    /// Puts the items in a uniform order.
    pub fn shuffle<T>(self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last as u64, last as u64 + 1) as usize));
    }

    /// Uniform among `0..count`, for counts far below 2^32.
    #[inline(always)]
    pub fn pick(self, lane: u32, count: u32) -> u32 {
        ((u64::from(self.bits(lane)) * u64::from(count)) >> 32) as u32
    }
}

/// One lane of a key, for several decisions about one subject.
#[derive(Clone, Copy)]
pub(crate) struct Lane {
    pub key: Key,
    pub lane: u32,
}

impl Lane {
    #[inline(always)]
    pub fn draw(self, decision: Salt) -> u32 {
        self.key.salted(decision).draw(self.lane)
    }

    #[inline(always)]
    pub fn bits(self, decision: Salt) -> u32 {
        self.key.salted(decision).bits(self.lane)
    }
}

/// An event of this chance happens when a draw is below the result.
#[inline(always)]
pub fn threshold(chance: f64) -> u32 {
    ((chance * f64::from(CERTAIN) + 0.5) as u32).min(CERTAIN)
}

/// The same as `draw < threshold(chance)`, with no conversion to make.
#[inline(always)]
pub(crate) fn is_below(draw: u32, chance: f64) -> bool {
    f64::from(draw.cast_signed()) + 1.0 <= chance * f64::from(CERTAIN) + 0.5
}

const ROUNDING: Salt = Salt::of("fair rounding");

/// Rounds up or down so that the mean is kept. Negative values give 0.
#[inline(always)]
pub fn round_fairly(value: f64, key: Key) -> u32 {
    let whole = value as u32;
    whole.saturating_add(u32::from(is_below(key.salted(ROUNDING).draw(0), value - f64::from(whole))))
}

/// The hazard that has this chance to strike in one step. Certainty gets one that no draw escapes.
pub(crate) fn hazard_of(chance: f64) -> f64 {
    (-libm::log1p(-chance)).min(40.0)
}

pub(crate) fn chance_of(hazard: f64) -> f64 {
    -libm::expm1(-hazard)
}
