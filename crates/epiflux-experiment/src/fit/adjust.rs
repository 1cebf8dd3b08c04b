//! Regression adjustment: corrects the accepted points for the distance that is left between their counts and the data.
//!
//! A tolerance above 0 widens the posterior. A linear regression of the unknowns on the counts says where each point
//! would have been with counts equal to the data's (Beaumont, Zhang and Balding, 2002).

use super::sequence::Sequence;
use super::weighted::{Moments, dot, effective_size, quantiles};

const DRAWS_FOR_EACH_TERM: f64 = 15.0;
const MOST_TERMS: usize = 30;
/// On the scale of square roots, where a Poisson count has a variance of a quarter.
const LEAST_VARIANCE: f64 = 1e-3;
/// The data must be nearer to the middle of the accepted runs than the furthest this share of them.
const OUTLYING_SHARE: f64 = 0.01;

/// The corrected points, or nothing if the data are unlike the accepted runs: a line cannot be trusted out there.
pub(super) fn adjusted(sequence: &Sequence) -> Option<Vec<Vec<f64>>> {
    let Sequence { fit, particles, weights, .. } = sequence;
    let draws = effective_size(weights);
    let terms = ((draws / DRAWS_FOR_EACH_TERM) as usize).min(MOST_TERMS);
    let discrepancies: Vec<Vec<f64>> =
        particles.iter().map(|particle| discrepancies(sequence, &particle.counts, terms)).collect();
    let moments = Moments::of(&discrepancies, weights, LEAST_VARIANCE);
    let data = moments.standardise(&vec![0.0; moments.mean.len()]);
    let runs: Vec<Vec<f64>> = discrepancies.iter().map(|discrepancies| moments.standardise(discrepancies)).collect();
    let [edge] = quantiles(runs.iter().map(|run| dot(run, run)), weights, [1.0 - OUTLYING_SHARE]);
    if dot(&data, &data) > edge {
        return None;
    }
    // The residuals of a regression understate its errors, and its slopes are uncertain, so the residuals are widened.
    let used = (data.len() as f64 + 1.0) / draws;
    let widening = ((1.0 + (1.0 + dot(&data, &data)) / draws) / (1.0 - used.min(0.5))).sqrt();
    let mut points = vec![Vec::new(); particles.len()];
    for (axis, prior) in fit.priors.iter().enumerate() {
        let values: Vec<f64> = particles.iter().map(|particle| prior.unbound(particle.point[axis])).collect();
        let mean = dot(&values, weights);
        // The standardised terms are uncorrelated, so each slope is a covariance.
        let slope =
            |term: usize| (0..runs.len()).map(|run| weights[run] * (values[run] - mean) * runs[run][term]).sum();
        let slopes: Vec<f64> = (0..data.len()).map(slope).collect();
        for ((point, value), run) in points.iter_mut().zip(&values).zip(&runs) {
            point.push(prior.bound(mean + dot(&slopes, &data) + widening * (value - mean - dot(&slopes, run))));
        }
    }
    Some(points)
}

/// How far a run is above the data, on the scale of square roots, in each of about `terms` stretches of rows.
fn discrepancies(sequence: &Sequence, mut counts: &[f64], terms: usize) -> Vec<f64> {
    let all = &sequence.fit.series;
    let mut discrepancies = Vec::new();
    for series in all {
        let rows = series.rows.len();
        let stretches = (terms / all.len()).clamp(1, series.rows.len());
        for stretch in (0..stretches).map(|index| index * rows / stretches..(index + 1) * rows / stretches) {
            let observed: f64 = series.rows[stretch.clone()].iter().map(|row| row.count).sum();
            discrepancies.push(counts[stretch].iter().sum::<f64>().sqrt() - observed.sqrt());
        }
        counts = &counts[rows..];
    }
    discrepancies
}
