//! Pools the cases of many runs by when they were infected, in memory that does not grow with the runs.

use std::collections::BTreeMap;

use epiflux_core::Model;
use epiflux_core::internal::TreeLimits;

use super::run_cohorts::RunCohorts;
use super::tree::Tree;

/// The early cases are dealt into this many groups, for the jackknife that gives the standard errors.
pub(super) const GROUPS: usize = 32;
/// An outbreak has taken off once its new infections reach this share of the agents.
const TAKE_OFF_SHARE: f64 = 0.05;

/// How often each whole number was seen.
pub(super) type Histogram = BTreeMap<u32, u64>;

/// The offspring of some cases, and their generation intervals in steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Transmissions {
    pub offspring: Histogram,
    pub intervals: Histogram,
}

impl Transmissions {
    pub fn absorb(&mut self, other: &Self) {
        absorb(&mut self.offspring, &other.offspring);
        absorb(&mut self.intervals, &other.intervals);
    }
}

fn absorb(own: &mut Histogram, other: &Histogram) {
    other.iter().for_each(|(&value, count)| *own.entry(value).or_default() += count);
}

/// The cases of one period. Whole numbers, so that the order of adding changes nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cohort {
    pub cases: u64,
    pub imported: u64,
    pub unfinished: u64,
    pub offspring: u64,
    /// The sum over the cases of offspring².
    pub squares: u128,
    /// The runs that have any case.
    pub runs: u64,
    /// The sum over those runs of cases².
    pub run_case_squares: u128,
    /// The same of cases × offspring.
    pub run_cross_products: u128,
    /// The same of offspring².
    pub run_offspring_squares: u128,
}

/// The cases of any number of runs of one model.
#[derive(Clone, Debug)]
pub struct Cohorts {
    pub(super) limits: TreeLimits,
    pub(super) dt: f64,
    pub(super) steps_in_period: u32,
    pub(super) early_limit: u64,
    pub(super) take_off: u64,
    /// By the number of the period. Period 0 holds the first cases.
    pub(super) periods: BTreeMap<u32, Cohort>,
    /// By the step of infection, and then the group.
    pub(super) early: BTreeMap<(u32, usize), Transmissions>,
    /// The steps that cases lasted, of those that ended.
    pub(super) ended: Histogram,
    /// The same of the right-censored cases, whose run ended first.
    pub(super) censored: Histogram,
    /// The earliest last step of a run with a censored case.
    pub(super) censored_at: Option<u32>,
    pub(super) died_out: u64,
    pub(super) took_off: u64,
    pub(super) undecided: u64,
    early_cases: usize,
}

impl Cohorts {
    /// With no runs yet.
    pub fn new(model: &Model) -> Self {
        let agents = f64::from(model.agents());
        Self {
            limits: TreeLimits::of(model),
            dt: model.dt(),
            steps_in_period: (1.0 / model.dt()).round().max(1.0) as u32,
            // Up to about here an outbreak's cases seldom meet, and it is a branching process.
            early_limit: agents.sqrt().ceil() as u64,
            take_off: (TAKE_OFF_SHARE * agents).ceil() as u64,
            periods: BTreeMap::new(),
            early: BTreeMap::new(),
            ended: Histogram::new(),
            censored: Histogram::new(),
            censored_at: None,
            died_out: 0,
            took_off: 0,
            undecided: 0,
            early_cases: 0,
        }
    }

    /// Adds one run.
    pub fn add(&mut self, tree: &Tree) {
        let mut run = RunCohorts::like(self);
        for case in tree.numbered() {
            run.note_begun(&case, tree.parent_of(&case.case).map(|parent| parent.step));
            run.note_settled(&case);
        }
        self.add_run(&run.ended_at(tree.last_step));
    }

    pub(super) fn add_run(&mut self, run: &RunCohorts) {
        for (&period, own) in &run.periods {
            let cohort = self.periods.entry(period).or_default();
            cohort.cases += own.cases;
            cohort.imported += own.imported;
            cohort.unfinished += own.unfinished;
            cohort.offspring += own.offspring;
            cohort.squares += own.squares;
            cohort.runs += 1;
            cohort.run_case_squares += u128::from(own.cases).pow(2);
            cohort.run_cross_products += u128::from(own.cases) * u128::from(own.offspring);
            cohort.run_offspring_squares += u128::from(own.offspring).pow(2);
        }
        // The dealing goes on from where the last run left it.
        for (&(step, group), own) in &run.early {
            self.early.entry((step, (self.early_cases + group) % GROUPS)).or_default().absorb(own);
        }
        self.early_cases = (self.early_cases + run.early_cases) % GROUPS;
        absorb(&mut self.ended, &run.ended);
        for (&step, cases) in &run.unfinished {
            *self.censored.entry(run.last_step.saturating_sub(step)).or_default() += cases;
        }
        let goes_on = !run.unfinished.is_empty();
        if goes_on {
            self.censored_at = Some(run.last_step.min(self.censored_at.unwrap_or(u32::MAX)));
        }
        match (run.later_cases >= self.take_off, goes_on) {
            (true, _) => self.took_off += 1,
            (false, true) => self.undecided += 1,
            (false, false) => self.died_out += 1,
        }
    }
}
