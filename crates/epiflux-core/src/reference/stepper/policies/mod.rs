//! When policies are on, and what they do to contacts and moves.

mod actions;
mod picks;
mod supply;

use std::collections::BTreeMap;

use super::Reference;
use crate::Counted;
use crate::compiler::steps_in;
use crate::context::Setting;
use crate::formula::Party;
use crate::layers::Shape;
use crate::policies::actions::cap::Cap;
use crate::policies::actions::close::Close;
use crate::policies::actions::contact_factor::ContactFactor;
use crate::policies::actions::movement::Movement;
use crate::policies::actions::scale::Scale;
use crate::policies::actions::vaccinate::{Protection, Vaccine};
use crate::policies::{BySite, Policy, Site, Tenure};
use crate::random::{Key, Salt, threshold};

#[derive(Clone, Default)]
pub(super) struct Status {
    /// The steps that it had been on for when this one began, while it is on.
    age: Option<u32>,
    /// Whether it ran its `at_most` days, and its `start` has held ever since.
    spent: bool,
    /// In this step, by the name of each counter.
    counted: BTreeMap<&'static str, u32>,
    rations: Vec<supply::Ration>,
}

/// What one policy knows of one agent.
#[derive(Clone, Default)]
pub(super) struct Record {
    /// The steps of contacts for which it is still under the policy.
    steps_left: u32,
    pub times: u32,
    pub last: Option<u32>,
    /// Whether a referrer has named it since the policy last acted, and the steps in which it is to be reached.
    pub is_named: bool,
    reached_in: Vec<u32>,
    positive_in: Option<u32>,
    testable_from: u32,
    next_shot: Option<u32>,
    onsets: Vec<u32>,
    shots_in_effect: usize,
    efficacy: f32,
    steps_protected: u32,
}

impl<'m> Reference<'m> {
    pub(super) fn switch_policies(&mut self) {
        for (index, policy) in self.model.policies.iter().enumerate() {
            let trigger = &policy.trigger;
            let Status { age, spent, .. } = self.policies[index];
            let holds = |condition| self.of_step(condition) != 0.0;
            let is_enabled = holds(trigger.enabled);
            let starts = holds(trigger.start);
            let age = age.map(|age| age + 1);
            let has_run = |days| f64::from(age.unwrap_or(0)) >= steps_in(self.of_step(Some(days)), self.model.dt());
            let may_stop = age.is_none() || trigger.at_least.is_none_or(has_run);
            let stops = trigger.stop.is_some() && holds(trigger.stop) && may_stop;
            let would_run = is_enabled && (age.is_some() || (starts && !spent)) && !stops;
            let is_over = would_run && trigger.at_most.is_some_and(has_run);
            self.policies[index] = Status {
                age: (would_run && !is_over).then_some(age.unwrap_or(0)),
                spent: if is_enabled { (spent || is_over) && starts } else { spent },
                counted: BTreeMap::new(),
                rations: std::mem::take(&mut self.policies[index].rations),
            };
            if self.is_on(index) {
                self.count(index, "on", 1);
                self.policies_fired[index] |=
                    policy.all::<Scale>().count() + policy.all::<Cap>().count() + policy.all::<Close>().count() > 0;
            }
        }
    }

    fn is_on(&self, policy: usize) -> bool {
        self.policies[policy].age.is_some()
    }

    fn count(&mut self, policy: usize, name: &'static str, more: usize) {
        *self.policies[policy].counted.entry(name).or_default() += more as u32;
    }

    /// Those of the policies.
    pub fn counters(&self) -> Vec<u32> {
        let counters = self.model.counters().iter().filter(|counter| counter.counted != Counted::Infections);
        let value = |owner: usize, name| self.policies[owner].counted.get(name).copied();
        counters.map(|counter| value(counter.owner, counter.kind.name).unwrap_or(0)).collect()
    }

    pub(super) fn record(&self, policy: usize, agent: u32) -> &Record {
        &self.agent(agent).records[policy]
    }

    pub(super) fn record_mut(&mut self, policy: usize, agent: u32) -> &mut Record {
        &mut self.agents[agent as usize].records[policy]
    }

    pub(super) fn is_under(&self, policy: usize, agent: u32) -> bool {
        self.record(policy, agent).steps_left > 0
    }

