//! Fitting to data.

mod batches;
mod gaps;
mod posteriors;
mod reporting;

use epiflux::fit::{Fit, Match, Options};
use epiflux::{Control, Scenario};
use epiflux_experiment::fit::Generation;

/// Each agent falls ill in step 1 with `chance`, so the count is binomial. `idle` changes nothing that is counted.
const COINS: &str = r#"
    steps = 2
    parameters.chance = { value = 0.5, min = 0, max = 1 }
    parameters.size = { value = 40, type = "whole", min = 1 }
    parameters.idle = { value = 0.5, min = 0 }
    population.size = "size"
    disease.states = ["S", "I", "R"]
    transitions = [{ from = "S", to = "I", chance = "chance" }, { from = "I", to = "R", chance = "idle" }]
"#;

fn options(matches: Vec<Match>, free: &[(&str, &str)], particles: usize, simulations: u64) -> Options {
    let mut options = Options::new(matches, free.iter().map(|&(name, prior)| (name.into(), prior.into())).collect());
    options.particles = particles;
    options.simulations = simulations;
    options
}

fn fit(scenario: &str, data: &str, options: Options) -> Fit {
    let scenario = Scenario::from_text("test.toml", scenario).unwrap();
    Fit::new(&scenario, "data.csv", data.as_bytes(), options).unwrap_or_else(|error| panic!("{error}"))
}

/// It draws from the priors, and accepts all.
fn first_generation() -> Generation {
    Generation { number: 0, tolerance: f64::INFINITY, parents: Vec::new(), weights: Vec::new() }
}

fn run(fit: &Fit) -> epiflux::fit::Posterior {
    fit.run(&Control::default()).unwrap()
}
