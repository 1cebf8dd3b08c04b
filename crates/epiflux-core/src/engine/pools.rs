//! Contacts where all who are present meet. A group's sources are listed once, and no pairs are looped over.

use super::Simulation;
use super::agents::Column;
use super::infection::{Arrival, Hit};
use super::outlook::{Known, Odds};
use super::values::Subject;
use crate::disease::StateRules;
use crate::error::Result;
use crate::model::Model;
use crate::random::{Key, chance_of, hazard_of};

/// The groups of one layer.
#[derive(Clone, Debug, Default)]
pub(super) struct Pool {
    /// For each group, those in it who transmit.
    sources: Vec<Vec<u32>>,
    /// Each source's position in its group's list.
    positions: Column,
    /// For each group, the living in it. Empty unless a formula reads it.
    sizes: Vec<u32>,
}

impl Pool {
    #[inline(always)]
    pub fn join(&mut self, group: usize, agent: u32, rules: &StateRules) {
        if rules.transmits {
            self.positions.set(agent, self.sources[group].len() as u32);
            self.sources[group].push(agent);
        }
        if let Some(size) = self.sizes.get_mut(group) {
            *size += u32::from(!rules.dead);
        }
    }

    #[inline(always)]
    pub fn leave(&mut self, group: usize, agent: u32, rules: &StateRules) {
        if rules.transmits {
            let (sources, position) = (&mut self.sources[group], self.positions.get(agent));
            self.positions.set(sources[sources.len() - 1], position);
            sources.swap_remove(position as usize);
        }
        if let Some(size) = self.sizes.get_mut(group) {
            *size -= u32::from(!rules.dead);
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, agent: u32) {
        self.positions.prefetch(agent);
    }

    /// For groups that form afresh each time: lists one more source, and gives how many the group then has.
    #[inline(always)]
    pub fn gather(&mut self, group: usize, source: u32) -> usize {
        self.sources[group].push(source);
        self.sources[group].len()
    }

    pub fn disperse(&mut self, group: usize) {
        self.sources[group].clear();
    }

    pub fn count_groups(&mut self, present: &[u32], groups: &[u32]) {
        self.sizes.fill(0);
        present.iter().for_each(|&agent| self.sizes[groups[agent as usize] as usize] += 1);
    }

    /// The size is 0 unless a formula reads it.
    pub fn size_and_sources(&self, group: usize) -> (u32, usize) {
        (self.sizes.get(group).copied().unwrap_or(0), self.sources[group].len())
    }

    pub fn add_agent(&mut self) {
        self.positions.add_agent(0);
    }
}

impl Simulation {
    pub(super) fn fill_pools(&mut self, model: &Model) {
        if !model.layers.iter().any(|layer| layer.pooled) {
            return;
        }
        for layer in &model.layers {
            let groups = match (layer.walk, layer.kind.day()) {
                (Some(walk), _) => walk.grid.cells() as usize,
                (_, Some(day)) => day.town.plan.places.len(),
                _ => usize::from(layer.pooled),
            };
            self.pools.push(Pool {
                sources: vec![Vec::new(); groups],
                positions: Column::new(layer.has_standing_groups(), self.world.agents(), 0),
                sizes: vec![0; if layer.reads_group_size { groups } else { 0 }],
            });
        }
        for agent in 0..self.world.agents() {
            self.update_pools(model, agent, None, &model.disease.rules[self.agents.state(agent)]);
        }
    }

    #[inline(always)]
    pub(super) fn group_of(&self, model: &Model, layer: usize, agent: u32) -> usize {
        model.layers[layer]
            .walk
            .as_ref()
            .map_or(0, |walk| walk.grid.cell(self.world.spaces[layer].spots[agent as usize]) as usize)
    }

    /// After a change of state, or the arrival of an agent that had none.
    pub(super) fn update_pools(&mut self, model: &Model, agent: u32, old: Option<&StateRules>, new: &StateRules) {
        for layer in (0..self.pools.len()).filter(|&layer| model.layers[layer].has_standing_groups()) {
            let group = self.group_of(model, layer, agent);
            old.inspect(|old| self.pools[layer].leave(group, agent, old));
            self.pools[layer].join(group, agent, new);
        }
    }

    /// Tries an agent's contacts with all the sources in its group.
    #[inline(always)]
    pub(super) fn try_pool(
        &self,
        model: &Model,
        layer: usize,
        agent: u32,
        key: Key,
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        let group = self.group_of(model, layer, agent);
        let (key, odds) = (
            key.salted(model.layers[layer].salts.infection),
            &self.outlook.layers[layer].catching[self.agents.state(agent)],
        );
        // The chance of any of k contacts is at most k times that of one. This settles most agents.
        if key.unit(0) < odds.most * self.pools[layer].sources[group].len() as f64 {
            hits.extend(self.first_arrival(model, layer, group, agent, key.unit(0), key)?);
        }
        Ok(())
    }

    /// Lets attempts arrive as if every source had the greatest hazard, and keeps each with its source's share of
    /// that. The first one kept has exactly the chance and the infector that trying every pair would give.
    /// `luck` is the uniform draw of the first attempt.
    pub(super) fn first_arrival(
        &self,
        model: &Model,
        layer: usize,
        group: usize,
        agent: u32,
        mut luck: f64,
        mut key: Key,
    ) -> Result<Option<Hit>> {
        let (pool, state) = (&self.pools[layer], self.agents.state(agent));
        let sources = &pool.sources[group];
        if sources == &[agent] {
            return Ok(None);
        }
        let mut subject =
            Subject { measure: pool.sizes.get(group).map_or(f64::NAN, |&size| size.into()), ..Subject::agent(agent) };
        let mut odds = self.outlook.layers[layer].catching[state];
        if !odds.exact {
            let routes = model.disease.rules[state].infections.iter().map(|&route| &model.disease.infections[route]);
            odds = Odds::over(routes.map(|route| self.route_odds(model, layer, route, Known::all_but_source(subject))));
        }
        if luck >= odds.most * sources.len() as f64 {
            return Ok(None);
        }
        let (greatest, mut time) = (hazard_of(odds.most), 0.0);
        loop {
            time += hazard_of(luck) / (greatest * sources.len() as f64);
            if time >= 1.0 {
                return Ok(None);
            }
            subject.source = sources[key.below(1, sources.len() as u64) as usize];
            if subject.source != agent
                && let Some((route, chance)) =
                    self.route_and_chance(model, layer, subject, self.agents.state(subject.source))?
                && (chance >= odds.most || chance_of(key.unit(2) * greatest) < chance)
            {
                let arrival = Arrival::At(time as f32);
                return Ok(Some(Hit {
                    target: agent,
                    source: subject.source,
                    route: route as u16,
                    layer: layer as u16,
                    arrival,
                }));
            }
            key = key.child(3);
            luck = key.unit(0);
        }
    }
}
