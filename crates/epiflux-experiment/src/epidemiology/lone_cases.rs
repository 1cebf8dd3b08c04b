//! Counts the secondary cases of index cases, when nobody else transmits and nobody is immune.
//!
//! Each new infection is undone at the end of its step, and counted once for its infector. Then the cases hardly
//! affect each other, and one run can follow many.

use std::collections::BTreeMap;

use epiflux_core::internal::{self, Bare, Key, Route, Salt};
use epiflux_core::{Cause, Control, Error, Event, Result, Simulation};

use rustc_hash::{FxHashMap, FxHashSet};

use super::strata::Strata;

/// A type of case: the states between which its infection took it, and the stratum of its traits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Type {
    pub from: u8,
    pub to: u8,
    pub stratum: u8,
}

/// Sums over the cases of one type.
#[derive(Clone, Debug, Default)]
pub(super) struct Brood {
    pub cases: f64,
    pub offspring: f64,
    squares: f64,
    pub by_type: BTreeMap<Type, f64>,
}

impl Brood {
    pub fn absorb(&mut self, other: &Self) {
        self.cases += other.cases;
        self.offspring += other.offspring;
        self.squares += other.squares;
        other.by_type.iter().for_each(|(&kind, count)| *self.by_type.entry(kind).or_default() += count);
    }

    pub fn mean(&self) -> f64 {
        self.offspring / self.cases
    }

    pub fn variance(&self) -> f64 {
        (self.squares / self.cases - self.mean() * self.mean()).max(0.0)
    }
}

/// Sums over the cases of one route.
#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    /// The agents who were sent down the route, which may have a branch that is no infection.
    pub tries: f64,
    pub broods: BTreeMap<Type, Brood>,
    /// Over all infections, the share of the agents that other cases infected in the same step.
    competition: f64,
}

impl Sample {
    pub fn absorb(&mut self, other: &Self) {
        self.tries += other.tries;
        self.competition += other.competition;
        other.broods.iter().for_each(|(&kind, brood)| self.broods.entry(kind).or_default().absorb(brood));
    }

    /// Of all types.
    pub fn pooled(&self) -> Brood {
        let mut all = Brood::default();
        self.broods.values().for_each(|brood| all.absorb(brood));
        all
    }

    /// About the share of infections that go uncounted because two cases reach one agent in one step. That is likelier
    /// where infections crowd into small strata.
    pub fn loss(&self, strata: &Strata) -> f64 {
        let all = self.pooled();
        let mut hits = vec![0.0; strata.shares.len()];
        all.by_type.iter().for_each(|(kind, count)| hits[usize::from(kind.stratum)] += count / all.offspring);
        let crowding: f64 = hits.iter().zip(&strata.shares).map(|(hit, share)| hit * hit / share).sum();
        crowding * self.competition / all.offspring.max(1.0) / 2.0
    }
}

/// What one run is to do.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub bare: &'a Bare,
    pub strata: &'a Strata,
    pub route: &'a Route,
    pub seed: u64,
    /// Its number among the runs of its route, and the cases that each has at most.
    pub number: u64,
    pub cases: u32,
}

#[derive(Default)]
struct IndexCase {
    /// None until it is infected.
    kind: Option<Type>,
    is_spreading: bool,
    /// Those who were in the route's own state, and all others.
    offspring: [u32; 2],
}

struct Follower<'a> {
    task: Task<'a>,
    simulation: &'a mut Simulation,
    agents: Vec<u32>,
    cases: FxHashMap<u32, IndexCase>,
    spreading: usize,
    /// The number in each state at the start.
    counts: Vec<u32>,
    /// Each case with each agent whom it has reached.
    pairs: FxHashSet<(u32, u32)>,
    /// By the types of the case and of its offspring.
    infections: BTreeMap<(Type, Type), u32>,
    competition: f64,
}

/// One run.
pub(super) fn follow(simulation: &mut Simulation, task: Task<'_>, control: &Control) -> Result<Sample> {
    let agents = pick(simulation, task)?;
    // Multiples of the golden ratio spread any number of cases evenly over the cycle.
    let start = |index: usize| {
        let turns = (task.number * u64::from(task.cases) + index as u64) as f64 * 0.618_033_988_749_895;
        (turns.fract() * f64::from(task.bare.cycle)) as u32
    };
    let mut waiting: Vec<(u32, u32)> = agents.iter().enumerate().map(|(index, &agent)| (start(index), agent)).collect();
    waiting.sort_by_key(|&(step, _)| step);
    let mut waiting = waiting.into_iter().peekable();
    let mut follower = Follower {
        task,
        cases: agents.iter().map(|&agent| (agent, IndexCase::default())).collect(),
        agents,
        spreading: 0,
        counts: simulation.counts().to_vec(),
        pairs: FxHashSet::default(),
        infections: BTreeMap::new(),
        competition: 0.0,
        simulation,
    };
    follower.simulation.log_events();
    loop {
        while let Some((_, agent)) = waiting.next_if(|&(step, _)| step == follower.simulation.current_step()) {
            follower.infect(agent)?;
        }
        if follower.spreading == 0 && waiting.peek().is_none() {
            return Ok(follower.sample());
        }
        if control.is_cancelled() {
            return Err(internal::cancelled());
        }
        follower.step()?;
    }
}

