//! The proposal distribution of a generation: a perturbation kernel around the best points of the last one, mixed with
//! the prior.

use std::f64::consts::TAU;

use epiflux_core::internal::{Key, Sampler};

use super::prior::Prior;
use super::weighted::{Moments, normalised, pick, running_totals};

/// Drawing this share from the prior, a defensive mixture, bounds every importance weight.
const PRIOR_SHARE: f64 = 0.1;
/// This share of the steps is longer, by this factor. Else a lucky run from the tails would outweigh hundreds.
const LONG_SHARE: f64 = 0.25;
const LONG_STEP: f64 = 2.5;

pub(super) struct Proposal<'a> {
    priors: &'a [Prior],
    /// None in the first generation.
    parents: Option<Parents<'a>>,
}

struct Parents<'a> {
    points: &'a [Vec<f64>],
    weights: Vec<f64>,
    totals: Vec<f64>,
    /// A step from a parent is normal, and has the covariance of all the parents.
    moments: Moments,
}

impl<'a> Proposal<'a> {
    pub fn new(priors: &'a [Prior], points: &'a [Vec<f64>], weights: &[f64]) -> Self {
        let parents = (!points.is_empty()).then(|| {
            let weights = normalised(weights);
            Parents {
                points,
                totals: running_totals(&weights),
                moments: Moments::of(points, &weights, 1e-200),
                weights,
            }
        });
        Self { priors, parents }
    }

    /// A point within the bounds. One outside is drawn again from the start, which scales the density evenly.
    pub fn draw(&self, key: Key) -> Vec<f64> {
        let Some(parents) = &self.parents else {
            let within = |(axis, prior): (u64, &Prior)| {
                (0..).map(|attempt| prior.sample(key.child(axis).child(attempt))).find(|&at| prior.allows(at))
            };
            return (0..).zip(self.priors).filter_map(within).collect();
        };
        let attempt = |key: Key| -> Vec<f64> {
            let axes = (3..).map(|axis| key.child(axis)).zip(self.priors);
            if key.unit(0) < PRIOR_SHARE {
                return axes.map(|(key, prior)| prior.sample(key)).collect();
            }
            let sd = if key.unit(2) < LONG_SHARE { LONG_STEP } else { 1.0 };
            let step: Vec<f64> = axes.map(|(key, _)| Sampler::Normal { mean: 0.0, sd }.sample(key)).collect();
            parents.moments.shift(&parents.points[pick(&parents.totals, key.unit(1))], &step)
        };
        let is_within = |point: &Vec<f64>| point.iter().zip(self.priors).all(|(&at, prior)| prior.allows(at));
        (0..).map(|number| attempt(key.child(number))).find(is_within).unwrap_or_default()
    }

    /// The importance weights of points that it drew: the prior's density over its own.
    pub fn weights(&self, points: &[&[f64]]) -> Vec<f64> {
        let Some(Parents { points: parents, weights, moments, .. }) = &self.parents else {
            return normalised(&vec![1.0; points.len()]);
        };
        let parents: Vec<Vec<f64>> = parents.iter().map(|parent| moments.standardise(parent)).collect();
        let log_scale = moments.log_volume() + self.priors.len() as f64 * libm::log(TAU) / 2.0;
        let log_long_scale = log_scale + self.priors.len() as f64 * libm::log(LONG_STEP);
        let weight = |point: &&[f64]| {
            let log_prior: f64 = self.priors.iter().zip(*point).map(|(prior, &at)| prior.log_density(at)).sum();
            let point = moments.standardise(point);
            let over_prior = |(parent, weight): (&Vec<f64>, &f64)| {
                let squares: f64 = parent.iter().zip(&point).map(|(from, to)| (to - from) * (to - from)).sum();
                let of_step = |sd: f64, log_scale: f64| {
                    libm::exp((-squares / (2.0 * sd * sd) - log_scale - log_prior).min(600.0))
                };
                weight
                    * ((1.0 - LONG_SHARE) * of_step(1.0, log_scale) + LONG_SHARE * of_step(LONG_STEP, log_long_scale))
            };
            1.0 / (PRIOR_SHARE + (1.0 - PRIOR_SHARE) * parents.iter().zip(weights).map(over_prior).sum::<f64>())
        };
        normalised(&points.iter().map(weight).collect::<Vec<f64>>())
    }
}
