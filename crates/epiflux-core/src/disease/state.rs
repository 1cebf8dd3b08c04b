//! The course of one disease in one run: who is in which state, and since when.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::roster::{LinkIndex, Roster, Rosters};
use super::seeding::FirstStates;
use super::stays::Stays;
use super::{DiseaseModel, StateRules};
use crate::clock::{Clock, Order};
use crate::columns::{Bits, Column, NEVER};
use crate::compiler::FormulaTable;
use crate::formula::Field;
use crate::prefetch::prefetch;
use crate::random::Key;
use crate::rows::{LANES, list_wanted};

/// Why an agent changed state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cause {
    /// Another agent infected it.
    Contact {
        /// The infector.
        source: u32,
        /// An index into [`Model::layer_names`](crate::Model::layer_names).
        layer: u16,
    },
    /// A transition that needs no contact.
    Transition,
    /// The policy at this index of [`Model::policy_names`](crate::Model::policy_names).
    Policy(u16),
    /// [`Simulation::set_state`](crate::Simulation::set_state).
    Edit,
    /// The `deaths` of the population.
    NaturalDeath,
}

/// Agents who all move from one state to another.
#[derive(Clone, Copy)]
pub(crate) struct Change<'a> {
    pub agents: &'a [u32],
    pub from: u8,
    pub to: u8,
    /// Whether [`Disease::release`] has already taken them off their roster.
    pub is_released: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Disease {
    model: Arc<DiseaseModel>,
    states: Vec<u8>,
    counts: Vec<u32>,
    /// The step in which each agent entered its state, and in which it was last infected.
    entered_in: Column,
    infected_in: Column,
    ever_infected: Bits,
    /// For each timer of an agent's state, the step in which it runs out.
    due: Vec<Column>,
    stays: Stays,
    rosters: Rosters,
}

impl Disease {
    /// Each agent whose first state has any rules must then go through [`Disease::begin_first_stay`].
    pub fn new(
        model: &Arc<DiseaseModel>,
        first: FirstStates,
        clock: &Clock,
        formulas: &FormulaTable,
        linked_layers: &[usize],
    ) -> Self {
        let agents = first.states.len() as u32;
        let order = clock.timeline().order;
        // A roster's keys tell how long each stay has lasted. An agent who takes a turn of its own is not reached
        // through a roster, so its step of entry must be kept.
        let takes_turns =
            order == Order::Shuffled || model.rules.iter().any(|rules| rules.transmits && !rules.infections.is_empty());
        let timers = model.rules.iter().filter(|rules| !rules.has_lone_timer).map(|rules| rules.timers().len()).max();
        Self {
            model: Arc::clone(model),
            states: first.states,
            counts: first.counts,
            entered_in: Column::new(takes_turns || formulas.reads_field(Field::DaysInState), agents, 0),
            infected_in: Column::new(formulas.reads_field(Field::DaysSinceInfection), agents, NEVER),
            ever_infected: Bits::new(agents),
            due: (0..timers.unwrap_or(0)).map(|_| Column::new(true, agents, 0)).collect(),
            stays: Stays::new(&model.rules, agents, clock.future_key()),
            rosters: Rosters::new(&model.rules, if order == Order::Synchronous { linked_layers } else { &[] }),
        }
    }

    /// The only way in which an agent's state changes. It gives whether the change counts as an infection.
    ///
    /// `cause` stands for those of all the agents. If the new state has timers, [`Disease::start_timer`] must come next.
    #[inline(always)]
    pub fn transition(&mut self, change: Change<'_>, cause: Cause, clock: &Clock, links: &impl LinkIndex) -> bool {
        let Change { agents, from, to, is_released } = change;
        let old = &self.model.rules[usize::from(from)];
        let new = &self.model.rules[usize::from(to)];
        let population = self.states.len() as u32;
        if old.listed && !is_released {
            agents.iter().for_each(|&agent| self.rosters.remove(from.into(), agent, population));
        }
        // A later shot or a test's result finds an agent in any state, also one that its policy does not pick from.
        if matches!(cause, Cause::Edit | Cause::Policy(_)) && !old.leads_to[usize::from(to)] {
            self.stays.note_jumps(agents, population);
        }
        self.stays.end(agents, from, to);

        let states = self.states.as_mut_slice();
        agents.iter().for_each(|&agent| states[agent as usize] = to);
        self.counts[usize::from(from)] -= agents.len() as u32;
        self.counts[usize::from(to)] += agents.len() as u32;
        let now = clock.entry_step();
        self.entered_in.update(agents, |_| now);

        let is_infection = new.infected && (!old.infected || matches!(cause, Cause::Contact { .. }));
        let is_listed = new.listed;
        if is_infection {
            self.note_infections(agents, now);
        }
        if is_listed {
            self.list(agents, to.into(), now, links);
        }
        is_infection
    }

