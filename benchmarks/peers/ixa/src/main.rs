//! The `sir` preset on ixa, event-scheduled: the fastest form of it that we found.
//! usage: ixa-sir EDGES AGENTS REPLICATES, where EDGES holds pairs of little-endian u32.
use ixa::prelude::*;
use std::{collections::BTreeSet, time::Instant};

define_entity!(Person);
define_property!(
    enum Health {
        S,
        I,
        R,
    },
    Person,
    default_const = Health::S
);
define_edge_type!(struct Contact, Person);
define_rng!(Dice);

const TRANSMISSION: f64 = 0.05;
const RECOVERY: f64 = 1.0 / 7.0;
const STEPS: f64 = 150.0;
const SEEDS: usize = 100;

fn susceptible(world: &Context, person: PersonId) -> bool {
    let health: Health = world.get_property(person);
    health == Health::S
}

fn steps_until(world: &Context, chance: f64) -> f64 {
    let u: f64 = world.sample_range(Dice, 0.0..1.0);
    ((1.0 - u).ln() / (1.0 - chance).ln()).floor() + 1.0
}

fn infect(world: &mut Context, person: PersonId, now: f64) {
    if !susceptible(world, person) {
        return;
    }
    world.set_property(person, Health::I);
    let recovery = now + steps_until(world, RECOVERY);
    for edge in world.get_edges::<Person, Contact>(person) {
        if susceptible(world, edge.neighbor) {
            let when = now + steps_until(world, TRANSMISSION);
            if when <= recovery.min(STEPS) {
                world.add_plan(when, move |world| infect(world, edge.neighbor, when));
            }
        }
    }
    if recovery <= STEPS {
        world.add_plan(recovery, move |world| world.set_property(person, Health::R));
    }
}

fn main() {
    let args: Vec<String> = std::env::args().collect();
    let edges = std::fs::read(&args[1]).unwrap();
    let agents: usize = args[2].parse().unwrap();
    let replicates: u64 = args[3].parse().unwrap();
    let mut setup = 0.0;
    let mut simulate = 0.0;
    let mut infected = 0;
    for replicate in 0..replicates {
        let clock = Instant::now();
        let mut world = Context::new();
        world.init_random(replicate);
        let people: Vec<PersonId> = (0..agents).map(|_| world.add_entity(with!(Person, Health::S)).unwrap()).collect();
        let person = |bytes: &[u8]| people[u32::from_le_bytes(bytes.try_into().unwrap()) as usize];
        for pair in edges.chunks_exact(8) {
            world.add_edge_bidi::<Person, Contact>(person(&pair[..4]), person(&pair[4..]), 1.0, Contact).unwrap();
        }
        setup += clock.elapsed().as_secs_f64();

        let clock = Instant::now();
        let mut seeds = BTreeSet::new();
        while seeds.len() < SEEDS {
            seeds.insert(world.sample_range::<_, _, usize>(Dice, 0..agents));
        }
        for seed in seeds.into_iter().map(|i| people[i]) {
            world.add_plan(0.0, move |world| infect(world, seed, 0.0));
        }
        world.execute();
        simulate += clock.elapsed().as_secs_f64();
        infected += people.iter().filter(|&&p| !susceptible(&world, p)).count();
    }
    let attack = infected as f64 / (agents as f64 * replicates as f64);
    println!(r#"{{"setup_seconds": {setup}, "simulate_seconds": {simulate}, "left_s": {attack}}}"#);
}
