//! Counts the cases of one run by when they were infected, and keeps none of them.

use std::collections::BTreeMap;

use epiflux_core::internal::memory::{self, Purpose};
use epiflux_core::{Model, Result};

use super::cases::{CaseSink, Numbered};
use super::cohorts::{Cohort, Cohorts, GROUPS, Histogram, Transmissions};
use super::tree::Origin;

/// About what one period takes in a map. Its figures at the end take as much again.
const PERIOD_BYTES: f64 = 250.0;

/// One run's part of [`Cohorts`].
#[derive(Debug, Default)]
pub struct RunCohorts {
    steps_in_period: u32,
    early_limit: u64,
    first_cases: usize,
    /// Those that are not first cases.
    pub(super) later_cases: u64,
    /// They follow the first cases.
    pub(super) early_cases: usize,
    /// The step of the latest case.
    step: u32,
    /// Only the sums over cases are filled in.
    pub(super) periods: BTreeMap<u32, Cohort>,
    pub(super) early: BTreeMap<(u32, usize), Transmissions>,
    pub(super) ended: Histogram,
    /// The steps of infection of the cases that the run's end cut short.
    pub(super) unfinished: Histogram,
    pub(super) last_step: u32,
}

impl RunCohorts {
    /// With no cases yet.
    pub fn new(model: &Model) -> Self {
        Self::like(&Cohorts::new(model))
    }

    pub(super) fn like(all: &Cohorts) -> Self {
        Self { steps_in_period: all.steps_in_period, early_limit: all.early_limit, ..Self::default() }
    }

    /// Says which step was the run's last.
    #[must_use]
    pub fn ended_at(self, last_step: u32) -> Self {
        Self { last_step, ..self }
    }

    /// Pools it with other runs.
    pub fn add_to(&self, all: &mut Cohorts) -> Result<()> {
        let _room = memory::claim(2.0 * PERIOD_BYTES * self.periods.len() as f64, Purpose::Cases)?;
        all.add_run(self);
        Ok(())
    }

    /// Which cases are early is known before they infect anyone, so the choice favours no number of offspring.
    pub(super) fn note_begun(&mut self, Numbered { case, .. }: &Numbered, parent_step: Option<u32>) {
        if case.origin == Origin::First {
            self.first_cases += 1;
            return;
        }
        let are_all_early = self.early_cases as u64 == self.later_cases;
        self.early_cases +=
            usize::from(are_all_early && (self.later_cases < self.early_limit || case.step == self.step));
        self.later_cases += 1;
        self.step = case.step;
        if let (Origin::Contact { parent, .. }, Some(step)) = (case.origin, parent_step)
            && let Some(early) = self.if_early(parent, step)
        {
            *early.intervals.entry(case.step - step).or_default() += 1;
        }
    }

    pub(super) fn note_settled(&mut self, Numbered { number, case, .. }: &Numbered) {
        let period = if case.origin == Origin::First { 0 } else { case.step.div_ceil(self.steps_in_period) };
        let cohort = self.periods.entry(period).or_default();
        cohort.cases += 1;
        cohort.imported += u64::from(case.origin == Origin::Imported);
        cohort.unfinished += u64::from(case.end_step.is_none());
        cohort.offspring += u64::from(case.offspring);
        cohort.squares += u128::from(case.offspring).pow(2);
        match case.end_step {
            Some(end) => *self.ended.entry(end.saturating_sub(case.step)).or_default() += 1,
            None => *self.unfinished.entry(case.step).or_default() += 1,
        }
        if let Some(early) = self.if_early(*number, case.step) {
            *early.offspring.entry(case.offspring).or_default() += 1;
        }
    }

    /// Where the case of this number and step is counted, if it is an early one.
    fn if_early(&mut self, number: usize, step: u32) -> Option<&mut Transmissions> {
        let place = number.checked_sub(self.first_cases).filter(|&place| place < self.early_cases)?;
        Some(self.early.entry((step, place % GROUPS)).or_default())
    }
}

impl CaseSink for RunCohorts {
    fn begin(&mut self, case: &Numbered, parent_step: Option<u32>) -> Result<()> {
        if case.case.step > self.step {
            memory::claim(PERIOD_BYTES, Purpose::Cases)?;
        }
        self.note_begun(case, parent_step);
        Ok(())
    }

    fn settle(&mut self, case: &Numbered) {
        self.note_settled(case);
    }
}