    /// As the contacts begin, the dead are let go.
    pub(super) fn count_those_under(&mut self) {
        for (policy, agent) in self.pairs_of_policy_and_agent() {
            if self.rules(agent).dead {
                self.record_mut(policy, agent).steps_left = 0;
            }
            if self.is_under(policy, agent) {
                self.count(policy, "under", 1);
            }
        }
    }

    /// As the contacts end.
    pub(super) fn let_a_step_pass(&mut self) {
        for (policy, agent) in self.pairs_of_policy_and_agent() {
            let runs_out = self.model.policies[policy].tenure != Tenure::Standing;
            let record = self.record_mut(policy, agent);
            record.steps_left = record.steps_left.saturating_sub(runs_out.into());
            record.steps_protected += 1;
        }
    }

    fn pairs_of_policy_and_agent(&self) -> impl Iterator<Item = (usize, u32)> + use<> {
        let everyone = self.everyone();
        (0..self.policies.len()).flat_map(move |policy| everyone.clone().map(move |agent| (policy, agent)))
    }

    fn policies_on(&self) -> impl Iterator<Item = &'m Policy> {
        self.model.policies.iter().enumerate().filter(|(index, _)| self.is_on(*index)).map(|(_, policy)| policy)
    }

    fn values_at(&self, site: Site, all: impl Iterator<Item = &'m BySite>) -> impl Iterator<Item = f64> {
        all.flat_map(BySite::iter).filter(move |&(its, _)| its == site).map(|(_, id)| self.of_step(Some(id)))
    }

    pub(super) fn is_closed(&self, site: Site) -> bool {
        self.policies_on().flat_map(Policy::all).any(|Close(sites)| sites.contains(&site))
    }

    /// The product of the factors that policies now put on a site.
    pub(super) fn scale(&self, site: Site) -> f64 {
        let scales = self.policies_on().flat_map(Policy::all).map(|Scale(factors)| factors);
        if self.is_closed(site) { 0.0 } else { self.values_at(site, scales).product() }
    }

    pub(super) fn cap(&self, site: Site) -> f64 {
        let caps = self.policies_on().flat_map(Policy::all).map(|Cap(caps)| caps);
        self.values_at(site, caps).fold(f64::INFINITY, f64::min)
    }

    /// The factor on one contact that comes after its chance is held at 1.
    pub(super) fn damping(&self, layer: usize, source: u32, target: u32, group_size: Option<f64>) -> f64 {
        let rules = &self.model.layers[layer];
        let place_type = (rules.properties.shape == Shape::Places).then(|| self.kind_of(self.agent(target).place));
        let mut factor = place_type.map_or(1.0, |kind| self.scale(Site::PlaceType(kind)));
        if let Some(size) = group_size.filter(|_| rules.pooled) {
            let of_type = place_type.map_or(f64::INFINITY, |kind| self.cap(Site::PlaceType(kind)));
            factor *= (of_type.min(self.cap(Site::Layer(layer))) / (size - 1.0)).min(1.0);
        }
        for (index, policy) in self.model.policies.iter().enumerate() {
            for ContactFactor { party, factors } in policy.all() {
                let agent = if *party == Party::Source { source } else { target };
                if self.is_under(index, agent) {
                    factor *= self.of_agent(factors.at(Setting { layer, place_type }), agent);
                }
            }
            factor *= 1.0 - self.protection(index, target);
        }
        factor
    }

    pub(super) fn protection(&self, index: usize, agent: u32) -> f64 {
        let policy = &self.model.policies[index];
        let record = self.record(index, agent);
        let Some(vaccine) = policy.all::<Vaccine>().next() else { return 0.0 };
        let days = f64::from(record.steps_protected) * self.model.dt();
        let halvings = vaccine.half_life.map_or(0.0, |half_life| days / self.of_step(Some(half_life)));
        let efficacy = f64::from(record.efficacy) * libm::exp2(-halvings);
        let luck = self.key.salted(policy.salt).salted(const { Salt::of("take") }).unit(agent.into());
        if vaccine.protection == Protection::AllOrNothing { f64::from(luck < efficacy) } else { efficacy }
    }

    pub(super) fn is_kept_in(&self, agent: u32, key: Key, lane: u32) -> bool {
        self.model.policies.iter().enumerate().any(|(index, policy)| {
            let draw = key.salted(policy.salt).salted(const { Salt::of("movement") }).draw(lane);
            let stays = |&Movement(chance)| draw >= threshold(self.of_agent(Some(chance), agent));
            self.is_under(index, agent) && policy.all().any(stays)
        })
    }
}
