//! `grid-sirdv`, with a count of the infectious in each cell.

use std::time::Instant;

use fastrand::Rng;

use crate::{Outcome, Settings, normal};

#[derive(Clone, Copy, PartialEq)]
enum State {
    S,
    E,
    I,
    R,
    D,
    V,
}

struct Agent {
    state: State,
    shots: u8,
    cell: u32,
    infected_in: i32,
    incubation: f32,
    recovery: i32,
}

pub fn run(settings: &Settings, rng: &mut Rng) -> Outcome {
    let width = settings.get("width", 10.0) as u32;
    let height = settings.get("height", 10.0) as u32;
    let ptrans = settings.get("ptrans", 0.002);
    let death_rate = settings.get("death_rate", 0.00904);
    let vaccination_rate = settings.get("vaccination_rate", 0.05);
    let first_cases = settings.get("initial_infected_prob", 0.02);
    // By shots: none, one, and the two that make an agent V.
    let escape = [0.0, 0.5, settings.get("full_efficacy", 1.0)].map(|protection| 1.0 - ptrans * (1.0 - protection));
    let around = |cell: u32| {
        [(0, 0), (0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1), (2, 2)]
            .map(|(dx, dy)| (cell / width + height + dy - 1) % height * width + (cell % width + width + dx - 1) % width)
    };
    let neighbours: Vec<[u32; 8]> = (0..width * height).map(around).collect();
    let new_agent = |_| Agent {
        state: if rng.f64() < first_cases { State::I } else { State::S },
        shots: 0,
        cell: rng.u32(..width * height),
        infected_in: 1,
        incubation: normal(rng, 5.0, 2.0) as f32,
        recovery: normal(rng, 14.0, 7.0).floor() as i32,
    };
    let mut agents: Vec<Agent> = (0..settings.get("num_agents", 10_000.0) as usize).map(new_agent).collect();

    let clock = Instant::now();
    let mut infectious = vec![0; neighbours.len()];
    let mut counts = [0_u32; 6];
    for agent in &agents {
        infectious[agent.cell as usize] += i32::from(agent.state == State::I);
        counts[agent.state as usize] += 1;
    }
    let mut order: Vec<u32> = (0..agents.len() as u32).collect();
    let mut unvaccinated = order.clone();
    for step in 1..=100 {
        rng.shuffle(&mut order);
        for &index in &order {
            let agent = &mut agents[index as usize];
            let before = agent.state;
            let age = step - agent.infected_in;
            let cases = infectious[agent.cell as usize];
            match before {
                State::D => continue,
                State::S | State::V
                    if cases > 0
                        && escape[usize::from(agent.shots)] < 1.0
                        && rng.f64() >= escape[usize::from(agent.shots)].powi(cases) =>
                {
                    agent.state = State::E;
                    agent.infected_in = step;
                }
                State::E if age >= 2 => agent.state = State::I,
                State::I if age as f32 > agent.incubation && rng.f64() < death_rate => agent.state = State::D,
                State::I if age as f32 > agent.incubation && age >= agent.recovery => agent.state = State::R,
                _ => {}
            }
            if agent.state != before {
                counts[before as usize] -= 1;
                counts[agent.state as usize] += 1;
            }
            infectious[agent.cell as usize] -= i32::from(before == State::I);
            agent.cell = neighbours[agent.cell as usize][rng.usize(..8)];
            infectious[agent.cell as usize] += i32::from(agent.state == State::I);
        }
        unvaccinated.retain(|&index| agents[index as usize].state == State::S);
        for pick in 0..(vaccination_rate * unvaccinated.len() as f64) as usize {
            let chosen = rng.usize(pick..unvaccinated.len());
            unvaccinated.swap(pick, chosen);
            let agent = &mut agents[unvaccinated[pick] as usize];
            agent.shots += 1;
            if agent.shots == 2 {
                agent.state = State::V;
                counts[State::S as usize] -= 1;
                counts[State::V as usize] += 1;
            }
        }
    }
    Outcome { seconds: clock.elapsed().as_secs_f64(), counts: counts.into() }
}
