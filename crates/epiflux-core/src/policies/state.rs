//! What the policies have done in one run, and what that now means for contacts and for formulas.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::action::{Action, Effect, Prospect, View};
use super::picks::{Basis, Picker};
use super::record::{Record, Schedule};
use super::sites::SiteRestrictions;
use super::supply::Supply;
use super::tenure::{Held, Tenure};
use super::trigger::{Switch, Time};
use super::{CounterKind, Policy, PolicySet, TracingFault};
use crate::blocks::Trial;
use crate::clock::Clock;
use crate::columns::Column;
use crate::compiler::FormulaTable;
use crate::context::{Context, Interventions, Restrictions, Setting};
use crate::error::Result;
use crate::formula::{Field, Subject, Variable};
use crate::population::Population;
use crate::random::Lane;

/// One policy in one run.
#[derive(Clone, Debug)]
pub(super) struct PolicyState {
    pub switch: Switch,
    pub has_fired: bool,
    /// The name of each of its counters, and the count in this step.
    counters: Vec<(&'static str, u32)>,
    /// Those whom its referrers have named since it last acted.
    pub named: Vec<u32>,
    /// Leads who are not yet reached.
    pub leads: Schedule,
    pub tracing_faults: BTreeSet<TracingFault>,
    pub supply: Supply,
    pub held: Held,
    /// What its last standing pick rested on, if the pick cannot change while that does not.
    pub basis: Option<Basis>,
    /// How often it has acted on each agent. Empty unless a formula reads it.
    pub times: Column,
    /// The step in which it last did, or 0. Likewise.
    pub last: Column,
    /// For each action.
    pub records: Vec<Record>,
}

impl PolicyState {
    fn new(policy: &Policy, index: u16, formulas: &FormulaTable, agents: u32) -> Self {
        Self {
            switch: Switch::off(policy.trigger.is_enabled(formulas)),
            has_fired: false,
            counters: policy.counters().into_iter().map(|kind| (kind.name, 0)).collect(),
            named: Vec::new(),
            leads: Schedule::default(),
            tracing_faults: BTreeSet::new(),
            supply: Supply::default(),
            held: Held::new(policy.tenure, agents),
            basis: None,
            times: Column::new(formulas.reads_field(Field::Times(index)), agents, 0),
            last: Column::new(formulas.reads_field(Field::DaysSince(index)), agents, 0),
            records: policy.actions().map(|action| action.new_record(agents)).collect(),
        }
    }

    /// Does nothing if the policy has no such counter.
    #[inline]
    pub fn count(&mut self, kind: CounterKind, more: usize) {
        if let Some((_, count)) = self.counters.iter_mut().find(|(name, _)| *name == kind.name) {
            *count += more as u32;
        }
    }

    pub fn clear_counters(&mut self) {
        self.counters.iter_mut().for_each(|(_, count)| *count = 0);
    }

    /// A course that has begun is completed, even after the policy has stopped.
    pub fn is_active(&self) -> bool {
        self.switch.is_on() || self.has_courses()
    }

    fn has_courses(&self) -> bool {
        self.records.iter().flat_map(|record| &record.schedules).any(|due| !due.is_empty())
    }

    /// Whether it has begun anything that is still to end. In doubt it has: a longer run only gives more of the whole one.
    fn has_work_left(&self, policy: &Policy, context: &Context<'_>) -> bool {
        let has_leads = self.switch.is_enabled && !(self.named.is_empty() && self.leads.is_empty());
        let will_stop = self.switch.is_on() && (policy.trigger.stop.is_some() || policy.trigger.at_most.is_some());
        let will_release = match policy.tenure {
            Tenure::Never => false,
            Tenure::Timed => self.held.may_include_any(context.clock.coming_step()),
            Tenure::Standing => self.switch.is_on() && self.may_release(policy, context),
        };
        has_leads || will_stop || will_release || self.has_courses()
    }

