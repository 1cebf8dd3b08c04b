//! Whom an agent recalls of a crowd.
//!
//! It names a random few of those present. They stand for its close contacts, so those whom it infected or was infected by
//! are taken to be among them, but only where so few could hold the infections.

use crate::random::{Key, Salt, hazard_of};

/// How the agents of one layer recall a crowd.
#[derive(Clone, Copy)]
pub(crate) struct Recollection {
    /// The mean number that they name.
    pub recalled: f64,
    /// Whether a cap acts through the probability of each pair, and not by dropping contacts.
    pub is_pooled: bool,
    pub salt: Salt,
}

impl Recollection {
    /// Whether those who are recalled plausibly hold the infections of contacts that have this probability: if they are
    /// all who were met, or if at most half of them would have to be infected.
    pub fn holds_infections(self, others: f64, cap: u32, probability: f64) -> bool {
        let met = others.min(cap.into());
        met <= self.recalled || probability * if self.is_pooled { others } else { met } <= self.recalled / 2.0
    }

    /// Picks each of `0..present` on its own, so that of `others` of them as many as are recalled are picked on average.
    /// It skips from one to the next by geometric gaps.
    pub(super) fn sample(self, present: usize, others: usize, cap: u32, key: Key) -> impl Iterator<Item = usize> {
        let hazard = hazard_of((self.recalled.min(cap.into()) / others.max(1) as f64).min(1.0));
        let gaps = (0..).map(move |index| (hazard_of(key.unit(index)) / hazard) as usize);
        let picked = gaps.scan(0_usize, |next, gap| {
            let index = next.saturating_add(gap);
            *next = index.saturating_add(1);
            Some(index)
        });
        picked.take_while(move |&index| index < present)
    }
}
