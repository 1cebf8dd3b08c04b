//! Who infected whom in one run.

use epiflux_core::internal::{self, Rows};
use epiflux_core::{Cause, Error, Event, Model, Replicate, Result};

use rustc_hash::FxHashMap;

/// How a case came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It was infected when the run began.
    First,
    /// It has no infector: a transition, a policy or an edit infected it.
    Imported,
    /// Another case infected it.
    Contact {
        /// An index into [`Tree::cases`], below this case's own.
        parent: usize,
        /// An index into [`Model::layer_names`].
        layer: u16,
    },
}

/// One infection. An agent that is infected twice is two cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Who.
    pub agent: u32,
    /// The step of the infection.
    pub step: u32,
    /// Where it came from.
    pub origin: Origin,
    /// 0 for a first or an imported case, and else one more than its parent's.
    pub generation: u32,
    /// How many it infected.
    pub offspring: u32,
    /// The step after which it could infect no more. With none the run ended first, and cut its offspring short.
    pub end_step: Option<u32>,
}

/// The transmission tree of one run: a forest, with the first and the imported cases as its roots.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tree {
    /// The number of the run.
    pub replicate: u64,
    /// Its last step.
    pub last_step: u32,
    /// In the order of infection.
    pub cases: Vec<Case>,
}

struct Builder<'a> {
    model: &'a Model,
    spreads: Vec<bool>,
    cases: Vec<Case>,
    /// Each agent's latest case, and the one that this replaced while it was still under way.
    latest: FxHashMap<u32, (usize, Option<usize>)>,
}

impl Builder<'_> {
    fn read(&mut self, event: &Event) {
        let is_infected = |state: u8| self.model.states()[usize::from(state)].infected;
        match event.cause {
            Cause::Contact { source, layer } if is_infected(event.to) => {
                let parent = self.case_of(source, event.step);
                self.cases[parent].offspring += 1;
                self.begin(event.agent, event.step, Origin::Contact { parent, layer });
            }
            _ if is_infected(event.to) && !is_infected(event.from) => {
                self.begin(event.agent, event.step, Origin::Imported);
            }
            _ => {}
        }
        self.enter(event.agent, event.step, event.to);
    }

    fn begin(&mut self, agent: u32, step: u32, origin: Origin) -> usize {
        let replaced =
            self.latest.get(&agent).map(|&(case, _)| case).filter(|&case| self.cases[case].end_step.is_none());
        replaced.inspect(|&case| self.cases[case].end_step = Some(step));
        let generation =
            if let Origin::Contact { parent, .. } = origin { self.cases[parent].generation + 1 } else { 0 };
        self.latest.insert(agent, (self.cases.len(), replaced));
        self.cases.push(Case { agent, step, origin, generation, offspring: 0, end_step: None });
        self.cases.len() - 1
    }

    fn enter(&mut self, agent: u32, step: u32, state: u8) {
        if let Some(&(case, _)) = self.latest.get(&agent).filter(|_| !self.spreads[usize::from(state)]) {
            self.cases[case].end_step.get_or_insert(step);
        }
    }

    fn case_of(&mut self, source: u32, step: u32) -> usize {
        let contacts_come_first = internal::contacts_come_first(self.model);
        match self.latest.get(&source) {
            Some(&(case, Some(replaced))) if contacts_come_first && self.cases[case].step == step => replaced,
            Some(&(case, _)) => case,
            // An agent that was added while infected has no event.
            None => self.begin(source, step, Origin::Imported),
        }
    }
}

impl Tree {
    /// The header of [`Tree::csv`].
    pub const HEADER: &str = "replicate,case,agent,step,origin,parent,source,layer,generation,offspring,end_step\n";

    /// Reads a run whose events were logged.
    pub fn of(model: &Model, run: &Replicate) -> Result<Self> {
        let mut builder = Builder {
            model,
            spreads: internal::spreading_states(model),
            cases: Vec::new(),
            latest: FxHashMap::default(),
        };
        for &(agent, state) in &run.first_cases {
            builder.begin(agent, run.first_step, Origin::First);
            builder.enter(agent, run.first_step, state);
        }
        run.events.iter().for_each(|event| builder.read(event));
        let infected_at_first =
            model.states().iter().zip(&run.counts).any(|(state, &count)| state.infected && count > 0);
        if builder.cases.is_empty() && (infected_at_first || run.figures.infections > 0) {
            return Err(Error::bad_input("a transmission tree needs the events of the run").help("log them"));
        }
        let rows = (run.counts.len() / model.states().len()) as u32;
        Ok(Self { replicate: run.number, last_step: run.first_step + rows.saturating_sub(1), cases: builder.cases })
    }

    /// One row for each case.
    pub fn csv(&self, model: &Model) -> Vec<u8> {
        let mut rows = Rows::default();
        let layers: Vec<&str> = model.layer_names().collect();
        for (index, case) in self.cases.iter().enumerate() {
            rows.whole(self.replicate).whole(index).agent(model, case.agent).whole(case.step);
            match case.origin {
                Origin::First => rows.plain("first,,,"),
                Origin::Imported => rows.plain("imported,,,"),
                Origin::Contact { parent, layer } => {
                    let layer = layers[usize::from(layer)];
                    rows.plain("contact").whole(parent).agent(model, self.cases[parent].agent).plain(layer)
                }
            };
            rows.whole(case.generation).whole(case.offspring);
            match case.end_step {
                Some(step) => rows.whole(step).end(),
                None => rows.plain("").end(),
            }
        }
        rows.0
    }
}