    /// For an agent who has had no state before. If its state has timers, [`Disease::start_timer`] must come next.
    pub fn begin_first_stay(&mut self, agent: u32, clock: &Clock, links: &impl LinkIndex) {
        let state = self.state(agent);
        if self.model.rules[state].infected {
            self.note_infections(&[agent], clock.step());
        }
        if self.model.rules[state].listed {
            self.list(&[agent], state, clock.entry_step(), links);
        }
    }

    #[inline(always)]
    fn note_infections(&mut self, agents: &[u32], step: u32) {
        self.ever_infected.insert_all(agents);
        self.infected_in.update(agents, |_| step);
    }

    #[inline(always)]
    fn list(&mut self, agents: &[u32], state: usize, step: u32, links: &impl LinkIndex) {
        let keys = self.stays.keys(state, agents).map(|key| key.starting_at(step));
        self.rosters.extend(state, agents, keys, links);
    }

    /// Sets the steps in which one timer runs out, for the agents who were the last to enter this state.
    #[inline(always)]
    pub fn start_timer(&mut self, state: usize, timer: usize, agents: &[u32], due: &[u32]) {
        let rules = &self.model.rules[state];
        if !rules.has_lone_timer {
            agents.iter().zip(due).for_each(|(&agent, &step)| self.due[timer].set(agent, step));
        }
        if rules.listed {
            self.rosters.hasten_last(state, due);
        }
    }

    /// Takes agents who are sure to change state off its roster, by their rows in falling order. That is much quicker
    /// than finding them there later.
    pub fn release(&mut self, state: usize, rows: impl Iterator<Item = u32> + Clone) {
        self.rosters.remove_rows(state, rows);
    }

