//! A breadth-first search of `sir`'s small world. A full outbreak must touch most links once, so this is a fair floor.

use std::time::Instant;

use epiflux::{Model, Scenario};
use epiflux_core::internal;
use fastrand::Rng;

use super::{Outcome, Settings};

pub fn run(settings: &Settings, rng: &mut Rng) -> Outcome {
    let agents = settings.get("num_agents", 10_000.0) as u32;
    let mut scenario = Scenario::open("sir").expect("a preset");
    let model = Model::compile(scenario.set("num_agents", agents).expect("a size")).expect("a model");
    let world = internal::generate_world(&model, 1, 0, internal::Vectors::default()).expect("a world");
    let mut offsets = vec![0];
    let mut neighbours = Vec::new();
    for agent in 0..agents {
        neighbours.extend_from_slice(world.neighbours("network", agent).expect("the layer"));
        offsets.push(neighbours.len() as u32);
    }

    let started = Instant::now();
    let mut seen = vec![false; agents as usize];
    let mut queue: Vec<u32> = (0..settings.get("initial_infected", 10.0) as u32).map(|_| rng.u32(..agents)).collect();
    queue.retain(|&agent| !std::mem::replace(&mut seen[agent as usize], true));
    let mut next = 0;
    while let Some(&agent) = queue.get(next) {
        for &other in &neighbours[offsets[agent as usize] as usize..offsets[agent as usize + 1] as usize] {
            if !std::mem::replace(&mut seen[other as usize], true) {
                queue.push(other);
            }
        }
        next += 1;
    }
    Outcome { seconds: started.elapsed().as_secs_f64(), counts: vec![agents - next as u32, next as u32] }
}
