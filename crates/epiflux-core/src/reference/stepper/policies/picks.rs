//! Whom a policy picks: everyone is asked, and the whole queue is put in order.

use std::collections::BTreeSet;

use crate::formula::share_of;
use crate::policies::actions::test::Test;
use crate::policies::actions::vaccinate::Vaccine;
use crate::policies::{Leads, Tenure, Time, Tracing};
use crate::population::Amount;
use crate::random::{Key, Salt, round_fairly, threshold};
use crate::reference::stepper::Reference;
use crate::reference::stepper::formulas::About;

impl Reference<'_> {
    /// Those whom its leads reach in this step.
    pub(super) fn follow_leads(&mut self, index: usize, leads: &Leads, key: Key) -> Vec<u32> {
        let mut named: BTreeSet<u32> =
            self.everyone().filter(|&agent| std::mem::take(&mut self.record_mut(index, agent).is_named)).collect();
        named.retain(|_| self.is_on(index));
        for agent in leads.tracing.as_ref().map_or(named.clone(), |tracing| self.trace(tracing, &named, key)) {
            let due = self.step + self.steps(leads.delay, agent, key, "lead's delay");
            self.record_mut(index, agent).reached_in.push(due);
        }
        self.everyone().filter(|&agent| self.record(index, agent).reached_in.contains(&self.step)).collect()
    }

    fn trace(&self, tracing: &Tracing, cases: &BTreeSet<u32>, key: Key) -> BTreeSet<u32> {
        let contacts_of = |cases: &BTreeSet<u32>| self.find_contacts(tracing, cases, key);
        (1..tracing.rings).fold(contacts_of(cases), |found, _| &found | &(&contacts_of(&found) - cases))
    }

    /// In rising order.
    pub(super) fn pick(&mut self, index: usize, leads: Option<Vec<u32>>, most: usize, key: Key) -> Vec<u32> {
        let groups = match &self.model.policies[index].time {
            Time::AtPlaces { in_words, .. } => self.places_of(in_words).map(|place| self.group_at(place)).collect(),
            _ => vec![leads.unwrap_or_else(|| self.everyone().collect())],
        };
        let mut picked = Vec::new();
        for mut queue in groups {
            queue.retain(|&agent| self.qualifies(index, agent, key));
            self.put_in_order(index, &mut queue, key);
            let wanted = match self.model.policies[index].target.selection.amount {
                Amount::Count(count) => {
                    let key = key.salted(Salt::of("count"));
                    round_fairly(self.evaluate(Some(count), About::default(), key), key) as usize
                }
                Amount::Share(share) if self.model.policies[index].target.leads.is_some() => {
                    round_fairly(self.of_step(Some(share)) * queue.len() as f64, key.salted(Salt::of("share"))) as usize
                }
                Amount::Share(share) => share_of(self.of_step(Some(share)), queue.len() as f64) as usize,
                Amount::All | Amount::Chance(_) => queue.len(),
            };
            self.count(index, "waiting", queue.len().saturating_sub(wanted));
            picked.extend(queue.into_iter().take(wanted.min(most)));
        }
        picked.sort_unstable();
        picked
    }

    fn qualifies(&self, index: usize, agent: u32, key: Key) -> bool {
        let policy = &self.model.policies[index];
        let record = self.record(index, agent);
        let has_had_it = (policy.all::<Test>().next().is_some() && self.step < record.testable_from)
            || (policy.all::<Vaccine>().next().is_some() && record.times > 0)
            || (policy.tenure != Tenure::Standing && policy.target.leads.is_none() && self.is_under(index, agent));
        let chance = if let Amount::Chance(chance) = policy.target.selection.amount { Some(chance) } else { None };
        !self.rules(agent).dead
            && policy.target.reaches(self.agent(agent).state)
            && !has_had_it
            && self.holds(policy.target.selection.condition, agent)
            && key.child(agent.into()).draw(0) < threshold(self.of_agent(chance, agent))
    }

    /// Those who have a place under a standing policy, then the highest by `first`, and then by luck.
    pub(super) fn put_in_order(&self, index: usize, queue: &mut [u32], key: Key) {
        let policy = &self.model.policies[index];
        let first = |agent| self.of_agent(policy.target.selection.first, agent);
        queue.sort_by_key(|&agent| key.bits(agent));
        queue.sort_by(|&one, &other| first(other).partial_cmp(&first(one)).unwrap());
        queue.sort_by_key(|&agent| !(policy.tenure == Tenure::Standing && self.is_under(index, agent)));
    }
}
