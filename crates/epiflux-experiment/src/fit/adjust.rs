//! Corrects the accepted points for the distance that is left between their counts and the data.
//!
//! A tolerance above 0 widens the posterior. A linear regression of the unknowns on the counts says where each point
//! would have been with counts equal to the data's (Beaumont, Zhang and Balding, 2002).

use super::sequence::Sequence;
use super::weighted::{Cloud, dot, effective_size, quantiles};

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
    let gaps: Vec<Vec<f64>> = particles.iter().map(|particle| gaps(sequence, &particle.counts, terms)).collect();
    let cloud = Cloud::of(&gaps, weights, LEAST_VARIANCE);
    let data = cloud.standardise(&vec![0.0; cloud.mean.len()]);
    let runs: Vec<Vec<f64>> = gaps.iter().map(|gaps| cloud.standardise(gaps)).collect();
    let [edge] = quantiles(runs.iter().map(|run| dot(run, run)), weights, [1.0 - OUTLYING_SHARE]);
    if dot(&data, &data) > edge {
        return None;
    }
    // A fitted line hugs its own points, and is itself uncertain.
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
fn gaps(sequence: &Sequence, mut counts: &[f64], terms: usize) -> Vec<f64> {
    let all = &sequence.fit.series;
    let mut gaps = Vec::new();
    for series in all {
        let rows = series.rows.len();
        let stretches = (terms / all.len()).clamp(1, series.rows.len());
        for stretch in (0..stretches).map(|index| index * rows / stretches..(index + 1) * rows / stretches) {
            let observed: f64 = series.rows[stretch.clone()].iter().map(|row| row.count).sum();
            gaps.push(counts[stretch].iter().sum::<f64>().sqrt() - observed.sqrt());
        }
        counts = &counts[rows..];
    }
    gaps
}
