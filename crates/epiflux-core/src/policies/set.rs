//! All the policies of a model, and what they know of each other.

use std::ops::Deref;

use super::action::{Describer, Effect};
use super::actions::keys_in_words;
use super::leads::Referrer;
use super::sites::{Site, Sites};
use super::tenure::Tenure;
use super::{Policy, PolicySpec};
use crate::compiler::{Compiler, FormulaId, FormulaTable, Wording};
use crate::disease::StateInfo;
use crate::error::Result;
use crate::formula::Field;
use crate::layers::LayerModel;
use crate::spec::Entry;

#[derive(Debug)]
pub(crate) struct PolicySet {
    policies: Vec<Policy>,
    pub(super) sites: Sites,
    /// For each policy, those that take up the agents on whom it acts.
    pub(super) followers_of_policies: Vec<Vec<usize>>,
    /// For each state, the policies that take up the agents who enter it.
    pub(super) followers_of_states: Vec<Vec<usize>>,
}

impl Deref for PolicySet {
    type Target = [Policy];

    fn deref(&self) -> &[Policy] {
        &self.policies
    }
}

impl PolicySet {
    /// Makes the policies' names known, before any formula can use them.
    pub fn introduce(specs: &[Entry<PolicySpec>], compiler: &mut Compiler<'_>) {
        compiler.policies.extend(specs.iter().map(|entry| entry.key.clone()));
    }

    pub fn read(
        specs: &[Entry<PolicySpec>],
        layers: &[LayerModel],
        states: &[StateInfo],
        compiler: &mut Compiler<'_>,
    ) -> Result<Self> {
        let sites = Sites::new(layers, compiler);
        let read = |entry| Policy::read(entry, layers, states, &sites, compiler);
        let policies: Vec<Policy> = specs.iter().map(read).collect::<Result<_>>()?;
        let followers = |referrer| {
            let follows = |policy: &Policy| policy.target.leads.iter().any(|leads| leads.referrers.contains(&referrer));
            (0..policies.len()).filter(|&index| follows(&policies[index])).collect()
        };
        Ok(Self {
            followers_of_policies: (0..policies.len()).map(Referrer::Policy).map(followers).collect(),
            followers_of_states: (0..states.len() as u8).map(Referrer::State).map(followers).collect(),
            policies,
            sites,
        })
    }

    /// Whether any policy can put a cap on this layer, or on a part of it.
    pub fn cap(&self, layer: usize) -> bool {
        let mut sites = self.iter().flat_map(Policy::actions).flat_map(|action| action.capped_sites());
        sites.any(|site| self.sites.layer_of(site) == Some(layer))
    }

    /// Whether any policy picks whole groups of this layer.
    pub fn take_whole(&self, layer: usize) -> bool {
        let mut tracing = self.iter().filter_map(|policy| policy.target.tracing());
        tracing.any(|tracing| tracing.whole.contains(&Site::Layer(layer)))
    }

    /// Whether any policy takes up the agents who enter this state.
    pub fn follow_state(&self, state: u8) -> bool {
        !self.followers_of_states[usize::from(state)].is_empty()
    }

    /// Switches all off for good, by a condition that never holds. Formulas can still ask about them.
    pub fn disable(&mut self, never: FormulaId) {
        self.policies.iter_mut().for_each(|policy| policy.trigger.enabled = Some(never));
    }

    pub fn in_words(&self, wording: Wording<'_>) -> Vec<String> {
        let names: Vec<&str> = self.iter().map(|policy| policy.name.as_str()).collect();
        self.iter().flat_map(|policy| policy.in_words(Describer { wording, sites: &self.sites }, &names)).collect()
    }

    /// Checks each policy against what the rest of the scenario says of it.
    pub fn check_uses(&self, formulas: &FormulaTable) -> Result<()> {
        let reader = |field| formulas.iter().find(|formula| formula.expr.reads_field(field));
        for ((index, policy), followers) in (0..).zip(self.iter()).zip(&self.followers_of_policies) {
            let name = &policy.name;
            if let Some(formula) = reader(Field::Under(index)).filter(|_| policy.tenure == Tenure::Never) {
                let error = formula.place.error(format!("nobody is ever under the policy `{name}`"));
                return Err(error.help("give it `days`, for how long each agent stays under it"));
            }
            let protects = policy.actions().any(|action| action.protects());
            if let Some(formula) = reader(Field::Protection(index)).filter(|_| !protects) {
                let error = formula.place.error(format!("the policy `{name}` protects nobody"));
                return Err(error.help("give it an action that does, such as `vaccinate`"));
            }
            let fields = [Field::Under(index), Field::Times(index), Field::DaysSince(index)];
            let is_asked_about = !followers.is_empty() || fields.into_iter().any(|field| reader(field).is_some());
            if !is_asked_about && policy.actions.iter().all(|(effect, _)| *effect == Effect::Tenure) {
                let actions = keys_in_words(|effect| effect != Effect::Tenure);
                let error = policy.place.error(format!("the policy `{name}` does nothing"));
                return Err(error.help(format!("add {actions}, or read `under.{name}` in a formula")));
            }
            if is_asked_about && !policy.acts_on_agents() {
                let message =
                    format!("the policy `{name}` picks no agents, yet a formula or a policy asks whom it picked");
                return Err(policy.place.error(message));
            }
            if policy.target.leads.iter().any(|leads| leads.referrers == [Referrer::Policy(index.into())]) {
                return Err(policy
                    .place
                    .error(format!("the policy `{name}` follows only itself, so it can never begin")));
            }
        }
        Ok(())
    }
}
