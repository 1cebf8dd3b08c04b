//! Who infected whom in one run.

use epiflux_core::internal::Rows;
use epiflux_core::internal::memory::{self, Purpose};
use epiflux_core::{Error, Model, Replicate, Result};

use super::cases::{CaseReader, CaseSink, Numbered};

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

impl CaseSink for Vec<Case> {
    fn begin(&mut self, case: &Numbered, _: Option<u32>) -> Result<()> {
        memory::reserve(self, 1, Purpose::Cases).map(|()| self.push(case.case))
    }

    fn settle(&mut self, case: &Numbered) {
        self[case.number] = case.case;
    }
}

/// A tree on its way to a table. It keeps the cases from the earliest that is not settled.
#[derive(Default)]
pub struct InOrder {
    cases: Vec<Numbered>,
    is_settled: Vec<bool>,
    /// How many at the front have been taken.
    taken: usize,
}

impl InOrder {
    /// The next cases, as far as all are settled.
    pub fn take_settled(&mut self) -> &[Numbered] {
        if 2 * self.taken > self.cases.len() {
            self.cases.drain(..self.taken);
            self.is_settled.drain(..std::mem::take(&mut self.taken));
        }
        let start = self.taken;
        self.taken += self.is_settled[start..].iter().take_while(|&&is_settled| is_settled).count();
        &self.cases[start..self.taken]
    }
}

impl CaseSink for InOrder {
    fn begin(&mut self, case: &Numbered, _: Option<u32>) -> Result<()> {
        memory::reserve(&mut self.cases, 1, Purpose::Cases)?;
        memory::reserve(&mut self.is_settled, 1, Purpose::Cases)?;
        self.cases.push(*case);
        self.is_settled.push(false);
        Ok(())
    }

    fn settle(&mut self, case: &Numbered) {
        let index = case.number - self.cases[0].number;
        self.cases[index] = *case;
        self.is_settled[index] = true;
    }
}

impl Tree {
    /// The header of [`Tree::csv`].
    pub const HEADER: &str = "replicate,case,agent,step,origin,parent,source,layer,generation,offspring,end_step\n";

    /// Reads a run whose events were logged.
    pub fn of(model: &Model, run: &Replicate) -> Result<Self> {
        let mut reader = CaseReader::new(model, Vec::new());
        reader.read(run)?;
        let cases = reader.finish();
        let infected_at_first =
            model.states().iter().zip(&run.counts).any(|(state, &count)| state.infected && count > 0);
        if cases.is_empty() && (infected_at_first || run.figures.infections > 0) {
            return Err(Error::bad_input("a transmission tree needs the events of the run").help("log them"));
        }
        let rows = (run.counts.len() / model.states().len()) as u32;
        Ok(Self { replicate: run.number, last_step: run.first_step + rows.saturating_sub(1), cases })
    }

    /// One row for each case.
    pub fn csv(&self, model: &Model) -> Vec<u8> {
        cases_csv(model, self.replicate, self.numbered())
    }

    pub(super) fn parent_of(&self, case: &Case) -> Option<&Case> {
        if let Origin::Contact { parent, .. } = case.origin { Some(&self.cases[parent]) } else { None }
    }

    pub(super) fn numbered(&self) -> impl Iterator<Item = Numbered> {
        let source = |case| self.parent_of(case).map(|parent| parent.agent);
        self.cases.iter().enumerate().map(move |(number, case)| Numbered { number, source: source(case), case: *case })
    }
}

/// The rows of [`Tree::csv`] for some of a replicate's cases.
pub fn cases_csv(model: &Model, replicate: u64, cases: impl Iterator<Item = Numbered>) -> Vec<u8> {
    let mut rows = Rows::default();
    let layers: Vec<&str> = model.layer_names().collect();
    for Numbered { number, source, case } in cases {
        rows.whole(replicate).whole(number).agent(model, case.agent).whole(case.step);
        match (case.origin, source) {
            (Origin::Contact { parent, layer }, Some(source)) => {
                rows.plain("contact").whole(parent).agent(model, source).plain(layers[usize::from(layer)])
            }
            (Origin::First, _) => rows.plain("first,,,"),
            _ => rows.plain("imported,,,"),
        };
        rows.whole(case.generation).whole(case.offspring);
        match case.end_step {
            Some(step) => rows.whole(step).end(),
            None => rows.plain("").end(),
        }
    }
    rows.0
}
