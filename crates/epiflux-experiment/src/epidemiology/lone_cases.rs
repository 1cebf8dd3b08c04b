//! Counts the secondary cases of index cases, when nobody else transmits and nobody is immune.
//!
//! Each new infection is undone at the end of its step, and counted once for its infector. Then the cases hardly
//! affect each other, and one run can follow many.

use std::sync::Arc;

use epiflux_core::internal::{self, Key, Salt};
use epiflux_core::{Cause, Control, Error, Result, Simulation};

use rustc_hash::{FxHashMap, FxHashSet};

/// Sums over cases.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sample {
    pub cases: f64,
    offspring: f64,
    squares: f64,
    /// Over all infections, the share of the agents that other cases infected in the same step.
    competition: f64,
}

impl Sample {
    pub fn absorb(&mut self, other: Self) {
        self.cases += other.cases;
        self.offspring += other.offspring;
        self.squares += other.squares;
        self.competition += other.competition;
    }

    pub fn mean(&self) -> f64 {
        self.offspring / self.cases
    }

    pub fn sd(&self) -> f64 {
        (self.squares / self.cases - self.mean() * self.mean()).max(0.0).sqrt()
    }

    /// About the share of infections that go uncounted because two cases reach one agent in one step.
    pub fn loss(&self) -> f64 {
        self.competition / self.offspring.max(1.0) / 2.0
    }
}

struct IndexCase {
    is_spreading: bool,
    offspring: u32,
}

/// One run with up to `wanted` cases.
pub(super) fn follow(simulation: &mut Simulation, seed: u64, wanted: u32, control: &Control) -> Result<Sample> {
    let model = Arc::clone(simulation.model());
    let states = model.states();
    let spreads = internal::spreading_states(&model);
    let susceptible: u32 =
        states.iter().zip(simulation.counts()).filter(|(state, _)| state.susceptible).map(|(_, count)| count).sum();
    let key = Key::of_run(seed, simulation.replicate()).salted(const { Salt::of("lone cases") });
    let agents = pick_and_infect(simulation, key, wanted)?;
    let index_case = |&agent: &u32| {
        (agent, IndexCase { is_spreading: spreads[usize::from(simulation.states()[agent as usize])], offspring: 0 })
    };
    let mut cases: FxHashMap<u32, IndexCase> = agents.iter().map(index_case).collect();
    let mut spreading = agents.iter().filter(|agent| cases[agent].is_spreading).count();
    let mut pairs = FxHashSet::default();
    let mut competition = 0.0;
    simulation.log_events();
    while spreading > 0 {
        if control.is_cancelled() {
            return Err(internal::cancelled());
        }
        if !simulation.step()? {
            return Err(Error::bad_input(format!(
                "R0 cannot be measured: a case can still infect after {} steps",
                model.steps()
            ))
            .help("R0 counts all whom a case ever infects, so each infectious state needs a way out"));
        }
        let events = simulation.take_events();
        let known = pairs.len();
        for event in &events {
            if let Cause::Contact { source, .. } = event.cause
                && states[usize::from(event.to)].infected
                && !cases.contains_key(&event.agent)
                && let Some(case) = cases.get_mut(&source).filter(|case| case.is_spreading)
            {
                case.offspring += u32::from(pairs.insert((source, event.agent)));
            }
        }
        let new = (pairs.len() - known) as f64;
        competition += new * new * (1.0 - 1.0 / agents.len() as f64) / f64::from(susceptible);
        for event in &events {
            let from = &states[usize::from(event.from)];
            let to = usize::from(event.to);
            match cases.get_mut(&event.agent).filter(|case| case.is_spreading) {
                Some(case) if !spreads[to] => {
                    case.is_spreading = false;
                    spreading -= 1;
                }
                None if states[to].infected && !from.infected => undo(simulation, event.agent, &from.name)?,
                _ => {}
            }
        }
        simulation.take_events();
    }
    // A lone case could also have infected the agents that are the other cases here.
    let scale = if agents.len() > 1 {
        f64::from(susceptible - 1) / (f64::from(susceptible) - agents.len() as f64).max(1.0)
    } else {
        1.0
    };
    let offspring = || agents.iter().map(|agent| scale * f64::from(cases[agent].offspring));
    let squares = offspring().map(|count| count * count).sum();
    Ok(Sample { cases: agents.len() as f64, offspring: offspring().sum(), squares, competition })
}

fn undo(simulation: &mut Simulation, agent: u32, state: &str) -> Result<()> {
    let is_dead = simulation.model().states()[usize::from(simulation.states()[agent as usize])].dead;
    if is_dead { Ok(()) } else { simulation.set_state(agent, state) }
}

/// Infects up to `wanted` agents, picked uniformly among those whom a contact could infect.
fn pick_and_infect(simulation: &mut Simulation, key: Key, wanted: u32) -> Result<Vec<u32>> {
    let population = simulation.world().agents();
    let mut tried = FxHashSet::default();
    let mut picked = Vec::new();
    for agent in (0..).map(|attempt| key.below(attempt, population.into()) as u32) {
        if picked.len() == wanted as usize || tried.len() == population as usize {
            break;
        }
        if tried.insert(agent) && internal::infect(simulation, agent)? {
            picked.push(agent);
        }
    }
    if picked.is_empty() {
        return Err(Error::bad_input("R0 cannot be measured: no agent can be infected at the start")
            .help("the first of the states should be the susceptible one"));
    }
    Ok(picked)
}
