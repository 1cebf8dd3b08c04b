//! Sobol indices, by the estimators of Saltelli and others (2010) and of Jansen (1999).
//!
//! The random draws of a run count as one more input, so that chance is not put down to the parameters. The intervals
//! take the samples as independent, which errs on the wide side for a Sobol sequence.

use serde::Serialize;

use crate::tally::{Estimate, Tally};

/// The shares of a result's variance that one input accounts for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Index {
    /// By itself: the first-order index.
    pub alone: Estimate,
    /// With all its interactions: the total index.
    pub total: Estimate,
}

/// What the mean over a point's replicates depends on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sensitivity {
    /// For each varied parameter.
    pub parameters: Vec<Index>,
    /// For the random draws.
    pub chance: Index,
    /// The samples in which every run gave a value. The others are left out.
    pub samples: u64,
}

/// `outputs` has the points in the order of the design.
pub(super) fn estimate(outputs: &[f64], factors: usize) -> Option<Sensitivity> {
    let samples: Vec<&[f64]> =
        outputs.chunks(factors + 3).filter(|all| all.iter().all(|value| value.is_finite())).collect();
    let mean = samples.iter().flat_map(|sample| [sample[0], sample[1]]).collect::<Tally>().mean();
    let square = |value: f64| value * value;
    let spread = |sample: &[f64]| square(sample[0] - mean).midpoint(square(sample[1] - mean));
    let variance = samples.iter().map(|sample| spread(sample)).collect::<Tally>().mean();
    if samples.len() < 2 || variance <= 0.0 {
        return None;
    }
    let share = |term: &dyn Fn(&[f64]) -> f64| {
        let ratio = samples.iter().map(|sample| term(sample)).collect::<Tally>().mean() / variance;
        // The delta method for a ratio of two means.
        let influence: Tally =
            samples.iter().map(|sample| (term(sample) - ratio * spread(sample)) / variance).collect();
        let Estimate { value, low, high } = Estimate::new(ratio, influence.variance(), influence.count);
        // Adding 0 turns -0 into 0.
        let clamped = |share: f64| share.clamp(0.0, 1.0) + 0.0;
        Estimate { value: clamped(value), low: clamped(low), high: clamped(high) }
    };
    let index = |input: usize| Index {
        alone: share(&|sample| (sample[1] - mean) * (sample[2 + input] - sample[0])),
        total: share(&|sample| square(sample[2 + input] - sample[0]) / 2.0),
    };
    Some(Sensitivity {
        parameters: (0..factors).map(index).collect(),
        chance: index(factors),
        samples: samples.len() as u64,
    })
}