    /// Whether a standing policy would now pick anyone who will not qualify for good.
    fn may_release(&self, policy: &Policy, context: &Context<'_>) -> bool {
        let target = &policy.target;
        let varies = |read| !matches!(read, Variable::Agent(_, Field::Trait(_)));
        let has_terms = target.selection.formulas().any(|id| context.formulas.get(id).reads(varies));
        if !has_terms && target.states.is_empty() {
            return false;
        }
        let may_go = |&agent: &u32| has_terms || !context.disease.rules_of(agent).spontaneous.is_empty();
        let picks = Picker::standing(*context, policy, self).pick(None, usize::MAX);
        picks.map_or(true, |picks| picks.agents.iter().any(may_go))
    }

    pub fn view<'a>(&'a self, context: &'a Context<'a>, policy: &Policy, action: usize) -> View<'a> {
        View { context, salt: policy.salt, record: &self.records[action], held: &self.held }
    }
}

/// One action of one policy, by their indices.
#[derive(Clone, Copy, Debug)]
struct Slot {
    policy: usize,
    action: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Policies {
    models: Arc<PolicySet>,
    states: Vec<PolicyState>,
    restrictions: Restrictions,
    /// The actions that now damp contacts, in the order in which their factors are multiplied.
    damping: Vec<Slot>,
    /// Those that now limit movement.
    confining: Vec<Slot>,
}

impl Policies {
    pub fn new(models: &Arc<PolicySet>, formulas: &FormulaTable, layers: usize, agents: u32) -> Self {
        Self {
            models: Arc::clone(models),
            states: (0..)
                .zip(models.iter())
                .map(|(index, policy)| PolicyState::new(policy, index, formulas, agents))
                .collect(),
            restrictions: Restrictions::new(layers),
            damping: Vec::new(),
            confining: Vec::new(),
        }
    }

    pub fn add_agent(&mut self) {
        for state in &mut self.states {
            let of_actions = state.records.iter_mut().flat_map(|record| &mut record.columns);
            of_actions.chain([&mut state.times, &mut state.last]).for_each(|column| column.add_agent(0));
            state.held.add_agent();
        }
    }

    /// Names agents who have entered a state to the policies that follow it.
    #[inline(always)]
    pub fn note_entries(&mut self, agents: &[u32], state: u8) {
        for &follower in &self.models.followers_of_states[usize::from(state)] {
            self.states[follower].named.extend_from_slice(agents);
        }
    }

    /// Notes that a policy has acted on an agent, and names that to the policies that follow it.
    pub(super) fn note_action(&mut self, policy: usize, agent: u32, step: u32) {
        let state = &mut self.states[policy];
        state.has_fired = true;
        state.count(CounterKind::PICKED, 1);
        state.times.update(&[agent], |times| times + 1);
        state.last.set(agent, step);
        self.models.followers_of_policies[policy].iter().for_each(|&follower| self.states[follower].named.push(agent));
    }

    /// Lets go of those whose time under a policy is over, and counts the rest. It comes after the morning's policies.
    #[inline]
    pub fn review_tenures(&mut self, population: &Population, clock: &Clock) {
        if self.states.is_empty() {
            return;
        }
        for state in &mut self.states {
            let under = state.held.review(population, clock);
            state.count(CounterKind::UNDER, under);
        }
        self.list_effects(clock.coming_step());
    }

    pub(super) fn restrict(&mut self, sites: &SiteRestrictions) {
        self.restrictions.set_sites(&sites.layers, &sites.place_types);
    }

    /// Lists the actions that now bear on contacts and moves. It follows whatever a policy does to agents.
    pub(super) fn list_effects(&mut self, coming_step: u32) {
        self.damping.clear();
        self.confining.clear();
        for (policy, (model, state)) in self.models.iter().zip(&self.states).enumerate() {
            let first = self.damping.len();
            for (action, (each, record)) in model.actions().zip(&state.records).enumerate() {
                let slot = Slot { policy, action };
                let prospect = Prospect { record, held: &state.held, coming_step };
                self.damping.extend(each.damps_contacts(prospect).then_some(slot));
                self.confining.extend(each.limits_movement(prospect).then_some(slot));
            }
            // The order of a product decides its last bits.
            self.damping[first..].sort_by_key(|slot| model.actions[slot.action].0 != Effect::WhileUnder);
        }
        self.restrictions.set_agent_effects(!self.damping.is_empty(), !self.confining.is_empty());
    }

    pub(super) fn state(&self, policy: usize) -> &PolicyState {
        &self.states[policy]
    }

