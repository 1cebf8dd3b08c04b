//! People: their ages and households, their changing contacts, and what the disease does among them.

mod dead;
mod disease;
mod links;
mod mistakes;
mod mixing;
mod population;

use epiflux::{Simulation, World};

use crate::support::*;

fn start(draft: &Draft) -> Simulation {
    begin(&draft.compile())
}

/// The links of the layer `net`, each once and with the lower agent first.
fn pairs(world: &World) -> Vec<[u32; 2]> {
    let of = |agent| world.neighbours("net", agent).unwrap().iter().map(move |&other| [agent, other]);
    (0..world.agents()).flat_map(of).filter(|[one, other]| one < other).collect()
}
