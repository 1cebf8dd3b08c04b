//! A day in a town: the morning, who is out at each outing, and who meets whom at each place.

use std::sync::Arc;

use super::Simulation;
use super::agents::NEVER;
use super::blocks::{BLOCK, Scratch, ranges};
use super::outlook::{Known, Odds};
use super::values::Subject;
use crate::error::Result;
use crate::layers::{Choices, Day, OutingWeights};
use crate::model::Model;
use crate::random::{CERTAIN, Salt, round_fairly, threshold};

/// Where everyone was at one outing of a town's day, once its contacts and policies had acted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Whereabouts {
    /// The outing's name.
    pub outing: String,
    /// Each agent's place, as an index into the town's places.
    pub places: Vec<u32>,
    /// Each agent's state.
    pub states: Vec<u8>,
    /// Whether each was in its place's group: alive, and with energy left.
    pub in_group: Vec<bool>,
}

/// Empty unless the model has a town.
#[derive(Clone, Debug, Default)]
pub(super) struct DayState {
    pub layer: usize,
    /// The outing under way. On a day when nothing depends on where anyone is, there is none.
    pub outing: Option<usize>,
    is_quiet: bool,
    /// Each agent's place.
    pub at: Vec<u32>,
    /// Each agent's energy in the morning. It is in a group at outing `k` if that is above `k`.
    pub energy: Vec<u32>,
    /// The agents who are in a group at this outing, in rising order.
    pub present: Vec<u32>,
    /// For each fixed outing, each agent's place, or [`NEVER`] if it has none.
    pub fixed: Vec<Vec<u32>>,
    /// For each outing, the tables that it last used.
    pub choices: Vec<Option<Arc<Choices>>>,
    /// For each outing, any weights that the caller has given it.
    pub given: Vec<Option<OutingWeights>>,
    /// For each place, the threshold above which a draw escapes all its sources.
    ceilings: Vec<u32>,
    pub infections: Vec<u32>,
    watched: Option<Vec<Whereabouts>>,
}

impl DayState {
    pub fn new(model: &Model) -> Self {
        let Some((layer, day)) = model.day() else { return Self::default() };
        let (places, outings) = (day.town.plan.places.len(), day.outings.len());
        Self {
            layer,
            fixed: vec![Vec::new(); outings],
            choices: vec![None; outings],
            given: vec![None; outings],
            ceilings: vec![0; places],
            infections: vec![0; places],
            ..Self::default()
        }
    }

    pub fn is_present(&self, agent: u32) -> bool {
        self.outing.is_some_and(|outing| self.energy[agent as usize] as usize > outing)
    }
}

impl Simulation {
    /// From the next step on, keeps the [`Whereabouts`] of each step's outings. It changes no result.
    pub fn watch_outings(&mut self) {
        self.day.watched.get_or_insert_default();
    }

    /// The outings of the last step, if they are watched.
    pub fn whereabouts(&self) -> &[Whereabouts] {
        self.day.watched.as_deref().unwrap_or_default()
    }

    /// For each of the town's places, the infections that have happened there.
    pub(crate) fn infections_by_place(&self) -> &[u32] {
        &self.day.infections
    }

    pub(super) fn wake(&mut self, model: &Model, day: &Day) -> Result<()> {
        self.choose_fixed_places(model, day)?;
        let is_observed = self.day.watched.is_some() || self.memory.is_on() || self.any_policy_at_places(model);
        self.day.is_quiet = !is_observed && self.count_where(model, |rules| rules.transmits) == 0;
        if self.day.is_quiet {
            return Ok(());
        }
        self.day.watched.iter_mut().for_each(Vec::clear);
        self.day.at.clone_from(&self.world.spaces[self.day.layer].homes);
        let mut energy = std::mem::take(&mut self.day.energy);
        energy.resize(self.agents.states.len(), 0);
        self.draw_energy(model, day, &mut energy)?;
        if self.living < self.world.agents() {
            let alive = self.mark_states(&model.disease.rules.iter().map(|rules| !rules.dead).collect::<Vec<bool>>());
            energy.iter_mut().zip(alive).for_each(|(energy, alive)| *energy *= u32::from(alive));
        }
        self.day.energy = energy;
        Ok(())
    }

    fn draw_energy(&self, model: &Model, day: &Day, energy: &mut [u32]) -> Result<()> {
        const ENERGY: Salt = Salt::of("energy");
        let Some(formula) = day.energy else {
            energy.fill(u32::MAX);
            return Ok(());
        };
        let Some(tally) = self.outlook.tally(formula) else {
            for (agent, energy) in
                (0..).zip(energy).filter(|&(agent, _)| !model.disease.rules[self.agents.state(agent)].dead)
            {
                let key = self.step_key.child(agent.into()).salted(ENERGY);
                *energy = round_fairly(self.draw_value(model, formula, Subject::agent(agent), key)?, key);
            }
            return Ok(());
        };
        Scratch::with(|scratch| {
            for block in ranges(0..energy.len(), BLOCK) {
                let keys = &mut scratch.keys[..block.len()];
                self.vectors.siblings(self.step_key, block.start, keys);
                self.vectors.tally(&tally, keys, ENERGY, &mut energy[block]);
            }
        });
        Ok(())
    }

