//! The disease: its states, the transitions between them, its first cases, and its course in a run.

mod describe;
mod first_cases;
mod roster;
mod rules;
mod seeding;
mod spec;
mod state;
mod states;
mod stays;
mod transitions;

pub(crate) use first_cases::{StartGroup, read_first_cases};
pub(crate) use roster::{LinkIndex, Roster};
pub(crate) use rules::{Competing, StateRules};
pub(crate) use seeding::seed;
pub(crate) use spec::{DiseaseSpec, TransitionSpec};
pub use state::Cause;
pub(crate) use state::{Change, Disease};
pub use states::StateInfo;
pub(crate) use states::{check_state_names, reached, read_roles};
pub(crate) use transitions::{
    InfectionTransition, Outcome, SpontaneousTransition, Timing, Transitions, branch_fault, rates_too_fast,
};

use crate::clock::Order;

/// `[disease]` and `[[transitions]]`, compiled.
#[derive(Clone, Debug)]
pub(crate) struct DiseaseModel {
    pub states: Vec<StateInfo>,
    /// For each state.
    pub rules: Vec<StateRules>,
    pub infections: Vec<InfectionTransition>,
    pub start: Vec<StartGroup>,
    /// For each state, the one in which those who are picked for it start instead. Only R0's runs have it.
    pub start_instead: Option<Vec<u8>>,
}

impl DiseaseModel {
    /// `other_moves` are the changes of state, as `(from, to)`, that policies and natural deaths can make.
    pub fn new(
        states: Vec<StateInfo>,
        transitions: Transitions,
        start: Vec<StartGroup>,
        other_moves: &[(u8, u8)],
        order: Order,
    ) -> Self {
        let rules = rules::of_states(&states, &transitions, other_moves, order);
        Self { states, rules, infections: transitions.infections, start, start_instead: None }
    }

    /// Each with the state that it leaves.
    pub fn outcomes(&self) -> impl Iterator<Item = (u8, &Outcome)> {
        let of_infections = self.infections.iter().map(|each| (each.from, &each.outcome));
        of_infections.chain(self.spontaneous_transitions().map(|each| (each.from, &each.outcome)))
    }

    /// State by state.
    pub fn spontaneous_transitions(&self) -> impl Iterator<Item = &SpontaneousTransition> {
        self.rules.iter().flat_map(StateRules::spontaneous_transitions)
    }
}
