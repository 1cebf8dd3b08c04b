//! One agent's contacts: how many it makes, who each partner is, and what comes of them.

use std::ops::Range;

use super::{Mixing, Partners};
use crate::blocks::Trial;
use crate::compiler::FormulaId;
use crate::error::{Error, Result};
use crate::formula::Subject;
use crate::layers::{Occasion, Shape, Turn};
use crate::limits;
use crate::population::Population;
use crate::random::{Key, Salt, round_fairly};
use crate::transmission::Exposure;

/// The contacts that one agent makes in one layer, in one step or turn.
#[derive(Clone, Copy)]
pub(super) struct Contacts {
    pub agent: u32,
    pub key: Key,
    pub count: u32,
    /// The agent's links, if the layer has links.
    pub first_link: u32,
    pub degree: u32,
}

impl Contacts {
    /// `span` is from [`Partners::span`].
    #[inline(always)]
    pub fn new(agent: u32, key: Key, wanted: u32, span: Range<u32>) -> Self {
        let degree = span.end - span.start;
        Self { agent, key, count: wanted.min(degree), first_link: span.start, degree }
    }

    /// Those that an agent makes under `key`, if it may meet at most `cap` others.
    #[inline(always)]
    pub fn draw(occasion: &Occasion<'_>, partners: Partners<'_>, agent: u32, key: Key, cap: u32) -> Result<Self> {
        let span = partners.span(occasion.context().population, agent);
        Ok(Self::new(agent, key, meetings_wanted(occasion, agent, key)?.min(cap), span))
    }

    /// The link of contact `number`. Fewer contacts than links are the start of a Fisher-Yates shuffle of the links, and
    /// this follows one position back through its swaps.
    #[inline(always)]
    pub fn link(self, salt: Salt, number: u32) -> u32 {
        if self.count == self.degree {
            return self.first_link + number;
        }
        let swapped_with = |position: u32| position + self.key.salted(salt).pick(position, self.degree - position);
        let back = |at, earlier| if swapped_with(earlier) == at { earlier } else { at };
        self.first_link + (0..number).rev().fold(swapped_with(number), back)
    }

    /// The partner of contact `number`, and the weight of the link to it or else the size of their group.
    #[inline(always)]
    pub fn partner(self, occasion: &Occasion<'_>, partners: Partners<'_>, number: u32) -> (u32, f64) {
        let salt = occasion.model.salts.partner;
        match partners {
            Partners::Neighbours(links) => {
                let link = self.link(salt, number);
                (links.neighbour(link), links.weight(link).unwrap_or(f64::from(self.degree) + 1.0))
            }
            Partners::Anyone(mixing) => {
                let population = occasion.context().population;
                (random_partner(population, mixing, self.agent, self.key.salted(salt), number), Subject::NO_MEASURE)
            }
        }
    }
}

impl Partners<'_> {
    /// An agent's links or, where anyone can meet, as many as there can be meetings. There an agent can meet another
    /// many times, but there must be another.
    #[inline(always)]
    pub(super) fn span(self, population: &Population, agent: u32) -> Range<u32> {
        match self {
            Self::Neighbours(links) => links.span(agent),
            Self::Anyone(_) if population.living() > 1 => 0..u32::MAX,
            Self::Anyone(_) => 0..0,
        }
    }
}

#[inline(always)]
pub(super) fn meetings_wanted(occasion: &Occasion<'_>, agent: u32, key: Key) -> Result<u32> {
    let key = key.salted(occasion.model.salts.meetings);
    match (occasion.model.meetings, occasion.tally) {
        (None, _) => Ok(u32::MAX),
        (_, Some(tally)) => Ok(tally.count(key)),
        (Some(meetings), None) => {
            let count = round_fairly(occasion.context().draw(meetings, Subject::agent(agent), key)?, key);
            if occasion.model.properties.shape != Shape::Links && count > limits::MEETINGS {
                return Err(too_many_meetings(occasion, meetings, agent, count));
            }
            Ok(count)
        }
    }
}

#[cold]
fn too_many_meetings(occasion: &Occasion<'_>, meetings: FormulaId, agent: u32, count: u32) -> Error {
    let formulas = occasion.context().formulas;
    let agent = formulas.wording().labels.agent(agent);
    let message = format!("{agent} has {count} meetings in one step, and the limit is {}", limits::MEETINGS);
    formulas.stated(meetings).place.error(message).help("ask for fewer, or leave `meetings` out so that all meet all")
}

/// Uniform among all agents but this one.
#[inline(always)]
pub(super) fn another(agents: u32, agent: u32, key: Key, number: u32) -> u32 {
    let other = key.below(number.into(), u64::from(agents - 1)) as u32;
    other + u32::from(other >= agent)
}

/// Another living agent, found by rejection. Where a mixing finds none, it is the agent itself.
#[inline(always)]
pub(super) fn random_partner(
    population: &Population,
    mixing: Option<&Mixing>,
    agent: u32,
    key: Key,
    number: u32,
) -> u32 {
    partner_among(population.size(), |other| population.is_alive(other), mixing, agent, key, number)
}

/// [`random_partner`] among this many agents.
#[inline(always)]
pub(super) fn partner_among(
    agents: u32,
    is_alive: impl Fn(u32) -> bool,
    mixing: Option<&Mixing>,
    agent: u32,
    mut key: Key,
    number: u32,
) -> u32 {
    if let Some(mixing) = mixing {
        return mixing.partner(agent, key.child(number.into()), is_alive).unwrap_or(agent);
    }
    loop {
        let other = another(agents, agent, key, number);
        if is_alive(other) {
            return other;
        }
        key = key.child(u64::MAX - 1);
    }
}

/// Tries an agent's contacts one by one. One draw serves both directions of a contact.
#[inline(always)]
pub(super) fn take_turn(
    occasion: &Occasion<'_>,
    partners: Partners<'_>,
    turn: Turn,
    exposures: &mut Vec<Exposure>,
) -> Result<()> {
    let transmission = &occasion.transmission;
    let context = occasion.context();
    let bounds = transmission.bounds;
    let contacts =
        Contacts::draw(occasion, partners, turn.agent, turn.contact_key(context), occasion.restriction().cap)?;
    let transmitting = if turn.transmits { bounds.transmitting(turn.state).ceiling } else { 0 };
    let acquiring = if turn.acquires { bounds.acquiring(turn.state).ceiling } else { 0 };
    let key = contacts.key.salted(occasion.model.salts.infection);
    for number in 0..contacts.count {
        let draw = key.draw(number);
        if draw >= transmitting.max(acquiring) {
            continue;
        }
        let (partner, measure) = contacts.partner(occasion, partners, number);
        let partner_state = context.disease.state(partner);
        if draw < transmitting.min(bounds.acquiring(partner_state).ceiling) {
            let pair = Subject::contact(partner, turn.agent).measuring(measure);
            transmission.try_one(Trial { pair, draw }, turn.state, exposures)?;
        }
        if draw < acquiring.min(bounds.transmitting(partner_state).ceiling) {
            let pair = Subject::contact(turn.agent, partner).measuring(measure);
            transmission.try_one(Trial { pair, draw }, partner_state, exposures)?;
        }
    }
    Ok(())
}
