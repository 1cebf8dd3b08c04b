//! Where each agent goes at an outing.

use std::sync::Arc;

use super::choices::{Choices, Terms};
use super::chooser::Chooser;
use super::day::{Day, Outing};
use super::given::OutingWeights;
use super::positions::Positions;
use crate::blocks::{BLOCK, Scratch, ranges};
use crate::columns::NEVER;
use crate::compiler::FormulaId;
use crate::context::Context;
use crate::error::Result;
use crate::formula::{Expr, Subject};
use crate::layers::Occasion;
use crate::random::Lane;

/// What a run keeps for one outing.
#[derive(Clone, Debug, Default)]
pub(super) struct Habits {
    /// If the outing is fixed: each agent's place, or [`NEVER`] if it has none.
    pub fixed: Vec<u32>,
    /// Any weights that the caller has given it.
    pub given: Option<OutingWeights>,
    /// A cache of the tables that it last used.
    pub choices: Option<Arc<Choices>>,
}

impl Habits {
    /// The tables for the outing's weight and range as they are now.
    pub fn current_choices(&self, context: &Context<'_>, outing: &Outing) -> Result<Arc<Choices>> {
        let given = self.given.clone();
        let weight = outing.weight.filter(|_| given.is_none());
        let weight = weight.map_or(Expr::Constant(1.0), |weight| context.formulas.get(weight).clone());
        let fields = weight.fields().into_iter().map(|field| (field, context.field_range(field))).collect();
        let range = outing.range.map_or(Ok(f64::INFINITY), |range| context.value(range, Subject::NOBODY))?;
        let terms = Terms { weight, given, range, fields };
        let kept = self.choices.as_ref().filter(|choices| choices.terms == terms).cloned();
        Ok(kept.unwrap_or_else(|| outing.cache.choices(&outing.destinations, terms)))
    }

    /// The fixed places of the agents who have none yet. They choose from home, by draws that belong to the world.
    pub fn choose_fixed_places(
        &self,
        context: &Context<'_>,
        outing: &Outing,
        homes: &[u32],
        positions: &Positions,
    ) -> Result<Vec<u32>> {
        let choices = &*self.current_choices(context, outing)?;
        let key = context.population.key().salted(outing.salt).child(0);
        let chooser = Chooser { context, outing, choices, positions, from: homes, key };
        let mut places = Vec::with_capacity(homes.len() - self.fixed.len());
        Scratch::with(|scratch| {
            for block in ranges(self.fixed.len()..homes.len(), BLOCK) {
                let agents: Vec<u32> = block.clone().map(|agent| agent as u32).collect();
                chooser.choose(&agents, scratch)?;
                let chosen = scratch.targets.iter().zip(&homes[block]);
                places.extend(chosen.map(|(&place, &home)| if place == home { NEVER } else { place }));
            }
            Ok(places)
        })
    }
}

/// What an agent does at an outing.
#[derive(Clone, Copy, PartialEq)]
enum Intent {
    Stay,
    Choose,
    /// Go to the nearest place of the priority at this index.
    Seek(usize),
}

/// Being restricted comes before a priority, and that before the outing itself.
fn intent<E>(day: &Day, outing: &Outing, holds: impl Fn(FormulaId) -> Result<bool, E>) -> Result<Intent, E> {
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

/// What is the same for everyone at one outing.
pub(super) struct Departure<'a> {
    day: &'a Day,
    outing: &'a Outing,
    /// `None` if the outing is fixed.
    pub choices: Option<Arc<Choices>>,
    /// For each state, the intent of everyone in it, if that is sure to be the same.
    intents: Vec<Option<Intent>>,
    all_choose: bool,
}

impl<'a> Departure<'a> {
    pub fn new(context: &Context<'_>, day: &'a Day, outing: &'a Outing, habits: &Habits) -> Result<Self> {
        let choices = (!outing.fixed).then(|| habits.current_choices(context, outing)).transpose()?;
        let shared =
            |state| intent(day, outing, |condition| context.bounds(Some(condition), state).truth().ok_or(())).ok();
        let intents: Vec<Option<Intent>> = (0..context.disease.counts().len() as u8).map(shared).collect();
        let all_choose =
            !context.restrictions.limits_movement() && intents.iter().all(|&intent| intent == Some(Intent::Choose));
        Ok(Self { day, outing, choices, intents, all_choose })
    }

    /// Appends the next place of each of a block of agents.
    pub fn find_places(
        &self,
        occasion: &Occasion<'_>,
        habits: &Habits,
        positions: &Positions,
        agents: &[u32],
        scratch: &mut Scratch,
        places: &mut Vec<u32>,
    ) -> Result<()> {
        let context = occasion.context();
        let start = places.len();
        if self.all_choose {
            self.choose(context, habits, positions, agents, scratch)?;
            places.extend_from_slice(&scratch.targets);
        } else {
            places.extend(agents.iter().map(|&agent| positions.places[agent as usize]));
            let places = &mut places[start..];
            let rows = self.send_seekers(context, agents, places)?;
            let choosers: Vec<u32> = rows.iter().map(|&row| agents[row]).collect();
            self.choose(context, habits, positions, &choosers, scratch)?;
            rows.into_iter().zip(&scratch.targets).for_each(|(row, &place)| places[row] = place);
        }
        // Whoever finds a place closed stays where it was, so that a closure moves nobody else.
        let is_all_closed = occasion.restriction().is_closed;
        if is_all_closed || context.restrictions.place_types().iter().any(|each| each.is_closed) {
            for (place, &agent) in places[start..].iter_mut().zip(agents) {
                if is_all_closed || context.restrictions.on_place_type(Some(self.day.type_of(*place))).is_closed {
                    *place = positions.places[agent as usize];
                }
            }
        }
        Ok(())
    }

    /// Changes the places of those who seek a priority, and gives the rows of those who choose.
    fn send_seekers(&self, context: &Context<'_>, agents: &[u32], places: &mut [u32]) -> Result<Vec<usize>> {
        let limits_movement = context.restrictions.limits_movement();
        let mut choosers = Vec::with_capacity(agents.len());
        for (row, (&agent, place)) in agents.iter().zip(places).enumerate() {
            // One draw for the whole day.
            let lane = Lane { key: context.clock.step_key(), lane: agent };
            if limits_movement && context.policies.keeps_in(context, agent, lane)? {
                continue;
            }
            let own =
                || intent(self.day, self.outing, |condition| context.holds(Some(condition), Subject::agent(agent)));
            match self.intents[context.disease.state(agent)].map_or_else(own, Ok)? {
                Intent::Stay => {}
                Intent::Choose => choosers.push(row),
                Intent::Seek(priority) => *place = self.day.priorities[priority].nearest[*place as usize],
            }
        }
        Ok(choosers)
    }

    /// Leaves the place of each in `scratch.targets`.
    fn choose(
        &self,
        context: &Context<'_>,
        habits: &Habits,
        positions: &Positions,
        agents: &[u32],
        scratch: &mut Scratch,
    ) -> Result<()> {
        let outing = self.outing;
        let from = positions.places.as_slice();
        if let Some(choices) = &self.choices {
            let key = context.clock.step_key().salted(outing.salt);
            return Chooser { context, outing, choices, positions, from, key }.choose(agents, scratch);
        }
        let usual = |&agent: &u32| match habits.fixed[agent as usize] {
            NEVER => from[agent as usize],
            place => place,
        };
        scratch.targets.clear();
        scratch.targets.extend(agents.iter().map(usual));
        Ok(())
    }
}