    /// Ends the outing under way, and starts this one or, with none, the night.
    pub(super) fn turn_to_outing(&mut self, model: &Model, day: &Day, outing: Option<usize>) {
        if let Some(ended) = self.day.outing.filter(|_| self.day.watched.is_some()) {
            let in_group = (0..self.world.agents()).map(|agent| self.day.is_present(agent)).collect();
            let seen = Whereabouts {
                outing: day.outings[ended].name.clone(),
                places: self.day.at.clone(),
                states: self.agents.states.clone(),
                in_group,
            };
            self.day.watched.get_or_insert_default().push(seen);
        }
        self.day.outing = outing.filter(|_| !self.day.is_quiet);
        let Some(outing) = self.day.outing else { return };
        self.outlook.stale |= model.reads_outing;
        self.update_odds(model);
        let (energy, present) = (&self.day.energy, &mut self.day.present);
        present.clear();
        Scratch::with(|scratch| {
            for block in ranges(0..energy.len(), BLOCK) {
                let flags = &mut scratch.flags[..block.len()];
                flags
                    .iter_mut()
                    .zip(&energy[block.clone()])
                    .for_each(|(flag, &energy)| *flag = u32::from(energy > outing as u32));
                present.extend(
                    self.vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|index| block.start as u32 + index),
                );
            }
        });
    }

    /// Infections at an outing show at once: the night, and later outings, see them.
    pub(super) fn meet_at_places(&mut self, model: &Model, day: &Day) -> Result<()> {
        let (layer, Some(outing)) = (self.day.layer, self.day.outing) else { return Ok(()) };
        self.remember_gathering(
            layer,
            |this, agent| if this.day.is_present(agent) { this.day.at[agent as usize] } else { NEVER },
        );
        let exposed_places = self.gather_sources(model);
        if exposed_places.is_empty() {
            return Ok(());
        }
        if model.layers[layer].reads_group_size {
            self.pools[layer].count_groups(&self.day.present, &self.day.at);
        }
        self.set_ceilings(model, day, &exposed_places);

        let key = self.step_key.salted(day.outings[outing].salt);
        let first = key.salted(model.layers[layer].salts.infection);
        let catches = self.outlook.layers[layer].catching.iter().map(|odds| odds.most > 0.0).collect::<Vec<bool>>();
        let mut hits = std::mem::take(&mut self.hits);
        self.gather(self.day.present.len(), &mut hits, |rows, scratch, hits| {
            let (agents, flags) = (&self.day.present[rows.clone()], &mut scratch.flags[..rows.len()]);
            let (at, ceilings) = (self.day.at.as_slice(), self.day.ceilings.as_slice());
            flags.iter_mut().zip(agents).for_each(|(flag, &agent)| *flag = ceilings[at[agent as usize] as usize]);
            let rows_with_flags = flags.iter_mut().zip(agents);
            self.vectors.widen(
                #[inline(always)]
                move || rows_with_flags.for_each(|(flag, &agent)| *flag = u32::from(first.draw(agent) < *flag)),
            );
            for agent in self.vectors.flagged(flags, 1, &mut scratch.kept).iter().map(|&index| agents[index as usize]) {
                if catches[self.agents.state(agent)] {
                    let luck = (f64::from(first.draw(agent)) + 0.5) / f64::from(CERTAIN);
                    hits.extend(self.first_arrival(
                        model,
                        layer,
                        at[agent as usize] as usize,
                        agent,
                        luck,
                        first.child(agent.into()),
                    )?);
                }
            }
            Ok(())
        })?;
        for &place in &exposed_places {
            self.day.ceilings[place as usize] = 0;
            self.pools[layer].disperse(place as usize);
        }
        hits.iter().for_each(|hit| self.day.infections[self.day.at[hit.target as usize] as usize] += 1);
        self.apply_hits(model, &mut hits)?;
        hits.clear();
        self.hits = hits;
        Ok(())
    }

    /// Lists the sources at each place, and gives the places that have any.
    fn gather_sources(&mut self, model: &Model) -> Vec<u32> {
        let (layer, mut places) = (self.day.layer, Vec::new());
        for state in (0..model.disease.rules.len()).filter(|&state| self.outlook.layers[layer].giving[state].most > 0.0)
        {
            for &source in self.rosters.by_state[state].agents.iter().filter(|&&source| self.day.is_present(source)) {
                let place = self.day.at[source as usize];
                if self.pools[layer].gather(place as usize, source) == 1 {
                    places.push(place);
                }
            }
        }
        places
    }

    /// The chance of any of k contacts is at most k times the greatest chance of one.
    fn set_ceilings(&mut self, model: &Model, day: &Day, places: &[u32]) {
        const REMEMBERED: usize = 256;
        let layer = self.day.layer;
        // Groups of one size and type have one greatest chance.
        let mut recent = [(NEVER, 0, 0.0); REMEMBERED];
        for &place in places {
            let (size, sources) = self.pools[layer].size_and_sources(place as usize);
            let word = day.type_words[place as usize];
            let known = &mut recent[(size as usize + 37 * word as usize) % REMEMBERED];
            if (known.0, known.1) != (size, word) {
                let about = Known { measure: Some(size.max(2).into()), place: Some(place), ..Known::NOTHING };
                *known = (
                    size,
                    word,
                    Odds::over(
                        model.disease.infections.iter().map(|route| self.route_odds(model, layer, route, about)),
                    )
                    .most,
                );
            }
            self.day.ceilings[place as usize] = if size == 1 { 0 } else { threshold(known.2 * sources as f64) };
        }
    }
}
