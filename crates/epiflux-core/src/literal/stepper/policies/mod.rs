//! When policies are on, and what they do to contacts and moves.

mod actions;
mod picks;

use std::collections::BTreeMap;

use super::Literal;
use crate::Counted;
use crate::compiler::{FormulaId, steps_in};
use crate::model::{Hold, Policy, Site};
use crate::random::{Key, Salt, threshold};

#[derive(Clone, Default)]
pub(super) struct Status {
    /// The steps that it had been on for when this one began, while it is on.
    age: Option<u32>,
    /// Whether it ran its `at_most` days, and its `start` has held ever since.
    spent: bool,
    /// In this step, by the number of each [`Counted`].
    counted: BTreeMap<usize, u32>,
}

/// What one policy knows of one agent.
#[derive(Clone, Default)]
pub(super) struct Record {
    /// The steps of contacts for which it is still under the policy.
    steps_left: u32,
    pub times: u32,
    pub last: Option<u32>,
    /// Whether an origin has named it since the policy last acted, and the steps in which it is to be reached.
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

impl<'m> Literal<'m> {
    pub(super) fn switch_policies(&mut self) {
        for (index, policy) in self.model.policies.iter().enumerate() {
            let Status { age, spent, .. } = self.policies[index];
            let holds = |condition| self.of_step(condition) != 0.0;
            let (is_enabled, starts) = (holds(policy.enabled), holds(policy.start));
            let age = age.map(|age| age + 1);
            let has_run = |days| f64::from(age.unwrap_or(0)) >= steps_in(self.of_step(Some(days)), self.model.dt);
            let may_stop = age.is_none() || policy.at_least.is_none_or(has_run);
            let stops = policy.stop.is_some() && holds(policy.stop) && may_stop;
            let would_run = is_enabled && (age.is_some() || (starts && !spent)) && !stops;
            let is_over = would_run && policy.at_most.is_some_and(has_run);
            self.policies[index] = Status {
                age: (would_run && !is_over).then_some(age.unwrap_or(0)),
                spent: if is_enabled { (spent || is_over) && starts } else { spent },
                counted: BTreeMap::new(),
            };
            if self.is_on(index) {
                self.count(index, Counted::On, 1);
                self.policies_fired[index] |= policy.acts_on_layers();
            }
        }
    }

    fn is_on(&self, policy: usize) -> bool {
        self.policies[policy].age.is_some()
    }

    fn count(&mut self, policy: usize, counted: Counted, more: usize) {
        *self.policies[policy].counted.entry(counted as usize).or_default() += more as u32;
    }

    /// Those of the policies.
    pub fn counters(&self) -> Vec<u32> {
        let counters = self.model.counters().iter().filter(|counter| counter.counted != Counted::Infections);
        let value = |owner: usize, counted| self.policies[owner].counted.get(&(counted as usize)).copied();
        counters.map(|counter| value(counter.owner, counter.counted).unwrap_or(0)).collect()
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
                self.count(policy, Counted::Under, 1);
            }
        }
    }

    /// As the contacts end.
    pub(super) fn let_a_step_pass(&mut self) {
        for (policy, agent) in self.pairs_of_policy_and_agent() {
            let runs_out = self.model.policies[policy].hold != Hold::Standing;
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

    fn values_at(&self, site: Site, of: fn(&Policy) -> &[(Site, FormulaId)]) -> impl Iterator<Item = f64> {
        self.policies_on().flat_map(of).filter(move |(its, _)| *its == site).map(|(_, id)| self.of_step(Some(*id)))
    }

    pub(super) fn is_closed(&self, site: Site) -> bool {
        self.policies_on().any(|policy| policy.closes.contains(&site))
    }

    /// The product of the factors that policies now put on a site.
    pub(super) fn scale(&self, site: Site) -> f64 {
        if self.is_closed(site) { 0.0 } else { self.values_at(site, |policy| &policy.scales.0).product() }
    }

    pub(super) fn cap(&self, site: Site) -> f64 {
        self.values_at(site, |policy| &policy.caps.0).fold(f64::INFINITY, f64::min)
    }

    /// The factor on one contact that comes after its chance is held at 1.
    pub(super) fn damping(&self, layer: usize, source: u32, target: u32, group_size: Option<f64>) -> f64 {
        let rules = &self.model.layers[layer];
        let place_type = rules.kind.day().map(|_| self.kind_of(self.agent(target).place));
        let mut factor = place_type.map_or(1.0, |kind| self.scale(Site::PlaceType(kind)));
        if let Some(size) = group_size.filter(|_| rules.pooled) {
            let of_type = place_type.map_or(f64::INFINITY, |kind| self.cap(Site::PlaceType(kind)));
            factor *= (of_type.min(self.cap(Site::Layer(layer))) / (size - 1.0)).min(1.0);
        }
        for (index, policy) in self.model.policies.iter().enumerate() {
            if self.is_under(index, source) {
                factor *= self.of_agent(policy.transmission.at(layer, place_type), source);
            }
            if self.is_under(index, target) {
                factor *= self.of_agent(policy.susceptibility.at(layer, place_type), target);
            }
            factor *= 1.0 - self.protection(index, target);
        }
        factor
    }

    pub(super) fn protection(&self, index: usize, agent: u32) -> f64 {
        let (policy, record) = (&self.model.policies[index], self.record(index, agent));
        let Some(vaccine) = &policy.vaccine else { return 0.0 };
        let days = f64::from(record.steps_protected) * self.model.dt;
        let halvings = vaccine.half_life.map_or(0.0, |half_life| days / self.of_step(Some(half_life)));
        let efficacy = f64::from(record.efficacy) * libm::exp2(-halvings);
        let luck = self.key.salted(policy.salt).salted(const { Salt::of("take") }).unit(agent.into());
        if vaccine.all_or_nothing { f64::from(luck < efficacy) } else { efficacy }
    }

    pub(super) fn is_kept_in(&self, agent: u32, key: Key, lane: u32) -> bool {
        self.model.policies.iter().enumerate().any(|(index, policy)| {
            let draw = key.salted(policy.salt).salted(const { Salt::of("movement") }).draw(lane);
            self.is_under(index, agent) && draw >= threshold(self.of_agent(policy.movement, agent))
        })
    }
}
