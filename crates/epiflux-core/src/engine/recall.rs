//! Remembers who met whom in recent steps, for tracing. It changes no result.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use super::Simulation;
use super::agents::NEVER;
use super::infection::Hit;
use super::partners::Calls;
use super::policies::Measures;
use crate::disease::StateRules;
use crate::error::{Result, find};
use crate::layers::{LayerModel, Network, Shape};
use crate::model::Model;
use crate::random::{Key, hazard_of};

/// Someone whom an agent met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Contact {
    /// When.
    pub step: u32,
    /// Whom.
    pub agent: u32,
}

/// A [`Contact`], and the type of the place if it was in a town.
pub(super) struct Meeting {
    step: u32,
    pub agent: u32,
    pub place_type: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The steps that the user has asked for, and those that are kept: the policies may need more.
    asked: usize,
    reach: usize,
    /// The oldest first.
    steps: VecDeque<Remembered>,
}

#[derive(Clone, Debug)]
struct Remembered {
    step: u32,
    key: Key,
    /// After the morning's policies.
    states: Vec<u8>,
    revivals: u64,
    layers: Vec<RememberedLayer>,
    place_types: Vec<Measures>,
}

#[derive(Clone, Debug, Default)]
struct RememberedLayer {
    measures: Measures,
    links: Arc<Network>,
    /// The meetings or, in a crowd, the infections.
    pairs: Vec<[u32; 2]>,
    /// Built when first asked for: the pairs from both ends.
    by_agent: OnceLock<Vec<[u32; 2]>>,
    /// In a pooled layer: one for the step, or one for each outing.
    gatherings: Vec<Gathering>,
}

#[derive(Clone, Debug)]
struct Gathering {
    /// Each agent's group, or [`NEVER`] if it was in none.
    groups: Vec<u32>,
    /// Built when first asked for: each group with its members.
    by_group: OnceLock<Vec<[u32; 2]>>,
}

/// The entries under `key` in an index that is made of `entries` the first time.
fn look_up(index: &OnceLock<Vec<[u32; 2]>>, key: u32, entries: impl Iterator<Item = [u32; 2]>) -> &[[u32; 2]] {
    let sorted = index.get_or_init(|| {
        let mut entries: Vec<[u32; 2]> = entries.collect();
        entries.sort_unstable();
        entries
    });
    &sorted[sorted.partition_point(|entry| entry[0] < key)..sorted.partition_point(|entry| entry[0] <= key)]
}

impl Memory {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.reach > 0
    }

    fn note(&mut self, layer: usize, pair: [u32; 2]) {
        if let Some(now) = self.steps.back_mut() {
            now.layers[layer].pairs.push(pair);
        }
    }

    #[inline(always)]
    pub fn note_infection(&mut self, model: &Model, hit: &Hit) {
        if self.is_on() && model.layers[usize::from(hit.layer)].is_crowd {
            self.note(hit.layer.into(), [hit.source, hit.target]);
        }
    }
}

impl Simulation {
    /// From here on, remembers the contacts of this many recent steps. Each takes time and memory for every agent.
    pub fn remember_contacts(&mut self, steps: usize) {
        self.memory.asked = steps;
        self.limit_memory(&Arc::clone(self.model()));
    }

    fn limit_memory(&mut self, model: &Model) {
        self.memory.reach = self.memory.asked.max(self.steps_to_trace(model));
        self.memory.steps.drain(..self.memory.steps.len().saturating_sub(self.memory.reach));
    }

    /// Whom an agent met in one layer in the remembered steps, by step and then by agent.
    ///
    /// Where all who are present meet, it is a keyed sample of them, whose mean size is the layer's `recalled` (in a town, at each outing).
    /// The sample always holds whoever infected the agent there or was infected by it.
    pub fn contacts_of(&self, agent: u32, layer: &str) -> Result<Vec<Contact>> {
        let model = self.model();
        let layer = find("layer", layer, model.layer_names())?;
        self.world.check_agent(agent)?;
        let mut met = Vec::new();
        self.recall(model, layer, agent, self.memory.asked, false, &mut met)?;
        let mut contacts: Vec<Contact> = met.iter().map(|met| Contact { step: met.step, agent: met.agent }).collect();
        contacts.sort_unstable();
        contacts.dedup();
        Ok(contacts)
    }

