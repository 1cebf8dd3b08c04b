//! The figures that pooled cases give, each with its uncertainty.

use std::f64::consts::LN_2;

use epiflux_core::internal::{Rows, TreeLimits};

use super::branching;
use super::cohorts::{Cohort, Cohorts, GROUPS, Transmissions};
use crate::Estimate;

/// The standard errors on each side of a 90% interval.
const Z: f64 = 1.644_853_626_951_472_2;
/// Cases count once they have had the time in which all but this share end.
const UNFINISHED_SHARE: f64 = 0.01;
/// Fewer cases or runs than this say too little about their own spread.
const FEWEST_FOR_SPREAD: u64 = 10;

/// A figure that was measured by sampling.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measured {
    /// The estimate.
    pub value: f64,
    /// Its 90% confidence interval, unless the sample is too small to give one.
    pub interval: Option<(f64, f64)>,
}

impl Measured {
    pub(super) fn new(value: f64, error: Option<f64>) -> Self {
        Self { value, interval: error.map(|error| (value - Z * error, value + Z * error)) }
    }

    pub(super) fn within(self, least: f64, most: f64) -> Self {
        Self { interval: self.interval.map(|(low, high)| (low.max(least), high.min(most))), ..self }
    }

    /// Applies a function that rises or falls throughout the interval.
    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let ends = self.interval.map(|(low, high)| (change(low), change(high)));
        Self { value: change(self.value), interval: ends.map(|(one, other)| (one.min(other), one.max(other))) }
    }

    /// A proportion, with Wilson's score interval.
    fn share(successes: u64, trials: u64) -> Self {
        let Estimate { value, low, high } = Estimate::of_chance(successes as f64 / trials as f64, trials);
        Self { value, interval: Some((low, high)) }
    }
}

/// The cases that were infected in one step or, where steps are short, in the steps nearest to a day.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// Its last step. The first cases have 0.
    pub step: u32,
    /// The same in days.
    pub day: f64,
    /// The cases, over all runs.
    pub cases: u64,
    /// Those of them that have no infector and are not first cases.
    pub imported: u64,
    /// Those of them that could still infect when their run ended.
    pub unfinished: u64,
    /// The mean number that they went on to infect. None so near the end of the runs that it would be too low.
    pub r: Option<Measured>,
}

/// What the cases of some runs show. A figure is `None` if no finished case bears on it, or if it would be wrong: where
/// cases cause infections that have no infector, or where it takes hosts of different kinds to be alike.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// R over time: each period that has a case.
    pub periods: Vec<Period>,
    /// Whether any period has no R because the runs ended too soon after it.
    pub is_cut_short: bool,
    /// The mean number that a first case infected.
    pub first_case_r: Option<Measured>,
    /// The early cases of a run are its first this many new infections, and the rest of their step.
    pub early_limit: u64,
    /// For each number of offspring, how many early cases had it.
    pub offspring: Vec<(u32, u64)>,
    /// The mean number that an early case infected.
    pub early_r: Option<Measured>,
    /// The negative binomial's k for those numbers. Also `None` if they vary no more than a Poisson's.
    pub dispersion: Option<Measured>,
    /// The share of the early cases' offspring that the top fifth of them caused.
    pub top_fifth_share: Option<Measured>,
    /// The mean days from an early case's infection to that of its offspring.
    pub generation_interval: Option<Measured>,
    /// The standard deviation of those days.
    pub generation_interval_sd: Option<Measured>,
    /// The rate of exponential growth, for each day, that the early cases' offspring and intervals imply.
    pub growth_rate: Option<Measured>,
    /// The chance that the line of one case ends, if all cases were like the early ones.
    pub line_dies_out: Option<Measured>,
    /// A run took off if its new infections reached this number.
    pub take_off: u64,
    /// The share that died out, among the runs that died out or took off.
    pub runs_died_out: Option<Measured>,
    /// The runs that had done neither by their last step.
    pub undecided_runs: u64,
}

