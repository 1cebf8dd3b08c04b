//! Whom a formula is asked about.

use super::Party;

const NO_AGENT: u32 = u32::MAX;

/// One agent, or the two parties to a contact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subject {
    /// In a contact, the one who may be infected.
    pub agent: u32,
    pub source: u32,
    /// The link's weight, the size of the group, or the distance: a formula reads at most one of them.
    pub measure: f64,
}

impl Subject {
    /// The `measure` where there is none. A formula that reads it has no value.
    pub const NO_MEASURE: f64 = f64::NAN;
    /// For a formula that is one for all.
    pub const NOBODY: Self = Self::agent(NO_AGENT);

    #[inline(always)]
    pub const fn agent(agent: u32) -> Self {
        Self::contact(agent, NO_AGENT)
    }

    #[inline(always)]
    pub const fn source(source: u32) -> Self {
        Self::contact(NO_AGENT, source)
    }

    /// The target is the one who may be infected.
    #[inline(always)]
    pub const fn contact(target: u32, source: u32) -> Self {
        Self { agent: target, source, measure: Self::NO_MEASURE }
    }

    #[inline(always)]
    pub const fn measuring(self, measure: f64) -> Self {
        Self { measure, ..self }
    }

    #[inline(always)]
    pub fn party(self, party: Party) -> u32 {
        if party == Party::Own { self.agent } else { self.source }
    }

    pub fn known_agent(self) -> Option<u32> {
        Some(self.agent).filter(|&agent| agent != NO_AGENT)
    }
}
