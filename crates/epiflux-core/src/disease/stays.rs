//! The keys of stays. A stay is the time that one agent spends in one state.
//!
//! A stay's key does not depend on when it began. So a case that comes a day later runs the same course and infects the
//! same neighbours, which keeps scenarios paired (common random numbers).

use super::StateRules;
use crate::columns::Column;
use crate::random::Key;

#[derive(Clone, Debug)]
pub(super) struct Stays {
    state_keys: Vec<Key>,
    /// For each state that an agent can come back to, how often each has left it.
    ended: Vec<Column>,
    /// Whether any agent has moved to a state that is earlier in the list. Until then nobody has come back to a state,
    /// and `ended` need not be read.
    has_turned_back: bool,
    /// How often each agent has been moved where no transition could, which `ended` may not have counted.
    jumps: Column,
}

fn state_keys(rules: &[StateRules], key: Key) -> Vec<Key> {
    rules.iter().map(|rules| key.salted(rules.salt).child(0)).collect()
}

impl Stays {
    pub fn new(rules: &[StateRules], agents: u32, key: Key) -> Self {
        Self {
            state_keys: state_keys(rules, key),
            ended: rules.iter().map(|rules| Column::new(rules.counts_stays, agents, 0)).collect(),
            has_turned_back: false,
            jumps: Column::default(),
        }
    }

    /// Makes all keys descend from another.
    pub fn rekey(&mut self, rules: &[StateRules], key: Key) {
        self.state_keys = state_keys(rules, key);
    }

    pub fn add_agent(&mut self) {
        self.ended.iter_mut().chain([&mut self.jumps]).for_each(|column| column.add_agent(0));
    }

    #[inline(always)]
    pub fn end(&mut self, agents: &[u32], from: u8, to: u8) {
        let ended = &mut self.ended[usize::from(from)];
        if self.has_turned_back {
            ended.update(agents, |stays| stays + 1);
        } else {
            // A write alone need not wait for memory.
            ended.update(agents, |_| 1);
        }
        self.has_turned_back |= to <= from;
    }

    pub fn note_jumps(&mut self, agents: &[u32], population: u32) {
        if !self.jumps.exists() {
            self.jumps = Column::new(true, population, 0);
        }
        self.jumps.update(agents, |jumps| jumps + 1);
    }

    /// The key of an agent's present stay in this state.
    #[inline(always)]
    pub fn key(&self, state: usize, agent: u32) -> Key {
        let earlier = if self.has_turned_back { self.ended[state].get(agent) } else { 0 };
        let key = self.state_keys[state].child(u64::from(earlier) << 32 | u64::from(agent));
        match self.jumps.get(agent) {
            0 => key,
            jumps => key.child(u64::from(jumps) << 32),
        }
    }

    /// [`Stays::key`] for each.
    #[inline(always)]
    pub fn keys(&self, state: usize, agents: &[u32]) -> impl Iterator<Item = Key> {
        if self.has_turned_back && self.ended[state].exists() {
            agents.iter().for_each(|&agent| self.ended[state].prefetch(agent));
        }
        agents.iter().map(move |&agent| self.key(state, agent))
    }
}
