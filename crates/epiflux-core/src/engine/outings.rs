//! Where each agent goes at an outing.

use std::sync::Arc;

use super::Simulation;
use super::agents::NEVER;
use super::blocks::{BLOCK, Scratch, ranges};
use super::outlook::Known;
use super::values::Subject;
use crate::error::Result;
use crate::formula::{Bounds, Expr, Field, Variable};
use crate::layers::town::fields::ENERGY;
use crate::layers::{Choices, Day, Outing, Pick, Reach, Terms, ZoneReach};
use crate::model::Model;
use crate::random::{Key, Salt};

const SECOND_BITS: Salt = Salt::of("place in the zone");
const ROUND: Salt = Salt::of("round");
/// An agent who misses this often is far from most places, and its table is small.
const MOST_ROUNDS: usize = 24;
/// Where this many proposals in a row are turned down, going through all weights is likely to be quicker.
const MOST_ATTEMPTS: u64 = 200;

/// What an agent does at an outing.
#[derive(Clone, Copy, PartialEq)]
enum Intent {
    Stay,
    Choose,
    /// Go to the nearest place of the priority at this index.
    Seek(usize),
}

impl Simulation {
    pub(super) fn go_out(&mut self, model: &Model, day: &Day, index: usize) -> Result<()> {
        self.turn_to_outing(model, day, Some(index));
        if self.day.outing.is_none() {
            return Ok(());
        }
        let (outing, before) = (&day.outings[index], self.is_any_place_closed().then(|| self.day.at.clone()));
        let choices = if outing.fixed { None } else { Some(self.choices(model, day, index)?) };
        let by_state: Vec<Option<Intent>> =
            (0..model.disease.rules.len() as u8).map(|state| self.shared_intent(model, day, outing, state)).collect();
        let all_choose =
            !self.is_movement_restricted(model) && by_state.iter().all(|&intent| intent == Some(Intent::Choose));
        let (present, key) = (std::mem::take(&mut self.day.present), self.step_key.salted(outing.salt));
        let (mut choosers, mut waiting) = (Vec::new(), present.as_slice());
        if let Some(choices) = choices.as_ref().filter(|_| all_choose && self.workers.is_some()) {
            let mut places = Vec::with_capacity(present.len());
            self.gather(present.len(), &mut places, |rows, scratch, places| {
                self.choose_places(model, outing, choices, &present[rows], key, scratch)
                    .map(|()| places.extend(&scratch.targets))
            })?;
            std::mem::take(&mut waiting)
                .iter()
                .zip(places)
                .for_each(|(&agent, place)| self.day.at[agent as usize] = place);
        }
        Scratch::with(|scratch| {
            for mut agents in waiting.chunks(BLOCK) {
                if !all_choose {
                    self.sort_out(model, day, outing, &by_state, agents, &mut choosers)?;
                    agents = &choosers;
                }
                match &choices {
                    Some(choices) => {
                        self.choose_places(model, outing, choices, agents, key, scratch)?;
                        agents
                            .iter()
                            .zip(&scratch.targets)
                            .for_each(|(&agent, &place)| self.day.at[agent as usize] = place);
                    }
                    None => {
                        let places =
                            agents.iter().map(|&agent| (agent as usize, self.day.fixed[index][agent as usize]));
                        places
                            .filter(|&(_, place)| place != NEVER)
                            .for_each(|(agent, place)| self.day.at[agent] = place);
                    }
                }
            }
            Ok::<(), crate::Error>(())
        })?;
        // Whoever finds a place closed stays where it was, so that a closure moves nobody else.
        for (agent, from) in
            before.iter().flat_map(|before| present.iter().map(|&agent| (agent as usize, before[agent as usize])))
        {
            if self.outlook.layers[self.day.layer].measures.closed
                || self.outlook.place_types[day.type_of(self.day.at[agent])].closed
            {
                self.day.at[agent] = from;
            }
        }
        self.day.present = present;
        Ok(())
    }

    fn is_any_place_closed(&self) -> bool {
        self.outlook.place_types.iter().chain([&self.outlook.layers[self.day.layer].measures]).any(|site| site.closed)
    }

    /// The intent of everyone in a state, if that is sure to be the same.
    fn shared_intent(&self, model: &Model, day: &Day, outing: &Outing, state: u8) -> Option<Intent> {
        intent(day, outing, |condition| {
            self.bounds(model, Some(condition), (state, state), Known::NOTHING, Bounds::UNKNOWN).truth().ok_or(())
        })
        .ok()
    }

    /// Sends the seekers on their way, and lists those who choose a place.
    fn sort_out(
        &mut self,
        model: &Model,
        day: &Day,
        outing: &Outing,
        by_state: &[Option<Intent>],
        agents: &[u32],
        choosers: &mut Vec<u32>,
    ) -> Result<()> {
        choosers.clear();
        let is_restricted = self.is_movement_restricted(model);
        for &agent in agents {
            // One draw for the whole day.
            if is_restricted && self.is_kept_in(model, agent, (self.step_key, agent))? {
                continue;
            }
            let own = || intent(day, outing, |condition| self.holds(model, Some(condition), agent));
            match by_state[self.agents.state(agent)].map_or_else(own, Ok)? {
                Intent::Stay => {}
                Intent::Choose => choosers.push(agent),
                Intent::Seek(priority) => {
                    self.day.at[agent as usize] = day.priorities[priority].nearest[self.day.at[agent as usize] as usize]
                }
            }
        }
        Ok(())
    }

