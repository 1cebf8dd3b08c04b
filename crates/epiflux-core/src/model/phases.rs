//! The list of phases that makes up a step.

use crate::clock::Order;
use crate::layers::{LayerModel, Shape};
use crate::policies::{Policy, Time};
use crate::population::Demography;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// One policy acts on its agents.
    Policy(usize),
    /// The morning's policies have acted.
    BeginContacts,
    /// These four are for a layer that has rounds, such as a town with its outings. Each has the layer's index first.
    BeginDay(usize),
    BeginRound(usize, usize),
    MeetInRound(usize),
    EndDay(usize),
    /// All agents meet, then all change state, and then all move. After a day of rounds, this is the night.
    Synchronous,
    /// Agents meet, change state and move one after another, in a fresh order.
    ShuffledTurns,
    /// As many turns as there are agents, each drawn with replacement.
    SampledTurns,
    /// What a policy does from here on holds from the next step.
    EndContacts,
    /// Natural deaths, ageing and births.
    Demography,
}

pub(super) fn phases(order: Order, layers: &[LayerModel], policies: &[Policy], demography: &Demography) -> Vec<Phase> {
    let acting = |is_now: fn(&Time) -> bool| {
        let acts = move |&index: &usize| policies[index].acts_on_agents() && is_now(&policies[index].time);
        (0..policies.len()).filter(acts).map(Phase::Policy)
    };
    let mut phases: Vec<Phase> = acting(|time| matches!(time, Time::Morning)).collect();
    phases.push(Phase::BeginContacts);
    for (index, layer) in layers.iter().enumerate().filter(|(_, layer)| layer.properties.rounds > 0) {
        phases.push(Phase::BeginDay(index));
        for round in 0..layer.properties.rounds {
            phases.extend([Phase::BeginRound(index, round), Phase::MeetInRound(index)]);
            if layer.properties.shape == Shape::Places {
                phases.extend(acting(|time| matches!(time, Time::AtPlaces { .. })));
            }
        }
        phases.push(Phase::EndDay(index));
    }
    phases.push(match order {
        Order::Synchronous => Phase::Synchronous,
        Order::Shuffled => Phase::ShuffledTurns,
        Order::Sampled => Phase::SampledTurns,
    });
    phases.push(Phase::EndContacts);
    phases.extend(acting(|time| matches!(time, Time::Evening)));
    if demography.births.is_some() || demography.deaths.is_some() || demography.ageing.is_some() {
        phases.push(Phase::Demography);
    }
    phases
}
