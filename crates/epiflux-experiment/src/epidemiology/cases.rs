//! Reads a run's events as cases, and keeps only those that may yet change.

use std::collections::hash_map::Entry;

use epiflux_core::internal::memory::{self, Purpose};
use epiflux_core::{Cause, Event, Model, Replicate, Result, internal};
use rustc_hash::FxHashMap;

use super::tree::{Case, Origin};

/// A case with its number in the run, and the agent who infected it.
#[derive(Clone, Copy, Debug)]
pub struct Numbered {
    /// From 0, in the order of infection.
    pub number: usize,
    /// The agent of its parent.
    pub source: Option<u32>,
    /// The case.
    pub case: Case,
}

/// What is done with the cases of a run.
pub trait CaseSink {
    /// Each case as it begins, in order. `parent_step` is when its infector was infected.
    fn begin(&mut self, case: &Numbered, parent_step: Option<u32>) -> Result<()>;

    /// Each case once its offspring and its end are known, in any order.
    fn settle(&mut self, case: &Numbered);
}

impl<One: CaseSink, Other: CaseSink> CaseSink for (Option<One>, Option<Other>) {
    fn begin(&mut self, case: &Numbered, parent_step: Option<u32>) -> Result<()> {
        self.0.iter_mut().try_for_each(|sink| sink.begin(case, parent_step))?;
        self.1.iter_mut().try_for_each(|sink| sink.begin(case, parent_step))
    }

    fn settle(&mut self, case: &Numbered) {
        self.0.iter_mut().for_each(|sink| sink.settle(case));
        self.1.iter_mut().for_each(|sink| sink.settle(case));
    }
}

/// Reads the record of one run, whole or in parts.
pub struct CaseReader<'a, Sink> {
    /// It gets the cases.
    pub sink: Sink,
    model: &'a Model,
    spreads: Vec<bool>,
    /// Whether an agent who is no longer infected can infect nobody without becoming a new case.
    recovery_settles: bool,
    contacts_come_first: bool,
    begun: usize,
    step: u32,
    /// Each agent's latest case, until it is settled.
    latest: FxHashMap<u32, Numbered>,
    /// The cases that were still under way when others replaced them in this step.
    replaced: FxHashMap<u32, Numbered>,
    /// The agents who recovered in this step, each with its case, which the log may yet credit with this step's contacts.
    recovered: Vec<(u32, usize)>,
}

impl<'a, Sink: CaseSink> CaseReader<'a, Sink> {
    /// At the start of a run.
    pub fn new(model: &'a Model, sink: Sink) -> Self {
        let spreads = internal::spreading_states(model);
        Self {
            sink,
            model,
            recovery_settles: model.states().iter().zip(&spreads).all(|(state, &spreads)| state.infected || !spreads),
            spreads,
            contacts_come_first: internal::contacts_come_first(model),
            begun: 0,
            step: 0,
            latest: FxHashMap::default(),
            replaced: FxHashMap::default(),
            recovered: Vec::new(),
        }
    }

    /// Reads the next part.
    pub fn read(&mut self, part: &Replicate) -> Result<()> {
        for &(agent, state) in &part.first_cases {
            self.begin(agent, part.first_step, Origin::First, None)?;
            self.enter(agent, part.first_step, state)?;
        }
        part.events.iter().try_for_each(|event| self.read_event(event))
    }

    /// Settles the cases that the end of the run has cut short.
    pub fn finish(mut self) -> Sink {
        self.latest.values().chain(self.replaced.values()).for_each(|case| self.sink.settle(case));
        self.sink
    }

    fn is_infected(&self, state: u8) -> bool {
        self.model.states()[usize::from(state)].infected
    }

    fn read_event(&mut self, event: &Event) -> Result<()> {
        if event.step > self.step {
            self.end_step();
            self.step = event.step;
        }
        match event.cause {
            Cause::Contact { source, layer } if self.is_infected(event.to) => {
                let parent = self.credit(source, event.step)?;
                self.begin(event.agent, event.step, Origin::Contact { parent: parent.number, layer }, Some(parent))?;
            }
            _ if self.is_infected(event.to) && !self.is_infected(event.from) => {
                self.begin(event.agent, event.step, Origin::Imported, None)?;
            }
            _ => {}
        }
        self.enter(event.agent, event.step, event.to)
    }

    fn end_step(&mut self) {
        self.replaced.drain().for_each(|(_, case)| self.sink.settle(&case));
        for (agent, number) in self.recovered.drain(..) {
            if let Entry::Occupied(latest) = self.latest.entry(agent)
                && latest.get().number == number
            {
                self.sink.settle(&latest.remove());
            }
        }
    }

    fn begin(&mut self, agent: u32, step: u32, origin: Origin, parent: Option<Numbered>) -> Result<()> {
        let generation = parent.map_or(0, |parent| parent.case.generation + 1);
        let case = Case { agent, step, origin, generation, offspring: 0, end_step: None };
        let case = Numbered { number: self.begun, source: parent.map(|parent| parent.case.agent), case };
        self.begun += 1;
        self.sink.begin(&case, parent.map(|parent| parent.case.step))?;
        make_room(&mut self.latest)?;
        let Some(mut earlier) = self.latest.insert(agent, case) else { return Ok(()) };
        self.replaced.remove(&agent).inspect(|case| self.sink.settle(case));
        if earlier.case.end_step.is_some() {
            self.sink.settle(&earlier);
        } else {
            earlier.case.end_step = Some(step);
            make_room(&mut self.replaced)?;
            self.replaced.insert(agent, earlier);
        }
        Ok(())
    }

    fn enter(&mut self, agent: u32, step: u32, state: u8) -> Result<()> {
        let has_recovered = self.recovery_settles && !self.is_infected(state);
        if !self.spreads[usize::from(state)]
            && let Some(latest) = self.latest.get_mut(&agent)
        {
            latest.case.end_step.get_or_insert(step);
            if has_recovered {
                memory::reserve(&mut self.recovered, 1, Purpose::Cases)?;
                self.recovered.push((agent, latest.number));
            }
        }
        Ok(())
    }

    /// Adds one to the offspring of the source's case, and gives that case.
    fn credit(&mut self, source: u32, step: u32) -> Result<Numbered> {
        let replaced = self.replaced.get_mut(&source).filter(|_| self.contacts_come_first);
        let Some(parent) = replaced.or(self.latest.get_mut(&source)) else {
            // An agent that was added while infected has no event.
            self.begin(source, step, Origin::Imported, None)?;
            return self.credit(source, step);
        };
        parent.case.offspring += 1;
        Ok(*parent)
    }
}

/// For one more case.
fn make_room(cases: &mut FxHashMap<u32, Numbered>) -> Result<()> {
    if cases.len() < cases.capacity() {
        return Ok(());
    }
    // A full table doubles, and an eighth of its slots stay empty.
    let bytes = 2.3 * (cases.len() * (size_of::<(u32, Numbered)>() + 1)) as f64;
    let _room = memory::claim(bytes, Purpose::Cases)?;
    cases.try_reserve(1).map_err(|_| Purpose::Cases.blame())
}
