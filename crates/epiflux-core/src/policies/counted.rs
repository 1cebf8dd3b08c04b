//! What a run counts in each step, beside the states.

/// What a [`Counter`](crate::Counter) counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counted {
    /// Infections through a layer.
    Infections,
    /// 1 if a policy was on, and else 0.
    On,
    /// Agents on whom a policy acted.
    Picked,
    /// Tests taken.
    Tests,
    /// Positive results that came, true or false.
    Diagnoses,
    /// Shots given.
    Doses,
    /// Living agents who were under a policy. Its sum times `dt` is the days spent under it.
    Under,
    /// Agents who qualified for a policy whose places were all taken.
    Waiting,
}

impl Counted {
    /// In the order of the variants.
    const NAMES: [&str; 8] = ["infections", "on", "picked", "tests", "diagnoses", "doses", "under", "waiting"];
    pub(super) const KINDS: usize = Self::NAMES.len();

    /// Its part of a column's name.
    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}
