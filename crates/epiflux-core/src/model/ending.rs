//! What a run that stops when clear leaves out.

use super::Model;
use crate::error::{Place, Warning};
use crate::policies::Policy;

/// A warning if infections can come from outside, and so after a run is clear.
pub(super) fn warning(model: &Model) -> Option<Warning> {
    if !model.stop_when_clear {
        return None;
    }
    let rules = &model.disease.rules;
    let is_healthy = |state: u8| !rules[usize::from(state)].infected && !rules[usize::from(state)].dead;
    let is_infected = |state: u8| rules[usize::from(state)].infected;
    let imports = |policy: &&Policy| {
        let reaches_healthy = (0..rules.len() as u8).any(|state| is_healthy(state) && policy.target.reaches(state));
        model.is_enabled(policy)
            && policy.target.leads.is_none()
            && reaches_healthy
            && policy.destinations().any(is_infected)
    };
    let by_policy = model.policies.iter().filter(imports).map(|policy| &policy.place);
    let transitions = model.disease.spontaneous_transitions().filter(|transition| {
        let is_off = transition.amount.is_some_and(|amount| model.bound(amount).constant() == Some(0.0));
        !is_off && is_healthy(transition.from) && transition.outcome.targets().any(is_infected)
    });
    let place: &Place = by_policy.chain(transitions.map(|transition| &transition.outcome.place)).next()?;
    let finding = place.error("this can infect agents after a run is clear, but the run stops then");
    Some(finding.help("to count those infections, do not stop when clear").into_warning())
}
