//! Short ways to build and run models.

mod draft;
mod estimate;
mod kinds;

use std::sync::Arc;

pub use draft::Draft;
use epiflux::{Cause, Ensemble, Model, Replicate, Scenario, Simulation};
use epiflux_core::internal;
pub use estimate::{Estimate, variance};
pub use kinds::{AGENTS, CONTACTS};

pub const ORDERS: [&str; 3] = ["synchronous", "shuffled", "sampled"];

/// A preset or a file, with settings such as `"a=1; b=2"`.
pub fn open(name: &str, settings: &str) -> Arc<Model> {
    let mut scenario = Scenario::open(name).unwrap_or_else(|error| panic!("{error}"));
    for setting in settings.split_terminator(';') {
        let (name, value) = setting.split_once('=').unwrap();
        match name.trim() {
            "steps" => scenario.set_steps(value.parse().unwrap()),
            name => scenario.set(name, value).unwrap(),
        };
    }
    Model::compile(&scenario).unwrap_or_else(|error| panic!("{error}"))
}

pub fn runs(model: &Arc<Model>, replicates: u64) -> Vec<Replicate> {
    Ensemble::new(replicates).run(model).unwrap()
}

/// One run, with its events.
pub fn logged(model: &Arc<Model>) -> Replicate {
    let mut ensemble = Ensemble::new(1);
    ensemble.events = true;
    ensemble.run(model).unwrap().remove(0)
}

pub fn begin(model: &Arc<Model>) -> Simulation {
    Simulation::new(model, 1, 0).unwrap()
}

pub fn advance(simulation: &mut Simulation, steps: u32) {
    (0..steps).for_each(|_| assert!(simulation.step().unwrap()));
}

/// The number in one state, step by step.
pub fn curve(model: &Model, run: &Replicate, state: &str) -> Vec<u32> {
    run.counts.chunks(model.states().len()).map(|row| row[usize::from(model.state(state).unwrap())]).collect()
}

/// One counter, step by step.
pub fn counter(model: &Model, run: &Replicate, name: &str) -> Vec<u32> {
    let column = model.counters().iter().position(|counter| counter.name == name).unwrap();
    run.counters.chunks(model.counters().len()).map(|row| row[column]).collect()
}

/// The number in one state at the end.
pub fn last(model: &Model, run: &Replicate, state: &str) -> u32 {
    *curve(model, run, state).last().unwrap()
}

/// The share of one run's agents that ends in a state, for models in which their fates are independent.
pub fn share_ending_in(model: &Arc<Model>, state: &str) -> Estimate {
    Estimate::share(last(model, &runs(model, 1)[0], state) as usize, model.agents() as usize)
}

pub fn attack_rate(model: &Arc<Model>, replicates: u64) -> Estimate {
    Estimate::mean(runs(model, replicates).iter().map(|run| run.figures.attack_rate))
}

/// The step, the infector and the infected of each infection by contact.
pub fn infections(run: &Replicate) -> Vec<(u32, u32, u32)> {
    let by_contact = run.events.iter().filter_map(|event| match event.cause {
        Cause::Contact { source, .. } => Some((event.step, source, event.agent)),
        _ => None,
    });
    by_contact.collect()
}

pub fn type_of(model: &Model, place: u32) -> &str {
    let plan = &internal::town(model).unwrap().plan;
    &plan.types[usize::from(plan.places[place as usize].kind)]
}

#[track_caller]
pub fn assert_says(shown: impl ToString, gist: &str) {
    let shown = shown.to_string();
    assert!(shown.contains(gist), "expected `{gist}` in:\n{shown}");
}

#[track_caller]
pub fn assert_warns(model: &Model, gist: &str) {
    assert_says(model.warnings().iter().map(|warning| format!("{warning}\n")).collect::<String>(), gist);
}
