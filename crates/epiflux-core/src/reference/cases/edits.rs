//! The changes that a random case makes between its steps.

use super::{MOST_EDITS, STATES, Writer};
use crate::Simulation;

const VALUES_OF_P: [f64; 3] = [0.0, 0.2, 1.0];

#[derive(Clone, Copy, Debug)]
pub(in crate::reference) enum Edit {
    State(u32, &'static str),
    Trait(u32, &'static str, f64),
    Parameter(&'static str, f64),
    Arrival(&'static str),
    Link {
        layer: usize,
        pair: [u32; 2],
        weight: Option<f64>,
    },
    /// The agent loses all its links in the layer.
    Isolation {
        layer: usize,
        agent: u32,
    },
}

impl Edit {
    pub fn apply(self, simulation: &mut Simulation) {
        match self {
            Self::State(agent, state) => simulation.set_state(agent, state),
            Self::Trait(agent, name, value) => simulation.set_trait(agent, name, value),
            Self::Parameter(name, value) => simulation.set_parameter(name, value),
            Self::Arrival(state) => simulation.add_agent(state).map(drop),
            Self::Link { layer, pair, weight } => {
                let weights = weight.as_ref().map(std::slice::from_ref);
                simulation.add_links(&format!("layer{layer}"), &[pair], weights).map(drop)
            }
            Self::Isolation { layer, agent } => {
                let others = (0..simulation.world().agents()).filter(|&other| other != agent);
                let pairs: Vec<[u32; 2]> = others.map(|other| [agent, other]).collect();
                simulation.remove_links(&format!("layer{layer}"), &pairs).map(drop)
            }
        }
        .unwrap();
    }
}

impl Writer {
    pub(super) fn edits(&mut self) -> Vec<(u32, Edit)> {
        let editable = self.editable.clone();
        let mut step = 1;
        let mut agents = self.agents;
        let mut edits = Vec::new();
        for _ in 0..=self.below(MOST_EDITS) {
            step += self.pick(&[0, 0, 1, 2]);
            // Counted from the end, so that edits often meet each other and those who have just arrived.
            let agent = agents - 1 - self.below(agents.min(6) as usize) as u32;
            let edit = match self.below(if editable.is_empty() { 5 } else { 8 }) {
                0 | 1 => Edit::State(agent, self.pick(&STATES)),
                2 => Edit::Trait(agent, self.pick(&["frailty", "bouts", "shots"]), self.pick(&[0.0, 0.9, 1.0])),
                3 => Edit::Parameter("p", self.pick(&VALUES_OF_P)),
                4 => Edit::Arrival(self.pick(&STATES)),
                5 => Edit::Isolation { layer: self.pick(&editable).0, agent },
                _ => {
                    let (layer, has_weights) = self.pick(&editable);
                    let other = (agent + 1 + self.below(agents as usize - 1) as u32) % agents;
                    Edit::Link { layer, pair: [agent, other], weight: has_weights.then(|| self.pick(&[4.0, 0.5])) }
                }
            };
            agents += u32::from(matches!(edit, Edit::Arrival(_)));
            edits.push((step, edit));
        }
        edits
    }

    pub(super) fn later_settings(&mut self) -> Vec<(u32, f64)> {
        let mut later = Vec::new();
        for step in [0, 1, 3, 7] {
            if step < self.family.steps && self.one_in(4) {
                later.push((step, self.pick(&VALUES_OF_P)));
            }
        }
        later
    }
}
