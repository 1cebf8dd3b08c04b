//! Sequential Monte Carlo ABC: leads a fit from one generation to the next, each with a tighter tolerance.

use std::collections::BTreeMap;
use std::ops::Range;

use epiflux_core::{Control, Error, Result};

use super::batch::{Batch, Generation, Particle};
use super::proposal::Proposal;
use super::reports::rows_in;
use super::weighted::effective_size;
use super::{Fit, Posterior};
use crate::executor::Executor;

/// The next tolerance is one that this share of the particles meets.
const USUAL_SHARE: f64 = 0.35;
/// A generation that could only afford a greater share would gain too little.
const GREATEST_SHARE: f64 = 0.75;
/// The fewest simulations that a batch has for each thread.
const FEWEST_PER_THREAD: u64 = 4;
const FEWEST_PARENTS: usize = 20;
/// If as many as this fail at the start and none works, the rest would too.
const MOST_FAILURES_AT_START: u64 = 200;

/// What one finished generation did.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Round {
    /// The greatest distance that it accepted. In the first it is infinite.
    pub tolerance: f64,
    /// How many it ran.
    pub simulations: u64,
    /// How many it kept.
    pub accepted: usize,
    /// The number of unweighted draws that would be as precise as those.
    pub effective_draws: f64,
}

/// A fit under way. [`Sequence::run`] does the work here. To do it elsewhere, hand [`Sequence::wanted`] to
/// [`Generation::simulate`], and [`Sequence::add`] the batches. How the work is split and ordered changes no result.
#[derive(Debug)]
pub struct Sequence<'a> {
    pub(super) fit: &'a Fit,
    /// The particles of the last finished generation.
    pub(super) particles: Vec<Particle>,
    pub(super) weights: Vec<f64>,
    pub(super) rounds: Vec<Round>,
    pub(super) simulations: u64,
    pub(super) failures: u64,
    /// Why the first simulation that failed did so.
    pub(super) first_failure: String,
    /// The generation under way, or `None` once the fit is done.
    generation: Option<Generation>,
    /// The simulations of this generation that have been taken in, which are all below this number.
    taken: u64,
    accepted: Vec<Particle>,
    /// By their first number, the batches that came before their turn.
    waiting: BTreeMap<u64, Batch>,
}

impl<'a> Sequence<'a> {
    /// The fit before its first simulation.
    pub fn new(fit: &'a Fit) -> Self {
        Self {
            fit,
            particles: Vec::new(),
            weights: Vec::new(),
            rounds: Vec::new(),
            simulations: 0,
            failures: 0,
            first_failure: String::new(),
            generation: Some(Generation {
                number: 0,
                tolerance: f64::INFINITY,
                parents: Vec::new(),
                weights: Vec::new(),
            }),
            taken: 0,
            accepted: Vec::new(),
            waiting: BTreeMap::new(),
        }
    }

    /// Does all that is left. Cancelled, it keeps the generations that were finished.
    pub fn run(&mut self, control: &Control) -> Result<()> {
        let executor = Executor::new(self.fit.options.threads);
        // Even if few more are needed, no thread should stand idle. What is not needed is dropped.
        let fewest = FEWEST_PER_THREAD * executor.threads() as u64;
        while let Some((generation, numbers)) = self.wanted() {
            let end = numbers.end.max(numbers.start + fewest.min(self.budget()));
            self.add(generation.simulate_on(&executor, self.fit, numbers.start..end, control)?)?;
        }
        Ok(())
    }

    /// The present generation and the simulations that it probably still needs, or nothing once the fit is done.
    pub fn wanted(&self) -> Option<(&Generation, Range<u64>)> {
        let missing = (self.fit.options.particles - self.accepted.len()) as f64;
        let for_each = (self.taken as f64 + 1.0) / (self.accepted.len() as f64 + 1.0);
        let likely = ((0.9 * missing * for_each) as u64).min(4 * self.taken + MOST_FAILURES_AT_START).max(32);
        Some((self.generation.as_ref()?, self.taken..self.taken + likely.min(self.budget())))
    }

