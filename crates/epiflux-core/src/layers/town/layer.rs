//! A town in one world: its homes, and its day of outings.

use std::sync::Arc;

use super::TownKind;
use super::fields::{ENERGY, OUTING, PLACE_TYPE};
use super::given::OutingWeights;
use super::meetings::Groups;
use super::outings::{Departure, Habits};
use super::positions::{Positions, draw_energy};
use crate::blocks::{BLOCK, ranges};
use crate::columns::NEVER;
use crate::context::Context;
use crate::disease::{Disease, StateRules};
use crate::error::{Error, Result};
use crate::formula::{Bounds, Field};
use crate::history::Recall;
use crate::layers::{Draft, LayerModel, Mechanism, Occasion, Rounds, Structure, Surroundings, Turn};
use crate::population::Venue;
use crate::random::Key;
use crate::transmission::Exposure;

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

#[derive(Clone, Debug)]
pub(crate) struct TownLayer {
    kind: Arc<TownKind>,
    homes: Vec<u32>,
    /// The number of the model's words, among which are the types of place.
    words: usize,
    /// Whether a formula reads a field whose bounds differ from outing to outing.
    outings_differ: bool,
    /// For each outing.
    habits: Vec<Habits>,
    /// On a quiet day nothing depends on where anyone is, so nobody goes out.
    is_quiet: bool,
    most_energy: u32,
    outings_begun: u64,
    positions: Positions,
    groups: Groups,
    /// For each place.
    infections: Vec<u32>,
    watched: Option<Vec<Whereabouts>>,
}

impl TownLayer {
    pub(super) fn new(kind: Arc<TownKind>, draft: &Draft<'_>) -> Self {
        let wording = draft.people.wording;
        let differs = |field| matches!(field, Field::OfLayer(_, ENERGY | OUTING));
        Self {
            homes: (0..draft.people.size()).map(|agent| kind.home(agent, draft.key)).collect(),
            words: wording.labels.words().len(),
            outings_differ: wording.formulas.iter().any(|formula| formula.expr.fields().into_iter().any(differs)),
            habits: Vec::new(),
            is_quiet: false,
            most_energy: u32::MAX,
            outings_begun: 0,
            positions: Positions::default(),
            groups: Groups::default(),
            infections: Vec::new(),
            watched: None,
            kind,
        }
    }

    pub fn homes(&self) -> &[u32] {
        &self.homes
    }

    /// For each place, the infections that have happened there.
    pub fn infections(&self) -> &[u32] {
        &self.infections
    }

    pub fn watch(&mut self) {
        self.watched.get_or_insert_default();
    }

    pub fn whereabouts(&self) -> &[Whereabouts] {
        self.watched.as_deref().unwrap_or_default()
    }

    pub fn weigh_outing(&mut self, weights: &OutingWeights) -> Result<()> {
        let index = weights.outing_of(&self.kind.day)?;
        let outing = &self.kind.day.outings[index];
        if !self.habits[index].fixed.is_empty() {
            return Err(Error::bad_input(format!("the places of `{}` are fixed, and already chosen", outing.name))
                .help("weigh it before the first step"));
        }
        self.habits[index].given = Some(weights.clone());
        Ok(())
    }

    fn choose_fixed_places(&mut self, around: &Surroundings<'_>) -> Result<()> {
        for (index, outing) in self.kind.day.outings.iter().enumerate() {
            let habits = &self.habits[index];
            if outing.fixed && habits.fixed.len() < self.homes.len() {
                let new = around.read(self, |occasion| {
                    habits.choose_fixed_places(occasion.context(), outing, &self.homes, &self.positions)
                })?;
                self.habits[index].fixed.extend(new);
            }
        }
        Ok(())
    }

    fn go_out(&mut self, around: &Surroundings<'_>, index: usize) -> Result<()> {
        let day = &self.kind.day;
        let departure = around
            .read(self, |occasion| Departure::new(occasion.context(), day, &day.outings[index], &self.habits[index]))?;
        self.habits[index].choices.clone_from(&departure.choices);
        let machine = around.parts.machine;
        let present = self.positions.present.len();
        // With no threads to share it among, a stretch is written while it is still in the cache.
        let stretch = if machine.workers.is_some() { present.max(1) } else { BLOCK };
        let mut places = Vec::with_capacity(stretch.min(present));
        for rows in ranges(0..present, stretch) {
            let agents = &self.positions.present[rows.clone()];
            places.clear();
            around.read(self, |occasion| {
                machine.gather(agents.len(), &mut places, |block, scratch, places| {
                    departure.find_places(
                        occasion,
                        &self.habits[index],
                        &self.positions,
                        &agents[block],
                        scratch,
                        places,
                    )
                })
            })?;
            let Positions { present, places: all, .. } = &mut self.positions;
            present[rows].iter().zip(&places).for_each(|(&agent, &place)| all[agent as usize] = place);
        }
        Ok(())
    }

    fn end_outing(&mut self, disease: &Disease) {
        if let (Some(ended), Some(watched)) = (self.positions.outing, &mut self.watched) {
            watched.push(Whereabouts {
                outing: self.kind.day.outings[ended].name.clone(),
                places: self.positions.places.clone(),
                states: disease.states().to_vec(),
                in_group: (0..self.homes.len() as u32).map(|agent| self.positions.is_present(agent)).collect(),
            });
        }
        self.positions.outing = None;
    }