    /// Appends an agent's meetings of the last `steps`, some perhaps twice. With `once`, a link that has lasted may be
    /// given for its first step alone.
    pub(super) fn recall(
        &self,
        model: &Model,
        layer: usize,
        agent: u32,
        steps: usize,
        once: bool,
        met: &mut Vec<Meeting>,
    ) -> Result<()> {
        let (rules, mut listed) = (&model.layers[layer], None);
        for then in self.memory.steps.range(self.memory.steps.len().saturating_sub(steps)..) {
            let lived = |agent: u32| {
                then.states.get(agent as usize).is_some_and(|&state| !model.disease.rules[usize::from(state)].dead)
            };
            let kept = &then.layers[layer];
            if !lived(agent) || kept.measures.closed {
                continue;
            }
            let mut note = |other: u32, place_type| {
                met.extend((other != agent && lived(other)).then_some(Meeting {
                    step: then.step,
                    agent: other,
                    place_type,
                }));
            };
            let both_ends = kept.pairs.iter().flat_map(|&[one, other]| [[one, other], [other, one]]);
            let named = || look_up(&kept.by_agent, agent, both_ends.clone()).iter().map(|pair| pair[1]);
            let key = then.key.salted(rules.salts.recall).child(agent.into());
            let recalled = rules.recalled.min(kept.measures.cap.into());
            for (number, gathering) in (0..).zip(&kept.gatherings) {
                let group = gathering.groups[agent as usize];
                let place_type = rules.kind.day().filter(|_| group != NEVER).map(|day| day.type_of(group));
                let here = place_type.and_then(|kind| then.place_types.get(kind)).copied().unwrap_or_default();
                if group == NEVER || here.closed {
                    continue;
                }
                let members = (0..)
                    .zip(&gathering.groups)
                    .filter(|&(_, &group)| group != NEVER)
                    .map(|(member, &group)| [group, member]);
                let present = look_up(&gathering.by_group, group, members);
                sample(present.len(), present.len() - 1, recalled.min(here.cap.into()), key.child(number))
                    .for_each(|index| note(present[index][1], place_type));
                named()
                    .filter(|&other| gathering.groups[other as usize] == group)
                    .for_each(|other| note(other, place_type));
            }
            if rules.kind.day().is_none() {
                named().for_each(|other| note(other, None));
            }
            if rules.pooled {
                continue;
            }
            if rules.meetings.is_some() {
                let state = &model.disease.rules[usize::from(then.states[agent as usize])];
                // Nothing depended on the calls of this agent, so they were not made at the time.
                if !makes_calls(rules, state) {
                    self.late_calls(model, layer, agent, then)?.into_iter().for_each(|other| note(other, None));
                }
                continue;
            }
            let neighbours = kept.links.neighbours_of(agent);
            let version = (Arc::as_ptr(&kept.links), then.revivals);
            if rules.is_crowd && neighbours.len() as f64 > recalled {
                sample(neighbours.len(), neighbours.len(), recalled, key)
                    .for_each(|index| note(neighbours[index], None));
            } else if kept.measures.cap > 0 && (!once || listed.replace(version) != Some(version)) {
                neighbours.iter().for_each(|&other| note(other, None));
            }
        }
        Ok(())
    }

    /// Those on whom an agent would have called, with the links and the cap as they were then.
    fn late_calls(&self, model: &Model, layer: usize, agent: u32, then: &Remembered) -> Result<Vec<u32>> {
        let (rules, kept, key) = (&model.layers[layer], &then.layers[layer], then.key.child(agent.into()));
        let wanted = self.meetings_wanted(model, layer, agent, key)?.min(kept.measures.cap);
        let has_links = rules.shape == Shape::Links;
        let span = if has_links { kept.links.span(agent) } else { 0..self.most_meetings() };
        let calls = Calls::new(layer, agent, key, wanted, span);
        let partner = |number| match has_links {
            true => kept.links.neighbour(calls.link(rules.salts.partner, number)),
            false => self.stranger(model, calls, number),
        };
        Ok((0..calls.count).map(partner).collect())
    }

