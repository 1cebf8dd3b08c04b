//! The runs at each value of one parameter.

use std::collections::BinaryHeap;

use epiflux_core::internal::Key;

use super::Scale;
use crate::table::Value;
use crate::tally::{Estimate, Support, Tally, percentiles};

const MOST_KEPT: usize = 1000;

/// How the results change along one parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile<'a> {
    /// The parameter's values.
    pub scale: &'a Scale,
    /// One for each place on the scale.
    pub slices: Vec<Slice>,
}

/// The runs at one place. What they cannot tell is NaN.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slice {
    /// How many gave the column a value.
    pub runs: u64,
    /// Its mean. The interval takes the runs as independent, as they are where one parameter is varied.
    pub mean: Estimate,
    /// Its 5th, 25th, 50th, 75th and 95th percentile, from a random 1,000 of the runs if there are more.
    pub percentiles: [f64; 5],
    /// The mean of each of [`Layout::results`](crate::sweep::Layout::results).
    pub means: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Bin {
    tallies: Vec<Tally>,
    /// The bits of the values whose runs have the least keys: a fair sample, in whatever order they come.
    kept: BinaryHeap<(Key, u64)>,
}

impl Bin {
    pub fn new(columns: usize) -> Self {
        Self { tallies: vec![Tally::default(); columns], kept: BinaryHeap::new() }
    }

    pub fn add(&mut self, run: u64, results: &[Value], focus: usize) {
        for (tally, result) in self.tallies.iter_mut().zip(results) {
            result.number().into_iter().for_each(|value| tally.add(value));
        }
        self.kept.extend(results[focus].number().map(|value| (Key::default().child(run), value.to_bits())));
        if self.kept.len() > MOST_KEPT {
            self.kept.pop();
        }
    }

    pub fn tally(&self, column: usize) -> &Tally {
        &self.tallies[column]
    }

    pub fn slice(&self, focus: usize, support: Support) -> Slice {
        Slice {
            runs: self.tallies[focus].count,
            mean: self.tallies[focus].estimate(support),
            percentiles: percentiles(self.kept.iter().map(|&(_, bits)| f64::from_bits(bits)).collect()),
            means: self.tallies.iter().map(Tally::mean).collect(),
        }
    }
}
