//! The branching process that has the offspring distribution of some cases.

use super::cohorts::{Histogram, Transmissions};

pub(super) fn total(histogram: &Histogram) -> f64 {
    histogram.values().sum::<u64>() as f64
}

fn sum_of(histogram: &Histogram, term: impl Fn(f64) -> f64) -> f64 {
    histogram.iter().map(|(&value, &count)| count as f64 * term(value.into())).sum()
}

pub(super) fn mean(histogram: &Histogram) -> Option<f64> {
    (!histogram.is_empty()).then(|| sum_of(histogram, |value| value) / total(histogram))
}

pub(super) fn variance(histogram: &Histogram) -> Option<f64> {
    mean(histogram).map(|mean| sum_of(histogram, |value| (value - mean) * (value - mean)) / total(histogram))
}

/// Where `is_below` turns false.
fn bisect(mut low: f64, mut high: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    (low + high) / 2.0
}

/// The growth rate for each step: the root r of the Euler-Lotka equation, in which a case's offspring, each discounted by
/// `exp(-r × interval)`, sum to 1.
pub(super) fn growth_rate(transmissions: &Transmissions) -> Option<f64> {
    const STEEPEST: f64 = 30.0;
    let cases = total(&transmissions.offspring);
    let outgrows = |rate: f64| sum_of(&transmissions.intervals, |interval| libm::exp(-rate * interval)) > cases;
    (outgrows(-STEEPEST) && !outgrows(STEEPEST)).then(|| bisect(-STEEPEST, STEEPEST, outgrows))
}

/// The negative binomial's k, by maximum likelihood. There is none unless the offspring are overdispersed.
pub(super) fn dispersion(offspring: &Histogram) -> Option<f64> {
    let mean = mean(offspring)?;
    let cases = total(offspring);
    let likelihood_rises = |log_k: f64| {
        let k = libm::exp(log_k);
        let mut reached = 0;
        let mut digamma_gap = 0.0;
        let mut slope = 0.0;
        for (&value, &count) in offspring {
            digamma_gap += (reached..value).map(|below| 1.0 / (k + f64::from(below))).sum::<f64>();
            slope += count as f64 * digamma_gap;
            reached = value;
        }
        slope > cases * libm::log1p(mean / k)
    };
    let low = -14.0;
    let high = 9.0;
    (variance(offspring)? > mean && !likelihood_rises(high)).then(|| libm::exp(bisect(low, high, likelihood_rises)))
}

/// The extinction probability of one case's line: the least fixed point of the offspring's generating function.
pub(super) fn extinction(offspring: &Histogram) -> Option<f64> {
    let cases = total(offspring);
    match (mean(offspring)?, offspring.contains_key(&0)) {
        (_, false) => Some(0.0),
        (..=1.0, _) => Some(1.0),
        _ => Some(bisect(0.0, 1.0, |chance| sum_of(offspring, |value| libm::pow(chance, value)) > chance * cases)),
    }
}

/// The share of all offspring that is due to the fifth of the cases that have most.
pub(super) fn top_fifth_share(offspring: &Histogram) -> Option<f64> {
    let all = sum_of(offspring, |value| value);
    let mut room = total(offspring) / 5.0;
    let mut theirs = 0.0;
    for (&value, &count) in offspring.iter().rev() {
        let taken = room.min(count as f64);
        theirs += taken * f64::from(value);
        room -= taken;
    }
    (all > 0.0).then(|| theirs / all)
}
