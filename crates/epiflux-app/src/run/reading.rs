//! Turns one replicate's record, part by part, into a front end's rows and what the digest needs.

use epiflux::{Model, Replicate, Result};
use epiflux_core::internal::memory::{self, Purpose};
use epiflux_experiment::epidemiology::{CaseReader, InOrder, Numbered, RunCohorts};

use super::Run;

/// The rows made from a record take up to about this many times its bytes, while they are being made.
const ROWS_TO_RECORD: f64 = 4.0;
/// So many cases are made into rows at a time.
const CASES_AT_ONCE: usize = 4096;

/// What a front end makes of one replicate. It gets the rows of each table in order.
pub trait Rows: Send {
    /// Takes the next part of the record.
    fn add_part(&mut self, part: &Replicate) -> Result<()>;

    /// Takes the next cases of the transmission tree, if that was asked for.
    fn add_cases(&mut self, cases: &[Numbered]) -> Result<()>;
}

/// For a run that is wanted for its answer alone.
impl Rows for () {
    fn add_part(&mut self, _: &Replicate) -> Result<()> {
        Ok(())
    }

    fn add_cases(&mut self, _: &[Numbered]) -> Result<()> {
        Ok(())
    }
}

pub(super) struct Reading<'a, R> {
    model: &'a Model,
    rows: R,
    cases: Option<CaseReader<'a, (Option<InOrder>, Option<RunCohorts>)>>,
    last_step: u32,
}

impl<'a, R: Rows> Reading<'a, R> {
    pub fn new(run: &'a Run, rows: R) -> Self {
        let model = run.model();
        let sinks =
            || (run.logged.trees.then(InOrder::default), run.logged.needs_cohorts().then(|| RunCohorts::new(model)));
        let cases = run.logged.needs_trees().then(|| CaseReader::new(model, sinks()));
        Self { model, rows, cases, last_step: 0 }
    }

    pub fn read(&mut self, part: &Replicate) -> Result<()> {
        let steps = (part.counts.len() / self.model.states().len()) as u32;
        self.last_step = (part.first_step + steps).saturating_sub(1);
        let room = memory::claim(ROWS_TO_RECORD * memory::bytes_of(part), purpose_of(part))?;
        self.rows.add_part(part)?;
        drop(room);
        let Some(cases) = &mut self.cases else { return Ok(()) };
        cases.read(part)?;
        cases.sink.0.iter_mut().try_for_each(|tree| hand_over(tree, &mut self.rows))
    }

    pub fn finish(mut self) -> Result<(R, Option<RunCohorts>)> {
        let (tree, cohorts) = self.cases.map(CaseReader::finish).unwrap_or_default();
        tree.into_iter().try_for_each(|mut tree| hand_over(&mut tree, &mut self.rows))?;
        Ok((self.rows, cohorts.map(|cohorts| cohorts.ended_at(self.last_step))))
    }
}

fn hand_over(tree: &mut InOrder, rows: &mut impl Rows) -> Result<()> {
    tree.take_settled().chunks(CASES_AT_ONCE).try_for_each(|cases| rows.add_cases(cases))
}

/// What most of a record is.
pub(super) fn purpose_of(record: &Replicate) -> Purpose {
    match (record.events.len(), 8 * record.by_group.len()) {
        (events, groups) if 2 * events.max(groups) < record.counts.len() => Purpose::Steps,
        (events, groups) if events > groups => Purpose::Events,
        _ => Purpose::GroupCounts,
    }
}

/// Joins the counts and the counters of a record's parts, which is all that a summary needs of them.
pub(super) fn join(earlier: Option<Replicate>, mut part: Replicate) -> Result<Replicate> {
    part.entries = Vec::new();
    part.by_group = Vec::new();
    part.events = Vec::new();
    part.first_cases = Vec::new();
    if let Some(earlier) = earlier {
        part.first_step = earlier.first_step;
        for (mut all, more) in [(earlier.counts, &mut part.counts), (earlier.counters, &mut part.counters)] {
            memory::reserve(&mut all, more.len(), Purpose::Steps)?;
            all.append(more);
            *more = all;
        }
    }
    Ok(part)
}
