//! Finds where cases infect others by way of a policy or of a trait, so that no infection can be laid to one case.

use super::probe::StandIn;
use super::spread::{STAND_INS, Spread, reads, rises_with};
use crate::compiler::FormulaId;
use crate::formula::{Field, Party, Variable};
use crate::policies::Policy;
use crate::population::Amount;

/// The formulas that say whom a policy picks, and how many.
fn picking(policy: &Policy) -> [Option<FormulaId>; 3] {
    let amount = match policy.target.selection.amount {
        Amount::Count(id) | Amount::Share(id) | Amount::Chance(id) => Some(id),
        Amount::All => None,
    };
    [amount, policy.target.selection.condition, policy.target.per_day]
}

impl Spread<'_> {
    /// In words: a policy that makes infections itself or keeps a reservoir, or a trait that transitions keep as one.
    pub fn go_between(&self) -> Option<String> {
        let model = self.model;
        let agents = StandIn::some(model, STAND_INS);
        let no_cases = |variable| self.counts_cases(variable).then_some(0.0);
        let causes_infections = |field: Field| {
            model.disease.spontaneous_transitions().any(|each| {
                !self.is_infected[usize::from(each.from)]
                    && self.lead_to_a_case(each.outcome.targets())
                    && rises_with(model, &agents, each, (Variable::Agent(Party::Own, field), 1e6), no_cases)
            })
        };
        let followed = self.traits_that_follow_cases();
        let follows = |variable| self.follows_cases(variable, &followed);
        let infects = |&(index, policy): &(u16, &Policy)| {
            let picks_by_cases = reads(model, picking(policy), follows)
                || policy.target.leads.as_ref().is_some_and(|leads| leads.tracing.is_some());
            let reacts = picks_by_cases || reads(model, [policy.trigger.start, policy.trigger.stop], follows);
            let reaches_the_healthy =
                self.states().any(|at| self.is_open[usize::from(at)] && policy.target.reaches(at));
            let sets = policy.assignments().filter(|set| reacts || reads(model, [Some(set.formula)], follows));
            let records = [Field::Under(index), Field::Times(index)].into_iter().filter(|_| reacts);
            (picks_by_cases && reaches_the_healthy && self.lead_to_a_case(policy.destinations()))
                || sets.map(|set| Field::Trait(set.index as u16)).chain(records).any(causes_infections)
        };
        let policy = (0..).zip(model.policies.iter()).filter(|(_, policy)| model.is_enabled(policy)).find(infects);
        policy.map(|(_, policy)| format!("the policy `{}`", policy.name)).or_else(|| {
            let index = (0..followed.len()).find(|&at| followed[at] && causes_infections(Field::Trait(at as u16)))?;
            Some(format!("the trait `{}`", model.labels.trait_name(index)))
        })
    }

    fn counts_cases(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Count(state) if self.is_infected[usize::from(state)])
    }

    fn follows_cases(&self, variable: Variable, traits: &[bool]) -> bool {
        match variable {
            Variable::Agent(_, Field::Trait(index)) => traits[usize::from(index)],
            _ => self.counts_cases(variable),
        }
    }

    /// For each trait, whether it is worked out from the number of cases, at one remove or more.
    fn traits_that_follow_cases(&self) -> Vec<bool> {
        let model = self.model;
        let mut followed = vec![false; model.population.traits.len()];
        while let Some(set) = model.assignments().find(|set| {
            !followed[set.index] && model.bound(set.formula).reads(|read| self.follows_cases(read, &followed))
        }) {
            followed[set.index] = true;
        }
        followed
    }
}