    pub(super) fn remember_step(&mut self, model: &Model) {
        self.limit_memory(model);
        if !self.memory.is_on() {
            return;
        }
        let layer = |(space, outlook): (&crate::layers::Space, &super::outlook::LayerOutlook)| RememberedLayer {
            measures: outlook.measures,
            links: Arc::clone(&space.links),
            ..RememberedLayer::default()
        };
        self.memory.steps.push_back(Remembered {
            step: self.step,
            key: self.step_key,
            states: self.agents.states.clone(),
            revivals: self.agents.revivals,
            layers: self.world.spaces.iter().zip(&self.outlook.layers).map(layer).collect(),
            place_types: self.outlook.place_types.clone(),
        });
        self.limit_memory(model);
        for layer in (0..model.layers.len()).filter(|&layer| model.layers[layer].has_standing_groups()) {
            let is_dead = |this: &Self, agent| model.disease.rules[this.agents.state(agent)].dead;
            self.remember_gathering(layer, |this, agent| {
                if is_dead(this, agent) { NEVER } else { this.group_of(model, layer, agent) as u32 }
            });
        }
    }

    /// Notes who is together now. `group` gives an agent's group, or [`NEVER`].
    pub(super) fn remember_gathering(&mut self, layer: usize, group: impl Fn(&Self, u32) -> u32) {
        if self.memory.is_on() {
            let groups = (0..self.world.agents()).map(|agent| group(self, agent)).collect();
            if let Some(now) = self.memory.steps.back_mut() {
                now.layers[layer].gatherings.push(Gathering { groups, by_group: OnceLock::new() });
            }
        }
    }

    /// Notes the meetings that a living agent calls, if the layer has it call any.
    pub(super) fn remember_calls(&mut self, model: &Model, layer: usize, agent: u32, key: Key) -> Result<()> {
        let (rules, state) = (&model.layers[layer], &model.disease.rules[self.agents.state(agent)]);
        if makes_calls(rules, state) && rules.meetings.is_some() {
            let calls = self.calls(model, layer, agent, key)?;
            for number in 0..calls.count {
                self.memory.note(layer, [agent, self.partner(model, calls, number).0]);
            }
        }
        Ok(())
    }

    /// As [`Simulation::remember_calls`] for everyone, under the synchronous order.
    pub(super) fn remember_all_calls(&mut self, model: &Model, layer: usize) -> Result<()> {
        if !self.memory.is_on() || model.layers[layer].meetings.is_none() {
            return Ok(());
        }
        let rosters = self.rosters.by_state.iter().zip(&model.disease.rules).filter(|(_, rules)| rules.transmits);
        let sources = rosters.flat_map(|(roster, _)| roster.agents.iter().zip(&roster.keys));
        let mut callers: Vec<(u32, Key)> = sources.map(|(&agent, key)| (agent, key.aged(self.step))).collect();
        let others: Vec<bool> = model
            .disease
            .rules
            .iter()
            .map(|rules| model.layers[layer].at_susceptible_turn && !rules.transmits && !rules.dead)
            .collect();
        callers.extend(self.agents_in(&others).into_iter().map(|agent| (agent, self.caller_key(model, agent))));
        callers.into_iter().try_for_each(|(agent, key)| self.remember_calls(model, layer, agent, key))
    }
}

/// Whether anything can come of the calls of an agent in this state.
fn makes_calls(layer: &LayerModel, state: &StateRules) -> bool {
    match (layer.at_infectious_turn, layer.at_susceptible_turn) {
        (true, true) => true,
        (true, false) => state.transmits,
        _ => !state.infections.is_empty(),
    }
}

/// Picks each of `present` indices on its own, so that of `others` of them `mean` are picked on average.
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