    /// Lists the candidates who are in this state, each once: first their rows, and then themselves.
    #[inline(always)]
    pub fn distinct_in<'r>(
        &mut self,
        state: u8,
        candidates: impl Iterator<Item = u32> + Clone,
        rows: &'r mut [u8; LANES],
        agents: &'r mut [u32; LANES],
    ) -> (&'r [u8], &'r [u32]) {
        /// No state has this index.
        const SEEN: u8 = u8::MAX;
        let states = self.states.as_mut_slice();
        for (cell, agent) in agents.iter_mut().zip(candidates.clone()) {
            *cell = agent;
            prefetch(states, agent);
        }
        let first_sight = |(row, agent): (usize, u32)| {
            let own = &mut states[agent as usize];
            let is_there = *own == state;
            *own = std::hint::select_unpredictable(is_there, SEEN, *own);
            (row as u8, is_there)
        };
        let rows = list_wanted(rows, candidates.enumerate().map(first_sight));
        for (index, &row) in rows.iter().enumerate() {
            agents[index] = agents[usize::from(row)];
            states[agents[index] as usize] = state;
        }
        (rows, &agents[..rows.len()])
    }

    /// Makes room for the newest agent. [`Disease::begin_first_stay`] must come next.
    pub fn add_agent(&mut self, state: u8, clock: &Clock) {
        self.states.push(state);
        self.counts[usize::from(state)] += 1;
        self.entered_in.add_agent(clock.entry_step());
        self.infected_in.add_agent(NEVER);
        self.ever_infected.grow_to(self.states.len() as u32);
        self.due.iter_mut().for_each(|column| column.add_agent(0));
        self.stays.add_agent();
        self.rosters.add_agent();
    }

    /// Makes the rest of every stay follow the clock's key, after [`Clock::fork`]. Timers that are running stay.
    pub fn follow_fork(&mut self, clock: &Clock) {
        let before = self.stays.clone();
        self.stays.rekey(&self.model.rules, clock.future_key());
        self.rosters.rekey(|state, agent, key| key.moved(before.key(state, agent), self.stays.key(state, agent)));
    }

    /// Brings the rosters' spans up to the layers' versions.
    #[inline]
    pub fn refresh_spans(&mut self, links: &impl LinkIndex) {
        self.rosters.refresh_spans(links);
    }

    #[inline(always)]
    pub fn model(&self) -> &DiseaseModel {
        &self.model
    }

    #[inline(always)]
    pub fn states(&self) -> &[u8] {
        &self.states
    }

    #[inline(always)]
    pub fn state(&self, agent: u32) -> usize {
        self.states[agent as usize].into()
    }

    /// The rules of the agent's state.
    #[inline(always)]
    pub fn rules_of(&self, agent: u32) -> &StateRules {
        &self.model.rules[self.state(agent)]
    }

    #[inline(always)]
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    pub fn count_where(&self, wanted: impl Fn(&StateRules) -> bool) -> u32 {
        self.model.rules.iter().zip(&self.counts).filter(|(rules, _)| wanted(rules)).map(|(_, count)| count).sum()
    }

    pub fn ever_infected(&self) -> u32 {
        self.ever_infected.count()
    }

    /// Empty unless the state is `listed`.
    #[inline(always)]
    pub fn roster(&self, state: usize) -> &Roster {
        self.rosters.of(state)
    }

    /// The rosters of the states that transmit.
    pub fn sources(&self) -> impl Iterator<Item = &Roster> {
        let states = self.model.rules.iter().enumerate().filter(|(_, rules)| rules.transmits);
        states.map(|(state, _)| self.roster(state))
    }

    #[inline(always)]
    pub fn entered_in(&self) -> &Column {
        &self.entered_in
    }

    #[inline(always)]
    pub fn infected_in(&self, agent: u32) -> Option<u32> {
        Some(self.infected_in.get(agent)).filter(|&step| step != NEVER)
    }

    /// For each timer of an agent's state, the step in which it runs out. A lone timer is on the roster alone.
    #[inline(always)]
    pub fn due(&self) -> &[Column] {
        &self.due
    }

    /// The key of the agent's present stay in its state.
    #[inline(always)]
    pub fn stay_key(&self, agent: u32) -> Key {
        self.stays.key(self.state(agent), agent)
    }

    /// [`Disease::stay_key`] for agents who are all in this state.
    pub fn fill_stay_keys(&self, state: usize, agents: &[u32], keys: &mut [Key]) {
        keys.iter_mut().zip(self.stays.keys(state, agents)).for_each(|(cell, key)| *cell = key);
    }

    /// The key of this step of the agent's stay, for an agent who takes a turn of its own.
    #[inline(always)]
    pub fn stay_step_key(&self, agent: u32, step: u32) -> Key {
        self.stay_key(agent).aged(step - self.entered_in.get(agent))
    }

    /// A flag for each state.
    pub fn states_where(&self, wanted: impl Fn(&StateRules) -> bool) -> Vec<bool> {
        self.model.rules.iter().map(wanted).collect()
    }

    /// For each agent, the flag of its state.
    pub fn mark_agents(&self, by_state: &[bool]) -> Vec<bool> {
        let mut table = [false; 256];
        table[..by_state.len()].copy_from_slice(by_state);
        self.states.iter().map(|&state| table[usize::from(state)]).collect()
    }

    /// The number of agents whose state is wanted.
    pub fn count_in(&self, wanted: &[bool]) -> u32 {
        self.counts.iter().zip(wanted).filter(|(_, is_wanted)| **is_wanted).map(|(count, _)| count).sum()
    }

    /// The agents whose state is wanted, in rising order.
    pub fn agents_in(&self, wanted: &[bool]) -> Vec<u32> {
        let total = self.count_in(wanted) as usize;
        if total == 0 {
            return Vec::new();
        }
        let mut agents = vec![0; total + 1];
        let everyone = self.states.iter().enumerate();
        list_wanted(&mut agents, everyone.map(|(agent, &state)| (agent as u32, wanted[usize::from(state)])));
        agents.truncate(total);
        agents
    }

    /// As [`Disease::agents_in`], but in any order. It takes no pass over everyone if the rosters hold them all.
    pub fn unordered_agents_in(&self, wanted: &[bool]) -> Vec<u32> {
        let states = || (0..wanted.len()).filter(|&state| wanted[state] && self.counts[state] > 0);
        if states().all(|state| self.model.rules[state].listed) {
            states().flat_map(|state| self.roster(state).agents()).copied().collect()
        } else {
            self.agents_in(wanted)
        }
    }
}
