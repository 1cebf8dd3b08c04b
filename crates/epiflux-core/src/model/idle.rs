//! Policies that never act: those that cannot, and those that turned out not to.

use super::Model;
use super::lint::usual_bounds;
use crate::compiler::FormulaId;
use crate::error::Warning;
use crate::formula::Variable;
use crate::policies::Policy;

/// A warning for each policy that the file itself keeps from acting.
pub(super) fn warnings(model: &Model) -> impl Iterator<Item = Warning> {
    let is_foreseeable =
        |policy: &Policy| model.is_enabled(policy) && !model.set_later().any(|parameter| policy.parameters[parameter]);
    model.policies.iter().enumerate().filter(move |(_, policy)| is_foreseeable(policy)).filter_map(|(index, policy)| {
        let truth = |condition: Option<FormulaId>, steps| usual_bounds(model, condition?, &[], steps).truth();
        let last = model.steps().max(1);
        // The first step in which it may start, by bisection.
        let mut earliest = 1;
        let mut latest = last;
        while earliest < latest {
            let middle = earliest.midpoint(latest);
            if truth(policy.trigger.start, (1, middle)) == Some(false) {
                earliest = middle + 1
            } else {
                latest = middle
            }
        }
        let reason = match (truth(policy.trigger.start, (1, last)), truth(policy.trigger.stop, (1, last))) {
            (Some(false), _) => format!("its `start` holds in none of the {} steps", model.steps()),
            (_, Some(true)) => "its `stop` always holds".to_owned(),
            _ if truth(policy.trigger.stop, (earliest, last)) == Some(true) => {
                "its `stop` holds by the time that its `start` does".to_owned()
            }
            _ if !policy.target.states.is_empty()
                && policy.target.states.iter().all(|&state| model.disease.states[usize::from(state)].dead) =>
            {
                "policies do not reach the dead".to_owned()
            }
            _ => return None,
        };
        let finding = policy.place.error(format!("the policy `{}` can never apply: {reason}", policy.name));
        Some(Warning::of_idle_policy(index, finding))
    })
}

/// A warning for each setting that only policies read which are not enabled.
pub(super) fn settings_in_vain(model: &Model, used_outside_policies: &[bool]) -> Vec<Warning> {
    let reads =
        |id: FormulaId, index: usize| model.formula(id).expr.reads(|read| read == Variable::Parameter(index as u16));
    let warning = |index: usize| {
        let readers = || model.policies.iter().enumerate().filter(|(_, policy)| policy.parameters[index]);
        let (first, policy) = readers().next()?;
        let is_off =
            |policy: &Policy| !model.is_enabled(policy) && !policy.trigger.enabled.is_some_and(|id| reads(id, index));
        let parameter = &model.parameters()[index];
        let switch = &model.formula(policy.trigger.enabled?).text;
        readers().all(|(_, policy)| is_off(policy)).then(|| {
            let message =
                format!("`{}` has no effect while the policy `{}` is not enabled", parameter.name, policy.name);
            Warning::of_idle_policy(first, parameter.place.error(message).help(format!("that takes {switch}")))
        })
    };
    // A later setting may enable a policy.
    let is_alone = |&index: &usize| {
        model.parameters()[index].is_set && !used_outside_policies[index] && model.later_settings().is_empty()
    };
    (0..model.parameters().len()).filter(is_alone).filter_map(warning).collect()
}

/// The warning for a policy that was expected to fire.
pub fn never_fired(policy: &str) -> String {
    format!("the policy `{policy}` fired in no replicate")
}

impl Model {
    /// For each policy, whether it would be news that it did not fire: it is enabled at some time, and no warning says so already.
    pub(crate) fn policies_expected(&self) -> impl Iterator<Item = bool> {
        let is_reported = |policy| self.warnings.iter().any(|warning| warning.idle_policy == Some(policy));
        let may_be_enabled = |policy| self.is_enabled(policy) || self.may_enable_later(policy);
        self.policies.iter().enumerate().map(move |(index, policy)| may_be_enabled(policy) && !is_reported(index))
    }

    /// A doubt for each policy that was expected to fire, given whether each did in any replicate.
    pub(crate) fn idle_policies(&self, fired: &[bool]) -> Vec<String> {
        let policies = self.policy_names().zip(self.policies_expected()).zip(fired);
        policies
            .filter(|&((_, is_expected), fired)| is_expected && !fired)
            .map(|((name, _), _)| never_fired(name))
            .collect()
    }
}
