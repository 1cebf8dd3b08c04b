//! Where everyone is in the course of a town's day, and who still has the energy to meet.

use crate::blocks::{BLOCK, Scratch, ranges};
use crate::compiler::FormulaId;
use crate::context::Context;
use crate::error::Result;
use crate::formula::Subject;
use crate::random::{Salt, Vectors, round_fairly};

#[derive(Clone, Debug, Default)]
pub(super) struct Positions {
    /// The outing under way.
    pub outing: Option<usize>,
    /// Each agent's place.
    pub places: Vec<u32>,
    /// Each agent's energy in the morning. It is in a group at outing `k` if that is above `k`.
    pub energy: Vec<u32>,
    /// The agents who were in a group when this outing began, in rising order.
    pub present: Vec<u32>,
}

impl Positions {
    #[inline(always)]
    pub fn is_present(&self, agent: u32) -> bool {
        self.outing.is_some_and(|outing| self.energy[agent as usize] as usize > outing)
    }

    /// What is left of an agent's energy before the outing under way.
    #[inline(always)]
    pub fn energy_left(&self, agent: u32) -> u32 {
        self.energy[agent as usize].saturating_sub(self.outing.unwrap_or(0) as u32)
    }

    pub fn begin_outing(&mut self, outing: usize, vectors: Vectors) {
        self.outing = Some(outing);
        self.present.clear();
        Scratch::with(|scratch| {
            for block in ranges(0..self.energy.len(), BLOCK) {
                let flags = &mut scratch.flags[..block.len()];
                let energies = &self.energy[block.clone()];
                flags.iter_mut().zip(energies).for_each(|(flag, &energy)| *flag = u32::from(energy > outing as u32));
                let rows = vectors.flagged(flags, 1, &mut scratch.kept);
                self.present.extend(rows.iter().map(|row| block.start as u32 + row));
            }
        });
    }
}

/// Each agent's energy for this day. With no formula it lasts all outings, and the dead have none.
pub(super) fn draw_energy(context: &Context<'_>, formula: Option<FormulaId>, energy: &mut Vec<u32>) -> Result<()> {
    const ENERGY: Salt = Salt::of("energy");
    let population = context.population;
    let step_key = context.clock.step_key();
    energy.resize(population.size() as usize, 0);
    match formula.map(|formula| (formula, context.formulas.tally(formula))) {
        None => energy.fill(u32::MAX),
        Some((_, Some(tally))) => Scratch::with(|scratch| {
            for block in ranges(0..energy.len(), BLOCK) {
                let keys = &mut scratch.keys[..block.len()];
                context.machine.vectors.siblings(step_key, block.start, keys);
                context.machine.vectors.tally(&tally, keys, ENERGY, &mut energy[block]);
            }
        }),
        Some((formula, None)) => {
            for (agent, energy) in (0..).zip(&mut *energy).filter(|&(agent, _)| population.is_alive(agent)) {
                let key = step_key.child(agent.into()).salted(ENERGY);
                *energy = round_fairly(context.draw(formula, Subject::agent(agent), key)?, key);
            }
        }
    }
    if population.has_dead() {
        let alive = context.disease.mark_agents(&context.disease.states_where(|rules| !rules.dead));
        energy.iter_mut().zip(alive).for_each(|(energy, is_alive)| *energy *= u32::from(is_alive));
    }
    Ok(())
}
