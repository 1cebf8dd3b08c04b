//! One agent's turn, under the orders in which changes show at once.

use super::infection::Hit;
use super::partners::Directions;
use super::{Cause, Simulation};
use crate::error::Result;
use crate::model::Model;
use crate::prefetch::prefetch;
use crate::random::Key;

impl Simulation {
    /// The key of the contacts that an agent calls in this step. A source's belong to its illness, not to the calendar.
    #[inline(always)]
    pub(super) fn caller_key(&self, model: &Model, agent: u32) -> Key {
        if model.disease.rules[self.agents.state(agent)].transmits {
            self.agents.stay_step_key(agent, self.step)
        } else {
            self.step_key.child(agent.into())
        }
    }

    /// Asks for what an agent's turn will read. Its state must have been asked for earlier.
    #[inline(always)]
    pub(super) fn prefetch_turn(&self, model: &Model, agent: u32) {
        for space in &self.world.spaces {
            prefetch(&space.spots, agent);
            space.links.prefetch_span(agent);
        }
        if model.disease.rules[self.agents.state(agent)].listed {
            self.world.prefetch_traits(agent);
            self.agents.entered.prefetch(agent);
            self.pools.iter().for_each(|pool| pool.prefetch(agent));
        }
    }

    /// The agent meets its contacts; if none infects it, it may leave its state; then it moves.
    ///
    /// A sampled turn has a key of its own. `hits` ends up with the infections of this turn.
    #[inline(always)]
    pub(super) fn take_turn(
        &mut self,
        model: &Model,
        agent: u32,
        sampled: Option<Key>,
        hits: &mut Vec<Hit>,
    ) -> Result<()> {
        let state = self.agents.state(agent);
        let (rules, open) = (&model.disease.rules[state], self.outlook.open[state]);
        hits.clear();
        if rules.dead {
            return Ok(());
        }
        for (index, layer) in model.layers.iter().enumerate() {
            let directions = Directions {
                giving: rules.transmits && layer.at_infectious_turn,
                catching: open && layer.at_susceptible_turn,
            };
            if layer.pooled {
                if directions.catching {
                    self.try_pool(
                        model,
                        index,
                        agent,
                        sampled.unwrap_or_else(|| self.step_key.child(agent.into())),
                        hits,
                    )?;
                }
            } else if directions.giving || directions.catching || self.memory.is_on() {
                let key = sampled.unwrap_or_else(|| self.caller_key(model, agent));
                if self.memory.is_on() {
                    self.remember_calls(model, index, agent, key)?;
                }
                self.try_calls(model, self.calls(model, index, agent, key)?, directions, hits)?;
            }
        }
        if !hits.is_empty() {
            self.apply_hits(model, hits)?;
        }
        if !rules.spontaneous.is_empty() && self.agents.state(agent) == state {
            let key = sampled.unwrap_or_else(|| self.agents.stay_step_key(agent, self.step));
            if let Some(exit) = self.exit_taken(model, agent, state, key)? {
                self.unlist(model, agent);
                self.follow(model, agent, &exit.outcome, Cause::Transition)?;
            }
        }
        if !self.pools.is_empty() && !model.disease.rules[self.agents.state(agent)].dead {
            for (index, layer) in model.layers.iter().enumerate() {
                if let Some(walk) = &layer.walk {
                    self.move_one(model, index, walk, agent, sampled.map_or((self.step_key, agent), |key| (key, 0)))?;
                }
            }
        }
        Ok(())
    }
}
