//! What is kept of one step. It is all that a recall reads, so nothing that changes later can show in one.

use std::sync::Arc;

use super::index::Index;
use super::turns::Turns;
use crate::columns::NEVER;
use crate::context::Restriction;
use crate::error::Result;
use crate::links::Network;
use crate::mixing::Mixing;
use crate::random::Key;

#[derive(Clone, Debug)]
pub(crate) struct PastStep {
    pub(super) step: u32,
    pub(super) key: Key,
    /// After the morning's policies.
    pub(super) states: Vec<u8>,
    pub(super) living: u32,
    pub(super) revivals: u64,
    pub(super) layers: Vec<PastLayer>,
    pub(super) place_types: Vec<Restriction>,
}

/// Among whom a layer's agents find their partners. Steps share what has not changed.
#[derive(Clone, Debug)]
pub(crate) struct Circle {
    pub links: Option<Arc<Network>>,
    pub mixing: Option<Arc<Mixing>>,
}

impl Circle {
    /// What it holds that the other does not share.
    pub(super) fn bytes_beside(&self, other: &Self) -> usize {
        fn own<'a, T>(one: &'a Option<Arc<T>>, other: &Option<Arc<T>>) -> Option<&'a T> {
            one.as_ref().filter(|one| !other.as_ref().is_some_and(|other| Arc::ptr_eq(one, other))).map(|one| &**one)
        }
        own(&self.links, &other.links).map_or(0, Network::bytes)
            + own(&self.mixing, &other.mixing).map_or(0, Mixing::bytes)
    }
}

#[derive(Clone, Debug)]
pub(super) struct PastLayer {
    pub restriction: Restriction,
    pub circle: Circle,
    /// Where agents have `meetings`.
    pub turns: Turns,
    /// Who was together: once for the step, or once for each round.
    pub gatherings: Vec<Arc<Gathering>>,
    /// Only in a crowd.
    pub infections: Vec<PastInfection>,
    infections_by_agent: Index,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PastInfection {
    pub pair: [u32; 2],
    /// That of the contact.
    pub probability: f64,
    /// How many gatherings had been noted.
    pub gatherings: usize,
}

impl PastLayer {
    pub fn new(restriction: Restriction, circle: Circle) -> Self {
        Self {
            restriction,
            circle,
            turns: Turns::default(),
            gatherings: Vec::new(),
            infections: Vec::new(),
            infections_by_agent: Index::default(),
        }
    }

    /// Those to which one of this many agents was a party.
    pub fn infections_of(&self, agent: u32, agents: usize) -> Result<impl Iterator<Item = &PastInfection>> {
        let parties = (0..).zip(&self.infections).flat_map(|(number, each)| each.pair.map(|party| (party, number)));
        let numbers = self.infections_by_agent.look_up(agent, || (agents, parties))?;
        Ok(numbers.iter().map(|&number| &self.infections[number as usize]))
    }
}

#[derive(Debug)]
pub(super) struct Gathering {
    /// For each agent, its group or [`NEVER`].
    pub groups: Vec<u32>,
    by_group: Index,
}

impl Gathering {
    pub fn new(groups: Vec<u32>) -> Self {
        Self { groups, by_group: Index::default() }
    }

    pub fn group_of(&self, agent: u32) -> Option<u32> {
        Some(self.groups[agent as usize]).filter(|&group| group != NEVER)
    }

    /// In rising order. The group must have some.
    pub fn members(&self, group: u32) -> Result<&[u32]> {
        let present = self.groups.iter().copied().zip(0..).filter(|&(group, _)| group != NEVER);
        let groups = || present.clone().map(|(group, _)| group as usize + 1).max().unwrap_or(0);
        self.by_group.look_up(group, || (groups(), present.clone()))
    }
}
