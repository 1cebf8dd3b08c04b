//! The ways out of a state that need no contact.

use super::Reference;
use crate::clock::Order;
use crate::disease::{Competing, SpontaneousTransition};
use crate::random::{Key, chance_of, threshold};

impl<'m> Reference<'m> {
    /// The first way out that fires, in the step or at the turn that `key` stands for.
    pub(super) fn exit(&self, agent: u32, key: Key) -> Option<&'m SpontaneousTransition> {
        self.rules(agent).spontaneous.iter().find_map(|way| {
            let key = key.salted(way.salt());
            match way {
                Competing::Chance(exit) => (key.draw(0) < threshold(self.amount(agent, exit))).then_some(exit),
                Competing::Rates(exits) => self.compete(agent, exits, key),
                Competing::Timers(exits) => (exits.iter().zip(&self.agent(agent).due))
                    .filter(|&(exit, &due)| due <= self.agent(agent).streak && self.holds(exit.when, agent))
                    .min_by_key(|&(exit, due)| (due, key.salted(exit.salt).child(0)))
                    .map(|(exit, _)| exit),
            }
        })
    }

    fn amount(&self, agent: u32, exit: &SpontaneousTransition) -> f64 {
        if self.holds(exit.when, agent) { self.of_agent(exit.amount, agent) } else { 0.0 }
    }

    fn compete(&self, agent: u32, exits: &'m [SpontaneousTransition], key: Key) -> Option<&'m SpontaneousTransition> {
        let hazard = exits.iter().map(|exit| self.amount(agent, exit)).sum::<f64>() * self.model.dt();
        let chance = if self.model.timeline.order == Order::Sampled { hazard } else { chance_of(hazard) };
        let wait = |exit: &SpontaneousTransition| -libm::log(key.salted(exit.salt).unit(0)) / self.amount(agent, exit);
        exits.iter().min_by(|one, other| wait(one).total_cmp(&wait(other))).filter(|_| key.draw(0) < threshold(chance))
    }
}
