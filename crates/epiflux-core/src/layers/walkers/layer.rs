//! Walkers in one world: where each is, who shares its cell, and how it moves.

use super::Walk;
use crate::context::Context;
use crate::disease::{Disease, StateRules};
use crate::error::Result;
use crate::formula::Subject;
use crate::history::Recall;
use crate::layers::mechanism::move_one_by_one;
use crate::layers::pool::Pool;
use crate::layers::{Draft, LayerModel, Mechanism, Occasion, Spot, Structure, Surroundings, Turn};
use crate::prefetch::prefetch;
use crate::random::{Key, Lane, Salt, threshold};
use crate::transmission::Exposure;

#[derive(Clone, Debug)]
pub(super) struct Walkers {
    walk: Walk,
    staying: Salt,
    direction: Salt,
    spots: Vec<Spot>,
    /// A group for each cell.
    pool: Pool,
}

impl Walkers {
    pub fn new(walk: Walk, draft: &Draft<'_>) -> Self {
        Self {
            walk,
            staying: draft.model.salts.own("stay"),
            direction: draft.model.salts.own("direction"),
            spots: (0..draft.people.size()).map(|agent| walk.start(agent, draft.key)).collect(),
            pool: Pool::default(),
        }
    }

    #[inline(always)]
    fn cell(&self, agent: u32) -> usize {
        self.walk.grid.cell(self.spots[agent as usize]) as usize
    }

    /// The threshold of the chance to stay, if that is the same for all and no policy keeps anyone in.
    #[inline(always)]
    fn shared_stay(&self, around: &Surroundings<'_>) -> Option<u32> {
        let is_chance = |stay: &f64| (0.0..=1.0).contains(stay);
        let shared = |stay| around.parts.formulas.get(stay).constant().filter(is_chance).map(threshold);
        self.walk.stay.map_or(Some(0), shared).filter(|_| !around.parts.restrictions.limits_movement())
    }

    #[inline(never)]
    fn stays_for_own_reasons(&self, around: &Surroundings<'_>, agent: u32, lane: Lane) -> Result<bool> {
        around.read(self, |occasion| {
            let context = occasion.context();
            if context.policies.keeps_in(context, agent, lane)? {
                return Ok(true);
            }
            let stay = self.walk.stay.map_or(Ok(0.0), |stay| context.value(stay, Subject::agent(agent)))?;
            Ok(lane.draw(self.staying) < threshold(stay))
        })
    }
}

impl Structure for Walkers {
    fn add_agent(&mut self, agent: u32, key: Key) -> Result<()> {
        self.spots.push(self.walk.start(agent, key));
        self.pool.add_agent();
        Ok(())
    }

    fn spots(&self) -> Option<&[Spot]> {
        Some(&self.spots)
    }
}

impl Mechanism for Walkers {
    #[inline]
    fn take_turn(&self, occasion: &Occasion<'_>, turn: Turn, exposures: &mut Vec<Exposure>) -> Result<()> {
        self.pool.take_turn(occasion, self.cell(turn.agent), turn, exposures)
    }

    fn recall(&self, occasion: &Occasion<'_>, recall: &mut Recall<'_>) -> Result<()> {
        recall.note_gatherings(occasion.model.recollection(), None)
    }

    fn prefetch(&self, agents: &[u32], listed: &[u32]) {
        agents.iter().for_each(|&agent| prefetch(&self.spots, agent));
        listed.iter().for_each(|&agent| self.pool.prefetch(agent));
    }

    fn gathering(&self, context: &Context<'_>) -> Option<Vec<u32>> {
        Some(Pool::gathering(context, |agent| self.cell(agent)))
    }

    fn start(&mut self, model: &LayerModel, disease: &Disease) {
        self.pool = Pool::new(model, self.walk.grid.cells() as usize, disease, |agent| self.cell(agent));
    }

    fn note_change(&mut self, agents: &[u32], old: Option<&StateRules>, new: &StateRules) {
        agents.iter().for_each(|&agent| self.pool.note_change(self.cell(agent), agent, old, new));
    }

    #[inline]
    fn move_agent(&mut self, around: &Surroundings<'_>, agent: u32, lane: Lane) -> Result<()> {
        let stays = match self.shared_stay(around) {
            Some(stay) => stay > 0 && lane.draw(self.staying) < stay,
            None => self.stays_for_own_reasons(around, agent, lane)?,
        };
        if !stays {
            let grid = self.walk.grid;
            let rules = around.parts.disease.rules_of(agent);
            let spot = &mut self.spots[agent as usize];
            self.pool.leave(grid.cell(*spot) as usize, agent, rules);
            *spot = self.walk.from(*spot, lane.bits(self.direction));
            self.pool.join(grid.cell(*spot) as usize, agent, rules);
        }
        Ok(())
    }

    /// The pool keeps no track of bystanders, so they can all move in vectors.
    fn move_bystanders(&mut self, around: &Surroundings<'_>, marked: &[bool]) -> Result<()> {
        let Some(stay) = self.shared_stay(around) else { return move_one_by_one(self, around, marked) };
        let key = around.parts.clock.step_key();
        let staying = key.salted(self.staying);
        let direction = key.salted(self.direction);
        let walk = self.walk;
        let spots = &mut self.spots;
        around.parts.machine.vectors.widen(
            #[inline(always)]
            move || {
                for (agent, (spot, &is_marked)) in spots.iter_mut().zip(marked).enumerate() {
                    let moved = walk.from(*spot, direction.bits(agent as u32));
                    *spot = if is_marked & (staying.draw(agent as u32) >= stay) { moved } else { *spot };
                }
            },
        );
        Ok(())
    }
}
