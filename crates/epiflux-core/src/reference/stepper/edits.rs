//! Edits between steps, as if made at the end of the last one.

use std::collections::BTreeMap;

use super::Reference;
use crate::Cause;
use crate::links::Network;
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
            Edit::Parameter(name, value) => self.set_parameter(name, value),
            Edit::Arrival(name) => self.add_agent(self.model.state(name).unwrap(), &[]),
            Edit::Link { layer, pair, weight } => self.edit_links(layer, |links| {
                links.insert([pair[0].min(pair[1]), pair[0].max(pair[1])], weight.unwrap_or(1.0));
            }),
            Edit::Isolation { layer, agent } => {
                self.edit_links(layer, |links| links.retain(|pair, _| !pair.contains(&agent)));
            }
        }
        self.report_deaths();
    }

    /// Those that the scenario makes after the step that has just ended.
    pub(super) fn make_later_settings(&mut self) {
        for later in self.model.later_settings() {
            if later.step == self.step {
                self.set_parameter(&later.parameter.name, later.parameter.number(self.model.words()));
            }
        }
    }

    fn set_parameter(&mut self, name: &str, value: f64) {
        let mut parameters = self.world.formulas().parameters().to_vec();
        let index = parameters.iter().position(|other| other.name == name).unwrap();
        self.parameters[index] = value;
        parameters[index].set(&value.to_string()).unwrap();
        self.world.set_parameters(&parameters).unwrap();
    }

    fn edit_links(&mut self, layer: usize, edit: impl FnOnce(&mut BTreeMap<[u32; 2], f64>)) {
        let agents = self.world.agents();
        let mut links = self.world.layers.get(layer).links().unwrap().list(agents).into_iter().collect();
        edit(&mut links);
        let (pairs, weights): (Vec<_>, Vec<_>) = links.into_iter().unzip();
        let weights = self.model.layers[layer].properties.has_weights.then_some(&weights[..]);
        self.world.layers.replace_links(layer, Network::of_links(agents, &pairs, weights).unwrap());
    }

    fn set_state(&mut self, agent: u32, state: u8) {
        if state != self.agent(agent).state {
            self.enter(agent, state, Cause::Edit);
        }
    }
}
