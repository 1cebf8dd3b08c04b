//! What the pairs say, gathered in bounded memory.

use std::collections::BTreeSet;
use std::sync::Arc;

use epiflux_core::internal::{self, never_fired};
use epiflux_core::{Figures, Model, Replicate};

use serde::Serialize;

use super::{Comparison, Pair};
use crate::tally::{Estimate, Tally, percentiles};

const MOST_DIFFERENCES: usize = 10_000;
const MOST_COURSES: usize = 1000;
const MOST_TIMES: usize = 500;
/// With fewer pairs that differ, the interval cannot be trusted.
const FEWEST_DIFFERING: u64 = 10;

type Figure = (&'static str, fn(&Figures) -> f64);

const FIGURES: [Figure; 3] =
    [("infections", |run| run.infections as f64), ("deaths", |run| run.deaths.into()), ("peak", |run| run.peak.into())];

/// What the alternative does to one figure. What the pairs cannot tell is NaN.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Effect {
    /// `infections`, `deaths` or `peak`.
    pub figure: &'static str,
    /// The mean in the base.
    pub base: f64,
    /// The mean in the alternative.
    pub alternative: f64,
    /// The mean of the base less the alternative: negative if the change makes things worse.
    pub averted: Estimate,
    /// That, as a share of the base's mean.
    pub share_averted: Estimate,
    /// The pairs in which the alternative has fewer.
    pub better: u64,
    /// Those in which it has more.
    pub worse: u64,
    /// How many runs of each, with unrelated draws, would give the same standard error.
    pub unpaired_runs: f64,
    /// Whether a few pairs decide the mean, so that the interval may be too narrow.
    pub is_fragile: bool,
    /// The base less the alternative, in each of the first 10,000 pairs.
    #[serde(skip)]
    differences: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
struct Sums {
    base: Tally,
    alternative: Tally,
    difference: Tally,
    better: u64,
    worse: u64,
    kept: Vec<f64>,
}

/// The number infectious in one arm, at evenly spaced steps.
#[derive(Clone, Debug)]
struct Course {
    infectious: Vec<bool>,
    stride: usize,
    dt: f64,
    /// For each of those steps, the first replicates.
    counts: Vec<Vec<u32>>,
}

/// Gathers pairs, and can be asked at any time.
#[derive(Clone, Debug)]
pub struct Findings {
    sums: [Sums; 3],
    courses: [Course; 2],
    ever_differed: bool,
    models: [Arc<Model>; 2],
    /// The pairs in which the steps ran out before either outbreak did.
    cut_short: u64,
    /// The warnings that the models give before any run.
    of_models: Vec<String>,
    /// Those of any run.
    of_runs: BTreeSet<String>,
    /// For each arm, its policies and whether each has fired.
    policies: [Vec<(String, bool)>; 2],
}

impl Findings {
    /// With no pairs yet.
    pub fn new(comparison: &Comparison) -> Self {
        let models = [comparison.base.first(), comparison.alternative.first()];
        Self {
            sums: Default::default(),
            courses: models.map(|model| Course::new(model)),
            ever_differed: false,
            models: models.map(Arc::clone),
            cut_short: 0,
            of_runs: BTreeSet::new(),
            of_models: comparison.warnings(),
            policies: models.map(|model| model.policy_names().map(|name| (name.into(), false)).collect()),
        }
    }

    /// Takes one pair of this comparison into account.
    pub fn add(&mut self, pair: &Pair) {
        for (sums, (_, read)) in self.sums.iter_mut().zip(FIGURES) {
            let base = read(&pair.base.figures);
            let alternative = read(&pair.alternative.figures);
            sums.base.add(base);
            sums.alternative.add(alternative);
            sums.difference.add(base - alternative);
            sums.better += u64::from(alternative < base);
            sums.worse += u64::from(alternative > base);
            sums.kept.extend((sums.kept.len() < MOST_DIFFERENCES).then_some(base - alternative));
        }
        self.cut_short +=
            u64::from(pair.base.is_cut_short(&self.models[0]) || pair.alternative.is_cut_short(&self.models[1]));
        self.ever_differed |= pair.base.counts != pair.alternative.counts;
        for (arm, run) in [&pair.base, &pair.alternative].into_iter().enumerate() {
            self.courses[arm].add(run);
            self.of_runs.extend(internal::new_warnings(&self.models[arm], &run.warnings).cloned());
            self.policies[arm].iter_mut().zip(&run.policies_fired).for_each(|((_, ever), now)| *ever |= now);
        }
    }

    /// The pairs added so far.
    pub fn pairs(&self) -> u64 {
        self.sums[0].base.count
    }

    /// On infections, on deaths if either model has any, and on the peak.
    pub fn effects(&self) -> Vec<Effect> {
        let has_deaths = self.models.iter().any(|model| model.states().iter().any(|state| state.dead));
        let all = self.sums.iter().zip(FIGURES).map(|(sums, (figure, _))| sums.effect(figure));
        all.filter(|effect| has_deaths || effect.figure != "deaths").collect()
    }

    /// Reasons to doubt the effects.
    pub fn warnings(&self) -> Vec<String> {
        let [in_base, in_alternative] = &self.policies;
        let fired_in_base = |name: &str| in_base.iter().any(|(other, fired)| other == name && *fired);
        let policies = in_alternative.iter().zip(internal::policies_expected(&self.models[1]));
        let expected = policies.filter(|&(_, is_expected)| is_expected).map(|(policy, _)| policy);
        let idle = expected.filter(|(name, fired)| !fired && !fired_in_base(name));
        let mut all = self.of_models.clone();
        all.extend(idle.map(|(name, _)| never_fired(name)));
        all.extend(self.of_runs.iter().cloned());
        if self.ever_differed && 10 * self.cut_short > self.pairs() {
            all.push(format!(
                "an outbreak was still going at the last step in {} of {} pairs, so what is averted may be only delayed: \
                 run more steps",
                self.cut_short,
                self.pairs()
            ));
        }
        let fragile: Vec<&str> =
            self.effects().iter().filter(|effect| effect.is_fragile).map(|effect| effect.figure).collect();
        if !self.ever_differed {
            all.push("the alternative changed nothing: both runs of every pair were the same".into());
        } else if self.pairs() == 1 {
            all.push("one pair gives no interval: run more replicates".into());
        } else if !fragile.is_empty() {
            let figures = fragile.join(" and ");
            all.push(format!(
                "a few pairs decide the effect on {figures}, so its interval may be too narrow: run more replicates"
            ));
        }
        all
    }
}

impl Sums {
    fn effect(&self, figure: &'static str) -> Effect {
        let Self { base, alternative, difference, .. } = self;
        let pairs = base.count;
        let unpaired = base.variance() + alternative.variance();
        // The delta method for the ratio of two means.
        let ratio = alternative.mean() / base.mean();
        let covariance = (unpaired - difference.variance()) / 2.0;
        let scatter = alternative.variance() - 2.0 * ratio * covariance + ratio * ratio * base.variance();
        let scatter = if scatter < 0.0 { 0.0 } else { scatter } / (base.mean() * base.mean());
        let mut share_averted = Estimate::of_counts(1.0 - ratio, scatter, pairs, 1.0 / base.mean());
        if share_averted.high > 1.0 {
            share_averted.high = 1.0;
        }
        let differing = self.better + self.worse;
        Effect {
            figure,
            base: base.mean(),
            alternative: alternative.mean(),
            averted: Estimate::of_counts(difference.mean(), difference.variance(), pairs, 1.0),
            share_averted,
            better: self.better,
            worse: self.worse,
            unpaired_runs: if difference.variance() > 0.0 {
                pairs as f64 * unpaired / difference.variance()
            } else {
                f64::NAN
            },
            // Cochran's rule for when a mean is near enough to normal.
            is_fragile: differing > 0
                && (differing < FEWEST_DIFFERING || (pairs as f64) < 25.0 * self.squared_skewness()),
            differences: self.kept.clone(),
        }
    }

    fn squared_skewness(&self) -> f64 {
        let kept: Tally = self.kept.iter().copied().collect();
        let cubed = |value: f64| value * value * value;
        let third = self.kept.iter().map(|value| cubed(value - kept.mean())).collect::<Tally>().mean();
        third * third / cubed(kept.variance())
    }
}

impl Course {
    fn new(model: &Model) -> Self {
        let rows = model.steps() as usize + 1;
        let stride = rows.div_ceil(MOST_TIMES);
        let infectious = model.states().iter().map(|state| state.infectious).collect();
        Self { infectious, stride, dt: model.dt(), counts: vec![Vec::new(); rows.div_ceil(stride)] }
    }

    fn add(&mut self, run: &Replicate) {
        let mut rows = run.counts.chunks(self.infectious.len()).step_by(self.stride);
        for counts in self.counts.iter_mut().take_while(|counts| counts.len() < MOST_COURSES) {
            // A run that stopped early had no one left infected.
            let row = rows.next().unwrap_or_default().iter().zip(&self.infectious);
            counts.push(row.filter(|(_, is_infectious)| **is_infectious).map(|(count, _)| count).sum());
        }
    }
}

/// For the base and the alternative: days, each with the 5th, 25th, 50th, 75th and 95th percentile of the number
/// infectious in the first 1,000 pairs.
pub fn courses(findings: &Findings) -> [Vec<(f64, [f64; 5])>; 2] {
    findings.courses.each_ref().map(|Course { stride, dt, counts, .. }| {
        let spread = |counts: &Vec<u32>| percentiles(counts.iter().map(|&count| count.into()).collect());
        counts.iter().enumerate().map(|(index, counts)| ((index * stride) as f64 * dt, spread(counts))).collect()
    })
}

/// The base less the alternative, in each of the first 10,000 pairs.
pub fn differences(effect: &Effect) -> &[f64] {
    &effect.differences
}
