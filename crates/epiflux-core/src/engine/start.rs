//! Puts the agents in their first states.

use super::Simulation;
use crate::disease::StartGroup;
use crate::error::Result;
use crate::formula::share_of;
use crate::model::Model;
use crate::population::{Amount, Selection, rank_of};
use crate::random::threshold;

impl Simulation {
    pub(super) fn start(&mut self, model: &Model) -> Result<()> {
        self.counts[0] = self.world.agents();
        let mut placed = Vec::new();
        // Those named by id come first, so that no pick can take them.
        for group in &model.disease.start {
            group.named.iter().for_each(|&agent| self.place(agent, group.state, &mut placed));
        }
        for group in &model.disease.start {
            group.selection.map_or(Ok(()), |selection| self.place_selection(model, group, selection, &mut placed))?;
        }
        self.living = self.count_where(model, |rules| !rules.dead);
        self.fill_in_formulas();
        self.fill_pools(model);
        let first = &model.disease.rules[0];
        if first.listed || first.infected || !first.timers().is_empty() || !model.followers[0].is_empty() {
            placed = (0..self.world.agents()).collect();
        }
        placed.into_iter().try_for_each(|agent| self.take_up_first_state(model, agent))
    }

    /// For an agent that has had no state before.
    pub(super) fn take_up_first_state(&mut self, model: &Model, agent: u32) -> Result<()> {
        let state = self.agents.state(agent);
        if model.disease.rules[state].infected {
            self.agents.note_infections(&[agent], self.step);
        }
        self.name_to_policies(&model.followers[state], agent);
        self.begin_stay(model, agent, state)
    }

    fn place(&mut self, agent: u32, state: u8, placed: &mut Vec<u32>) {
        self.agents.states[agent as usize] = state;
        self.counts[0] -= 1;
        self.counts[usize::from(state)] += 1;
        placed.push(agent);
    }

    fn place_selection(
        &mut self,
        model: &Model,
        group: &StartGroup,
        selection: Selection,
        placed: &mut Vec<u32>,
    ) -> Result<()> {
        let (population, key) = (self.world.agents(), self.key.salted(group.salt));
        let value = |this: &Self, id, agent| this.world.evaluate(id, model.bound(id), agent, key);
        let qualified: Option<Vec<bool>> = selection
            .condition
            .map(|condition| {
                (0..population).map(|agent| Ok(value(self, condition, agent)? != 0.0)).collect::<Result<_>>()
            })
            .transpose()?;
        let is_free = |this: &Self, agent: u32| {
            this.agents.state(agent) == 0 && qualified.as_ref().is_none_or(|all| all[agent as usize])
        };
        let wanted = match selection.amount {
            Amount::Count(count) => value(self, count, 0)?,
            Amount::Share(share) => {
                let whole = qualified.as_ref().map_or(population as usize, |all| all.iter().filter(|&&is| is).count());
                share_of(value(self, share, 0)?, whole as f64)
            }
            Amount::All | Amount::Chance(_) => {
                for agent in 0..population {
                    let chance = |this: &Self| {
                        if let Amount::Chance(chance) = selection.amount { value(this, chance, agent) } else { Ok(1.0) }
                    };
                    if is_free(self, agent) && key.child(agent.into()).draw(0) < threshold(chance(self)?) {
                        self.place(agent, group.state, placed);
                    }
                }
                return Ok(());
            }
        } as usize;
        let free = if qualified.is_some() {
            (0..population).filter(|&agent| is_free(self, agent)).count()
        } else {
            self.counts[0] as usize
        };
        if wanted > free {
            return Err(group.too_few(&model.labels, model.agents(), wanted as u64, free as u64));
        }
        if let Some(first) = selection.first {
            let ticket = |agent| Ok((rank_of(value(self, first, agent)?, key.bits(agent)), agent));
            let mut queue: Vec<_> =
                (0..population).filter(|&agent| is_free(self, agent)).map(ticket).collect::<Result<_>>()?;
            queue.sort_unstable();
            queue[..wanted].iter().for_each(|&(_, agent)| self.place(agent, group.state, placed));
            return Ok(());
        }
        // One fixed sequence of agents, so that a larger pick holds a smaller one.
        let goal = placed.len() + wanted;
        for agent in (0..).map(|attempt| key.below(attempt, population.into()) as u32) {
            if placed.len() == goal {
                break;
            }
            if is_free(self, agent) {
                self.place(agent, group.state, placed);
            }
        }
        Ok(())
    }
}
