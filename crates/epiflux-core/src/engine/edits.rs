//! Changes to a run between its steps. Each is checked first, so a refused edit changes nothing.

use std::fmt::Display;

use super::agents::Column;
use super::{Cause, Simulation};
use crate::compiler::Formula;
use crate::error::{Error, Result, find};
use crate::parameter::find_parameter;

impl Simulation {
    /// Moves an agent to a state, as if that had happened at the end of the last step. The next row counts the entry.
    pub fn set_state(&mut self, agent: u32, state: &str) -> Result<()> {
        self.world.check_agent(agent)?;
        let (from, to) = (self.agents.state(agent), self.model().state(state)?);
        if from == usize::from(to) {
            return Ok(());
        }
        self.guarded(|this, model| {
            if !model.disease.rules[from].leads_to[usize::from(to)] {
                let jumps = &mut this.agents.jumps;
                if !jumps.exists() {
                    *jumps = Column::new(true, this.world.agents(), 0);
                }
                jumps.set(agent, jumps.get(agent) + 1);
            }
            this.agents.revivals += u64::from(model.disease.rules[from].dead);
            this.unlist(model, agent);
            this.enter(model, agent, to, Cause::Edit)
        })
    }

    /// Infects an agent as a contact would, by the first transition that could. `false` if there is none.
    pub(crate) fn infect(&mut self, agent: u32) -> Result<bool> {
        self.guarded(|this, model| {
            for route in model.disease.rules[this.agents.state(agent)]
                .infections
                .iter()
                .map(|&route| &model.disease.infections[route])
            {
                if this.holds(model, route.when, agent)? {
                    this.unlist(model, agent);
                    // A formula that reads the infector gets the agent itself.
                    return this
                        .follow(model, agent, &route.outcome, Cause::Contact { source: agent, layer: 0 })
                        .map(|()| true);
                }
            }
            Ok(false)
        })
    }

    /// Changes one agent's trait. A word is given by its index in [`Model::words`](crate::Model::words).
    pub fn set_trait(&mut self, agent: u32, name: &str, value: f64) -> Result<()> {
        self.world.check_agent(agent)?;
        let model = self.model();
        let index = find("trait", name, model.trait_names())?;
        let is_word = value.fract() == 0.0 && (0.0..model.words().len() as f64).contains(&value);
        if !value.is_finite() || (model.population.traits[index].is_word && !is_word) {
            return Err(Error::bad_input(format!("the trait `{name}` cannot be {value}")));
        }
        self.outlook.stale |= self.world.set_trait(index, agent, value);
        Ok(())
    }

    /// Changes a parameter from the next step on. Traits, links and timers that are already drawn stay as they are,
    /// so a parameter that nothing else reads is refused.
    pub fn set_parameter(&mut self, name: &str, value: impl Display) -> Result<()> {
        self.set_parameters([(name, value)])
    }

    /// Changes several at once, for values that are valid only together.
    pub fn set_parameters(
        &mut self,
        settings: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<()> {
        let (model, mut parameters) = (self.model(), self.parameters().to_vec());
        for (name, value) in settings {
            let name = name.as_ref();
            let index = find_parameter(&parameters, name)?;
            parameters[index].set(&value.to_string())?;
            model.check_can_change(name)?;
        }
        let values: Vec<f64> = parameters.iter().map(|parameter| parameter.number(model.words())).collect();
        let bind = |formula: &Formula| formula.bind(&parameters, &values);
        let formulas = model.formulas.iter().map(bind).collect::<Result<_>>()?;
        self.outlook.rebind(&self.world.model, formulas, self.step);
        self.parameters = Some(parameters);
        Ok(())
    }

    /// Adds an agent in this state and gives its number. It draws its traits and its cell, and has no links in a
    /// network. The next row counts it as an entry, though not as an infection.
    pub fn add_agent(&mut self, state: &str) -> Result<u32> {
        let state = self.model().state(state)?;
        self.world.check_room(1)?;
        self.guarded(|this, model| this.admit(model, state, &[]))
    }

    /// Adds several, or none if there is no room for all.
    pub fn add_agents(&mut self, count: u32, state: &str) -> Result<()> {
        self.model().state(state)?;
        self.world.check_room(count)?;
        (0..count).try_for_each(|_| self.add_agent(state).map(drop))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Model, Scenario, Simulation};

    #[test]
    fn changing_a_parameter_does_not_change_the_counts_that_a_later_edit_reads() {
        let text = r#"
            steps = 9
            parameters.pace = { value = 1 }
            population.size = 5
            disease.states = ["S", "I", "R"]
            transitions = [{ from = "I", to = "R", after = "pace * S" }, { from = "S", to = "R", chance = 1 }]
        "#;
        let model = Model::compile(&Scenario::from_text("edits", text).unwrap()).unwrap();
        let mut simulation = Simulation::new(&model, 1, 0).unwrap();
        simulation.step().unwrap();
        simulation.set_parameter("pace", 1).unwrap();
        simulation.set_state(0, "I").unwrap();
        while simulation.counts()[1] > 0 {
            assert!(simulation.step().unwrap());
        }
        // Step 1 began with five in S.
        assert_eq!(simulation.current_step(), 1 + 5);
    }
}