    pub(super) fn state_mut(&mut self, policy: usize) -> &mut PolicyState {
        &mut self.states[policy]
    }

    #[inline(always)]
    pub fn restrictions(&self) -> &Restrictions {
        &self.restrictions
    }

    /// Whether any will act in this step's rounds.
    pub fn act_in_rounds(&self) -> bool {
        let mut policies = self.models.iter().zip(&self.states);
        policies.any(|(model, state)| matches!(model.time, Time::AtPlaces { .. }) && state.is_active())
    }

    /// How many recent steps they can ask about: those that are enabled, and those that are `expected` to be.
    pub fn steps_to_trace(&self, expected: impl Fn(&Policy) -> bool) -> usize {
        let tracing = self.models.iter().zip(&self.states).filter(|(model, _)| model.target.tracing().is_some());
        let enabled = tracing.filter(|(model, state)| state.switch.is_enabled || expected(model));
        enabled.map(|(model, _)| model.target.steps_to_trace()).max().unwrap_or(0)
    }

    /// Each with the index of its policy.
    pub fn tracing_faults(&self) -> impl Iterator<Item = (usize, TracingFault)> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(policy, state)| state.tracing_faults.iter().map(move |&fault| (policy, fault)))
    }

    /// Whether any still has days to count, or agents to reach, for what it has begun.
    pub fn have_work_left(&self, context: &Context<'_>) -> bool {
        self.models.iter().zip(&self.states).any(|(model, state)| state.has_work_left(model, context))
    }

    /// For each, whether it has yet acted on a layer or picked an agent.
    pub fn have_fired(&self) -> impl Iterator<Item = bool> {
        self.states.iter().map(|state| state.has_fired)
    }

    /// Those of the last step, policy by policy.
    pub fn counters(&self) -> impl Iterator<Item = u32> {
        self.states.iter().flat_map(|state| &state.counters).map(|&(_, count)| count)
    }

    fn action<'a>(&'a self, context: &'a Context<'a>, slot: Slot) -> (&'a dyn Action, View<'a>) {
        let policy = &self.models[slot.policy];
        (&*policy.actions[slot.action].1, self.states[slot.policy].view(context, policy, slot.action))
    }

    /// Where several actions protect, each spares its share of what the others leave.
    fn protection(&self, context: &Context<'_>, policy: usize, agent: u32) -> f64 {
        let actions =
            (0..self.models[policy].actions.len()).map(|action| self.action(context, Slot { policy, action }));
        let each = actions.filter(|(action, _)| action.protects()).map(|(action, view)| action.protection(view, agent));
        each.reduce(|one, other| 1.0 - (1.0 - one) * (1.0 - other)).unwrap_or(0.0)
    }
}

impl Interventions for Policies {
    fn value(&self, context: &Context<'_>, agent: u32, field: Field) -> f64 {
        let state = |policy: u16| &self.states[usize::from(policy)];
        match field {
            Field::Under(policy) => state(policy).held.includes(agent, context.clock).into(),
            Field::Times(policy) => state(policy).times.get(agent).into(),
            Field::DaysSince(policy) => match state(policy).last.get(agent) {
                0 => f64::INFINITY,
                step => context.clock.days_since(step),
            },
            Field::Protection(policy) => self.protection(context, policy.into(), agent),
            _ => f64::NAN,
        }
    }

    fn damp(&self, context: &Context<'_>, setting: Setting, pair: Subject, mut factor: f64) -> Result<f64> {
        for &slot in &self.damping {
            let (action, view) = self.action(context, slot);
            factor *= action.contact_factor(view, setting, pair)?;
        }
        Ok(factor)
    }

    fn damp_all(&self, context: &Context<'_>, layer: usize, trials: &[Trial], factors: &mut [f64]) {
        for &slot in &self.damping {
            let (action, view) = self.action(context, slot);
            action.damp_all(view, Setting { layer, place_type: None }, trials, factors);
        }
    }

    fn keeps_in(&self, context: &Context<'_>, agent: u32, lane: Lane) -> Result<bool> {
        for &slot in &self.confining {
            let (action, view) = self.action(context, slot);
            if action.keeps_in(view, agent, lane)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
