//! The one place where an agent changes state, and all that must follow.

use serde::{Deserialize, Serialize};

use super::Simulation;
use super::values::Subject;
use crate::disease::{Outcome, branch_fault};
use crate::error::Result;
use crate::model::Model;
use crate::population::Assignment;
use crate::random::{Key, round_fairly};

/// Why an agent changed state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cause {
    /// Another agent infected it.
    Contact {
        /// The infector.
        source: u32,
        /// An index into [`Model::layer_names`].
        layer: u16,
    },
    /// A transition that needs no contact.
    Transition,
    /// The policy at this index of [`Model::policy_names`].
    Policy(u16),
    /// [`Simulation::set_state`].
    Edit,
    /// The `deaths` of the population.
    NaturalDeath,
}

/// One change of state. First cases have none: they start as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// The step whose row of counts first shows it.
    pub step: u32,
    /// Who changed.
    pub agent: u32,
    /// The state that it left, as an index into [`Model::states`].
    pub from: u8,
    /// The state that it entered.
    pub to: u8,
    /// Why.
    pub cause: Cause,
    /// Where, as an index into the town's places, if it happened at an outing.
    pub place: Option<u32>,
}

impl Simulation {
    /// Takes an agent off the list of its state. This comes before each change.
    #[inline(always)]
    pub(super) fn unlist(&mut self, model: &Model, agent: u32) {
        let state = self.agents.state(agent);
        if model.disease.rules[state].listed {
            self.rosters.remove(state, agent, self.world.agents());
        }
    }

    /// Does what a transition does.
    #[inline(always)]
    pub(super) fn follow(&mut self, model: &Model, agent: u32, outcome: &Outcome, cause: Cause) -> Result<()> {
        let to =
            if outcome.is_plain() { outcome.branches[0].0 } else { self.branch_and_set(model, agent, outcome, cause)? };
        self.enter(model, agent, to, cause)
    }

    fn branch_and_set(&mut self, model: &Model, agent: u32, outcome: &Outcome, cause: Cause) -> Result<u8> {
        let (key, mut subject) = (self.agents.stay_key(agent), Subject::agent(agent));
        if let Cause::Contact { source, .. } = cause {
            subject.source = source;
        }
        let luck = key.salted(outcome.salt).unit(0);
        let (mut total, mut to) = (0.0, outcome.branches[0].0);
        for &(state, chance) in &outcome.branches {
            let own = self.value_or_one(model, chance, subject)?;
            if own > 0.0 && luck >= total {
                to = state;
            }
            total += chance.map_or(0.0, |_| own);
        }
        if let Some(fault) = branch_fault(outcome, total) {
            return Err(fault);
        }
        self.assign(model, subject, &outcome.assignments, key).map(|()| to)
    }

    /// All the formulas see the traits as they were, so their order does not matter.
    pub(super) fn assign(
        &mut self,
        model: &Model,
        subject: Subject,
        assignments: &[Assignment],
        key: Key,
    ) -> Result<()> {
        let Some((first, rest)) = assignments.split_first() else { return Ok(()) };
        let value = self.draw_value(model, first.formula, subject, key.salted(first.salt))?;
        self.assign(model, subject, rest, key)?;
        self.outlook.stale |= self.world.set_trait(first.index, subject.own, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, model: &Model, agent: u32, to: u8, cause: Cause) -> Result<()> {
        self.change_states(model, &[agent], (self.agents.states[agent as usize], to), |_| cause);
        self.begin_stay(model, agent, to.into())
    }

    /// All that follows from a change of state, but for the start of the new stay. There is at least one agent.
    #[inline(always)]
    pub(super) fn change_states(
        &mut self,
        model: &Model,
        agents: &[u32],
        (from, to): (u8, u8),
        cause: impl Fn(usize) -> Cause,
    ) {
        let (old, new, count) =
            (&model.disease.rules[usize::from(from)], &model.disease.rules[usize::from(to)], agents.len() as u32);
        let states = self.agents.states.as_mut_slice();
        agents.iter().for_each(|&agent| states[agent as usize] = to);
        self.counts[usize::from(from)] -= count;
        self.counts[usize::from(to)] += count;
        self.entering[usize::from(to)] += count;
        self.living = self.living + count * u32::from(old.dead) - count * u32::from(new.dead);
        self.agents.entered.update(agents, |_| self.entry_step);
        if new.dead && self.day.outing.is_some() {
            agents.iter().for_each(|&agent| self.day.energy[agent as usize] = 0);
        }
        match (old.counts_stays, self.agents.has_turned_back) {
            (true, true) => self.agents.stays[usize::from(from)].update(agents, |stays| stays + 1),
            (true, false) => self.agents.stays[usize::from(from)].update(agents, |_| 1),
            (false, _) => {}
        }
        self.agents.has_turned_back |= to <= from;
        if new.infected && (!old.infected || matches!(cause(0), Cause::Contact { .. })) {
            self.infections += u64::from(count);
            for row in 0..agents.len() {
                if let Cause::Contact { layer, .. } = cause(row) {
                    self.caught_in[usize::from(layer)] += 1;
                }
            }
            self.agents.note_infections(agents, self.entry_step);
        }
        if !self.pools.is_empty() {
            agents.iter().for_each(|&agent| self.update_pools(model, agent, Some(old), new));
        }
        if let Some(events) = &mut self.events {
            events.extend(agents.iter().enumerate().map(|(row, &agent)| {
                let (cause, place) = (cause(row), self.day.outing.map(|_| self.day.at[agent as usize]));
                Event { step: self.step + u32::from(cause == Cause::Edit), agent, from, to, cause, place }
            }));
        }
        if let Some(groups) = &mut self.groups {
            groups.entering.extend(agents.iter().map(|&agent| (agent, to)));
        }
        model.followers[usize::from(to)]
            .iter()
            .for_each(|&follower| self.policies[follower].roll.inbox.extend_from_slice(agents));
    }

    /// Starts the timers of the agent's state, and puts the agent on that state's list.
    #[inline(always)]
    pub(super) fn begin_stay(&mut self, model: &Model, agent: u32, state: usize) -> Result<()> {
        let rules = &model.disease.rules[state];
        let due = if rules.has_timers { self.start_timers(model, agent)? } else { None };
        if rules.listed {
            self.rosters.push(
                state,
                agent,
                self.agents.stay_key(agent).starting_at(self.entry_step),
                due,
                &self.world.spaces,
            );
        }
        Ok(())
    }

    /// The step in which the first of them runs out.
    fn start_timers(&mut self, model: &Model, agent: u32) -> Result<Option<u32>> {
        let (rules, stay, mut first) =
            (&model.disease.rules[self.agents.state(agent)], self.agents.stay_key(agent), None);
        for (index, timer) in rules.timers().iter().enumerate() {
            let key = stay.salted(timer.salt);
            let days = timer.amount.map_or(Ok(0.0), |days| self.draw_value(model, days, Subject::agent(agent), key))?;
            let due = self.entry_step.saturating_add(round_fairly(days / model.dt, key).max(1));
            if !rules.has_lone_timer {
                self.agents.due[index].set(agent, due);
            }
            first = Some(due.min(first.unwrap_or(due)));
        }
        Ok(first)
    }
}
