//! The chance that one contact infects, and what follows when it does.

use super::outlook::contact_chance;
use super::values::Subject;
use super::{Cause, Simulation};
use crate::error::Result;
use crate::layers::Strength;
use crate::model::Model;
use crate::random::{CERTAIN, LANES, hazard_of, is_below};

/// Fewer agents than this change state faster one by one.
pub(super) const FEWEST_IN_COLUMNS: usize = 4;

/// A contact that infects, unless another comes first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub target: u32,
    pub source: u32,
    pub route: u16,
    pub layer: u16,
    pub arrival: Arrival,
}

/// When in the step a hit comes. Each contact is a hazard that runs through the step, so the first to arrive
/// is each one in proportion to its hazard.
#[derive(Clone, Copy, Debug)]
pub(super) enum Arrival {
    At(f32),
    /// Worked out only if there is a rival.
    From {
        draw: u32,
        /// In single precision, every hazard above 17 would round to certainty.
        chance: f64,
    },
}

impl Arrival {
    pub fn time(self) -> f64 {
        match self {
            Self::At(time) => time.into(),
            Self::From { draw, chance } => hazard_of(f64::from(draw) / f64::from(CERTAIN)) / hazard_of(chance),
        }
    }
}

#[inline(always)]
fn damped_chance(model: &Model, strength: Strength, product: f64, damping: f64) -> f64 {
    match strength {
        Strength::Chance(_) => contact_chance(model, strength, product) * damping,
        Strength::Rate(_) => contact_chance(model, strength, product * damping),
    }
}

impl Hit {
    #[inline(always)]
    pub fn between(subject: Subject, route: usize, layer: usize, draw: u32, chance: f64) -> Self {
        let arrival = Arrival::From { draw, chance };
        Self { target: subject.own, source: subject.source, route: route as u16, layer: layer as u16, arrival }
    }

    #[inline(always)]
    fn cause(&self) -> Cause {
        Cause::Contact { source: self.source, layer: self.layer }
    }
}

impl Simulation {
    /// The route by which the subject's source can infect it, and the chance.
    #[inline(always)]
    pub(super) fn route_and_chance(
        &self,
        model: &Model,
        layer: usize,
        subject: Subject,
        source_state: usize,
    ) -> Result<Option<(usize, f64)>> {
        let outlook = &self.outlook.layers[layer];
        for &index in &model.disease.rules[self.agents.state(subject.own)].infections {
            let (route, odds) = (&model.disease.infections[index], &outlook.routes[index]);
            if usize::from(route.source) != source_state || odds.closed {
                continue;
            }
            if !odds.exact && self.value_or_one(model, route.when, subject)? == 0.0 {
                continue;
            }
            let strength = model.layers[layer].strength;
            let damping = if self.outlook.damped { self.damping(model, layer, subject)? } else { 1.0 };
            if odds.exact && damping == 1.0 {
                return Ok(Some((index, odds.most)));
            }
            let product = outlook.measures.scale
                * self.value(model, strength.formula(), subject)?
                * self.value_or_one(model, route.susceptibility, subject)?
                * self.value_or_one(model, route.infectiousness, subject)?;
            let chance = damped_chance(model, strength, product, damping);
            return Ok(Some((index, chance)));
        }
        Ok(None)
    }

    /// Tries a contact between named partners with the draw that belongs to it.
    #[inline(always)]
    pub(super) fn try_contact(
        &self,
        model: &Model,
        layer: usize,
        subject: Subject,
        source_state: usize,
        draw: u32,
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        if subject.own != subject.source
            && let Some((route, chance)) = self.route_and_chance(model, layer, subject, source_state)?
            && is_below(draw, chance)
        {
            hits.push(Hit::between(subject, route, layer, draw, chance));
        }
        Ok(())
    }

    /// As [`Simulation::try_contact`] for each, with the formulas worked out in columns. The sources are in one state.
    pub(super) fn try_contacts(
        &self,
        model: &Model,
        layer: usize,
        source_state: usize,
        contacts: &mut [(Subject, u32)],
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        let (outlook, strength) = (&self.outlook.layers[layer], model.layers[layer].strength);
        let state = |contact: &(Subject, u32)| self.agents.state(contact.0.own);
        if self.outlook.open.iter().filter(|&&is_open| is_open).count() > 1 {
            contacts.sort_by_key(state);
        }
        for contacts in contacts.chunk_by(|one, next| state(one) == state(next)).flat_map(|alike| alike.chunks(LANES)) {
            let is_open = |&&route: &&usize| {
                usize::from(model.disease.infections[route].source) == source_state && !outlook.routes[route].closed
            };
            let Some(&index) = model.disease.rules[state(&contacts[0])].infections.iter().find(is_open) else {
                continue;
            };
            let (route, count) = (&model.disease.infections[index], contacts.len());
            // NaN marks those that must be tried one by one: a condition may pick another route, and a bad value is an error.
            let products = &mut [if route.when.is_some() { f64::NAN } else { outlook.measures.scale }; LANES][..count];
            for id in [Some(strength.formula()), route.susceptibility, route.infectiousness].into_iter().flatten() {
                let (values, need) = (&mut [0.0; LANES][..count], model.formula(id).need);
                self.fill_values(self.outlook.formula(id), |row| contacts[row].0, values);
                products
                    .iter_mut()
                    .zip(values)
                    .for_each(|(product, value)| *product *= if need.allows(*value) { *value } else { f64::NAN });
            }
            let dampings = &mut [1.0; LANES][..count];
            if self.outlook.damped {
                self.fill_damping(model, layer, |row| contacts[row].0, dampings);
            }
            // Listed first, because a branch on each would be mispredicted.
            let (mut rows, mut found) = ([0_u8; LANES], 0);
            for (row, ((subject, draw), chance)) in contacts.iter().zip(&mut *products).enumerate() {
                let is_odd = (*chance * dampings[row]).is_nan() | (subject.own == subject.source);
                *chance = if is_odd { f64::NAN } else { damped_chance(model, strength, *chance, dampings[row]) };
                rows[found] = row as u8;
                found += usize::from(is_odd | is_below(*draw, *chance));
            }
            for &row in &rows[..found] {
                let ((subject, draw), chance) = (contacts[usize::from(row)], products[usize::from(row)]);
                if chance.is_nan() {
                    self.try_contact(model, layer, subject, source_state, draw, hits)?;
                } else {
                    hits.push(Hit::between(subject, index, layer, draw, chance));
                }
            }
        }
        Ok(())
    }

