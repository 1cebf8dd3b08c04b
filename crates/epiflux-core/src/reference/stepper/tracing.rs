//! Who met whom. Everyone's contacts are written down as they happen, so nothing is ever worked out again.

use std::collections::{BTreeMap, BTreeSet};

use super::Reference;
use super::contacts::Infection;
use crate::context::Setting;
use crate::layers::Shape;
use crate::policies::{Site, Tracing};
use crate::random::{Key, hazard_of, threshold};
use crate::{Cause, Contact};

/// One step.
#[derive(Default)]
pub(super) struct Past {
    step: u32,
    alive: Vec<bool>,
    /// The layer, the agent, whom it recalls, and the type of the place.
    recalled: BTreeSet<(usize, u32, u32, Option<usize>)>,
    groups: Vec<Group>,
}

/// Those who were together.
struct Group {
    layer: usize,
    place_type: Option<usize>,
    members: Vec<u32>,
}

impl Reference<'_> {
    /// As the contacts begin: notes all who meet at no turn of their own.
    pub(super) fn note_links(&mut self) {
        if !self.remembers && self.model.policies.iter().all(|policy| policy.target.tracing().is_none()) {
            return;
        }
        let alive = self.everyone().map(|agent| !self.rules(agent).dead).collect();
        self.past.push(Past { step: self.step, alive, ..Past::default() });
        for (index, layer) in self.model.layers.iter().enumerate() {
            let groups = self.world.layers.get(index).groups();
            let group_of = |agent: u32| match layer.properties.shape {
                Shape::Everyone if layer.pooled => Some(0),
                Shape::Cells => layer.properties.grid.map(|grid| grid.cell(self.spots[index][agent as usize])),
                _ => groups.map(|groups| groups[agent as usize]).filter(|&group| group != u32::MAX),
            };
            let mut members = BTreeMap::<u32, Vec<u32>>::new();
            for (group, agent) in self.living().filter_map(|agent| Some((group_of(agent)?, agent))) {
                members.entry(group).or_default().push(agent);
            }
            members.into_values().for_each(|members| self.note_group(index, None, members));
            if layer.properties.shape == Shape::Links && layer.meetings.is_none() {
                self.living().collect::<Vec<_>>().into_iter().for_each(|agent| self.note_neighbours(index, agent));
            }
        }
    }

    fn note_neighbours(&mut self, index: usize, agent: u32) {
        let layer = &self.model.layers[index];
        let mut others = self.world.neighbours(&layer.name, agent).unwrap().to_vec();
        let cap = self.cap(Site::Layer(index));
        if layer.is_crowd {
            let key = self.step_key().salted(layer.salts.recall).child(agent.into());
            let living = others.iter().filter(|&&other| !self.rules(other).dead).count();
            others = sample(&others, layer.recalled.min(cap) / living as f64, key);
        }
        others.into_iter().filter(|_| cap > 0.0).for_each(|other| self.note_contact(index, agent, other, None));
    }

    pub(super) fn note_group(&mut self, index: usize, place_type: Option<usize>, members: Vec<u32>) {
        let layer = &self.model.layers[index];
        if self.past.is_empty() || !self.is_open(index, place_type) {
            return;
        }
        let share = layer.recalled.min(self.cap_at(index, place_type)) / (members.len().max(2) - 1) as f64;
        for &agent in members.iter().filter(|_| layer.pooled) {
            let key = self.step_key().salted(layer.salts.recall).child(agent.into());
            for other in sample(&members, share, key.child(self.outing.unwrap_or(0) as u64)) {
                self.note_contact(index, agent, other, place_type);
            }
        }
        self.past.last_mut().unwrap().groups.push(Group { layer: index, place_type, members });
    }

    /// An agent recalls all whom it meets at its turn. They recall it if the turn could infect.
    pub(super) fn note_turn(&mut self, agent: u32, turn: Option<Key>) {
        let rules = self.rules(agent);
        for (index, layer) in self.model.layers.iter().enumerate() {
            if self.past.is_empty() || layer.meetings.is_none() {
                continue;
            }
            let could_infect = (layer.at_infectious_turn && (rules.transmits || layer.at_susceptible_turn))
                || (layer.at_susceptible_turn && !rules.infections.is_empty());
            for (other, _) in self.partners(index, agent, self.contact_key(agent, turn)) {
                if !self.rules(other).dead {
                    self.note_contact(index, agent, other, None);
                    if could_infect {
                        self.note_contact(index, other, agent, None);
                    }
                }
            }
        }
    }

    /// In a crowd the two parties recall each other, if at most half of those whom they recall would be infected.
    pub(super) fn note_infection(&mut self, target: u32, infection: &Infection<'_>) {
        let Cause::Contact { source, layer } = infection.cause else { unreachable!() };
        let index = usize::from(layer);
        let layer = &self.model.layers[index];
        if self.past.is_empty() || !layer.is_crowd {
            return;
        }
        for (agent, other) in [(source, target), (target, source)] {
            let mut latest_first = self.past.last().unwrap().groups.iter().rev();
            let group = latest_first.find(|group| group.layer == index && group.members.contains(&agent)).unwrap();
            let others = group.members.len() as f64 - 1.0;
            let met = others.min(self.cap_at(index, group.place_type));
            let expected = infection.chance * if layer.pooled { others } else { met };
            if met <= layer.recalled || 2.0 * expected <= layer.recalled {
                self.note_contact(index, agent, other, group.place_type);
            }
        }
    }

    fn is_open(&self, layer: usize, place_type: Option<usize>) -> bool {
        !self.is_closed(Site::Layer(layer)) && place_type.is_none_or(|kind| !self.is_closed(Site::PlaceType(kind)))
    }

    fn cap_at(&self, layer: usize, place_type: Option<usize>) -> f64 {
        place_type.map_or(f64::INFINITY, |kind| self.cap(Site::PlaceType(kind))).min(self.cap(Site::Layer(layer)))
    }

    fn note_contact(&mut self, layer: usize, agent: u32, other: u32, place_type: Option<usize>) {
        let is_open = self.is_open(layer, place_type);
        let past = self.past.last_mut().unwrap();
        if is_open && other != agent && past.alive[other as usize] {
            past.recalled.insert((layer, agent, other, place_type));
        }
    }

    /// As [`Simulation::contacts_of`](crate::Simulation::contacts_of), over this many steps.
    pub fn contacts_of(&self, agent: u32, layer: usize, steps: usize) -> Vec<Contact> {
        let of_step = |past: &Past| {
            past.recalled_by(agent, layer).map(|(agent, _)| Contact { step: past.step, agent }).collect::<Vec<_>>()
        };
        self.past.iter().rev().take(steps).flat_map(of_step).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The contacts of these cases who are found.
    pub(super) fn find_contacts(&self, tracing: &Tracing, cases: &BTreeSet<u32>, key: Key) -> BTreeSet<u32> {
        let mut found = BTreeSet::new();
        for (layer, model) in self.model.layers.iter().enumerate() {
            let is_whole = |place_type| tracing.whole.iter().any(|site| site.includes(Setting { layer, place_type }));
            for (past, &case) in
                self.past.iter().rev().take(tracing.steps).flat_map(|past| cases.iter().map(move |case| (past, case)))
            {
                let groups = past.groups.iter().filter(|group| group.layer == layer && is_whole(group.place_type));
                let mates = groups.filter(|group| group.members.contains(&case));
                let mates = mates.flat_map(|group| group.members.iter().map(|&other| (other, group.place_type)));
                for (other, place_type) in past.recalled_by(case, layer).filter(|met| !is_whole(met.1)).chain(mates) {
                    let draw = key.salted(model.salts.recall).child(case.into()).draw(other);
                    let is_found = |chance| draw < threshold(self.of_agent(Some(chance), other));
                    if other != case && tracing.chances.at(Setting { layer, place_type }).is_some_and(is_found) {
                        found.insert(other);
                    }
                }
            }
        }
        found
    }
}

impl Past {
    fn recalled_by(&self, agent: u32, layer: usize) -> impl Iterator<Item = (u32, Option<usize>)> {
        self.recalled.range((layer, agent, 0, None)..(layer, agent + 1, 0, None)).map(|met| (met.2, met.3))
    }
}

/// Each with this chance, by passing over a geometric number of them at a time.
fn sample(all: &[u32], chance: f64, key: Key) -> Vec<u32> {
    if chance >= 1.0 {
        return all.to_vec();
    }
    let mut rest = all.iter().copied();
    (0..).map_while(|draw| rest.nth((hazard_of(key.unit(draw)) / hazard_of(chance)) as usize)).collect()
}
