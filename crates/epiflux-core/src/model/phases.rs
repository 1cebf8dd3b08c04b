//! The list of phases that makes up a step.

use super::{Policy, Time};
use crate::clock::Order;
use crate::layers::LayerModel;
use crate::population::Demography;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// In a town, agents wake at home and draw their energy.
    Wake,
    /// They go to the places of this outing.
    GoOut(usize),
    /// They meet there, and the infections show at once.
    MeetAtPlaces,
    GoHome,
    /// Finds the contacts that infect, in all layers but a town. No state changes yet.
    Meet,
    /// Applies those infections, and every other change of state, all at once. In a town this is the night.
    Progress,
    /// Moves the walkers of one layer.
    Move(usize),
    /// Agents meet, progress and move one after another, in a fresh order.
    ShuffledTurns,
    /// As many turns as there are agents, each drawn with replacement.
    SampledTurns,
    /// One policy acts on its agents.
    Policy(usize),
    /// The morning's policies have acted, and the contacts begin.
    Begin,
    /// The contacts and moves are over. What a policy does from here on holds from the next step.
    Evening,
    /// Ageing, natural deaths and births.
    Turnover,
}

pub(super) fn phases(order: Order, layers: &[LayerModel], policies: &[Policy], demography: &Demography) -> Vec<Phase> {
    let acting = |now: fn(&Time) -> bool| {
        (0..policies.len())
            .filter(move |&index| policies[index].acts_on_agents() && now(&policies[index].time))
            .map(Phase::Policy)
    };
    let mut phases: Vec<Phase> = acting(|time| matches!(time, Time::Morning)).collect();
    phases.push(Phase::Begin);
    if let Some(day) = layers.iter().find_map(|layer| layer.kind.day()) {
        phases.push(Phase::Wake);
        for outing in 0..day.outings.len() {
            phases.extend([Phase::GoOut(outing), Phase::MeetAtPlaces]);
            phases.extend(acting(|time| matches!(time, Time::AtPlaces { .. })));
        }
        phases.push(Phase::GoHome);
    }
    let meetings = layers.iter().any(|layer| layer.kind.day().is_none()).then_some(Phase::Meet).into_iter();
    let moves = (0..layers.len()).filter(|&layer| layers[layer].walk.is_some()).map(Phase::Move);
    match order {
        Order::Synchronous => phases.extend(meetings.chain([Phase::Progress]).chain(moves)),
        Order::Shuffled => phases.push(Phase::ShuffledTurns),
        Order::Sampled => phases.push(Phase::SampledTurns),
    }
    phases.push(Phase::Evening);
    phases.extend(acting(|time| matches!(time, Time::Evening)));
    phases.extend(
        (demography.births.is_some() || demography.deaths.is_some() || demography.ageing.is_some())
            .then_some(Phase::Turnover),
    );
    phases
}
