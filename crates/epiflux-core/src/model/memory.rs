//! Estimates the memory that a run needs.

use super::Model;
use crate::clock::Order;
use crate::error::{Error, Result};
use crate::memory::{SURELY_FITS, can_reserve, free_bytes};

/// The bytes that one run needs.
pub struct Needs {
    world: f64,
    run: f64,
    agents: u32,
    steps: u32,
}

impl Needs {
    /// For this many agents, with or without a log of events.
    pub fn of(model: &Model, population: u32, events: bool) -> Self {
        let agents = f64::from(population);
        let traits = 8.0 * model.population.traits.len() as f64;
        let columns = model.disease.rules.iter().filter(|rules| rules.counts_stays).count()
            + model.disease.rules.iter().map(|rules| rules.timers().len()).max().unwrap_or(0)
            + if model.timeline.order == Order::Synchronous { 1 } else { 6 };
        // A list of everyone is the worst case, which a fast outbreak comes near.
        let lists = 12.0 + 8.0 * model.layers.len() as f64;
        let enabled = || model.policies.iter().filter(|policy| policy.acts_on_agents() && model.is_enabled(policy));
        let remembered = enabled().map(|policy| policy.target.steps_to_trace()).max().unwrap_or(0) as f64;
        let gatherings = model.layers.iter().filter(|layer| layer.pooled).count()
            + model.layers.iter().map(|layer| layer.properties.rounds).sum::<usize>();
        let lists = lists + 24.0 * enabled().count() as f64 + remembered * (1.0 + 12.0 * gatherings as f64);
        // Three events an agent, and their rows as text.
        let log = if events { 200.0 } else { 0.0 };
        let rows = (f64::from(model.steps()) + 1.0) * (model.states().len() * 24 + model.counters().len() * 8) as f64;
        Self {
            world: agents * traits + model.layers.iter().map(|layer| layer.kind.bytes(population)).sum::<f64>(),
            run: agents * (1.0 + 4.0 * columns as f64 + lists + log) + rows,
            agents: population,
            steps: model.steps(),
        }
    }

    /// Of one run with a world of its own.
    pub fn bytes(&self) -> f64 {
        self.world + self.run
    }

    /// How many of `wanted` runs fit side by side. None is an error.
    pub fn runs_at_once(&self, wanted: usize, same_world: bool) -> Result<usize> {
        let bytes = |runs: usize| self.world * if same_world { 1.0 } else { runs as f64 } + self.run * runs as f64;
        if bytes(wanted) < SURELY_FITS {
            return Ok(wanted);
        }
        let free = free_bytes();
        let fits = |runs: &usize| bytes(*runs) <= free && can_reserve(bytes(*runs));
        (1..=wanted).rev().find(fits).ok_or_else(|| {
            let has = if bytes(1) > free {
                format!("{:.1} GB are free", free / 1e9)
            } else {
                "this process may not have that".into()
            };
            Error::bad_input(format!(
                "{} agents for {} steps need about {:.1} GB of memory, and {has}",
                self.agents,
                self.steps,
                bytes(1) / 1e9
            ))
            .help("use fewer agents, links or steps, or a larger machine")
        })
    }
}

impl Model {
    /// About how many bytes one run needs.
    pub(crate) fn memory_needed(&self) -> f64 {
        Needs::of(self, self.agents(), false).bytes()
    }

    /// Refuses a model of which even one run cannot fit in this machine's memory. Running one does this too.
    pub fn check_memory(&self) -> Result<()> {
        Needs::of(self, self.agents(), false).runs_at_once(1, false).map(drop)
    }
}