    /// Infects each target of these hits once.
    #[inline]
    pub(super) fn apply_hits(&mut self, model: &Model, hits: &mut Vec<Hit>) -> Result<()> {
        if hits.len() > 1 && (model.infector_matters || self.events.is_some() || self.memory.is_on()) {
            self.keep_first_to_arrive(model, hits);
        }
        if hits.len() < FEWEST_IN_COLUMNS {
            return hits.iter().try_for_each(|hit| self.apply_hit(model, hit));
        }
        let ends = |hit: &Hit| {
            let route = &model.disease.infections[usize::from(hit.route)];
            route.outcome.is_plain().then(|| (route.from, route.outcome.branches[0].0))
        };
        let alike = |one: &Hit, next: &Hit| one.route == next.route || ends(one) == ends(next);
        for hits in hits.chunk_by(alike).flat_map(|alike| alike.chunks(LANES)) {
            match ends(&hits[0]) {
                Some(ends) if hits.len() >= FEWEST_IN_COLUMNS => self.apply_plain_hits(model, hits, ends)?,
                _ => hits.iter().try_for_each(|hit| self.apply_hit(model, hit))?,
            }
        }
        Ok(())
    }

    #[inline]
    fn apply_hit(&mut self, model: &Model, hit: &Hit) -> Result<()> {
        let route = &model.disease.infections[usize::from(hit.route)];
        if self.agents.states[hit.target as usize] == route.from {
            self.unlist(model, hit.target);
            self.follow(model, hit.target, &route.outcome, hit.cause())?;
            self.memory.note_infection(model, hit);
        }
        Ok(())
    }

    /// As [`Simulation::apply_hit`] for at most [`LANES`] hits that do nothing but lead from one state to another.
    fn apply_plain_hits(&mut self, model: &Model, hits: &[Hit], (from, to): (u8, u8)) -> Result<()> {
        let (mut targets, mut rows, mut found) = ([0; LANES], [0_u8; LANES], 0);
        let states = self.agents.states.as_mut_slice();
        hits.iter().for_each(|hit| crate::prefetch::prefetch(states, hit.target));
        for (row, hit) in hits.iter().enumerate() {
            let state = &mut states[hit.target as usize];
            (targets[found], rows[found]) = (hit.target, row as u8);
            found += usize::from(*state == from);
            // At once, so that a second hit on this agent finds it infected.
            *state = std::hint::select_unpredictable(*state == from, to, *state);
        }
        let (targets, hit) = (&targets[..found], |row: usize| &hits[usize::from(rows[row])]);
        if model.disease.rules[usize::from(from)].listed {
            targets.iter().for_each(|&agent| self.rosters.remove(from.into(), agent, self.world.agents()));
        }
        if self.memory.is_on() {
            (0..found).for_each(|row| self.memory.note_infection(model, hit(row)));
        }
        self.enter_all(model, targets, (from, to), |row| hit(row).cause())
    }
}

#[cfg(test)]
mod tests {
    use crate::{Cause, Model, Scenario, Simulation};

    #[test]
    fn nearly_certain_contacts_still_share_infections_by_their_hazards() {
        let text = r#"
            steps = 1
            population.size = 2
            disease = { states = ["S", "I"], start.I = 1 }
            transitions = [{ from = "S", to = "I", caught_from = "I" }]
            contacts.strong = { network = "erdos_renyi(1)", rate = 18 }
            contacts.weak = { network = "erdos_renyi(1)", rate = 12 }
        "#;
        let model = Model::compile(&Scenario::from_text("hazards", text).unwrap()).unwrap();
        let through_strong = |&replicate: &u64| {
            let mut simulation = Simulation::new(&model, 1, replicate).unwrap();
            simulation.log_events();
            simulation.step().unwrap();
            matches!(simulation.take_events()[0].cause, Cause::Contact { layer: 0, .. })
        };
        let share = (0..2000).filter(through_strong).count() as f64 / 2000.0;
        assert!((share - 0.6).abs() < 4.0 * (0.6 * 0.4 / 2000.0_f64).sqrt(), "{share}");
    }
}
