//! Natural deaths, ageing and births, at the end of a step.

use super::values::Subject;
use super::{Cause, Simulation};
use crate::error::Result;
use crate::model::Model;
use crate::population::Assignment;
use crate::random::{Salt, round_fairly, threshold};

const DAYS_A_YEAR: f64 = 365.25;

impl Simulation {
    /// Births and deaths both follow from those who are alive before either.
    pub(super) fn turn_over(&mut self, model: &Model) -> Result<()> {
        let living: Vec<bool> = model.disease.rules.iter().map(|rules| !rules.dead).collect();
        let expected = match model.population.demography.births {
            Some(births) if self.outlook.formula(births).constant().is_none() => {
                self.values(model, births, &self.agents_in(&living))?.iter().sum()
            }
            Some(births) => self.value(model, births, Subject::NOBODY)? * f64::from(self.living),
            None => 0.0,
        };
        let births = round_fairly(expected, self.step_key.salted(const { Salt::of("births") }));
        if let Some((chance, state)) = model.population.demography.deaths {
            let (key, ceiling) = (self.step_key.salted(const { Salt::of("deaths") }), self.ceiling_of(model, chance));
            for agent in if ceiling > 0 { self.agents_in(&living) } else { Vec::new() } {
                let draw = key.child(agent.into()).draw(0);
                if draw < ceiling && draw < threshold(self.value(model, chance, Subject::agent(agent))?) {
                    self.unlist(model, agent);
                    self.enter(model, agent, state, Cause::NaturalDeath)?;
                }
            }
        }
        if let Some(age) = model.population.demography.ageing {
            self.world.age(age, model.dt / DAYS_A_YEAR, &self.mark_states(&living));
            self.outlook.stale = true;
        }
        if births > 0 {
            self.world.check_room(births)?;
        }
        (0..births).try_for_each(|_| self.admit(model, 0, &model.population.demography.newborn).map(drop))
    }

    /// Adds an agent in this state, and gives its number.
    pub(super) fn admit(&mut self, model: &Model, state: u8, traits: &[Assignment]) -> Result<u32> {
        let (agent, rules) =
            (self.world.add_agent(self.outlook.formulas(), traits)?, &model.disease.rules[usize::from(state)]);
        self.agents.add(state, self.entry_step);
        self.rosters.add_agent();
        for layer in (0..model.layers.len()).filter(|&layer| model.layers[layer].properties.grid.is_some()) {
            self.rosters.follow_links(&self.world.spaces, layer);
        }
        self.policies.iter_mut().for_each(|status| status.roll.add_agent());
        self.groups.iter_mut().for_each(|groups| groups.entering.push((agent, state)));
        self.pools.iter_mut().for_each(super::pools::Pool::add_agent);
        self.update_pools(model, agent, None, rules);
        self.counts[usize::from(state)] += 1;
        self.entering[usize::from(state)] += 1;
        self.living += u32::from(!rules.dead);
        self.outlook.stale = true;
        self.take_up_first_state(model, agent).map(|()| agent)
    }
}