    /// Takes in a batch, in any order. What is repeated, or no longer needed, is dropped.
    pub fn add(&mut self, batch: Batch) -> Result<()> {
        if self.generation.as_ref().is_none_or(|generation| generation.number != batch.generation) {
            return Ok(());
        }
        let rows = rows_in(&self.fit.series) + rows_in(&self.fit.gaps);
        if batch
            .accepted
            .iter()
            .any(|particle| particle.point.len() != self.fit.priors.len() || particle.counts.len() != rows)
        {
            return Err(Error::bad_input("this batch belongs to another fit"));
        }
        if self.waiting.get(&batch.numbers.start).is_none_or(|other| other.numbers.end < batch.numbers.end) {
            self.waiting.insert(batch.numbers.start, batch);
        }
        while let Some(next) = self.waiting.first_entry().filter(|next| *next.key() <= self.taken) {
            let batch = next.remove();
            self.take_in(batch)?;
        }
        Ok(())
    }

    /// The result of the last finished generation, if there is one.
    pub fn posterior(&self) -> Option<Posterior> {
        (!self.particles.is_empty()).then(|| Posterior::of(self))
    }

    fn budget(&self) -> u64 {
        self.fit.options.simulations - self.simulations
    }

    fn take_in(&mut self, batch: Batch) -> Result<()> {
        let first = self.taken;
        let mut accepted = batch.accepted.into_iter().filter(|particle| particle.number >= first).peekable();
        let mut failed = batch.failed.into_iter().filter(|(number, _)| *number >= first).peekable();
        for number in first..batch.numbers.end {
            self.accepted.extend(accepted.next_if(|particle| particle.number == number));
            if let Some((_, reason)) = failed.next_if(|failure| failure.0 == number) {
                if self.failures == 0 {
                    self.first_failure = reason;
                }
                self.failures += 1;
            }
            self.taken = number + 1;
            self.simulations += 1;
            let is_hopeless = self.failures == MOST_FAILURES_AT_START && self.simulations == MOST_FAILURES_AT_START;
            if self.accepted.len() == self.fit.options.particles || self.budget() == 0 || is_hopeless {
                return self.finish_generation();
            }
        }
        Ok(())
    }

    fn finish_generation(&mut self) -> Result<()> {
        let accepted = std::mem::take(&mut self.accepted);
        let simulations = std::mem::take(&mut self.taken);
        self.waiting.clear();
        let Some(generation) = self.generation.take() else { return Ok(()) };
        if accepted.len() < self.fit.options.particles / 2 {
            if self.particles.is_empty() {
                let count = self.failures;
                let reason = &self.first_failure;
                return Err(Error::bad_input(format!(
                    "{count} of {simulations} simulations failed, the first because {reason}"
                ))
                .help("narrow the ranges to values that the scenario can take"));
            }
            return Ok(());
        }
        let points: Vec<&[f64]> = accepted.iter().map(|particle| particle.point.as_slice()).collect();
        self.weights = Proposal::new(&self.fit.priors, &generation.parents, &generation.weights).weights(&points);
        let effective_draws = effective_size(&self.weights);
        self.rounds.push(Round {
            tolerance: generation.tolerance,
            simulations,
            accepted: accepted.len(),
            effective_draws,
        });
        self.particles = accepted;
        self.generation = self.next_generation(&generation, simulations);
        Ok(())
    }

    fn next_generation(&self, last: &Generation, its_cost: u64) -> Option<Generation> {
        // A tolerance that a share of the particles meets costs about the last generation's simulations over that share.
        let cost = its_cost as f64 * self.fit.options.particles as f64 / self.particles.len() as f64;
        let affordable = cost / (0.9 * self.budget() as f64);
        let leaves_room_for_another = affordable < USUAL_SHARE / (1.0 + 1.0 / GREATEST_SHARE);
        let share = if leaves_room_for_another { USUAL_SHARE } else { affordable };
        if share > GREATEST_SHARE {
            return None;
        }
        let mut order: Vec<usize> = (0..self.particles.len()).collect();
        let distance = |index: &usize| self.particles[*index].distance;
        order.sort_by(|one, other| distance(one).total_cmp(&distance(other)));
        // Many runs can tie, as those that die out at once do, and the tolerance must get past them.
        let up_to_share = &order[..=(share * order.len() as f64) as usize];
        let tolerance = up_to_share.iter().rev().map(distance).find(|&distance| distance < last.tolerance)?;
        let fewest = FEWEST_PARENTS.max(5 * self.fit.priors.len()).min(order.len());
        order.truncate(order.partition_point(|index| distance(index) <= tolerance).max(fewest));
        Some(Generation {
            number: last.number + 1,
            tolerance,
            parents: order.iter().map(|&index| self.particles[index].point.clone()).collect(),
            weights: order.iter().map(|&index| self.weights[index].max(f64::MIN_POSITIVE)).collect(),
        })
    }
}
