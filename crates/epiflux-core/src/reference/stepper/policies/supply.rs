//! `per_day`, from a list of all that each step of the day was given and used.

use crate::random::{Key, Salt, round_fairly};
use crate::reference::stepper::Reference;
use crate::reference::stepper::formulas::About;

/// A step in which a policy had a supply.
#[derive(Clone, Copy)]
pub(super) struct Ration {
    /// The steps before it.
    after: u64,
    per_day: u64,
    used: usize,
}

impl Reference<'_> {
    /// The most that a policy can serve in this step. A step here is whole days, or a day whole steps.
    pub(super) fn supply(&mut self, index: usize, key: Key) -> usize {
        let policy = &self.model.policies[index];
        let is_waiting = |agent| {
            let record = self.record(index, agent);
            record.next_shot.is_some() || !record.onsets.is_empty()
        };
        if policy.target.per_day.is_none() || !(self.is_on(index) || self.everyone().any(is_waiting)) {
            return usize::MAX;
        }
        let salt = Salt::of("per day");
        let draw = |key| self.evaluate(policy.target.per_day, About::default(), key);
        if self.model.dt() >= 1.0 {
            let key = key.salted(salt);
            let later: f64 = (1..self.model.dt() as u64).map(|day| draw(key.child(day))).sum();
            return round_fairly(draw(key) + later, key) as usize;
        }
        let steps = self.model.dt().recip() as u64;
        let after = u64::from(self.step - 1);
        let key = self.key.salted(policy.salt).salted(salt);
        let per_day = round_fairly(draw(key.child(after / steps)), key.child(after / steps)).into();
        let today = &mut self.policies[index].rations;
        today.retain(|ration| ration.after / steps == after / steps);
        today.push(Ration { after, per_day, used: 0 });
        let numbers = today.iter().map(|ration| ration.per_day);
        let head_start = (key.below(0, steps) + today[0].after % steps * today[0].per_day) % steps;
        let given = match policy.target.leads {
            Some(_) => numbers.min().unwrap(),
            None => (head_start + numbers.sum::<u64>()) / steps,
        };
        (given as usize).saturating_sub(today.iter().map(|ration| ration.used).sum())
    }

    pub(super) fn spend(&mut self, index: usize, agents: usize) {
        self.policies[index].rations.iter_mut().last().into_iter().for_each(|ration| ration.used += agents);
    }
}
