//! Changes of state and of traits.

use super::formulas::About;
use super::{Agent, Reference};
use crate::disease::Outcome;
use crate::policies::Referrer;
use crate::population::Assignment;
use crate::random::{Key, round_fairly};
use crate::{Cause, Event};

impl Reference<'_> {
    /// Takes in an agent whom the world already has.
    pub(super) fn welcome(&mut self, state: u8) {
        let since_infection = self.model.disease.rules[usize::from(state)].infected.then_some(0);
        let agent = self.agents.len() as u32;
        let records = vec![Default::default(); self.policies.len()];
        self.agents.push(Agent { state, since_infection, records, ..Agent::default() });
        self.refer(Referrer::State(self.agent(agent).state), agent);
        self.start_timers(agent);
    }

    pub(super) fn follow(&mut self, agent: u32, outcome: &Outcome, cause: Cause) {
        let key = self.stay_key(agent);
        let mut luck = key.salted(outcome.salt).unit(0);
        let branch = outcome.branches.iter().find(|&&(_, chance)| {
            luck -= self.of_agent(chance, agent);
            luck < 0.0
        });
        self.assign(agent, &outcome.assignments, key);
        self.enter(agent, branch.unwrap().0, cause);
    }

    /// Every formula sees the traits as they were.
    pub(super) fn assign(&mut self, agent: u32, assignments: &[Assignment], key: Key) {
        let value = |each: &Assignment| self.evaluate(Some(each.formula), About::agent(agent), key.salted(each.salt));
        let values: Vec<f64> = assignments.iter().map(value).collect();
        for (assignment, value) in assignments.iter().zip(values) {
            self.world.population.set_trait(assignment.index, agent, value);
        }
    }

    pub(super) fn enter(&mut self, agent: u32, to: u8, cause: Cause) {
        let caught = matches!(cause, Cause::Contact { .. });
        let is_infection =
            self.model.disease.rules[usize::from(to)].infected && (caught || !self.rules(agent).infected);
        let is_jump = !self.rules(agent).leads_to[usize::from(to)];
        let own = &mut self.agents[agent as usize];
        own.jumps += u32::from(is_jump);
        // An edit comes after its step's row, so the next row is the first to show it.
        let step = if cause == Cause::Edit { self.step + 1 } else { self.step };
        self.events.push(Event { step, agent, from: own.state, to, cause, place: self.outing.map(|_| own.place) });
        own.history.push(own.state);
        own.state = to;
        own.streak = 0;
        if is_infection {
            own.since_infection = Some(0);
            self.infections += 1;
        }
        self.refer(Referrer::State(self.agent(agent).state), agent);
        self.start_timers(agent);
    }

    fn start_timers(&mut self, agent: u32) {
        let due = self.rules(agent).timers().iter().map(|timer| {
            let key = self.stay_key(agent).salted(timer.salt);
            let days = self.evaluate(timer.amount, About::agent(agent), key);
            round_fairly(days / self.model.dt(), key).max(1)
        });
        self.agents[agent as usize].due = due.collect();
    }
}
