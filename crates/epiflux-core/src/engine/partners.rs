//! Contacts with named partners: how many an agent calls on, who each one is, and what comes of it.
//!
//! Each of an agent's contacts has a number. Whether it could infect is drawn from the number alone, and only then
//! is the partner looked up, so the links of a miss are never read.

use std::ops::Range;

use super::Simulation;
use super::infection::Hit;
use super::values::Subject;
use crate::error::Result;
use crate::layers::Shape;
use crate::limits;
use crate::model::Model;
use crate::random::{Key, Salt, round_fairly};

/// One agent's contacts in one layer, in one step or turn.
#[derive(Clone, Copy)]
pub(super) struct Calls {
    pub layer: usize,
    pub caller: u32,
    pub key: Key,
    pub count: u32,
    /// The caller's links, if the layer has links.
    pub first_link: u32,
    pub degree: u32,
}

impl Calls {
    /// `span` holds the caller's links or, where anyone can meet, as many as there can be meetings.
    #[inline(always)]
    pub fn new(layer: usize, caller: u32, key: Key, wanted: u32, span: Range<u32>) -> Self {
        let degree = span.end - span.start;
        Self { layer, caller, key, count: wanted.min(degree), first_link: span.start, degree }
    }

    /// The link of contact `number`. Fewer contacts than links are the start of a shuffle of the links, and this
    /// follows one position back through its swaps.
    #[inline(always)]
    pub fn link(self, salt: Salt, number: u32) -> u32 {
        if self.count == self.degree {
            return self.first_link + number;
        }
        let swapped_with = |position: u32| position + self.key.salted(salt).pick(position, self.degree - position);
        let back = |at, earlier| if swapped_with(earlier) == at { earlier } else { at };
        self.first_link + (0..number).rev().fold(swapped_with(number), back)
    }
}

/// Uniform among all agents but the caller.
#[inline(always)]
fn another(agents: u32, caller: u32, key: Key, number: u32) -> u32 {
    let other = key.below(number.into(), u64::from(agents - 1)) as u32;
    other + u32::from(other >= caller)
}

/// The ways in which a caller's contacts are tried.
#[derive(Clone, Copy)]
pub(super) struct Directions {
    pub giving: bool,
    pub catching: bool,
}

impl Simulation {
    #[inline(always)]
    pub(super) fn calls(&self, model: &Model, layer: usize, caller: u32, key: Key) -> Result<Calls> {
        let rules = &model.layers[layer];
        let span = if rules.shape == Shape::Links {
            self.world.spaces[layer].links.span(caller)
        } else {
            0..self.most_meetings()
        };
        let wanted = self.meetings_wanted(model, layer, caller, key)?.min(self.outlook.layers[layer].measures.cap);
        Ok(Calls::new(layer, caller, key, wanted, span))
    }

    /// In a well-mixed layer an agent can meet another many times, but there must be another.
    pub(super) fn most_meetings(&self) -> u32 {
        if self.living > 1 { u32::MAX } else { 0 }
    }

    #[inline(always)]
    pub(super) fn meetings_wanted(&self, model: &Model, layer: usize, caller: u32, key: Key) -> Result<u32> {
        let rules = &model.layers[layer];
        let key = key.salted(rules.salts.meetings);
        match (rules.meetings, &self.outlook.layers[layer].tally) {
            (None, _) => Ok(u32::MAX),
            (_, Some(tally)) => Ok(tally.count(key)),
            (Some(meetings), None) => {
                let count = round_fairly(self.draw_value(model, meetings, Subject::agent(caller), key)?, key);
                if rules.shape != Shape::Links && count > limits::MEETINGS {
                    let message = format!(
                        "{} calls {count} meetings in one step, and the limit is {}",
                        model.agent_in_words(caller),
                        limits::MEETINGS
                    );
                    return Err(model
                        .formula(meetings)
                        .place
                        .error(message)
                        .help("call fewer, or leave `meetings` out so that all meet all"));
                }
                Ok(count)
            }
        }
    }

    /// Another living agent: a uniform one, unless the layer has a mixing. Where that finds none, it is the caller.
    #[inline(always)]
    pub(super) fn stranger(&self, model: &Model, calls: Calls, number: u32) -> u32 {
        let mut key = calls.key.salted(model.layers[calls.layer].salts.partner);
        if let Some(mixing) = &self.world.spaces[calls.layer].mixing {
            const ATTEMPTS: u64 = 64;
            let mut others =
                (0..ATTEMPTS).map(|attempt| mixing.partner(calls.caller, key.child(number.into()), attempt));
            return others.find(|&other| other != calls.caller && self.is_alive(model, other)).unwrap_or(calls.caller);
        }
        loop {
            let other = another(self.world.agents(), calls.caller, key, number);
            if self.living == self.world.agents() || !model.disease.rules[self.agents.state(other)].dead {
                return other;
            }
            key = key.child(u64::MAX - 1);
        }
    }

    /// Appends [`Simulation::stranger`] for each caller, its key and the number of its contact.
    #[inline(always)]
    pub(super) fn extend_strangers(
        &self,
        model: &Model,
        layer: usize,
        contacts: impl Iterator<Item = (u32, Key, u32)>,
        strangers: &mut Vec<u32>,
    ) {
        let (agents, salt) = (self.world.agents(), model.layers[layer].salts.partner);
        if self.living == agents && self.world.spaces[layer].mixing.is_none() {
            strangers.extend(contacts.map(|(caller, key, number)| another(agents, caller, key.salted(salt), number)));
        } else {
            let calls = |caller, key| Calls::new(layer, caller, key, 0, 0..0);
            strangers.extend(contacts.map(|(caller, key, number)| self.stranger(model, calls(caller, key), number)));
        }
    }

    /// The partner of contact `number`, and the weight of the link to it or else the size of their group.
    #[inline(always)]
    pub(super) fn partner(&self, model: &Model, calls: Calls, number: u32) -> (u32, f64) {
        if model.layers[calls.layer].shape != Shape::Links {
            return (self.stranger(model, calls, number), f64::NAN);
        }
        let (links, link) =
            (&self.world.spaces[calls.layer].links, calls.link(model.layers[calls.layer].salts.partner, number));
        (links.neighbour(link), links.weight(link).unwrap_or(f64::from(calls.degree) + 1.0))
    }

    /// Tries one agent's contacts, one by one.
    #[inline(always)]
    pub(super) fn try_calls(
        &self,
        model: &Model,
        calls: Calls,
        directions: Directions,
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        let (outlook, state) = (&self.outlook.layers[calls.layer], self.agents.state(calls.caller));
        let giving = if directions.giving { outlook.giving[state].ceiling } else { 0 };
        let catching = if directions.catching { outlook.catching[state].ceiling } else { 0 };
        let key = calls.key.salted(model.layers[calls.layer].salts.infection);
        for number in 0..calls.count {
            let draw = key.draw(number);
            if draw >= giving.max(catching) {
                continue;
            }
            let (partner, measure) = self.partner(model, calls, number);
            let other = self.agents.state(partner);
            if draw < giving.min(outlook.catching[other].ceiling) {
                self.try_contact(
                    model,
                    calls.layer,
                    Subject { own: partner, source: calls.caller, measure },
                    state,
                    draw,
                    hits,
                )?;
            }
            if draw < catching.min(outlook.giving[other].ceiling) {
                self.try_contact(
                    model,
                    calls.layer,
                    Subject { own: calls.caller, source: partner, measure },
                    other,
                    draw,
                    hits,
                )?;
            }
        }
        Ok(())
    }
}
