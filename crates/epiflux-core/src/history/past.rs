//! What is kept of one step.

use std::sync::{Arc, OnceLock};

use crate::columns::NEVER;
use crate::context::Restriction;
use crate::links::Network;
use crate::random::Key;

#[derive(Clone, Debug)]
pub(crate) struct PastStep {
    pub(super) step: u32,
    pub(super) key: Key,
    /// After the morning's policies.
    pub(super) states: Vec<u8>,
    pub(super) revivals: u64,
    pub(super) layers: Vec<PastLayer>,
    pub(super) place_types: Vec<Restriction>,
}

#[derive(Clone, Debug)]
pub(super) struct PastLayer {
    pub restriction: Restriction,
    pub links: Option<Arc<Network>>,
    /// The named meetings or, in a crowd, the infections.
    pub pairs: Vec<[u32; 2]>,
    by_agent: Index,
    /// Where all who are present meet: one for the step, or one for each round.
    pub gatherings: Vec<Gathering>,
}

impl PastLayer {
    pub fn new(restriction: Restriction, links: Option<Arc<Network>>) -> Self {
        Self { restriction, links, pairs: Vec::new(), by_agent: Index::default(), gatherings: Vec::new() }
    }

    /// Those who share one of `pairs` with this agent.
    pub fn partners_of(&self, agent: u32) -> impl Iterator<Item = u32> {
        let both_ways = self.pairs.iter().flat_map(|&[one, other]| [[one, other], [other, one]]);
        self.by_agent.look_up(agent, both_ways).iter().map(|&[_, partner]| partner)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Gathering {
    groups: Vec<u32>,
    by_group: Index,
}

impl Gathering {
    pub fn new(groups: Vec<u32>) -> Self {
        Self { groups, by_group: Index::default() }
    }

    pub fn group_of(&self, agent: u32) -> Option<u32> {
        Some(self.groups[agent as usize]).filter(|&group| group != NEVER)
    }

    /// Each as the group and the member, in rising order.
    pub fn members(&self, group: u32) -> &[[u32; 2]] {
        let present = (0..).zip(&self.groups).filter(|&(_, &group)| group != NEVER);
        self.by_group.look_up(group, present.map(|(member, &group)| [group, member]))
    }
}

/// Pairs in order, which are sorted when they are first asked for.
#[derive(Clone, Debug, Default)]
struct Index(OnceLock<Vec<[u32; 2]>>);

impl Index {
    /// The entries that start with `key`.
    fn look_up(&self, key: u32, entries: impl Iterator<Item = [u32; 2]>) -> &[[u32; 2]] {
        let sorted = self.0.get_or_init(|| {
            let mut entries: Vec<[u32; 2]> = entries.collect();
            entries.sort_unstable();
            entries
        });
        &sorted[sorted.partition_point(|entry| entry[0] < key)..sorted.partition_point(|entry| entry[0] <= key)]
    }
}