impl Cohorts {
    /// The figures of the runs so far.
    pub fn findings(&self) -> Findings {
        let TreeLimits { lacks_infectors, lacks_cases, hosts_differ } = self.limits;
        let horizon = self.horizon().filter(|_| !lacks_infectors);
        let is_settled = |step: u32| horizon.is_some_and(|horizon| step <= horizon);
        let period = |(&number, cohort): (&u32, &Cohort)| {
            let step = number.saturating_mul(self.steps_in_period);
            let Cohort { cases, imported, unfinished, .. } = *cohort;
            let r = is_settled(step).then(|| mean_offspring(cohort));
            Period { step, day: f64::from(step) * self.dt, cases, imported, unfinished, r }
        };
        let periods: Vec<Period> = self.periods.iter().map(period).collect();
        let mut groups = vec![Transmissions::default(); GROUPS];
        for (&(_, group), transmissions) in self.early.iter().filter(|((step, _), _)| is_settled(*step)) {
            groups[group].absorb(transmissions);
        }
        let early = Jackknife::of(&groups);
        let offspring = |figure: fn(&_) -> _| early.measure(|transmissions| figure(&transmissions.offspring));
        let days = |steps: Measured| steps.map(|steps| steps * self.dt).within(0.0, f64::MAX);
        let decided = self.died_out + self.took_off;
        let findings = Findings {
            is_cut_short: !lacks_infectors && periods.iter().any(|period| period.r.is_none()),
            first_case_r: periods.first().filter(|period| period.step == 0).and_then(|period| period.r),
            periods,
            early_limit: self.early_limit,
            offspring: early.all.offspring.iter().map(|(&value, &count)| (value, count)).collect(),
            early_r: offspring(branching::mean).map(|r| r.within(0.0, f64::MAX)),
            dispersion: offspring(|numbers| branching::dispersion(numbers).map(libm::log)).map(|k| k.map(libm::exp)),
            top_fifth_share: offspring(branching::top_fifth_share).map(|share| share.within(0.2, 1.0)),
            generation_interval: early.measure(|transmissions| branching::mean(&transmissions.intervals)).map(days),
            generation_interval_sd: early
                .measure(|transmissions| branching::variance(&transmissions.intervals).map(f64::sqrt))
                .map(days),
            growth_rate: early.measure(branching::growth_rate).map(|rate| rate.map(|rate| rate / self.dt)),
            line_dies_out: line_dies_out(&early),
            take_off: self.take_off,
            runs_died_out: (decided > 0 && !lacks_cases).then(|| Measured::share(self.died_out, decided)),
            undecided_runs: self.undecided,
        };
        if hosts_differ { without_single_type(findings) } else { findings }
    }

    /// The last step whose cases had time to end. To count just the cases that did end would favour the short ones,
    /// so the time comes from the Kaplan-Meier curve of all.
    fn horizon(&self) -> Option<u32> {
        let Some(last_step) = self.censored_at else { return Some(u32::MAX) };
        let mut at_risk = branching::total(&self.ended) + branching::total(&self.censored);
        let mut survival = 1.0;
        let mut counted = 0;
        for (&steps, &ended) in &self.ended {
            at_risk -= self.censored.range(counted..steps).map(|(_, &count)| count as f64).sum::<f64>();
            survival *= 1.0 - ended as f64 / at_risk;
            if survival <= UNFINISHED_SHARE {
                return last_step.checked_sub(steps);
            }
            at_risk -= ended as f64;
            counted = steps;
        }
        None
    }
}

/// Without the figures that take all cases to be alike.
pub fn without_single_type(findings: Findings) -> Findings {
    Findings { dispersion: None, growth_rate: None, line_dies_out: None, ..findings }
}

