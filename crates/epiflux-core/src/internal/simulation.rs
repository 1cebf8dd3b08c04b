//! Starting a run piece by piece, and looking into it.

use std::sync::Arc;

use crate::control::Control;
use crate::error::Result;
use crate::model::Model;
use crate::random::Vectors;
use crate::record::Replicate;
use crate::simulation::{Grouping, Simulation};
use crate::workers::Workers;
use crate::world::World;

/// Generates the world of one replicate. The caller must know that it fits in memory.
pub fn generate_world(model: &Arc<Model>, seed: u64, replicate: u64, vectors: Vectors) -> Result<World> {
    World::generate(model, seed, replicate, vectors)
}

/// An earlier world for a model that differs only in this parameter, if generating one would give the same.
pub fn reuse_world(world: World, model: &Arc<Model>, parameter: usize) -> Option<World> {
    model.world_ignores(parameter).then(|| world.for_model(model))
}

/// Picks the first cases in a world that is already there.
pub fn simulation_in(world: World, seed: u64, replicate: u64) -> Result<Simulation> {
    Simulation::in_world(world, seed, replicate)
}

/// As [`Simulation::run`], but gives only the last part of the record, which has the figures of the whole run. `take`
/// gets the earlier parts in order.
pub fn run_in_parts(
    simulation: &mut Simulation,
    control: &Control,
    mut take: impl FnMut(Replicate) -> Result<()>,
) -> Result<Replicate> {
    simulation.run_in_parts(control, &mut take)
}

/// Chooses the vector instructions. It changes no result.
pub fn use_vectors(simulation: &mut Simulation, vectors: Vectors) {
    simulation.use_vectors(vectors);
}

/// Lets large steps spread over these threads. It changes no result.
pub fn use_workers(simulation: &mut Simulation, workers: Arc<dyn Workers>) {
    simulation.use_workers(workers);
}

/// Gives a run a future of its own, between two steps. Each `branch` gives another, and all share their past, their
/// running timers and what is drawn for life.
pub fn fork(simulation: &mut Simulation, branch: u64) {
    simulation.fork(branch);
}

/// Splits the counts by group from here on.
pub fn count_by(simulation: &mut Simulation, grouping: &Grouping) -> Result<()> {
    simulation.count_by(grouping)
}

/// For each of the town's places, the infections that have happened there.
pub fn infections_by_place(simulation: &Simulation) -> &[u32] {
    simulation.infections_by_place()
}

/// Refuses a layer in which agents meet without links.
pub fn check_has_links(world: &World, layer: &str) -> Result<()> {
    world.linked_layer(layer).map(drop)
}
