//! Switches policies on and off, and has each act on the agents whom it picks.

use super::action::{Action, Effect};
use super::picks::{Picker, Picks};
use super::record::Record;
use super::state::PolicyState;
use super::tenure::Tenure;
use super::{CounterKind, Policies, Policy, PolicySet};
use crate::context::Context;
use crate::disease::Cause;
use crate::error::Result;
use crate::history::{Meeting, Query};
use crate::layers::LayerModel;
use crate::population::Assignment;
use crate::random::Key;

/// All that a policy can do to a run.
pub(crate) trait Epidemic {
    fn context(&self) -> Context<'_>;

    fn policies(&self) -> &Policies;

    fn policies_mut(&mut self) -> &mut Policies;

    fn set_traits(&mut self, agent: u32, assignments: &[Assignment], key: Key) -> Result<()>;

    fn set_state(&mut self, agent: u32, state: u8, cause: Cause) -> Result<()>;

    /// How many recent steps can be recalled.
    fn steps_remembered(&self) -> usize;

    /// Appends an agent's recent meetings in one layer, some perhaps twice.
    fn recall(&self, query: Query<'_>, met: &mut Vec<Meeting>) -> Result<()>;
}

/// Judges each policy's trigger at the start of a step, and restricts the layers for it.
#[inline]
pub(crate) fn switch(policies: &PolicySet, epidemic: &mut dyn Epidemic) -> Result<()> {
    if policies.is_empty() {
        return Ok(());
    }
    let mut sites = policies.sites.unrestricted();
    for index in 0..policies.len() {
        let mut acting = Acting::new(policies, index, epidemic);
        let policy = acting.policy;
        let switch = policy.trigger.judge(&acting.context(), acting.state().switch)?;
        let state = acting.state_mut();
        state.switch = switch;
        state.clear_counters();
        state.count(CounterKind::ON, switch.is_on().into());
        state.has_fired |= switch.is_on() && policy.has(Effect::OnLayers);
        acting.each_action(|action, acting| action.begin_step(acting))?;
        if switch.is_on() {
            let context = acting.context();
            policy.actions().try_for_each(|action| action.restrict(&context, &mut sites))?;
        }
    }
    epidemic.policies_mut().restrict(&sites);
    Ok(())
}

/// Has one policy act on its agents.
pub(crate) fn apply(
    policies: &PolicySet,
    index: usize,
    layers: &[LayerModel],
    epidemic: &mut dyn Epidemic,
) -> Result<()> {
    let mut acting = Acting::new(policies, index, epidemic);
    match acting.policy.tenure {
        Tenure::Standing => acting.review_standing()?,
        Tenure::Never | Tenure::Timed => acting.pick_and_act(layers)?,
    }
    let coming_step = epidemic.context().clock.coming_step();
    epidemic.policies_mut().list_effects(coming_step);
    Ok(())
}

/// One policy at work, at one moment.
pub(super) struct Acting<'a> {
    epidemic: &'a mut dyn Epidemic,
    policy: &'a Policy,
    index: usize,
    /// The action that is being asked.
    action: usize,
    key: Key,
    step: u32,
    /// Whether the supply has been renewed for this moment.
    has_supply: bool,
}

impl<'a> Acting<'a> {
    fn new(policies: &'a PolicySet, index: usize, epidemic: &'a mut dyn Epidemic) -> Self {
        let policy = &policies[index];
        let context = epidemic.context();
        let step_key = context.clock.step_key();
        let moment = context.layers.venue().map_or(step_key, |venue| step_key.salted(venue.salt));
        let step = context.clock.step();
        Self { epidemic, policy, index, action: 0, key: moment.salted(policy.salt), step, has_supply: false }
    }

    fn each_action(&mut self, mut ask: impl FnMut(&dyn Action, &mut Self) -> Result<()>) -> Result<()> {
        let asker = self.action;
        for (index, action) in self.policy.actions().enumerate() {
            self.action = index;
            ask(action, self)?;
        }
        self.action = asker;
        Ok(())
    }

    fn pick_and_act(&mut self, layers: &[LayerModel]) -> Result<()> {
        let leads = self.policy.target.leads.as_ref().map(|leads| leads.follow(self, layers)).transpose()?;
        if !self.state().is_active() {
            return Ok(());
        }
        self.each_action(|action, acting| action.catch_up(acting))?;
        if self.state().switch.is_on() {
            let allowance = self.allowance()?;
            let picked = self.picker().pick(leads, allowance)?.agents;
            self.spend(picked.len());
            self.state_mut().has_fired |= !picked.is_empty();
            for agent in picked {
                let mut is_taken = false;
                self.each_action(|action, acting| {
                    is_taken = is_taken || action.intercept(acting, agent)?;
                    Ok(())
                })?;
                if !is_taken {
                    self.act_on(agent)?;
                }
            }
        }
        self.each_action(|action, acting| action.finish(acting))
    }

