//! The transitions that need no contact.

use super::Reference;
use crate::clock::Order;
use crate::disease::{Competing, SpontaneousTransition};
use crate::random::{Key, chance_of, threshold};

impl<'m> Reference<'m> {
    /// The first transition that fires, in the step or at the turn that `key` stands for.
    pub(super) fn spontaneous_transition(&self, agent: u32, key: Key) -> Option<&'m SpontaneousTransition> {
        self.rules(agent).spontaneous.iter().find_map(|way| {
            let key = key.salted(way.salt());
            match way {
                Competing::Chance(transition) => {
                    (key.draw(0) < threshold(self.amount(agent, transition))).then_some(transition)
                }
                Competing::Rates(transitions) => self.compete(agent, transitions, key),
                Competing::Timers(transitions) => (transitions.iter().zip(&self.agent(agent).due))
                    .filter(|&(transition, &due)| due <= self.agent(agent).streak && self.holds(transition.when, agent))
                    .min_by_key(|&(transition, due)| (due, key.salted(transition.salt).child(0)))
                    .map(|(transition, _)| transition),
            }
        })
    }

    fn amount(&self, agent: u32, transition: &SpontaneousTransition) -> f64 {
        if self.holds(transition.when, agent) { self.of_agent(transition.amount, agent) } else { 0.0 }
    }

    fn compete(
        &self,
        agent: u32,
        transitions: &'m [SpontaneousTransition],
        key: Key,
    ) -> Option<&'m SpontaneousTransition> {
        let hazard = transitions.iter().map(|transition| self.amount(agent, transition)).sum::<f64>() * self.model.dt();
        let chance = if self.model.timeline.order == Order::Sampled { hazard } else { chance_of(hazard) };
        let wait = |transition: &SpontaneousTransition| {
            -libm::log(key.salted(transition.salt).unit(0)) / self.amount(agent, transition)
        };
        transitions
            .iter()
            .min_by(|one, other| wait(one).total_cmp(&wait(other)))
            .filter(|_| key.draw(0) < threshold(chance))
    }
}
