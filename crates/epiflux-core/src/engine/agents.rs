//! The agents' states and histories, as columns. A column that the model has no use for stays empty.

use crate::clock::Order;
use crate::formula::Field;
use crate::model::Model;
use crate::random::Key;

pub(super) const NEVER: u32 = u32::MAX;

/// A number for each agent, or none at all.
#[derive(Clone, Debug, Default)]
pub(super) struct Column(Vec<u32>);

impl Column {
    pub fn new(wanted: bool, agents: u32, value: u32) -> Self {
        Self(if wanted { vec![value; agents as usize] } else { Vec::new() })
    }

    pub fn exists(&self) -> bool {
        !self.0.is_empty()
    }

    /// 0 if the column is empty.
    #[inline(always)]
    pub fn get(&self, agent: u32) -> u32 {
        self.0.get(agent as usize).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn set(&mut self, agent: u32, value: u32) {
        if let Some(place) = self.0.get_mut(agent as usize) {
            *place = value;
        }
    }

    /// Does nothing if the column is empty.
    #[inline(always)]
    pub fn update(&mut self, agents: &[u32], change: impl Fn(u32) -> u32) {
        if self.exists() {
            let values = self.0.as_mut_slice();
            agents.iter().for_each(|&agent| values[agent as usize] = change(values[agent as usize]));
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, agent: u32) {
        crate::prefetch::prefetch(&self.0, agent);
    }

    pub fn add_agent(&mut self, value: u32) {
        if self.exists() {
            self.0.push(value);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Agents {
    pub states: Vec<u8>,
    /// The step in which each entered its state, and in which it was last infected.
    pub entered: Column,
    pub infected_in: Column,
    /// For each timer of the agent's state, the step in which it runs out.
    pub due: Vec<Column>,
    /// For each state, how often each agent has left it.
    pub stays: Vec<Column>,
    /// Whether any agent has changed to a state that is earlier in the list. Until then none has come back to one, so
    /// the stays need not be read.
    pub has_turned_back: bool,
    /// How often an edit has moved each agent where no transition could. Then `stays` may not have counted.
    pub jumps: Column,
    /// How often an edit has moved an agent out of a dead state.
    pub revivals: u64,
    /// One bit for each agent.
    ever_infected: Vec<u64>,
    state_keys: Vec<Key>,
}

impl Agents {
    pub fn new(model: &Model, agents: u32, key: Key) -> Self {
        // Only the lists know the age of a stay otherwise, and these reach agents from outside the lists.
        let needs_ages = model.order == Order::Shuffled
            || model.disease.rules.iter().any(|rules| rules.transmits && !rules.infections.is_empty());
        let timers = model
            .disease
            .rules
            .iter()
            .filter(|rules| !rules.has_lone_timer)
            .map(|rules| rules.timers().len())
            .max()
            .unwrap_or(0);
        Self {
            states: vec![0; agents as usize],
            entered: Column::new(needs_ages || model.reads_field(Field::DaysInState), agents, 0),
            infected_in: Column::new(model.reads_field(Field::DaysSinceInfection), agents, NEVER),
            due: (0..timers).map(|_| Column::new(true, agents, 0)).collect(),
            stays: model.disease.rules.iter().map(|rules| Column::new(rules.counts_stays, agents, 0)).collect(),
            has_turned_back: false,
            jumps: Column::default(),
            revivals: 0,
            ever_infected: vec![0; (agents as usize).div_ceil(64)],
            state_keys: model.disease.rules.iter().map(|rules| key.salted(rules.salt).child(0)).collect(),
        }
    }

    pub fn add(&mut self, state: u8, step: u32) {
        self.states.push(state);
        self.entered.add_agent(step);
        self.infected_in.add_agent(NEVER);
        self.due.iter_mut().chain(&mut self.stays).chain([&mut self.jumps]).for_each(|column| column.add_agent(0));
        self.ever_infected.resize(self.states.len().div_ceil(64), 0);
    }

    #[inline(always)]
    pub fn state(&self, agent: u32) -> usize {
        self.states[agent as usize].into()
    }

    /// The key of the agent's present stay in its state. It does not depend on when the stay began, so a case that
    /// comes a day later runs the same course and infects the same neighbours.
    #[inline(always)]
    pub fn stay_key(&self, agent: u32) -> Key {
        self.stay_key_in(self.state(agent), agent)
    }

    pub fn fill_stay_keys(&self, state: usize, agents: &[u32], keys: &mut [Key]) {
        if self.has_turned_back && self.stays[state].exists() {
            agents.iter().for_each(|&agent| self.stays[state].prefetch(agent));
        }
        keys.iter_mut().zip(agents).for_each(|(key, &agent)| *key = self.stay_key_in(state, agent));
    }

    #[inline(always)]
    fn stay_key_in(&self, state: usize, agent: u32) -> Key {
        let stays = if self.has_turned_back { self.stays[state].get(agent) } else { 0 };
        let key = self.state_keys[state].child(u64::from(stays) << 32 | u64::from(agent));
        match self.jumps.get(agent) {
            0 => key,
            jumps => key.child(u64::from(jumps) << 32),
        }
    }

    /// The key of this step of the agent's stay.
    #[inline(always)]
    pub fn stay_step_key(&self, agent: u32, step: u32) -> Key {
        self.stay_key(agent).aged(step - self.entered.get(agent))
    }

    #[inline(always)]
    pub fn note_infections(&mut self, agents: &[u32], step: u32) {
        let words = self.ever_infected.as_mut_slice();
        agents.iter().for_each(|&agent| words[agent as usize / 64] |= 1 << (agent % 64));
        self.infected_in.update(agents, |_| step);
    }

    pub fn ever_infected(&self) -> u32 {
        self.ever_infected.iter().map(|bits| bits.count_ones()).sum()
    }
}
