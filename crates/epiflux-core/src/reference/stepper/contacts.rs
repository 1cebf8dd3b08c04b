//! Whom an agent meets, and who infects whom.

use std::collections::BTreeMap;

use super::Reference;
use super::formulas::About;
use crate::Cause;
use crate::disease::Outcome;
use crate::layers::{Partners, Shape};
use crate::policies::Site;
use crate::random::{CERTAIN, Key, Salt, chance_of, hazard_of, round_fairly, threshold};
use crate::transmission::Strength;

/// A contact that infects, unless another comes first.
pub(super) struct Infection<'m> {
    target: u32,
    /// When in the step its hazard strikes.
    time: f64,
    pub chance: f64,
    outcome: &'m Outcome,
    pub cause: Cause,
}

/// For each target. The first of several hazards to strike is each one in proportion to its size.
pub(super) fn first_to_arrive(mut infections: Vec<Infection<'_>>) -> BTreeMap<u32, Infection<'_>> {
    infections.sort_by(|one, other| one.time.total_cmp(&other.time));
    let mut first = BTreeMap::new();
    for infection in infections {
        first.entry(infection.target).or_insert(infection);
    }
    first
}

impl<'m> Reference<'m> {
    pub(super) fn contact_key(&self, agent: u32, turn: Option<Key>) -> Key {
        let by_calendar = self.step_key().child(agent.into());
        turn.unwrap_or(if self.rules(agent).transmits { self.stay_step_key(agent) } else { by_calendar })
    }

    pub(super) fn infect(&mut self, target: u32, infection: &Infection<'_>) {
        self.note_infection(target, infection);
        self.follow(target, infection.outcome, infection.cause);
    }

    /// Tries all the contacts that belong to a living agent's turn.
    pub(super) fn meet(&self, agent: u32, turn: Option<Key>) -> Vec<Infection<'m>> {
        let key = self.contact_key(agent, turn);
        let mut infections = Vec::new();
        for (index, layer) in
            self.model.layers.iter().enumerate().filter(|(_, layer)| layer.properties.shape != Shape::Places)
        {
            let draws = key.salted(layer.salts.infection);
            if layer.pooled {
                infections.extend(self.meet_group(index, agent, &self.group(index, agent), draws));
                continue;
            }
            let calls = (0..).zip(self.partners(index, agent, key));
            for (number, (partner, weight)) in calls.filter(|(_, (partner, _))| *partner != agent) {
                let group = || self.world.neighbours(&layer.name, agent).unwrap().len() as f64 + 1.0;
                let about =
                    About { weight, group_size: layer.properties.has_whole_groups.then(group), ..About::default() };
                if layer.at_infectious_turn {
                    infections.extend(self.expose(index, agent, partner, about, draws.draw(number)));
                }
                if layer.at_susceptible_turn {
                    infections.extend(self.expose(index, partner, agent, about, draws.draw(number)));
                }
            }
        }
        infections
    }

    /// Tries each other member of an agent's group as its infector.
    pub(super) fn meet_group(&self, layer: usize, agent: u32, group: &[u32], draws: Key) -> Vec<Infection<'m>> {
        let about = About { group_size: Some(group.len() as f64), ..About::default() };
        let draw = |source: u32| draws.salted(const { Salt::of("pair") }).child(source.into()).draw(0);
        let others = group.iter().filter(|&&source| source != agent);
        others.filter_map(|&source| self.expose(layer, source, agent, about, draw(source))).collect()
    }

    /// The living who are where the agent is, itself included.
    fn group(&self, layer: usize, agent: u32) -> Vec<u32> {
        let spots = &self.spots[layer];
        let everyone = self.model.layers[layer].properties.shape == Shape::Everyone;
        let present = self.everyone().filter(|&other| everyone || spots[other as usize] == spots[agent as usize]);
        present.filter(|&other| !self.rules(other).dead).collect()
    }

    /// Those whom an agent meets, each with the weight of the link to it.
    pub(super) fn partners(&self, index: usize, agent: u32, key: Key) -> Vec<(u32, Option<f64>)> {
        let layer = &self.model.layers[index];
        let counting = key.salted(layer.salts.meetings);
        let picking = key.salted(layer.salts.partner);
        let wanted = layer.meetings.map_or(u32::MAX, |meetings| {
            round_fairly(self.evaluate(Some(meetings), About::agent(agent), counting), counting)
        });
        let wanted = wanted.min(self.cap(Site::Layer(index)) as u32);
        if layer.properties.shape != Shape::Links {
            // A contact that finds nobody keeps its number.
            let partner = |number| self.random_partner(index, agent, picking, number).unwrap_or(agent);
            return (0..wanted).map(|number| (partner(number), None)).collect();
        }
        let links = self.world.layers.get(index).links().unwrap();
        let mut partners: Vec<_> = links.span(agent).map(|link| (links.neighbour(link), links.weight(link))).collect();
        let degree = partners.len() as u32;
        if wanted < degree {
            for position in 0..wanted {
                partners.swap(position as usize, (position + picking.pick(position, degree - position)) as usize);
            }
            partners.truncate(wanted as usize);
        }
        partners
    }

    /// Another living agent, if there is one: a uniform one, unless the layer has a mixing.
    fn random_partner(&self, layer: usize, agent: u32, key: Key, number: u32) -> Option<u32> {
        if let Some(Partners::Anyone(Some(mixing))) = self.world.layers.get(layer).named_partners() {
            return mixing.partner(agent, key.child(number.into()), |other| !self.rules(other).dead);
        }
        self.living().find(|&other| other != agent)?;
        std::iter::successors(Some(key), |key| Some(key.child(u64::MAX - 1)))
            .map(|attempt| attempt.below(number.into(), self.agents.len() as u64 - 1) as u32)
            .map(|other| if other < agent { other } else { other + 1 })
            .find(|&other| !self.rules(other).dead)
    }

    fn expose(&self, layer: usize, source: u32, target: u32, about: About, draw: u32) -> Option<Infection<'m>> {
        let states = (self.agent(source).state, self.agent(target).state);
        let mut transitions = self.model.disease.infections.iter();
        let transition = transitions
            .find(|transition| (transition.source, transition.from) == states && self.holds(transition.when, target))?;
        let about = About { own: Some(target), source: Some(source), ..about };
        let strength = self.model.layers[layer].strength;
        let product = [Some(strength.formula()), transition.susceptibility, transition.infectiousness]
            .into_iter()
            .fold(self.scale(Site::Layer(layer)), |product, factor| {
                product * self.evaluate(factor, about, Key::default())
            });
        let damping = self.damping(layer, source, target, about.group_size);
        let chance = match strength {
            Strength::Chance(_) => product.min(1.0) * damping,
            Strength::Rate(_) => chance_of(product * damping * self.model.dt()),
        };
        (draw < threshold(chance)).then(|| Infection {
            target,
            time: hazard_of(f64::from(draw) / f64::from(CERTAIN)) / hazard_of(chance),
            chance,
            outcome: &transition.outcome,
            cause: Cause::Contact { source, layer: layer as u16 },
        })
    }
}