    /// Makes those who now qualify the only ones under the policy.
    fn review_standing(&mut self) -> Result<()> {
        let is_on = self.state().switch.is_on();
        let picker = Picker::standing(self.context(), self.policy, self.state());
        let basis = picker.basis().filter(|_| is_on);
        if basis.is_some() && basis == self.state().basis {
            return Ok(());
        }
        let picks = if is_on { picker.pick(None, usize::MAX)? } else { Picks::default() };
        let is_new = |&agent: &u32| !picker.state.held.includes(agent, picker.context.clock);
        let newcomers: Vec<u32> = picks.agents.iter().copied().filter(is_new).collect();
        let policies = self.epidemic.policies_mut();
        newcomers.into_iter().for_each(|agent| policies.note_action(self.index, agent, self.step));
        let state = self.state_mut();
        state.count(CounterKind::WAITING, picks.waiting);
        state.held.replace(picks.agents);
        state.basis = basis;
        Ok(())
    }

    /// Applies all the policy's actions to a living agent.
    pub fn act_on(&mut self, agent: u32) -> Result<()> {
        self.note_action(agent);
        self.each_action(|action, acting| action.apply(acting, agent))
    }

    /// Counts an agent as one on whom the policy has acted, and names it to the policies that follow this one.
    pub fn note_action(&mut self, agent: u32) {
        self.epidemic.policies_mut().note_action(self.index, agent, self.step);
    }

    pub fn context(&self) -> Context<'_> {
        self.epidemic.context()
    }

    /// The step under way. An effect on contacts starts at the clock's `coming_step`, which in the evening is the next.
    pub fn step(&self) -> u32 {
        self.step
    }

    /// The key of this moment.
    pub fn key(&self) -> Key {
        self.key
    }

    /// The key of what is drawn for an agent at this moment. Each decision salts it with a name of its own.
    pub fn key_of(&self, agent: u32) -> Key {
        self.key.child(agent.into())
    }

    /// How many more agents the policy can serve in this step.
    pub fn allowance(&mut self) -> Result<usize> {
        // Only now, since a policy that is off and needs no supply may have a formula that has none to give.
        if !std::mem::replace(&mut self.has_supply, true) {
            let supply = self.state().supply.renewed(&self.context(), self.policy, self.key)?;
            self.state_mut().supply = supply;
        }
        Ok(self.state().supply.left())
    }

    /// Takes this many out of [`Acting::allowance`].
    pub fn spend(&mut self, agents: usize) {
        self.state_mut().supply.spend(agents);
    }

    pub fn picker(&self) -> Picker<'_> {
        Picker { context: self.context(), policy: self.policy, state: self.state(), key: self.key }
    }

    pub fn state(&self) -> &PolicyState {
        self.epidemic.policies().state(self.index)
    }

    pub fn state_mut(&mut self) -> &mut PolicyState {
        self.epidemic.policies_mut().state_mut(self.index)
    }

    /// That of the action which is being asked.
    pub fn record(&self) -> &Record {
        &self.state().records[self.action]
    }

    pub fn record_mut(&mut self) -> &mut Record {
        let action = self.action;
        &mut self.state_mut().records[action]
    }

    /// Adds 1 to one of the action's `counters`.
    pub fn count(&mut self, kind: CounterKind) {
        self.state_mut().count(kind, 1);
    }

    pub fn set_traits(&mut self, agent: u32, assignments: &[Assignment]) -> Result<()> {
        self.epidemic.set_traits(agent, assignments, self.key_of(agent))
    }

    /// The state must be among the action's `destinations`. Nothing happens to an agent who is already in it.
    pub fn set_state(&mut self, agent: u32, state: u8) -> Result<()> {
        if self.context().disease.state(agent) == usize::from(state) {
            return Ok(());
        }
        self.epidemic.set_state(agent, state, Cause::Policy(self.index as u16))
    }

    /// Whether steps that lie this far back, with the one at hand, have been taken and not remembered.
    pub fn has_forgotten(&self, steps: usize) -> bool {
        self.epidemic.steps_remembered() < steps.min(self.context().clock.coming_step() as usize - 1)
    }

    pub fn recall(&self, query: Query<'_>, met: &mut Vec<Meeting>) -> Result<()> {
        self.epidemic.recall(query, met)
    }
}
