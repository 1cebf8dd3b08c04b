//! The transitions, laid out state by state for a run.

use super::states::reached;
use super::transitions::Timing;
use super::{SpontaneousTransition, StateInfo, Transitions};
use crate::clock::Order;
use crate::random::Salt;

/// Spontaneous transitions out of one state that are tried as one.
#[derive(Clone, Debug)]
pub(crate) enum Competing {
    Chance(SpontaneousTransition),
    /// They compete as hazards.
    Rates(Vec<SpontaneousTransition>),
    /// The earliest wins. Each has the column of due steps at its own index.
    Timers(Vec<SpontaneousTransition>),
}

impl Competing {
    pub fn transitions(&self) -> &[SpontaneousTransition] {
        match self {
            Self::Chance(transition) => std::slice::from_ref(transition),
            Self::Rates(transitions) | Self::Timers(transitions) => transitions,
        }
    }

    pub fn transitions_mut(&mut self) -> &mut [SpontaneousTransition] {
        match self {
            Self::Chance(transition) => std::slice::from_mut(transition),
            Self::Rates(transitions) | Self::Timers(transitions) => transitions,
        }
    }

    pub fn salt(&self) -> Salt {
        match self {
            Self::Chance(transition) => transition.salt,
            Self::Rates(_) => const { Salt::of("rates") },
            Self::Timers(_) => const { Salt::of("timers") },
        }
    }
}

/// What the engine needs to know of one state.
#[derive(Clone, Debug)]
pub(crate) struct StateRules {
    pub salt: Salt,
    /// In the order in which they are tried.
    pub spontaneous: Vec<Competing>,
    pub has_timers: bool,
    /// Whether its one spontaneous transition is a timer that nothing can hold back, so that its list alone says who leaves.
    pub has_lone_timer: bool,
    /// Indices of the infections of an agent in this state.
    pub infections: Vec<usize>,
    pub transmits: bool,
    pub infected: bool,
    pub dead: bool,
    /// Whether the engine keeps a list of the agents in it.
    pub listed: bool,
    /// Whether an agent can come back to it, and must then draw afresh.
    pub counts_stays: bool,
    /// For each state, whether transitions and policies can take an agent from here to there.
    pub leads_to: Vec<bool>,
}

impl StateRules {
    pub fn timers(&self) -> &[SpontaneousTransition] {
        self.spontaneous.iter().find(|group| matches!(group, Competing::Timers(_))).map_or(&[], Competing::transitions)
    }

    pub fn spontaneous_transitions(&self) -> impl Iterator<Item = &SpontaneousTransition> {
        self.spontaneous.iter().flat_map(Competing::transitions)
    }
}

/// The spontaneous transitions out of a state. Its rates form one group, and so do its timers.
fn competing(state: u8, transitions: &Transitions) -> Vec<Competing> {
    let mut groups = Vec::new();
    for transition in transitions.spontaneous.iter().filter(|each| each.from == state).cloned() {
        let competing = groups.iter_mut().find_map(|group| match (group, transition.timing) {
            (Competing::Rates(competing), Timing::Rate) | (Competing::Timers(competing), Timing::After) => {
                Some(competing)
            }
            _ => None,
        });
        match (competing, transition.timing) {
            (Some(competing), _) => competing.push(transition),
            (None, Timing::Chance) => groups.push(Competing::Chance(transition)),
            (None, Timing::Rate) => groups.push(Competing::Rates(vec![transition])),
            (None, Timing::After) => groups.push(Competing::Timers(vec![transition])),
        }
    }
    groups
}

pub(super) fn of_states(
    states: &[StateInfo],
    transitions: &Transitions,
    other_moves: &[(u8, u8)],
    order: Order,
) -> Vec<StateRules> {
    let mut moves: Vec<(u8, u8)> =
        transitions.outcomes().flat_map(|(from, outcome)| outcome.targets().map(move |to| (from, to))).collect();
    moves.extend(other_moves);
    moves.sort_unstable();
    moves.dedup();
    let infections = &transitions.infections;
    let rules_of = |(state, info): (u8, &StateInfo)| {
        let spontaneous = competing(state, transitions);
        let has_timers = spontaneous.iter().any(|group| matches!(group, Competing::Timers(_)));
        let has_lone_timer = match &spontaneous[..] {
            [Competing::Timers(timers)] => matches!(timers[..], [SpontaneousTransition { when: None, .. }]),
            _ => false,
        };
        let transmits = transitions.transmits(state);
        let listed = order != Order::Sampled && (transmits || !spontaneous.is_empty());
        let draws_on_leaving = transitions.outcomes().any(|(from, outcome)| from == state && !outcome.is_plain());
        let leads_to = reached(states.len(), [state], &moves);
        StateRules {
            salt: Salt::of("state").and(&info.name),
            infections: (0..infections.len()).filter(|&index| infections[index].from == state).collect(),
            counts_stays: (listed || has_timers || draws_on_leaving) && leads_to[usize::from(state)],
            has_lone_timer: has_lone_timer && order == Order::Synchronous,
            infected: info.infected,
            dead: info.dead,
            spontaneous,
            has_timers,
            transmits,
            listed,
            leads_to,
        }
    };
    (0..).zip(states).map(rules_of).collect()
}
