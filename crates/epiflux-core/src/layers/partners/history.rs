//! Whom an agent with named partners has met.
//!
//! A history keeps each turn's key and its number of meetings. The partners are drawn again when they are asked for, from
//! the links, the mixing and the living of that moment.

use super::contacts::{Contacts, meetings_wanted, partner_among};
use crate::columns::NEVER;
use crate::compiler::FormulaId;
use crate::disease::StateRules;
use crate::error::{Error, Result};
use crate::history::{Circle, Living, PastTurn, Recall, Replay};
use crate::layers::{Occasion, Turn};
use crate::limits;

impl Occasion<'_> {
    /// What a history keeps of a turn that is about to be taken. A number of meetings that cannot be is an error only once
    /// it is needed.
    #[inline]
    pub fn past_turn(&self, turn: Turn) -> PastTurn {
        let key = turn.contact_key(self.context());
        let wanted = meetings_wanted(self, turn.agent, key).map_or(NEVER, |wanted| wanted.min(NEVER - 1));
        PastTurn { key, agent: turn.agent, wanted }
    }
}

pub(super) fn recall(occasion: &Occasion<'_>, recall: &mut Recall<'_>) -> Result<()> {
    let layer = occasion.model;
    if recall.wants_whole_group() {
        return recall.note_gatherings(layer.recollection(), None);
    }
    let Some(meetings) = layer.meetings else {
        return recall.note_neighbours(layer.is_crowd.then(|| layer.recollection()));
    };
    let (circle, cap, step) = (recall.circle(), recall.restriction().cap, recall.step());
    recall.note_meetings(&PastContacts { occasion, meetings, circle, cap, step })
}

struct PastContacts<'a> {
    /// Today's, of which only the model is read.
    occasion: &'a Occasion<'a>,
    meetings: FormulaId,
    circle: &'a Circle,
    cap: u32,
    step: u32,
}

impl Replay for PastContacts<'_> {
    fn could_infect(&self, rules: &StateRules) -> bool {
        self.occasion.model.turn_could_infect(rules)
    }

    #[inline]
    fn count(&self, turn: PastTurn, living: Living<'_>) -> Result<u32> {
        let most = match &self.circle.links {
            Some(links) if turn.wanted < NEVER => links.span(turn.agent).len() as u32,
            None if turn.wanted <= limits::MEETINGS && living.are_several() => u32::MAX,
            None if turn.wanted <= limits::MEETINGS => 0,
            _ => return Err(self.no_number(turn.agent)),
        };
        Ok(turn.wanted.min(self.cap).min(most))
    }

    #[inline]
    fn partner(&self, turn: PastTurn, living: Living<'_>, count: u32, number: u32) -> u32 {
        let PastTurn { key, agent, .. } = turn;
        let salt = self.occasion.model.salts.partner;
        match &self.circle.links {
            Some(links) => links.neighbour(Contacts::new(agent, key, count, links.span(agent)).link(salt, number)),
            None => {
                let mixing = self.circle.mixing.as_deref();
                partner_among(living.size(), |other| living.includes(other), mixing, agent, key.salted(salt), number)
            }
        }
    }
}

impl PastContacts<'_> {
    #[cold]
    fn no_number(&self, agent: u32) -> Error {
        let formulas = self.occasion.context().formulas;
        let agent = formulas.wording().labels.agent(agent);
        let message = format!("tracing needs the meetings of {agent} in step {}, and this gave no number", self.step);
        let help = format!("it must be finite and at most {} in every state", limits::MEETINGS);
        formulas.stated(self.meetings).place.error(message).help(help)
    }
}
