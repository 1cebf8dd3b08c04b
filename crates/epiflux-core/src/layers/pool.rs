//! Groups in which all who are present meet. A group's sources are listed once, and no pairs are looped over.

use super::{LayerModel, Occasion, Turn};
use crate::columns::{Column, NEVER};
use crate::context::{Context, Known};
use crate::disease::{Disease, StateRules};
use crate::error::Result;
use crate::formula::{Bounds, Subject};
use crate::random::{Key, chance_of, hazard_of};
use crate::transmission::{Exposure, Transmission};

/// Those in one group who transmit, and how many are in it.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub sources: &'a [u32],
    /// It is counted only if a formula or a cap reads it.
    pub size: Option<u32>,
}

impl Group<'_> {
    /// The exposure that comes first for an agent in the group, if any does. `luck` is the uniform draw of the first
    /// attempt.
    ///
    /// It is thinning: attempts arrive as if every source had the greatest hazard, and each is kept with its source's
    /// share of that. The first one kept has exactly the probability and the infector that trying every pair would give.
    pub fn first_exposure(
        self,
        transmission: &Transmission<'_>,
        agent: u32,
        mut luck: f64,
        mut key: Key,
    ) -> Result<Option<Exposure>> {
        let sources = self.sources;
        if sources == [agent] {
            return Ok(None);
        }
        let disease = transmission.context.disease;
        let size = self.size.map_or(Subject::NO_MEASURE, f64::from);
        let mut bound = transmission.bounds.acquiring(disease.state(agent));
        if !bound.is_exact {
            let known = Known { agent: Some(agent), ..Known::measuring(Bounds::point(size)) };
            bound = transmission.bound(disease.rules_of(agent).infections.iter().copied(), known);
        }
        if luck >= bound.most * sources.len() as f64 {
            return Ok(None);
        }
        let greatest = hazard_of(bound.most);
        let mut time = 0.0;
        loop {
            time += hazard_of(luck) / (greatest * sources.len() as f64);
            if time >= 1.0 {
                return Ok(None);
            }
            let source = sources[key.below(1, sources.len() as u64) as usize];
            let pair = Subject::contact(agent, source).measuring(size);
            if source != agent
                && let Some((transition, probability)) = transmission.probability(pair, disease.state(source))?
                && (probability >= bound.most || chance_of(key.unit(2) * greatest) < probability)
            {
                return Ok(Some(Exposure::at_time(pair, transmission.rule.layer, transition, probability, time)));
            }
            key = key.child(3);
            luck = key.unit(0);
        }
    }
}

/// Groups that last from step to step, kept up to date as agents move and change state.
#[derive(Clone, Debug, Default)]
pub(super) struct Pool {
    /// For each group.
    sources: Vec<Vec<u32>>,
    /// Each source's position in its group's list.
    positions: Column,
    /// For each group, the living in it. Empty unless a formula or a cap reads it.
    sizes: Vec<u32>,
}

impl Pool {
    pub fn new(model: &LayerModel, groups: usize, disease: &Disease, group_of: impl Fn(u32) -> usize) -> Self {
        let agents = disease.states().len() as u32;
        let mut pool = Self {
            sources: vec![Vec::new(); groups],
            positions: Column::new(true, agents, 0),
            sizes: vec![0; if model.reads_group_size { groups } else { 0 }],
        };
        (0..agents).for_each(|agent| pool.join(group_of(agent), agent, disease.rules_of(agent)));
        pool
    }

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
            let sources = &mut self.sources[group];
            let position = self.positions.get(agent);
            self.positions.set(sources[sources.len() - 1], position);
            sources.swap_remove(position as usize);
        }
        if let Some(size) = self.sizes.get_mut(group) {
            *size -= u32::from(!rules.dead);
        }
    }

    #[inline(always)]
    pub fn note_change(&mut self, group: usize, agent: u32, old: Option<&StateRules>, new: &StateRules) {
        if let Some(old) = old {
            self.leave(group, agent, old);
        }
        self.join(group, agent, new);
    }

    pub fn add_agent(&mut self) {
        self.positions.add_agent(0);
    }

    #[inline(always)]
    pub fn prefetch(&self, agent: u32) {
        self.positions.prefetch(agent);
    }

    /// Tries an agent's contacts with all the sources in its group.
    #[inline(always)]
    pub fn take_turn(
        &self,
        occasion: &Occasion<'_>,
        group: usize,
        turn: Turn,
        exposures: &mut Vec<Exposure>,
    ) -> Result<()> {
        let transmission = &occasion.transmission;
        let key = turn.calendar_key(transmission.context).salted(occasion.model.salts.infection);
        let luck = key.unit(0);
        let sources = &self.sources[group];
        // The probability of any of k contacts is at most k times that of one. This settles most agents.
        if luck < transmission.bounds.acquiring(turn.state).most * sources.len() as f64 {
            let group = Group { sources, size: self.sizes.get(group).copied() };
            exposures.extend(group.first_exposure(transmission, turn.agent, luck, key)?);
        }
        Ok(())
    }

    /// For [`Mechanism::gathering`](super::Mechanism::gathering).
    pub fn gathering(context: &Context<'_>, group_of: impl Fn(u32) -> usize) -> Vec<u32> {
        let population = context.population;
        (0..population.size())
            .map(|agent| if population.is_alive(agent) { group_of(agent) as u32 } else { NEVER })
            .collect()
    }
}
