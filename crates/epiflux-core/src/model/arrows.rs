//! The ways from one state to another, for a diagram.

use super::Model;
use crate::compiler::FormulaId;
use crate::disease::Outcome;

/// What moves an agent along an [`Arrow`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// An infection.
    Contact,
    /// A chance, a rate, a time or a condition.
    Transition,
    /// A policy's `become`.
    Policy,
    /// The `deaths` of the population.
    NaturalDeath,
}

/// One way from a state to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrow {
    /// An index into [`Model::states`].
    pub from: u8,
    /// Likewise.
    pub to: u8,
    /// What sets it off.
    pub trigger: Trigger,
    /// For a contact the infecting state, for a policy its name, for a branch its chance, and else the formula of its time.
    pub label: String,
    /// As [`Model::describe`] puts it.
    pub words: String,
}

impl Model {
    /// Every way from one state to another.
    pub(crate) fn arrows(&self) -> Vec<Arrow> {
        let text = |id: FormulaId| self.formula(id).text.clone();
        let mut all = Vec::new();
        let mut add = |from, outcome: &Outcome, trigger, label: String, words: String| {
            for &(to, chance) in &outcome.branches {
                let branches = outcome.branches.len() > 1 && trigger != Trigger::Contact;
                let label = if branches { chance.map_or("else".into(), text) } else { label.clone() };
                all.push(Arrow { from, to, trigger, label, words: words.clone() });
            }
        };
        for infection in &self.disease.infections {
            let source = self.name(infection.source).to_owned();
            add(infection.from, &infection.outcome, Trigger::Contact, source, infection.in_words(self.wording()));
        }
        for transition in self.disease.spontaneous_transitions() {
            let label = transition.amount.or(transition.when).map(text).unwrap_or_default();
            add(
                transition.from,
                &transition.outcome,
                Trigger::Transition,
                label,
                transition.in_words(self.wording(), self.timeline.order),
            );
        }
        for (from, _) in (0..).zip(&self.disease.states).filter(|(_, state)| !state.dead) {
            for policy in self.policies.iter().filter(|policy| policy.target.reaches(from) && self.is_enabled(policy)) {
                for to in policy.destinations().filter(|&to| to != from) {
                    let words = format!("{} → {} by the policy {}", self.name(from), self.name(to), policy.name);
                    all.push(Arrow { from, to, trigger: Trigger::Policy, label: policy.name.clone(), words });
                }
            }
            if let Some((chance, to)) =
                self.population.demography.deaths.filter(|(id, _)| self.bound(*id).constant() != Some(0.0))
            {
                let words =
                    format!("{} → {} with chance {} each step", self.name(from), self.name(to), self.value(chance));
                all.push(Arrow { from, to, trigger: Trigger::NaturalDeath, label: text(chance), words });
            }
        }
        all
    }
}
