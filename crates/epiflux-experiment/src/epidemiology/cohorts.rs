//! Pools the cases of many runs by when they were infected, in memory that does not grow with the runs.

use std::collections::BTreeMap;

use epiflux_core::Model;
use epiflux_core::internal::TreeLimits;

use super::tree::{Origin, Tree};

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
        for (own, other) in [(&mut self.offspring, &other.offspring), (&mut self.intervals, &other.intervals)] {
            other.iter().for_each(|(&value, count)| *own.entry(value).or_default() += count);
        }
    }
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
        let first_cases = tree.cases.partition_point(|case| case.origin == Origin::First);
        self.add_periods(tree);
        self.add_early(tree, first_cases);
        let mut goes_on = false;
        for case in &tree.cases {
            let lasted = if case.end_step.is_some() { &mut self.ended } else { &mut self.censored };
            *lasted.entry(case.end_step.unwrap_or(tree.last_step).saturating_sub(case.step)).or_default() += 1;
            goes_on |= case.end_step.is_none();
        }
        if goes_on {
            self.censored_at = Some(tree.last_step.min(self.censored_at.unwrap_or(u32::MAX)));
        }
        match ((tree.cases.len() - first_cases) as u64 >= self.take_off, goes_on) {
            (true, _) => self.took_off += 1,
            (false, true) => self.undecided += 1,
            (false, false) => self.died_out += 1,
        }
    }

    fn add_periods(&mut self, tree: &Tree) {
        let length = self.steps_in_period;
        let period = |case: &super::Case| if case.origin == Origin::First { 0 } else { case.step.div_ceil(length) };
        for cases in tree.cases.chunk_by(|one, next| period(one) == period(next)) {
            let cohort = self.periods.entry(period(&cases[0])).or_default();
            let size = cases.len() as u64;
            let offspring = cases.iter().map(|case| u64::from(case.offspring)).sum::<u64>();
            for case in cases {
                cohort.imported += u64::from(case.origin == Origin::Imported);
                cohort.unfinished += u64::from(case.end_step.is_none());
                cohort.squares += u128::from(case.offspring).pow(2);
            }
            cohort.cases += size;
            cohort.offspring += offspring;
            cohort.runs += 1;
            cohort.run_case_squares += u128::from(size).pow(2);
            cohort.run_cross_products += u128::from(size) * u128::from(offspring);
            cohort.run_offspring_squares += u128::from(offspring).pow(2);
        }
    }

    /// Adds the early cases. Which those are is settled before they infect anyone, so the choice favours no number of
    /// offspring.
    fn add_early(&mut self, tree: &Tree, first_cases: usize) {
        let later = &tree.cases[first_cases..];
        let last_step = later.get(self.early_limit as usize - 1).map_or(u32::MAX, |case| case.step);
        let early = first_cases..first_cases + later.partition_point(|case| case.step <= last_step);
        let offset = self.early_cases;
        let key = |index: usize| (tree.cases[index].step, (offset + index - first_cases) % GROUPS);
        for index in early.clone() {
            *self.early.entry(key(index)).or_default().offspring.entry(tree.cases[index].offspring).or_default() += 1;
        }
        for case in later {
            if let Origin::Contact { parent, .. } = case.origin
                && early.contains(&parent)
            {
                let interval = case.step - tree.cases[parent].step;
                *self.early.entry(key(parent)).or_default().intervals.entry(interval).or_default() += 1;
            }
        }
        self.early_cases = (offset + early.len()) % GROUPS;
    }
}
