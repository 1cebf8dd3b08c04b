//! `town-seir` in a small generated town, with a list of the places in range of each place.

use std::time::Instant;

use epiflux_data::town::{Town, TownOptions, generate_town};
use fastrand::Rng;

use crate::{Outcome, Settings};

const S: u8 = 0;
const E: u8 = 1;
const I: u8 = 2;
/// The streak at which each state ends.
const DAYS: [u16; 4] = [u16::MAX, 3, 7, 200];
const BETA: f64 = 0.4;
const ACCOMMODATION: u16 = 0;
const COMMERCIAL: u16 = 1;

fn of_type(town: &Town, kind: u16) -> Vec<u32> {
    (0..).zip(&town.plan.places).filter(|(_, place)| place.kind == kind).map(|(index, _)| index).collect()
}

fn in_range(town: &Town, kind: u16, range: f32) -> Vec<Vec<u32>> {
    let places = of_type(town, kind);
    let distances = &town.distances;
    let zone = |place: u32| distances.zone_of[place as usize] as usize;
    let near = |from: u32| {
        let row = &distances.metres[zone(from) * distances.zones..][..distances.zones];
        places.iter().copied().filter(|&to| to != from && row[zone(to)] <= range).collect()
    };
    (0..town.plan.places.len() as u32).map(near).collect()
}

pub fn run(settings: &Settings, rng: &mut Rng) -> Outcome {
    let agents = settings.get("num_agents", 5000.0) as usize;
    let town = generate_town((agents * 3).div_ceil(10), 1, &TownOptions::default()).expect("a town");
    let houses = of_type(&town, ACCOMMODATION);
    let homes: Vec<u32> = (0..agents).map(|_| houses[rng.usize(..houses.len())]).collect();

    let clock = Instant::now();
    let visit_range = settings.get("visit_range", 5000.0) as f32;
    let outings = [in_range(&town, ACCOMMODATION, visit_range), in_range(&town, COMMERCIAL, 19_000.0)];
    let mut counts = [0; 4];
    for _ in 0..settings.get("replicates", 1.0) as u32 {
        let states = outbreak(&homes, &outings, rng);
        states.iter().for_each(|&state| counts[usize::from(state)] += 1);
    }
    Outcome { seconds: clock.elapsed().as_secs_f64(), counts: counts.into() }
}

fn outbreak(homes: &[u32], outings: &[Vec<Vec<u32>>], rng: &mut Rng) -> Vec<u8> {
    let mut states = vec![S; homes.len()];
    let mut streaks = vec![0; homes.len()];
    states[..10].fill(I);
    let mut at = homes.to_vec();
    let mut energy = vec![0; homes.len()];
    // For each place: its group, and the infectious in it.
    let mut groups = vec![(0, 0); outings[0].len()];
    let mut infectious = 10;
    for _ in 0..100 {
        if infectious > 0 {
            at.copy_from_slice(homes);
            energy.iter_mut().for_each(|energy| *energy = rng.u8(..=5));
        }
        for choices in outings.iter().filter(|_| infectious > 0) {
            groups.fill((0, 0));
            for agent in (0..homes.len()).filter(|&agent| energy[agent] > 0) {
                let places = &choices[at[agent] as usize];
                if !places.is_empty() {
                    at[agent] = places[rng.u32(..places.len() as u32) as usize];
                }
                let group = &mut groups[at[agent] as usize];
                *group = (group.0 + 1, group.1 + i32::from(states[agent] == I));
            }
            for agent in 0..homes.len() {
                let (size, cases) = groups[at[agent] as usize];
                if cases > 0
                    && states[agent] == S
                    && energy[agent] > 0
                    && rng.f64() >= (1.0 - BETA / f64::from(size)).powi(cases)
                {
                    states[agent] = E;
                    streaks[agent] = 0;
                }
                energy[agent] = energy[agent].saturating_sub(1);
            }
        }
        infectious = 0;
        for (state, streak) in states.iter_mut().zip(&mut streaks) {
            *streak += 1;
            if *streak == DAYS[usize::from(*state)] {
                *state = (*state + 1) % 4;
                *streak = 0;
            }
            infectious += u32::from(*state == I);
        }
    }
    states
}
