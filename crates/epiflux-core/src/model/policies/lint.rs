//! Checks the policies against what the rest of the scenario says of them.

use super::{Hold, Origin};
use crate::error::Result;
use crate::formula::{Field, Variable};
use crate::model::Model;

pub(in crate::model) fn check_uses(model: &Model) -> Result<()> {
    for (index, policy) in (0..).zip(&model.policies) {
        let reader = |field| {
            let reads = |read| matches!(read, Variable::Agent(_, its) if its == field);
            model.formulas.iter().find(|formula| formula.expr.reads(reads))
        };
        let name = &policy.name;
        if let Some(formula) = reader(Field::Under(index)).filter(|_| policy.hold == Hold::Never) {
            let error = formula.place.error(format!("nobody is ever under the policy `{name}`"));
            return Err(error.help("give it `days`, for how long each agent stays under it"));
        }
        if let Some(formula) = reader(Field::Protection(index)).filter(|_| policy.vaccine.is_none()) {
            return Err(formula.place.error(format!("the policy `{name}` has no `vaccinate`, so it protects nobody")));
        }
        let records = [Field::Under(index), Field::Times(index), Field::DaysSince(index)];
        let is_used = !policy.followers.is_empty() || records.into_iter().any(|field| reader(field).is_some());
        if !(policy.acts_once() || policy.restrains() || policy.acts_on_layers() || is_used) {
            return Err(policy.place.error(format!("the policy `{name}` does nothing")).help(format!(
                "add `set`, `become`, `scale`, `cap`, `close`, `test`, `vaccinate`, `transmission`, `susceptibility` \
                 or `movement`, or read `under.{name}` in a formula"
            )));
        }
        if is_used && !policy.acts_on_agents() {
            return Err(policy
                .place
                .error(format!("the policy `{name}` picks no agents, yet a formula or a policy asks whom it picked")));
        }
        if policy.leads.as_ref().is_some_and(|leads| leads.origins == [Origin::Policy(index.into())]) {
            return Err(policy.place.error(format!("the policy `{name}` follows only itself, so it can never begin")));
        }
    }
    Ok(())
}
