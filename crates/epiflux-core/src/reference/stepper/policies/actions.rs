//! What a policy does to the agents whom it picks.

use std::collections::BTreeSet;

use crate::Cause;
use crate::compiler::{FormulaId, steps_in};
use crate::policies::actions::become_state::Become;
use crate::policies::actions::days::Days;
use crate::policies::actions::set::SetTraits;
use crate::policies::actions::test::Test;
use crate::policies::actions::vaccinate::Vaccine;
use crate::policies::{Referrer, Tenure, Time};
use crate::random::{Key, Salt, round_fairly, threshold};
use crate::reference::stepper::Reference;
use crate::reference::stepper::formulas::About;

impl Reference<'_> {
    pub(in crate::reference::stepper) fn apply_policies(&mut self, is_now: fn(&Time) -> bool) {
        for (index, policy) in self.model.policies.iter().enumerate() {
            match policy.tenure {
                _ if !is_now(&policy.time) || !policy.acts_on_agents() => {}
                Tenure::Standing => self.review(index),
                _ => self.apply(index, self.moment_key().salted(policy.salt)),
            }
        }
    }

    /// A standing policy draws alike in every step.
    fn review(&mut self, index: usize) {
        let key = self.key.salted(self.model.policies[index].salt);
        let picked = if self.is_on(index) { self.pick(index, None, usize::MAX, key) } else { Vec::new() };
        for agent in self.everyone() {
            let is_picked = picked.binary_search(&agent).is_ok();
            if is_picked && !self.is_under(index, agent) {
                self.note_action(index, agent);
            }
            self.record_mut(index, agent).steps_left = is_picked.into();
        }
    }

    fn apply(&mut self, index: usize, key: Key) {
        let policy = &self.model.policies[index];
        let leads = policy.target.leads.as_ref().map(|leads| self.follow_leads(index, leads, key));
        let supply = self.supply(index, key);
        self.deliver_results(index, key);
        let left = self.give_later_shots(index, supply, key);
        let picked = if self.is_on(index) { self.pick(index, leads, left, key) } else { Vec::new() };
        self.spend(index, supply - left + picked.len());
        for agent in picked {
            self.policies_fired[index] = true;
            match policy.all::<Test>().next() {
                Some(test) => self.take_test(index, test, agent, key),
                None => self.act(index, agent, key),
            }
        }
        self.deliver_results(index, key);
        for vaccine in policy.all::<Vaccine>() {
            self.everyone().for_each(|agent| self.take_effect(index, vaccine, agent));
        }
    }

    /// An agent's days for one decision, as steps.
    pub(super) fn steps(&self, days: Option<FormulaId>, agent: u32, key: Key, decision: &str) -> u32 {
        let key = key.child(agent.into()).salted(Salt::of(decision));
        days.map_or(0, |days| round_fairly(self.evaluate(Some(days), About::agent(agent), key) / self.model.dt(), key))
    }

    fn take_test(&mut self, index: usize, test: &Test, agent: u32, key: Key) {
        let draw = key.child(agent.into()).salted(Salt::of("result")).draw(0);
        let is_positive = match test.finds[usize::from(self.agent(agent).state)] {
            true => draw < threshold(self.of_agent(Some(test.sensitivity), agent)),
            false => draw >= threshold(self.of_agent(Some(test.specificity), agent)),
        };
        let due = self.step + self.steps(Some(test.delay), agent, key, "result's delay");
        let pause = steps_in(self.of_agent(Some(test.again_after), agent), self.model.dt()) as u32;
        let again = (self.step + 1).max(if is_positive { due + pause } else { due });
        let record = self.record_mut(index, agent);
        record.positive_in = is_positive.then_some(due);
        record.testable_from = again;
        self.count(index, "tests", 1);
    }

    fn deliver_results(&mut self, index: usize, key: Key) {
        for (agent, now) in self.everyone().zip(std::iter::repeat(self.step)) {
            if self.record_mut(index, agent).positive_in.take_if(|due| *due == now).is_some() {
                self.count(index, "diagnoses", 1);
                if self.rules(agent).dead { self.note_action(index, agent) } else { self.act(index, agent, key) }
            }
        }
    }

    /// Gives the doses that are left.
    fn give_later_shots(&mut self, index: usize, mut doses: usize, key: Key) -> usize {
        let booked: BTreeSet<u32> = self.everyone().filter_map(|agent| self.record(index, agent).next_shot).collect();
        for &due in booked.range(..=self.step) {
            if doses == 0 {
                break;
            }
            let waiting = self.everyone().filter(|&agent| self.record(index, agent).next_shot == Some(due));
            let (dead, mut queue): (Vec<u32>, Vec<u32>) = waiting.partition(|&agent| self.rules(agent).dead);
            self.put_in_order(index, &mut queue, key);
            queue.truncate(doses);
            queue.sort_unstable();
            doses -= queue.len();
            dead.iter().chain(&queue).for_each(|&agent| self.record_mut(index, agent).next_shot = None);
            queue.into_iter().for_each(|agent| self.act(index, agent, key));
        }
        doses
    }

    fn take_effect(&mut self, index: usize, vaccine: &Vaccine, agent: u32) {
        while let Some(position) = self.record(index, agent).onsets.iter().position(|&onset| onset == self.step) {
            let efficacy = self.of_agent(Some(vaccine.efficacies[self.record(index, agent).shots_in_effect]), agent);
            let record = self.record_mut(index, agent);
            record.onsets.remove(position);
            record.shots_in_effect += 1;
            record.efficacy = efficacy as f32;
            record.steps_protected = 0;
        }
    }

    fn note_action(&mut self, index: usize, agent: u32) {
        self.policies_fired[index] = true;
        self.count(index, "picked", 1);
        self.record_mut(index, agent).times += 1;
        self.record_mut(index, agent).last = Some(self.step);
        self.refer(Referrer::Policy(index), agent);
    }

    /// Names an agent to each policy that follows this referrer.
    pub(in crate::reference::stepper) fn refer(&mut self, referrer: Referrer, agent: u32) {
        for (index, policy) in self.model.policies.iter().enumerate() {
            if policy.target.leads.iter().any(|leads| leads.referrers.contains(&referrer)) {
                self.record_mut(index, agent).is_named = true;
            }
        }
    }

    fn act(&mut self, index: usize, agent: u32, key: Key) {
        let policy = &self.model.policies[index];
        self.note_action(index, agent);
        for vaccine in policy.all::<Vaccine>() {
            let onset = self.step + self.steps(Some(vaccine.onset), agent, key, "onset");
            let next = self.step + self.steps(vaccine.interval, agent, key, "interval").max(1);
            let record = self.record_mut(index, agent);
            record.onsets.push(onset);
            record.next_shot = ((record.times as usize) < vaccine.efficacies.len()).then_some(next);
            self.count(index, "doses", 1);
        }
        for &Days(days) in policy.all() {
            let steps = self.steps(Some(days), agent, key, "days").max(self.record(index, agent).steps_left);
            self.record_mut(index, agent).steps_left = steps;
        }
        for SetTraits(assignments) in policy.all() {
            self.assign(agent, assignments, key.child(agent.into()));
        }
        let mut states = policy.all().flat_map(|Become(states)| states);
        if let Some(&(state, _)) = states.find(|(_, condition)| self.holds(*condition, agent))
            && state != self.agent(agent).state
        {
            self.enter(agent, state, Cause::Policy(index as u16));
        }
    }
}
