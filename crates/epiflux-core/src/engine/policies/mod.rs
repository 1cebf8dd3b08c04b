//! Switches policies on and off, and applies what they do to whole layers.

mod actions;
mod damping;
mod picks;
mod roll;
mod tracing;
mod vaccines;

use roll::Roll;

use super::Simulation;
use super::values::Subject;
use crate::compiler::{FormulaId, steps_in};
use crate::error::Result;
use crate::model::{Counted, Model, Policy, Site, Time};

#[derive(Clone, Debug)]
pub(super) struct Status {
    /// The step in which it came on, while it is on.
    since: Option<u32>,
    /// Whether it has run its `at_most` days, and waits for its `start` to be false once.
    spent: bool,
    pub enabled: bool,
    pub fired: bool,
    /// In this step.
    pub counters: [u32; Counted::KINDS],
    pub roll: Roll,
}

impl Status {
    pub fn new(model: &Model, index: usize, agents: u32) -> Self {
        Self {
            since: None,
            spent: false,
            enabled: model.is_enabled(&model.policies[index]),
            fired: false,
            counters: [0; Counted::KINDS],
            roll: Roll::new(model, index, agents),
        }
    }

    fn is_on(&self) -> bool {
        self.since.is_some()
    }

    fn count(&mut self, counted: Counted, more: usize) {
        self.counters[counted as usize] += more as u32;
    }
}

/// What the policies now do to one layer or type of place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Measures {
    /// The product of their factors.
    pub scale: f64,
    /// The most others whom an agent meets.
    pub cap: u32,
    pub closed: bool,
}

impl Default for Measures {
    fn default() -> Self {
        Self { scale: 1.0, cap: u32::MAX, closed: false }
    }
}

impl Simulation {
    /// Judges each policy's conditions at the start of a step, and sets the layers for it.
    pub(super) fn switch_policies(&mut self, model: &Model) -> Result<()> {
        if model.policies.is_empty() {
            return Ok(());
        }
        let types = model.town().map_or(0, |town| town.plan.types.len());
        let mut sites = vec![Measures::default(); model.layers.len() + types];
        let position = |site| match site {
            Site::Layer(layer) => layer,
            Site::PlaceType(kind) => model.layers.len() + kind,
        };
        for (index, policy) in model.policies.iter().enumerate() {
            if !self.switch(model, index, policy)? {
                continue;
            }
            for &(site, factor) in &policy.scales.0 {
                sites[position(site)].scale *= self.value(model, factor, Subject::NOBODY)?;
            }
            for &(site, most) in &policy.caps.0 {
                let cap = &mut sites[position(site)].cap;
                *cap = (*cap).min(self.value(model, most, Subject::NOBODY)? as u32);
            }
            for &site in &policy.closes {
                sites[position(site)] = Measures { scale: 0.0, closed: true, ..sites[position(site)] };
            }
            self.policies[index].fired |= policy.acts_on_layers();
        }
        self.outlook.place_types = sites.split_off(model.layers.len());
        for (layer, measures) in self.outlook.layers.iter_mut().zip(sites) {
            self.outlook.stale |= std::mem::replace(&mut layer.measures, measures) != measures;
        }
        Ok(())
    }

    /// Whether the policy is on in this step.
    fn switch(&mut self, model: &Model, index: usize, policy: &Policy) -> Result<bool> {
        let holds = |condition| self.value_or_one(model, condition, Subject::NOBODY).map(|value| value != 0.0);
        let Status { since, mut spent, .. } = self.policies[index];
        let has_run = |days: FormulaId| {
            let steps = steps_in(self.value(model, days, Subject::NOBODY)?, model.dt);
            Ok::<_, crate::Error>(f64::from(self.step - since.unwrap_or(self.step)) >= steps)
        };
        let enabled = holds(policy.enabled)?;
        let mut on = enabled && since.is_some();
        if enabled && !on {
            let starts = holds(policy.start)?;
            spent &= starts;
            on = starts && !spent;
        }
        if on && policy.stop.is_some() && (since.is_none() || policy.at_least.map_or(Ok(true), has_run)?) {
            on = !holds(policy.stop)?;
        }
        if on && policy.at_most.map_or(Ok(false), has_run)? {
            (on, spent) = (false, holds(policy.start)?);
        }
        let half_life = policy.vaccine.as_ref().and_then(|vaccine| vaccine.half_life);
        let half_life = half_life.map(|days| self.value(model, days, Subject::NOBODY)).transpose()?;
        let status = &mut self.policies[index];
        (status.since, status.spent, status.enabled) = (on.then(|| since.unwrap_or(self.step)), spent, enabled);
        status.roll.half_life = half_life;
        status.counters = [0; Counted::KINDS];
        status.count(Counted::On, on.into());
        Ok(on)
    }

    pub(super) fn any_policy_at_places(&self, model: &Model) -> bool {
        let acts = |status: &Status| status.is_on() || status.roll.has_work_due();
        let mut policies = model.policies.iter().zip(&self.policies);
        policies.any(|(policy, status)| acts(status) && matches!(policy.time, Time::AtPlaces { .. }))
    }

    /// How many recent steps the policies can ask about.
    pub(super) fn steps_to_trace(&self, model: &Model) -> usize {
        let enabled = model.policies.iter().zip(&self.policies).filter(|(_, status)| status.enabled);
        enabled.filter_map(|(policy, _)| Some(policy.tracing()?.steps)).max().unwrap_or(0)
    }
}