impl Follower<'_> {
    fn type_of(&self, agent: u32, from: u8, to: u8) -> Result<Type> {
        let Task { bare, strata, .. } = self.task;
        let columns = bare.telling_traits.iter().map(|name| self.simulation.world().trait_values(name));
        Ok(Type { from, to, stratum: strata.of(&columns.collect::<Result<Vec<_>>>()?, agent) })
    }

    fn infect(&mut self, agent: u32) -> Result<()> {
        let Task { bare, route, .. } = self.task;
        // It may have died while it waited.
        if self.simulation.states()[agent as usize] != route.from {
            return Ok(());
        }
        route.infect(self.simulation, agent)?;
        let to = self.simulation.states()[agent as usize];
        if bare.is_infected[usize::from(to)] {
            let (kind, is_spreading) = (Some(self.type_of(agent, route.from, to)?), bare.spreads[usize::from(to)]);
            self.cases.insert(agent, IndexCase { kind, is_spreading, offspring: [0; 2] });
            self.spreading += usize::from(is_spreading);
        }
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        let bare = self.task.bare;
        self.simulation.take_events();
        if !self.simulation.step()? {
            let message = format!("R0 cannot be measured: a case can still infect after {} steps", bare.model.steps());
            return Err(Error::bad_input(message)
                .help("R0 counts all whom a case ever infects, so each infectious state needs a way out"));
        }
        let events = self.simulation.take_events();
        let mut new = vec![0.0; self.counts.len()];
        for event in &events {
            new[usize::from(event.from)] += f64::from(self.count(event)?);
        }
        for (new, &count) in new.iter().zip(&self.counts).filter(|&(&new, &count)| new > 0.0 && count > 0) {
            self.competition += new * new * (1.0 - 1.0 / self.agents.len() as f64) / f64::from(count);
        }
        for event in &events {
            let is_caught = self.infector(event).is_some() && !bare.is_infected[usize::from(event.from)];
            match self.cases.get_mut(&event.agent).filter(|case| case.is_spreading) {
                Some(case) if !bare.spreads[usize::from(event.to)] => {
                    case.is_spreading = false;
                    self.spreading -= 1;
                }
                None if is_caught => self.undo(event)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// An infection without a contact is due to the run's one case, since the bare model imports none.
    fn infector(&self, event: &Event) -> Option<u32> {
        let is_infected = |state: u8| self.task.bare.is_infected[usize::from(state)];
        match event.cause {
            Cause::Contact { source, .. } => Some(source),
            _ => (is_infected(event.to) && !is_infected(event.from)).then(|| self.agents[0]),
        }
    }

    /// Whether the event adds to a case's offspring.
    fn count(&mut self, event: &Event) -> Result<bool> {
        let Some(source) = self.infector(event).filter(|_| !self.cases.contains_key(&event.agent)) else {
            return Ok(false);
        };
        let Some(kind) = self.cases.get(&source).filter(|case| case.is_spreading).and_then(|case| case.kind) else {
            return Ok(false);
        };
        if !self.pairs.insert((source, event.agent)) || !self.task.bare.is_infected[usize::from(event.to)] {
            return Ok(false);
        }
        *self.infections.entry((kind, self.type_of(event.agent, event.from, event.to)?)).or_default() += 1;
        self.cases.entry(source).or_default().offspring[usize::from(event.from != kind.from)] += 1;
        Ok(true)
    }

    fn undo(&mut self, event: &Event) -> Result<()> {
        let states = self.task.bare.model.states();
        if states[usize::from(self.simulation.states()[event.agent as usize])].dead {
            return Ok(());
        }
        self.simulation.set_state(event.agent, &states[usize::from(event.from)].name)
    }

    fn sample(&self) -> Sample {
        // A lone case could also have infected the agents that are the other cases here.
        let alike = f64::from(self.counts[usize::from(self.task.route.from)]);
        let tries = self.agents.len() as f64;
        let scale = if tries > 1.0 { (alike - 1.0) / (alike - tries).max(1.0) } else { 1.0 };
        let mut broods: BTreeMap<Type, Brood> = BTreeMap::new();
        for case in self.agents.iter().map(|agent| &self.cases[agent]) {
            let Some(kind) = case.kind else { continue };
            let offspring = scale * f64::from(case.offspring[0]) + f64::from(case.offspring[1]);
            let brood = broods.entry(kind).or_default();
            brood.cases += 1.0;
            brood.offspring += offspring;
            brood.squares += offspring * offspring;
        }
        for (&(parent, child), &count) in &self.infections {
            let scale = if child.from == parent.from { scale } else { 1.0 };
            broods.entry(parent).or_default().by_type.insert(child, scale * f64::from(count));
        }
        Sample { tries, broods, competition: self.competition }
    }
}

/// Picks uniformly among those whom the route can infect.
fn pick(simulation: &Simulation, task: Task<'_>) -> Result<Vec<u32>> {
    let key = Key::of_run(task.seed, simulation.replicate()).salted(const { Salt::of("lone cases") });
    let population = simulation.world().agents();
    let mut tried = FxHashSet::default();
    let mut picked = Vec::new();
    for agent in (0..).map(|attempt| key.below(attempt, population.into()) as u32) {
        if picked.len() == task.cases as usize || tried.len() == population as usize {
            break;
        }
        if tried.insert(agent) && task.route.is_open_to(simulation, agent)? {
            picked.push(agent);
        }
    }
    Ok(picked)
}
