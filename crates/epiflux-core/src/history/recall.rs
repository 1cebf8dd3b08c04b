//! Lists whom one agent met in one layer and one past step.

use std::sync::Arc;

use super::past::{PastLayer, PastStep};
use crate::context::Restriction;
use crate::disease::StateRules;
use crate::links::Network;
use crate::random::{Key, Salt, hazard_of};

#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub agent: u32,
    pub layer: usize,
    /// How far back it looks, with the step at hand.
    pub steps: usize,
    /// Whether a link that has lasted must be given for every step, and not just for its first.
    pub every_step: bool,
}

pub(crate) struct Meeting {
    pub step: u32,
    pub agent: u32,
    pub place_type: Option<usize>,
}

pub(crate) struct Recall<'a> {
    pub(super) query: Query,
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

    pub fn agent(&self) -> u32 {
        self.query.agent
    }

    /// The rules of the state that the agent was in.
    pub fn rules(&self) -> &'a StateRules {
        &self.rules[usize::from(self.then.states[self.query.agent as usize])]
    }

    /// That step's key.
    pub fn step_key(&self) -> Key {
        self.then.key
    }

    /// As it was.
    pub fn restriction(&self) -> Restriction {
        self.layer().restriction
    }

    /// As they were.
    pub fn links(&self) -> Option<&'a Arc<Network>> {
        self.layer().links.as_ref()
    }

    pub(super) fn was_alive(&self, agent: u32) -> bool {
        self.then.states.get(agent as usize).is_some_and(|&state| !self.rules[usize::from(state)].dead)
    }

    /// Lists one whom the agent met, unless that is itself or was dead.
    #[inline]
    pub fn note(&mut self, other: u32, place_type: Option<usize>) {
        if other != self.query.agent && self.was_alive(other) {
            self.met.push(Meeting { step: self.then.step, agent: other, place_type });
        }
    }

    /// Lists those with whom the history has the agent in a pair.
    pub fn note_pairs(&mut self) {
        self.layer().partners_of(self.query.agent).for_each(|other| self.note(other, None));
    }

    /// Lists the agent's neighbours. If they are a crowd, it names `recalled` of them on average, by draws under `salt`.
    pub fn note_neighbours(&mut self, recalled: Option<f64>, salt: Salt) {
        let Some(links) = self.links() else { return };
        let neighbours = links.neighbours_of(self.query.agent);
        let cap = self.restriction().cap;
        let version = Some((Arc::as_ptr(links), self.then.revivals));
        if let Some(mean) = recalled.map(|mean| mean.min(cap.into())).filter(|&mean| neighbours.len() as f64 > mean) {
            let picked = sample(neighbours.len(), neighbours.len(), mean, self.sample_key(salt));
            picked.for_each(|index| self.note(neighbours[index], None));
        } else if cap > 0 && (self.query.every_step || *self.listed != version) {
            *self.listed = version;
            neighbours.iter().for_each(|&other| self.note(other, None));
        }
    }

    /// Lists a sample of each group that the agent was in, of the mean size `recalled`, and those there with whom it is
    /// in a pair. `place_types` has each group's type, if the groups are places.
    pub fn note_gatherings(&mut self, recalled: f64, salt: Salt, place_types: Option<&[u16]>) {
        let layer = self.layer();
        let agent = self.query.agent;
        for (number, gathering) in (0..).zip(&layer.gatherings) {
            let Some(group) = gathering.group_of(agent) else { continue };
            let place_type = place_types.map(|types| usize::from(types[group as usize]));
            let here = place_type.and_then(|index| self.then.place_types.get(index)).unwrap_or(&Restriction::NONE);
            if here.is_closed {
                continue;
            }
            let members = gathering.members(group);
            let mean = recalled.min(layer.restriction.cap.min(here.cap).into());
            let picked = sample(members.len(), members.len() - 1, mean, self.sample_key(salt).child(number));
            picked.for_each(|index| self.note(members[index][1], place_type));
            let paired = layer.partners_of(agent).filter(|&other| gathering.group_of(other) == Some(group));
            paired.for_each(|other| self.note(other, place_type));
        }
    }

    fn sample_key(&self, salt: Salt) -> Key {
        self.then.key.salted(salt).child(self.query.agent.into())
    }
}

/// Picks each of `0..present` on its own, so that of `others` of them `mean` are picked on average. It skips from one to
/// the next by geometric gaps.
fn sample(present: usize, others: usize, mean: f64, key: Key) -> impl Iterator<Item = usize> {
    let hazard = hazard_of((mean / others.max(1) as f64).min(1.0));
    let gaps = (0..).map(move |index| (hazard_of(key.unit(index)) / hazard) as usize);
    let picked = gaps.scan(0_usize, |next, gap| {
        let index = next.saturating_add(gap);
        *next = index.saturating_add(1);
        Some(index)
    });
    picked.take_while(move |&index| index < present)
}