    /// The tables for an outing's weight and range as they are now.
    fn choices(&mut self, model: &Model, day: &Day, index: usize) -> Result<Arc<Choices>> {
        let outing = &day.outings[index];
        let given = self.day.given[index].clone();
        let weight = outing
            .weight
            .filter(|_| given.is_none())
            .map_or(Expr::Constant(1.0), |weight| self.outlook.formula(weight).clone());
        let mut fields: Vec<(Field, Bounds)> = Vec::new();
        weight.find(&mut |part| {
            if let &Expr::Variable(Variable::Agent(_, field)) = part
                && fields.iter().all(|(known, _)| *known != field)
            {
                let by_state = (0..model.disease.rules.len() as u8)
                    .map(|state| self.field_bounds(model, state, field, Known::NOTHING));
                fields.extend(by_state.reduce(Bounds::join).map(|bounds| (field, bounds)));
            }
            None::<()>
        });
        let range = outing.range.map_or(Ok(f64::INFINITY), |range| self.value(model, range, Subject::NOBODY))?;
        let terms = Terms { weight, given, range, fields };
        let kept = self.day.choices[index].take().filter(|choices| choices.terms == terms);
        Ok(Arc::clone(
            self.day.choices[index].insert(kept.unwrap_or_else(|| outing.cache.choices(&outing.destinations, terms))),
        ))
    }

    /// Each agent that has none yet chooses its place for each fixed outing. The draw belongs to the world.
    pub(super) fn choose_fixed_places(&mut self, model: &Model, day: &Day) -> Result<()> {
        for (index, outing) in day.outings.iter().enumerate() {
            let new = self.day.fixed[index].len()..self.agents.states.len();
            if !outing.fixed || new.is_empty() {
                continue;
            }
            let (choices, key) = (self.choices(model, day, index)?, self.world.key().salted(outing.salt).child(0));
            self.day.at.clone_from(&self.world.spaces[self.day.layer].homes);
            Scratch::with(|scratch| {
                ranges(new, BLOCK).try_for_each(|block| {
                    let agents: Vec<u32> = block.map(|agent| agent as u32).collect();
                    self.choose_places(model, outing, &choices, &agents, key, scratch)?;
                    let places = agents
                        .iter()
                        .zip(&scratch.targets)
                        .map(|(&agent, &place)| if place == self.day.at[agent as usize] { NEVER } else { place });
                    self.day.fixed[index].extend(places);
                    Ok::<(), crate::Error>(())
                })
            })?;
        }
        Ok(())
    }

    /// Leaves each agent's next place in `scratch.targets`: the one where it is, if it has no other to go to.
    fn choose_places(
        &self,
        model: &Model,
        outing: &Outing,
        choices: &Choices,
        agents: &[u32],
        key: Key,
        scratch: &mut Scratch,
    ) -> Result<()> {
        scratch.targets.resize(agents.len(), 0);
        if let Some(reach) = &choices.reach {
            let left = self.try_any_places(reach, agents, key, scratch);
            for &row in &scratch.flags[..left] {
                let (agent, key) = (agents[row as usize], key.child(agents[row as usize].into()));
                let pick = choices.pick(0, self.day.at[agent as usize], [key.bits(0), key.bits(1)]);
                scratch.targets[row as usize] = self.go_on_choosing(model, outing, choices, (agent, 0), pick, key)?;
            }
            return Ok(());
        }
        let (first, second) = (&mut scratch.trials[..agents.len()], &mut scratch.thresholds[..agents.len()]);
        first.copy_from_slice(agents);
        self.draw_twice(key, first, second);
        let (at, classes) = (self.day.at.as_slice(), &mut scratch.flags[..agents.len()]);
        classes.fill(0);
        for &(field, least, count) in &choices.classes {
            let value = |agent: u32| {
                if matches!(field, Field::OfLayer(_, ENERGY)) {
                    self.energy(agent)
                } else {
                    self.agents.states[agent as usize].into()
                }
            };
            classes.iter_mut().zip(agents).for_each(|(class, &agent)| *class = *class * count + value(agent) - least);
        }
        (0..agents.len()).for_each(|row| choices.prefetch(classes[row], at[agents[row] as usize], first[row]));
        for (row, (target, &agent)) in scratch.targets.iter_mut().zip(agents).enumerate() {
            let from = at[agent as usize];
            *target = match choices.pick(classes[row], from, [first[row], second[row]]) {
                Pick::Place(place) if place != from => place,
                pick => {
                    self.go_on_choosing(model, outing, choices, (agent, classes[row]), pick, key.child(agent.into()))?
                }
            };
        }
        Ok(())
    }

