//! Changes to a run between its steps. Each is checked first, so a refused edit changes nothing.

use std::fmt::Display;
use std::sync::Arc;

use super::Simulation;
use crate::compiler::FormulaId;
use crate::disease::{Cause, Outcome};
use crate::error::{Error, Result, Warning, find};
use crate::formula::Subject;
use crate::layers::OutingWeights;
use crate::layers::town::TownLayer;
use crate::parameter::find_parameter;
use crate::run::Run;

impl Simulation {
    /// Moves an agent to a state, as if that had happened at the end of the last step. The next row counts the entry.
    pub fn set_state(&mut self, agent: u32, state: &str) -> Result<()> {
        self.world().population.check_agent(agent)?;
        let to = self.model().state(state)?;
        if self.states()[agent as usize] == to {
            return Ok(());
        }
        self.guarded(|run, model| run.move_to(model, agent, to, Cause::Edit).map(|()| run.drop_dead()))
    }

    /// Whether a condition holds for an agent now. One that is left out does.
    pub(crate) fn holds(&self, condition: Option<FormulaId>, agent: u32) -> Result<bool> {
        self.run.context().holds(condition, Subject::agent(agent))
    }

    /// Does to an agent what an infection does. A formula that reads the infector gets the agent itself.
    pub(crate) fn infect(&mut self, agent: u32, outcome: &Outcome) -> Result<()> {
        self.guarded(|run, model| run.follow(model, agent, outcome, Cause::Contact { source: agent, layer: 0 }, false))
    }

    /// Changes one agent's trait. A word is given by its index in [`Model::words`](crate::Model::words).
    pub fn set_trait(&mut self, agent: u32, name: &str, value: f64) -> Result<()> {
        self.world().population.check_agent(agent)?;
        let model = self.model();
        let index = find("trait", name, model.trait_names())?;
        let is_word = value.fract() == 0.0 && (0.0..model.words().len() as f64).contains(&value);
        if !value.is_finite() || (model.population.traits[index].is_word && !is_word) {
            return Err(Error::bad_input(format!("the trait `{name}` cannot be {value}")));
        }
        self.run.set_trait(index, agent, value);
        Ok(())
    }

    /// Changes a parameter from the next step on. Traits, links and timers that are already drawn stay as they are:
    /// a parameter that nothing else reads is refused, and for any other [`Simulation::take_warnings`] names them.
    /// Those that set the number of agents or the length of a step are refused too.
    pub fn set_parameter(&mut self, name: &str, value: impl Display) -> Result<()> {
        self.set_parameters([(name, value)])
    }

    /// Changes several at once, for values that are valid only together.
    pub fn set_parameters(
        &mut self,
        settings: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
    ) -> Result<()> {
        let model = Arc::clone(self.model());
        for parameter in set_parameters(&mut self.run, settings)? {
            model.unreached(parameter, self.current_step()).for_each(|warning| warning.add_once(&mut self.warnings));
        }
        Ok(())
    }

    /// Hands over what the changes of parameters since the last call could not reach.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// From the next step on, agents choose that outing's places by these weights, in place of the scenario's
    /// `weight`. Its `range` still holds. The weights must have been made for this model.
    pub fn weigh_outing(&mut self, weights: &OutingWeights) -> Result<()> {
        let town = self.run.layers_mut().find_mut::<TownLayer>();
        town.ok_or_else(OutingWeights::of_another_model)?.weigh_outing(weights)
    }

    /// Adds an agent in this state and gives its number. It draws its traits and its cell, and has no links in a
    /// network. A lattice is linked afresh, which undoes any edits of its links. The next row counts it as an entry, though not as an infection.
    pub fn add_agent(&mut self, state: &str) -> Result<u32> {
        let state = self.model().state(state)?;
        let _room = self.world().check_room(1)?;
        self.guarded(|run, model| run.admit(model, state, &[]))
    }

    /// Adds several, or none if there is no room for all.
    pub fn add_agents(&mut self, count: u32, state: &str) -> Result<()> {
        let state = self.model().state(state)?;
        let _room = self.world().check_room(count)?;
        self.guarded(|run, model| (0..count).try_for_each(|_| run.admit(model, state, &[]).map(drop)))
    }
}

/// Gives the indices of those that were set.
pub(super) fn set_parameters(
    run: &mut Run,
    settings: impl IntoIterator<Item = (impl AsRef<str>, impl Display)>,
) -> Result<Vec<usize>> {
    let mut changed = Vec::new();
    let world = &run.state().world;
    let mut parameters = world.formulas().parameters().to_vec();
    for (name, value) in settings {
        let index = find_parameter(&parameters, name.as_ref())?;
        parameters[index].set(&value.to_string())?;
        world.model().check_can_change(index)?;
        changed.push(index);
    }
    run.set_parameters(&parameters).map(|()| changed)
}
