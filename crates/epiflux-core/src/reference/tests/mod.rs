mod equal_bits;
mod equal_distributions;
mod invariants;
mod later_settings;

use crate::layers::Spot;
use crate::{Cause, Event, Simulation, World};

const SMALL: &[u32] = &[12, 40, 40, 90, 90, 3];
/// Enough that the sources alone can fill more than one block of 1,024 rows.
const LARGE: &[u32] = &[2500];

/// All that a run shows after a step.
#[derive(Debug, PartialEq)]
struct View {
    events: Vec<Event>,
    states: Vec<u8>,
    counts: Vec<u32>,
    traits: Vec<Vec<f64>>,
    spots: Vec<Vec<Spot>>,
    infections: u64,
    attack_rate: f64,
    policies_fired: Vec<bool>,
    /// Those of the policies.
    counters: Vec<u32>,
}

impl View {
    fn of(simulation: &mut Simulation) -> Self {
        Self {
            events: simulation.take_events(),
            states: simulation.states().to_vec(),
            counts: simulation.counts().to_vec(),
            traits: traits(simulation.world()),
            spots: spots(simulation.world()),
            infections: simulation.infections(),
            attack_rate: simulation.attack_rate(),
            policies_fired: simulation.policies_fired().collect(),
            counters: simulation.counters().skip(simulation.model().layers.len()).collect(),
        }
    }

    fn has_contagion(&self) -> bool {
        self.events.iter().any(|event| matches!(event.cause, Cause::Contact { .. }))
    }
}

fn traits(world: &World) -> Vec<Vec<f64>> {
    world.model().trait_names().map(|name| world.trait_values(name).unwrap().to_vec()).collect()
}

fn spots(world: &World) -> Vec<Vec<Spot>> {
    world.layers.iter().map(|layer| layer.spots().unwrap_or_default().to_vec()).collect()
}