    /// Replaces each agent in `first` with its bits, and gives it as many again in `second`.
    fn draw_twice(&self, key: Key, first: &mut [u32], second: &mut [u32]) {
        self.vectors.widen(
            #[inline(always)]
            move || {
                for (first, second) in first.iter_mut().zip(second) {
                    (*first, *second) = (key.bits(*first), key.salted(SECOND_BITS).bits(*first));
                }
            },
        );
    }

    /// Gives how many are still without a place, and leaves their rows in `scratch.flags`.
    fn try_any_places(&self, reach: &Reach, agents: &[u32], key: Key, scratch: &mut Scratch) -> usize {
        let (mut from, mut origins) = ([0; BLOCK], [ZoneReach::default(); BLOCK]);
        for (row, &agent) in agents.iter().enumerate() {
            from[row] = self.day.at[agent as usize];
            origins[row] = reach.origin(from[row]);
        }
        let (rows, targets, mut left) = (&mut scratch.flags, scratch.targets.as_mut_slice(), agents.len());
        (0..).zip(&mut rows[..left]).for_each(|(index, row)| *row = index);
        for key in (0..MOST_ROUNDS).map(|round| key.salted(ROUND.numbered(round))) {
            // Each look-up is a pass of its own, so that cache misses overlap.
            let (first, second, open) = (&mut scratch.trials[..left], &mut scratch.thresholds[..left], &rows[..left]);
            first.iter_mut().zip(open).for_each(|(agent, &row)| *agent = agents[row as usize]);
            self.draw_twice(key, first, second);
            for ((slot, &low), &row) in first.iter_mut().zip(&*second).zip(open) {
                *slot = reach.slot(origins[row as usize], *slot, low);
            }
            for ((place, bit), &row) in first.iter_mut().zip(second.iter_mut()).zip(open) {
                (*place, *bit) = reach.destination(origins[row as usize], *place);
            }
            for ((&place, bit), &row) in first.iter().zip(second.iter_mut()).zip(open) {
                targets[row as usize] = place;
                *bit = u32::from(!reach.is_in_range(*bit) | (place == from[row as usize]));
            }
            let missed = self.vectors.flagged(second, 1, &mut scratch.kept);
            missed.iter().enumerate().for_each(|(index, &old)| rows[index] = rows[old as usize]);
            left = missed.len();
            if left == 0 {
                break;
            }
        }
        left
    }

    /// Settles a pick that is not simply another place.
    #[inline(never)]
    fn go_on_choosing(
        &self,
        model: &Model,
        outing: &Outing,
        choices: &Choices,
        (agent, class): (u32, u32),
        mut pick: Pick,
        key: Key,
    ) -> Result<u32> {
        let from = self.day.at[agent as usize];
        let weight =
            |metres: f64| self.value_or_one(model, outing.weight, Subject { measure: metres, ..Subject::agent(agent) });
        for key in (0..MOST_ATTEMPTS).map(|attempt| key.child(attempt)) {
            match pick {
                Pick::Nowhere => return Ok(from),
                Pick::Place(place) if place != from => return Ok(place),
                Pick::Proposal { place, metres, bound } if place != from && key.unit(0) * bound < weight(metres)? => {
                    return Ok(place);
                }
                Pick::Unknown => break,
                _ => pick = choices.pick(class, from, [key.bits(0), key.bits(1)]),
            }
        }
        // Each group replaces the choice so far with its share of the weight so far.
        let (key, mut total, mut chosen) = (key.child(MOST_ATTEMPTS), 0.0, from);
        for (index, (metres, mut places)) in (0..).step_by(2).zip(outing.destinations.around(from)) {
            let count = if metres <= choices.terms.range { places.clone().count() } else { 0 };
            let mass = if count > 0 { weight(metres)? * count as f64 } else { 0.0 };
            total += mass;
            if key.unit(index) * total < mass {
                chosen = places.nth(key.below(index + 1, count as u64) as usize).unwrap_or(from);
            }
        }
        Ok(chosen)
    }

    /// What is left of an agent's energy before the outing under way.
    #[inline(always)]
    pub(super) fn energy(&self, agent: u32) -> u32 {
        self.day.energy[agent as usize].saturating_sub(self.day.outing.unwrap_or(0) as u32)
    }
}

/// Being restricted comes before a priority, and that before the outing itself.
fn intent<E>(
    day: &Day,
    outing: &Outing,
    holds: impl Fn(crate::compiler::FormulaId) -> Result<bool, E>,
) -> Result<Intent, E> {
    if day.restricted.map_or(Ok(false), &holds)? {
        return Ok(Intent::Stay);
    }
    for (index, priority) in day.priorities.iter().enumerate() {
        if holds(priority.when)? {
            return Ok(Intent::Seek(index));
        }
    }
    Ok(if outing.who.map_or(Ok(true), &holds)? { Intent::Choose } else { Intent::Stay })
}
