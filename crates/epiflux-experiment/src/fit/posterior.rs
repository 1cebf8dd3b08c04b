//! The result of a fit.

use epiflux_core::Warning;

use super::adjust::adjusted;
use super::draws::Draws;
use super::prior::Prior;
use super::reports::Row;
use super::sequence::{Round, Sequence};
use super::warnings;
use super::weighted::{dot, effective_size, quantiles};

/// What the data say of one unknown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// Its column in the draws.
    pub name: String,
    /// Its prior, as written.
    pub prior: String,
    /// The weighted mean of the draws.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// Their median.
    pub median: f64,
    /// The 90% credible interval, from the 5th to the 95th percentile.
    pub interval: (f64, f64),
    /// The same of the prior.
    pub prior_interval: (f64, f64),
    /// Whether it takes whole numbers only.
    pub is_whole: bool,
}

/// One column of data, beside the accepted runs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedSeries {
    /// Its name in the data.
    pub column: String,
    /// The output that it was matched with.
    pub output: String,
    /// For each row that has a count, the days from step 0 to the end of its period.
    pub days: Vec<f64>,
    /// The counts.
    pub observed: Vec<f64>,
    /// The 5th, 25th, 50th, 75th and 95th percentiles of what the accepted runs would have reported.
    pub percentiles: Vec<[f64; 5]>,
    /// The days and the percentiles of the rows that have no count.
    gaps: Vec<(f64, [f64; 5])>,
}

/// The draws of a fit, and what is needed to judge them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Posterior {
    /// The weighted draws.
    pub draws: Draws,
    /// One for each column of the draws.
    pub marginals: Vec<Marginal>,
    /// Between each pair of columns.
    pub correlations: Vec<Vec<f64>>,
    /// The number of unweighted draws that would be as precise.
    pub effective_draws: f64,
    /// Whether the draws were corrected by regression.
    pub is_adjusted: bool,
    /// One for each match.
    pub series: Vec<FittedSeries>,
    /// One for each finished generation.
    rounds: Vec<Round>,
    /// All that were run.
    pub simulations: u64,
    /// Those whose values the scenario refused.
    pub failed_simulations: u64,
    /// Why it may mislead.
    pub warnings: Vec<Warning>,
}

impl Posterior {
    pub(super) fn of(sequence: &Sequence) -> Self {
        let Sequence { fit, particles, weights, .. } = sequence;
        let corrected = adjusted(sequence);
        let is_like_data = corrected.is_some();
        let is_adjusted = corrected.is_some() && fit.options.adjust;
        let as_accepted = || particles.iter().map(|particle| particle.point.clone()).collect();
        let points: Vec<Vec<f64>> = corrected.filter(|_| is_adjusted).unwrap_or_else(as_accepted);
        let column = |(axis, prior): (usize, &Prior)| points.iter().map(|point| prior.value(point[axis])).collect();
        let columns: Vec<Vec<f64>> = fit.priors.iter().enumerate().map(column).collect();
        let marginals: Vec<Marginal> =
            fit.priors.iter().zip(&columns).map(|(prior, values)| marginal(prior, values, weights)).collect();
        let correlation = |one: usize, other: usize| {
            let off = |axis: usize, draw: usize| (columns[axis][draw] - marginals[axis].mean) / marginals[axis].sd;
            let sum: f64 = (0..weights.len()).map(|draw| weights[draw] * off(one, draw) * off(other, draw)).sum();
            if sum.is_finite() { sum.clamp(-1.0, 1.0) } else { 0.0 }
        };
        let axes = 0..columns.len();
        Self {
            correlations: axes.clone().map(|one| axes.clone().map(|other| correlation(one, other)).collect()).collect(),
            draws: Draws::new(
                fit.priors.iter().map(|prior| prior.name.clone()).collect(),
                (0..weights.len()).map(|draw| columns.iter().map(|values| values[draw]).collect()).collect(),
                weights.clone(),
            ),
            marginals,
            effective_draws: effective_size(weights),
            is_adjusted,
            series: fitted_series(sequence),
            rounds: sequence.rounds.clone(),
            simulations: sequence.simulations,
            failed_simulations: sequence.failures,
            warnings: warnings::of(sequence, &points, is_like_data),
        }
    }
}

/// The days and the percentiles of every row, whether it has a count or not.
pub fn band(series: &FittedSeries) -> Vec<(f64, [f64; 5])> {
    let mut all: Vec<_> = series.days.iter().copied().zip(series.percentiles.iter().copied()).collect();
    all.extend(&series.gaps);
    all.sort_by(|one, other| one.0.total_cmp(&other.0));
    all
}

/// What each finished generation did.
pub fn rounds(posterior: &Posterior) -> &[Round] {
    &posterior.rounds
}

fn marginal(prior: &Prior, values: &[f64], weights: &[f64]) -> Marginal {
    let mean = dot(values, weights);
    let variance: f64 =
        values.iter().zip(weights).map(|(value, weight)| weight * (value - mean) * (value - mean)).sum();
    let [low, median, high] = quantiles(values.iter().copied(), weights, [0.05, 0.5, 0.95]);
    let before = prior.interval();
    Marginal {
        name: prior.name.clone(),
        prior: prior.text.clone(),
        mean,
        sd: variance.sqrt(),
        median,
        interval: (low, high),
        prior_interval: (prior.value(before.0), prior.value(before.1)),
        is_whole: prior.domain.is_whole,
    }
}

fn fitted_series(Sequence { fit, particles, weights, .. }: &Sequence) -> Vec<FittedSeries> {
    let mut percentiles = (0..particles[0].counts.len()).map(|row| {
        quantiles(particles.iter().map(|particle| particle.counts[row]), weights, [0.05, 0.25, 0.5, 0.75, 0.95])
    });
    let day = |row: &Row| (row.to * fit.model.dt() * 1e9).round() / 1e9;
    let fitted = fit.series.iter().map(|series| FittedSeries {
        column: series.column.clone(),
        output: series.output_name.clone(),
        days: series.rows.iter().map(day).collect(),
        observed: series.rows.iter().map(|row| row.count).collect(),
        percentiles: percentiles.by_ref().take(series.rows.len()).collect(),
        gaps: Vec::new(),
    });
    let mut fitted: Vec<_> = fitted.collect();
    for (series, gaps) in fitted.iter_mut().zip(&fit.gaps) {
        series.gaps = gaps.rows.iter().map(day).zip(&mut percentiles).collect();
    }
    fitted
}
