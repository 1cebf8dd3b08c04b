//! Moves walkers.

use super::Simulation;
use super::values::Subject;
use crate::error::Result;
use crate::layers::Walk;
use crate::model::Model;
use crate::random::{Key, threshold};

impl Simulation {
    /// Moves one living agent. Its draws are those in `lane` of `key`.
    #[inline(always)]
    pub(super) fn move_one(
        &mut self,
        model: &Model,
        layer: usize,
        walk: &Walk,
        agent: u32,
        (key, lane): (Key, u32),
    ) -> Result<()> {
        let salts = &model.layers[layer].salts;
        if self.outlook.damped && self.is_kept_in(model, agent, (key, lane))? {
            return Ok(());
        }
        if let Some(stay) = walk.stay
            && key.salted(salts.stay).draw(lane) < threshold(self.value(model, stay, Subject::agent(agent))?)
        {
            return Ok(());
        }
        let spot = &mut self.world.spaces[layer].spots[agent as usize];
        let from = std::mem::replace(spot, walk.from(*spot, key.salted(salts.direction).bits(lane)));
        let (pool, rules) = (&mut self.pools[layer], &model.disease.rules[self.agents.state(agent)]);
        pool.leave(walk.grid.cell(from) as usize, agent, rules);
        pool.join(walk.grid.cell(*spot) as usize, agent, rules);
        Ok(())
    }

    /// Moves the marked agents, all at once. They must be ones of whom the pool keeps no track.
    pub(super) fn move_bystanders(&mut self, model: &Model, layer: usize, walk: Walk, marked: &[bool]) -> Result<()> {
        let stay = walk
            .stay
            .map_or(Some(0.0), |stay| self.outlook.formula(stay).constant().filter(|stay| (0.0..=1.0).contains(stay)));
        let Some(stay) = stay.map(threshold).filter(|_| !self.is_movement_restricted(model)) else {
            let mut agents = (0..).zip(marked).filter(|(_, marked)| **marked);
            return agents.try_for_each(|(agent, _)| self.move_one(model, layer, &walk, agent, (self.step_key, agent)));
        };
        let salts = model.layers[layer].salts;
        let (staying, direction) = (self.step_key.salted(salts.stay), self.step_key.salted(salts.direction));
        let spots = &mut self.world.spaces[layer].spots;
        self.vectors.widen(
            #[inline(always)]
            move || {
                for (agent, (spot, &marked)) in spots.iter_mut().zip(marked).enumerate() {
                    let moved = walk.from(*spot, direction.bits(agent as u32));
                    *spot = if marked & (staying.draw(agent as u32) >= stay) { moved } else { *spot };
                }
            },
        );
        Ok(())
    }

    /// A flag for each agent, by its state.
    pub(super) fn mark_states(&self, by_state: &[bool]) -> Vec<bool> {
        let mut table = [false; 256];
        table[..by_state.len()].copy_from_slice(by_state);
        self.agents.states.iter().map(|&state| table[usize::from(state)]).collect()
    }

    pub(super) fn move_everyone(&mut self, model: &Model, layer: usize) -> Result<()> {
        let Some(walk) = model.layers[layer].walk else { return Ok(()) };
        let tracked: Vec<bool> = model
            .disease
            .rules
            .iter()
            .map(|rules| !rules.dead && (rules.transmits || model.layers[layer].reads_group_size))
            .collect();
        for agent in self.agents_in(&tracked) {
            self.move_one(model, layer, &walk, agent, (self.step_key, agent))?;
        }
        let bystanders: Vec<bool> =
            model.disease.rules.iter().zip(&tracked).map(|(rules, tracked)| !rules.dead && !tracked).collect();
        self.move_bystanders(model, layer, walk, &self.mark_states(&bystanders))
    }
}
