//! Finds the partners of many sampled turns before any of them is taken.

use std::ops::Range;

use super::Partners;
use super::contacts::Contacts;
use crate::columns::NEVER;
use crate::layers::Occasion;
use crate::random::{Key, Salt, Tally};

#[derive(Clone, Copy)]
pub(crate) struct PlannedTurn {
    pub key: Key,
    pub agent: u32,
    /// Which of the turn's draws fell below their ceilings.
    pub marks: u32,
}

/// The contacts of a layer in which the number of an agent's meetings follows from the turn's key alone.
#[derive(Clone, Copy)]
pub(crate) struct LookAhead<'a> {
    occasion: &'a Occasion<'a>,
    partners: Partners<'a>,
    tally: &'a Tally,
}

impl<'a> LookAhead<'a> {
    pub fn new(occasion: &'a Occasion<'a>, partners: Partners<'a>) -> Option<Self> {
        Some(Self { occasion, partners, tally: occasion.tally? })
    }

    /// Contact `n` of a turn can infect only if the turn's key, salted by the layer's `infection`, draws below the
    /// ceiling in lane `n`.
    pub fn most_contacts(self) -> u32 {
        self.tally.most()
    }

    /// Whether no earlier turn can change a partner. A random one is drawn among the living.
    pub fn knows_partners(self) -> bool {
        matches!(self.partners, Partners::Neighbours(_))
            || self.occasion.context().disease.model().rules.iter().all(|rules| !rules.dead)
    }

    /// Sets the partner of contact `number` for those of `turns` that are `chosen` and have such a contact. `room` is
    /// at least as long as `chosen`.
    pub fn find_partners(
        self,
        number: u32,
        turns: &[PlannedTurn],
        chosen: &[u32],
        room: &mut [u32],
        found: &mut [u32],
    ) {
        let Self { occasion, partners, .. } = self;
        let population = occasion.context().population;
        let salts = occasion.model.salts;
        let cap = occasion.restriction().cap;
        let Partners::Neighbours(links) = partners else {
            for &index in chosen {
                let turn = turns[index as usize];
                let contacts = self.contacts(turn, salts.meetings, cap, partners.span(population, turn.agent));
                if number < contacts.count {
                    found[index as usize] = contacts.partner(occasion, partners, number).0;
                }
            }
            return;
        };
        // First the links and then their ends, which are on their way by then.
        let room = &mut room[..chosen.len()];
        for (link, &index) in room.iter_mut().zip(chosen) {
            let turn = turns[index as usize];
            let contacts = self.contacts(turn, salts.meetings, cap, links.span(turn.agent));
            *link = if number < contacts.count { contacts.link(salts.partner, number) } else { NEVER };
            links.prefetch_link(*link);
        }
        for (&index, &link) in chosen.iter().zip(&*room).filter(|(_, link)| **link != NEVER) {
            found[index as usize] = links.neighbour(link);
        }
    }

    #[inline(always)]
    fn contacts(self, turn: PlannedTurn, meetings: Salt, cap: u32, span: Range<u32>) -> Contacts {
        Contacts::new(turn.agent, turn.key, self.tally.count(turn.key.salted(meetings)).min(cap), span)
    }
}