/// The R of a cohort. Runs differ in how far they have got, so with enough of them the error is clustered by run.
fn mean_offspring(cohort: &Cohort) -> Measured {
    let cases = cohort.cases as f64;
    let runs = cohort.runs as f64;
    let mean = cohort.offspring as f64 / cases;
    let among_cases = (cohort.squares as f64 / cases - mean * mean) / (cases - 1.0);
    let residual_squares = cohort.run_offspring_squares as f64 - 2.0 * mean * cohort.run_cross_products as f64
        + mean * mean * cohort.run_case_squares as f64;
    let among_runs = residual_squares / (cases * cases) * runs / (runs - 1.0);
    let variance = if cohort.runs >= FEWEST_FOR_SPREAD { among_cases.max(among_runs) } else { among_cases };
    // Cases that all infected the same number, such as none, do not show that every case would.
    let error = variance.max(0.0).sqrt().max(Z / cases);
    Measured::new(mean, (cohort.cases >= FEWEST_FOR_SPREAD).then_some(error)).within(0.0, f64::MAX)
}

/// The grouped jackknife: a figure's standard error, from leaving out each group in turn.
struct Jackknife {
    all: Transmissions,
    all_but_one: Vec<Transmissions>,
}

impl Jackknife {
    fn of(groups: &[Transmissions]) -> Self {
        let without = |left_out: Option<usize>| {
            let mut rest = Transmissions::default();
            (0..groups.len()).filter(|&group| Some(group) != left_out).for_each(|group| rest.absorb(&groups[group]));
            rest
        };
        let filled = (0..groups.len()).filter(|&group| !groups[group].offspring.is_empty());
        Self { all: without(None), all_but_one: filled.map(|group| without(Some(group))).collect() }
    }

    fn measure(&self, figure: impl Fn(&Transmissions) -> Option<f64>) -> Option<Measured> {
        let values: Option<Vec<f64>> = self.all_but_one.iter().map(&figure).collect();
        let error = values.filter(|values| values.len() as u64 >= FEWEST_FOR_SPREAD).map(|values| {
            let count = values.len() as f64;
            let mean = values.iter().sum::<f64>() / count;
            (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() * (count - 1.0) / count).sqrt()
        });
        Some(Measured::new(figure(&self.all)?, error))
    }
}

/// The jackknife sees no spread in a chance that is 0 or 1 without each group, so its interval is widened.
fn line_dies_out(early: &Jackknife) -> Option<Measured> {
    let offspring = &early.all.offspring;
    let chance = early.measure(|transmissions| branching::extinction(&transmissions.offspring))?;
    let mut least = Estimate::of_chance(chance.value, branching::total(offspring) as u64);
    let r = early.measure(|transmissions| branching::mean(&transmissions.offspring))?;
    if let Some((_, high)) = r.interval.filter(|&(_, high)| r.value <= 1.0 && high > 1.0) {
        // Haldane's chance that a line survives, where R is just above 1.
        least.low = least.low.min(1.0 - 2.0 * (high - 1.0) / branching::variance(offspring)?);
    }
    let interval = chance.interval.map(|(low, high)| (low.min(least.low), high.max(least.high)));
    Some(Measured { interval, ..chance }.within(0.0, 1.0))
}

impl Findings {
    /// The days in which the early outbreak doubles or, if the growth rate is below 0, halves. It has no interval
    /// if that of the growth rate includes 0.
    pub fn doubling_time(&self) -> Option<Measured> {
        let rate = self.growth_rate.filter(|rate| rate.value.abs() > 1e-12)?;
        let interval = rate.interval.filter(|(low, high)| low * high > 0.0);
        Some(Measured { interval, ..rate }.map(|rate| LN_2 / rate.abs()))
    }

    /// R over time as a table, with its header.
    pub fn periods_csv(&self) -> Vec<u8> {
        let mut rows = Rows(b"step,day,cases,imported,unfinished,r,r_low,r_high\n".to_vec());
        for period in &self.periods {
            rows.whole(period.step).real((period.day * 1e9).round() / 1e9);
            rows.whole(period.cases).whole(period.imported).whole(period.unfinished);
            let interval = period.r.and_then(|r| r.interval);
            for cell in [period.r.map(|r| r.value), interval.map(|ends| ends.0), interval.map(|ends| ends.1)] {
                rows.plain(&cell.map(|number| format!("{number:.4}")).unwrap_or_default());
            }
            rows.end();
        }
        rows.0
    }
}