    fn outing_word(&self) -> f64 {
        self.positions.outing.map_or(f64::NAN, |outing| self.kind.day.outings[outing].word.into())
    }
}

impl Structure for TownLayer {
    fn add_agent(&mut self, agent: u32, key: Key) -> Result<()> {
        self.homes.push(self.kind.home(agent, key));
        Ok(())
    }

    fn field(&self, field: u8, agent: u32) -> f64 {
        match field {
            ENERGY => self.positions.energy_left(agent).into(),
            PLACE_TYPE => self.kind.day.type_words[self.positions.places[agent as usize] as usize].into(),
            _ => self.outing_word(),
        }
    }

    fn field_bounds(&self, field: u8, place: Option<u32>) -> Bounds {
        match (field, place) {
            (ENERGY, _) => {
                let spent = self.positions.outing.unwrap_or(0) as u32;
                Bounds::new(1.0, self.most_energy.saturating_sub(spent).max(1).into())
            }
            (PLACE_TYPE, Some(place)) => Bounds::point(self.kind.day.type_words[place as usize].into()),
            (PLACE_TYPE, None) => Bounds::new(0.0, self.words as f64),
            _ => Bounds::point(self.outing_word()),
        }
    }

    fn bounds_version(&self) -> u64 {
        if self.outings_differ { self.outings_begun } else { 0 }
    }

    fn venue(&self) -> Option<Venue<'_>> {
        let day = &self.kind.day;
        let Positions { outing, places, present, .. } = &self.positions;
        outing.map(|outing| Venue { salt: day.outings[outing].salt, present, places, types: &day.place_types })
    }
}

impl Mechanism for TownLayer {
    /// All its contacts are in its rounds.
    fn take_turn(&self, _occasion: &Occasion<'_>, _turn: Turn, _exposures: &mut Vec<Exposure>) -> Result<()> {
        Ok(())
    }

    fn recall(&self, occasion: &Occasion<'_>, recall: &mut Recall<'_>) -> Result<()> {
        recall.note_gatherings(occasion.model.recollection(), Some(&self.kind.day.place_types))
    }

    fn gathering(&self, _context: &Context<'_>) -> Option<Vec<u32>> {
        let positions = &self.positions;
        let group = |(agent, &place)| if positions.is_present(agent) { place } else { NEVER };
        positions.outing.map(|_| (0..).zip(&positions.places).map(group).collect())
    }

    fn start(&mut self, _model: &LayerModel, _disease: &Disease) {
        self.habits = vec![Habits::default(); self.kind.day.outings.len()];
        self.infections = vec![0; self.kind.day.place_types.len()];
        self.watched = None;
    }

    fn note_change(&mut self, agents: &[u32], _old: Option<&StateRules>, new: &StateRules) {
        if new.dead && self.positions.outing.is_some() {
            agents.iter().for_each(|&agent| self.positions.energy[agent as usize] = 0);
        }
    }

    fn rounds(&mut self) -> Option<&mut dyn Rounds> {
        Some(self)
    }
}

impl Rounds for TownLayer {
    fn begin_day(&mut self, around: &Surroundings<'_>, is_observed: bool) -> Result<()> {
        self.choose_fixed_places(around)?;
        let has_sources = around.parts.disease.count_where(|rules| rules.transmits) > 0;
        self.is_quiet = !(has_sources || is_observed || self.watched.is_some());
        if self.is_quiet {
            return Ok(());
        }
        let formula = self.kind.day.energy;
        let tally = formula.and_then(|formula| around.parts.formulas.tally(formula));
        self.most_energy = tally.map_or(u32::MAX, |tally| tally.most());
        self.watched.iter_mut().for_each(Vec::clear);
        self.positions.places.clone_from(&self.homes);
        let mut energy = std::mem::take(&mut self.positions.energy);
        around.read(self, |occasion| draw_energy(occasion.context(), formula, &mut energy))?;
        self.positions.energy = energy;
        Ok(())
    }

    fn begin_round(&mut self, around: &Surroundings<'_>, round: usize) -> Result<()> {
        self.end_outing(around.parts.disease);
        if self.is_quiet {
            return Ok(());
        }
        self.outings_begun += 1;
        self.positions.begin_outing(round, around.parts.machine.vectors);
        self.go_out(around, round)
    }

    fn meet(&mut self, around: &Surroundings<'_>, exposures: &mut Vec<Exposure>) -> Result<()> {
        let Some(outing) = self.positions.outing else { return Ok(()) };
        let day = &self.kind.day;
        let key = around.parts.clock.step_key().salted(day.outings[outing].salt);
        let mut groups = std::mem::take(&mut self.groups);
        around.read(self, |occasion| groups.meet(occasion, day, &self.positions, key, exposures))?;
        self.groups = groups;
        exposures.iter().for_each(|each| self.infections[self.positions.places[each.target as usize] as usize] += 1);
        Ok(())
    }

    fn end_day(&mut self, around: &Surroundings<'_>) {
        self.end_outing(around.parts.disease);
    }
}
