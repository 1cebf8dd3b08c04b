//! Edits between steps, as if made at the end of the last one.

use super::Reference;
use crate::Cause;
use crate::reference::cases::Edit;

impl Reference<'_> {
    pub fn edit(&mut self, edit: Edit) {
        match edit {
            Edit::State(agent, name) => self.set_state(agent, self.model.state(name).unwrap()),
            Edit::Trait(agent, name, value) => {
                self.world.population.set_trait(
                    self.model.trait_names().position(|other| other == name).unwrap(),
                    agent,
                    value,
                );
            }
            Edit::Parameter(name, value) => {
                self.parameters[self.model.parameters().iter().position(|other| other.name == name).unwrap()] = value;
            }
            Edit::Arrival(name) => self.add_agent(self.model.state(name).unwrap()),
        }
    }

    fn set_state(&mut self, agent: u32, state: u8) {
        if state != self.agent(agent).state {
            self.agents[agent as usize].jumps += u32::from(!self.rules(agent).leads_to[usize::from(state)]);
            self.enter(agent, state, Cause::Edit);
        }
    }
}
