//! How the runs of a sweep are dealt out among jobs. Folders depend on it, so it is part of their format.

use std::fmt;
use std::str::FromStr;

use epiflux_core::{Error, Result};

const MOST_SHARDS: u32 = 100_000;

/// One of several equal parts of a sweep, written `K/N` with K from 1 to N.
///
/// Runs are dealt out in blocks, in turn. So each shard gets its share of the slow points, and still compiles a point
/// once for many replicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    pub(super) count: u32,
    pub(super) number: u32,
}

impl Shard {
    /// The whole sweep.
    pub const ALL: Self = Self { number: 1, count: 1 };

    /// The shard `number` of `count`, from 1.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        if !(1..=MOST_SHARDS).contains(&count) {
            return Err(Error::bad_input(format!("a sweep has from 1 to {MOST_SHARDS} shards")));
        }
        if !(1..=count).contains(&number) {
            return Err(Error::bad_input(format!("shards are numbered from 1 to {count}")));
        }
        Ok(Self { number, count })
    }

    /// How many of a sweep's `runs` are its own.
    pub fn len(self, runs: u64) -> u64 {
        let block = self.block(runs);
        let round = block * u64::from(self.count);
        runs / round * block + (runs % round).saturating_sub(u64::from(self.number - 1) * block).min(block)
    }

    /// The number of the run at this place among its own.
    pub fn run_at(self, place: u64, runs: u64) -> u64 {
        let block = self.block(runs);
        (place / block * u64::from(self.count) + u64::from(self.number - 1)) * block + place % block
    }

    pub(super) fn block(self, runs: u64) -> u64 {
        (runs / u64::from(self.count) / 16).clamp(1, 64)
    }

    pub(super) fn file_name(self) -> String {
        format!("shard-{}-of-{}.rows", self.number, self.count)
    }

    pub(super) fn of_file(name: &str) -> Option<Self> {
        let shard: Self = name.strip_prefix("shard-")?.strip_suffix(".rows")?.replace("-of-", "/").parse().ok()?;
        (shard.file_name() == name).then_some(shard)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let (number, count) = numbers.ok_or_else(|| Error::bad_input("write K/N, such as 3/8"))?;
        Self::new(number, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}
