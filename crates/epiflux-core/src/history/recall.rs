//! Lists whom one agent met in one layer and one past step.

use std::sync::Arc;

use super::crowds::Recollection;
use super::past::{Circle, PastLayer, PastStep};
use super::turns::{Meetings, Replay};
use crate::context::Restriction;
use crate::disease::StateRules;
use crate::error::Result;
use crate::links::Network;
use crate::random::{Key, Salt};

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub agent: u32,
    pub layer: usize,
    /// How far back it looks, with the step at hand.
    pub steps: usize,
    /// Whether a link that has lasted must be given for every step, and not just for its first.
    pub every_step: bool,
    /// Whether it asks for all of the agent's group, at a place of this type or at none.
    pub is_whole: &'a dyn Fn(Option<usize>) -> bool,
}

pub(crate) struct Meeting {
    pub step: u32,
    pub agent: u32,
    pub place_type: Option<usize>,
    /// Whether it is an infection in a crowd that those who are recalled could not hold. It is then no contact, unless it
    /// is also listed as one.
    pub is_lost: bool,
}

pub(crate) struct Recall<'a> {
    pub(super) query: Query<'a>,
    pub(super) then: &'a PastStep,
    pub(super) rules: &'a [StateRules],
    /// The links whose neighbours were last listed in full, and the revivals up to then.
    pub(super) listed: &'a mut Option<(*const Network, u64)>,
    pub(super) met: &'a mut Vec<Meeting>,
}

impl<'a> Recall<'a> {
    fn layer(&self) -> &'a PastLayer {
        &self.then.layers[self.query.layer]
    }

    pub fn step(&self) -> u32 {
        self.then.step
    }

    pub fn wants_whole_group(&self) -> bool {
        (self.query.is_whole)(None)
    }

    /// As it was.
    pub fn restriction(&self) -> Restriction {
        self.layer().restriction
    }

    /// As it was.
    pub fn circle(&self) -> &'a Circle {
        &self.layer().circle
    }

    pub(super) fn was_alive(&self, agent: u32) -> bool {
        self.then.states.get(agent as usize).is_some_and(|&state| !self.rules[usize::from(state)].dead)
    }

    /// Lists one whom the agent met, unless that is itself or was dead.
    #[inline]
    fn note(&mut self, other: u32, place_type: Option<usize>) {
        if other != self.query.agent && self.was_alive(other) {
            self.met.push(Meeting { step: self.then.step, agent: other, place_type, is_lost: false });
        }
    }

    /// Lists the agent's named meetings.
    pub fn note_meetings(&mut self, replay: &impl Replay) -> Result<()> {
        let meetings = Meetings { then: self.then, layer: self.layer(), rules: self.rules, replay };
        meetings.of(self.query.agent, |other| self.note(other, None))
    }

    /// Lists the agent's neighbours or, if they are a crowd, those of them whom it recalls.
    pub fn note_neighbours(&mut self, crowd: Option<Recollection>) -> Result<()> {
        let Some(links) = &self.circle().links else { return Ok(()) };
        let neighbours = links.neighbours_of(self.query.agent);
        let cap = self.restriction().cap;
        if let Some(crowd) = crowd {
            let others = match self.then.living as usize == self.then.states.len() {
                true => neighbours.len(),
                false => neighbours.iter().filter(|&&other| self.was_alive(other)).count(),
            };
            if others as f64 > crowd.recalled.min(cap.into()) {
                let picked = crowd.sample(neighbours.len(), others, cap, self.sample_key(crowd.salt));
                picked.for_each(|index| self.note(neighbours[index], None));
                let holds = |probability| crowd.holds_infections(others as f64, cap, probability);
                return self.note_infections(self.layer().gatherings.len(), None, holds);
            }
        }
        let version = Some((Arc::as_ptr(links), self.then.revivals));
        if cap > 0 && (self.query.every_step || *self.listed != version) {
            *self.listed = version;
            neighbours.iter().for_each(|&other| self.note(other, None));
        }
        Ok(())
    }

    /// Lists those whom the agent recalls of each group that it was in, or all of it if that is asked for. `place_types`
    /// has each group's type, if the groups are places.
    pub fn note_gatherings(&mut self, crowd: Recollection, place_types: Option<&[u16]>) -> Result<()> {
        let layer = self.layer();
        for (number, gathering) in layer.gatherings.iter().enumerate() {
            let Some(group) = gathering.group_of(self.query.agent) else { continue };
            let place_type = place_types.map(|types| usize::from(types[group as usize]));
            let here = place_type.and_then(|index| self.then.place_types.get(index)).unwrap_or(&Restriction::NONE);
            if here.is_closed {
                continue;
            }
            let members = gathering.members(group)?;
            if (self.query.is_whole)(place_type) {
                members.iter().for_each(|&other| self.note(other, place_type));
                continue;
            }
            let others = members.len() - 1;
            let cap = layer.restriction.cap.min(here.cap);
            let picked = crowd.sample(members.len(), others, cap, self.sample_key(crowd.salt).child(number as u64));
            picked.for_each(|index| self.note(members[index], place_type));
            let holds = |probability| crowd.holds_infections(others as f64, cap, probability);
            self.note_infections(number + 1, place_type, holds)?;
        }
        Ok(())
    }

    /// Lists the other party to each of the agent's infections that came after this many gatherings.
    fn note_infections(
        &mut self,
        gatherings: usize,
        place_type: Option<usize>,
        holds: impl Fn(f64) -> bool,
    ) -> Result<()> {
        let own = self.query.agent;
        for infection in self.layer().infections_of(own, self.then.states.len())? {
            if infection.gatherings == gatherings {
                let agent = infection.pair[usize::from(infection.pair[0] == own)];
                let is_lost = !holds(infection.probability);
                self.met.push(Meeting { step: self.then.step, agent, place_type, is_lost });
            }
        }
        Ok(())
    }

    fn sample_key(&self, salt: Salt) -> Key {
        self.then.key.salted(salt).child(self.query.agent.into())
    }
}
