//! `lattice-sirs` on a full torus with four neighbours.

use std::time::Instant;

use fastrand::Rng;

use crate::{Outcome, Settings, normal};

const S: u8 = 0;
const I: u8 = 1;
const R: u8 = 2;

pub fn run(settings: &Settings, rng: &mut Rng) -> Outcome {
    let width = settings.get("width", 50.0) as usize;
    let height = settings.get("height", 50.0) as usize;
    let gamma = settings.get("gamma", 0.09);
    let rho = settings.get("rho", 0.08);
    let amplitude = settings.get("season_amplitude", 0.0);
    let period = settings.get("season_period", 365.0);
    let beta = settings.get("beta", 0.25);
    let beta_sd = settings.get("beta_sd", 0.0);
    let agents = width * height;
    let roots: Vec<f64> = (0..agents).map(|_| normal(rng, beta, beta_sd).clamp(0.0, 1.0).sqrt()).collect();
    let around = |cell: usize| {
        let x = cell % width;
        let y = cell / width;
        [((x + 1) % width, y), ((x + width - 1) % width, y), (x, (y + 1) % height), (x, (y + height - 1) % height)]
            .map(|(x, y)| (y * width + x) as u32)
    };
    let neighbours: Vec<[u32; 4]> = (0..agents).map(around).collect();

    let clock = Instant::now();
    let mut states = vec![S; agents];
    let mut counts = [agents as u32, 0, 0];
    while f64::from(counts[1]) < settings.get("initial_infected", 25.0) {
        let agent = rng.usize(..agents);
        if states[agent] == S {
            states[agent] = I;
            counts = [counts[0] - 1, counts[1] + 1, 0];
        }
    }
    for step in 1..=200 {
        let season = 1.0 + amplitude * (std::f64::consts::TAU * f64::from(step) / period).cos();
        for _ in 0..agents {
            let agent = rng.u32(..agents as u32) as usize;
            let state = states[agent];
            if state == R {
                if rng.f64() < rho {
                    states[agent] = S;
                    counts = [counts[0] + 1, counts[1], counts[2] - 1];
                }
                continue;
            }
            let partner = neighbours[agent][rng.usize(..4)] as usize;
            if state + states[partner] == S + I && rng.f64() < roots[agent] * roots[partner] * season {
                let target = if state == S { agent } else { partner };
                states[target] = I;
                counts = [counts[0] - 1, counts[1] + 1, counts[2]];
            }
            if state == I && rng.f64() < gamma {
                states[agent] = R;
                counts = [counts[0], counts[1] - 1, counts[2] + 1];
            }
        }
    }
    Outcome { seconds: clock.elapsed().as_secs_f64(), counts: counts.into() }
}
