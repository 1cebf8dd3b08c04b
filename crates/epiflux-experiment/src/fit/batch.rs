//! The numbered simulations of a generation, of which any stretch can be computed anywhere.

use std::ops::Range;

use epiflux_core::internal::{self, Key, Salt, Vectors};
use epiflux_core::{Control, Error, ErrorKind, Result, Simulation};

use super::Fit;
use super::proposal::Proposal;
use super::reports::{Reports, last_step};
use crate::executor::{Executor, Jobs};

/// The most simulations that a thread takes at a time.
const LARGEST_CHUNK: u64 = 16;
/// Chunks are made smaller until each thread has this many, so that all end at about the same time.
const CHUNKS_PER_THREAD: u64 = 4;
/// With more agents, a single simulation is enough work for a chunk.
const MOST_AGENTS_TO_CHUNK: u32 = 20_000;

/// With the [`Fit`], all that decides a generation's simulations. It is plain data, to be sent to other machines.
#[derive(Clone, Debug, PartialEq)]
pub struct Generation {
    /// From 0.
    pub number: u32,
    /// The greatest distance from the data that is accepted.
    pub tolerance: f64,
    /// The points near which it looks. The first generation has none, and draws from the priors.
    pub parents: Vec<Vec<f64>>,
    /// One for each parent.
    pub weights: Vec<f64>,
}

/// A simulation that was accepted.
#[derive(Clone, Debug, PartialEq)]
pub struct Particle {
    /// Its number in its generation.
    pub number: u64,
    /// The unknowns, in the coordinates of the search.
    pub point: Vec<f64>,
    /// The root mean square of the differences between the square roots of its counts and those of the data.
    /// Neighbouring rows with few cases count as one.
    pub distance: f64,
    /// What it would have reported: the rows of each series in turn, and then the gaps of each.
    pub counts: Vec<f64>,
}

/// What came of a stretch of simulations. Plain data too.
#[derive(Clone, Debug, PartialEq)]
pub struct Batch {
    /// The number of its generation.
    pub generation: u32,
    /// The numbers of its simulations.
    pub numbers: Range<u64>,
    /// In the order of their numbers.
    pub accepted: Vec<Particle>,
    /// The simulations whose values the scenario refused, each with the reason. They count as rejected.
    pub failed: Vec<(u64, String)>,
}

impl Generation {
    /// Runs some of its simulations. Each depends only on the fit, the generation and its own number.
    pub fn simulate(&self, fit: &Fit, numbers: Range<u64>, control: &Control) -> Result<Batch> {
        self.simulate_on(&Executor::new(fit.options.threads), fit, numbers, control)
    }

    pub(super) fn simulate_on(
        &self,
        executor: &Executor,
        fit: &Fit,
        numbers: Range<u64>,
        control: &Control,
    ) -> Result<Batch> {
        fit.check(self)?;
        let proposal = Proposal::new(&fit.priors, &self.parents, &self.weights);
        let count = numbers.end.saturating_sub(numbers.start);
        let largest_chunk = if fit.model.agents() <= MOST_AGENTS_TO_CHUNK { LARGEST_CHUNK } else { 1 };
        let chunk = (count / (CHUNKS_PER_THREAD * executor.threads() as u64)).clamp(1, largest_chunk);
        let jobs = executor.jobs(count.div_ceil(chunk));
        let empty = |numbers| Batch { generation: self.number, numbers, accepted: Vec::new(), failed: Vec::new() };
        let work = |job: u64| {
            let first = numbers.start + job * chunk;
            let mut part = empty(first..numbers.end.min(first.saturating_add(chunk)));
            for number in part.numbers.clone() {
                match jobs.alone_if_short(|| fit.attempt(self, &proposal, number, &jobs, control)) {
                    Ok(particle) => part.accepted.extend(particle),
                    // To drop such runs would let the machine's size shape the posterior.
                    Err(error) if internal::memory::is_short(&error) => return Err(error),
                    Err(error) if error.kind() == ErrorKind::BadInput => {
                        part.failed.push((number, error.message().to_owned()))
                    }
                    Err(error) => return Err(error),
                }
                internal::add_steps(control, fit.last_step);
            }
            Ok(part)
        };
        let mut batch = empty(numbers.clone());
        let gather = |part: Batch| {
            batch.accepted.extend(part.accepted);
            batch.failed.extend(part.failed);
            Ok(())
        };
        jobs.run(control, work, gather).map(|()| batch)
    }
}

impl Fit {
    fn check(&self, Generation { parents, weights, .. }: &Generation) -> Result<()> {
        let is_within = |point: &Vec<f64>| {
            point.len() == self.priors.len() && point.iter().zip(&self.priors).all(|(&at, prior)| prior.allows(at))
        };
        let are_weights =
            weights.len() == parents.len() && weights.iter().all(|&weight| weight > 0.0 && weight.is_finite());
        if are_weights && parents.iter().all(is_within) {
            return Ok(());
        }
        Err(Error::bad_input("this generation belongs to another fit"))
    }

    fn attempt(
        &self,
        generation: &Generation,
        proposal: &Proposal,
        number: u64,
        jobs: &Jobs,
        control: &Control,
    ) -> Result<Option<Particle>> {
        // Far above the replicates of an ensemble, so that data made up by `run` share no draw with the fit.
        let replicate = (u64::from(generation.number) + 1) << 40 | number;
        let seed = self.options.seed;
        let key = Key::of_run(seed, replicate);
        let point = proposal.draw(key.salted(const { Salt::of("proposal") }).child(0));
        let values: Vec<f64> = self.priors.iter().zip(&point).map(|(prior, &at)| prior.value(at)).collect();
        let model = self.model_at(&values)?;
        let admitted = jobs.admit(&model, false)?;
        let world = admitted.world(None, seed, replicate, Vectors::default())?;
        let mut simulation = internal::simulation_in(world, seed, replicate)?;
        let mut reports: Vec<Reports> =
            self.series.iter().chain(&self.gaps).map(|series| Reports::new(series, &values, model.dt(), key)).collect();
        let distance = admitted.drive(&mut simulation, |simulation| {
            self.distance_within(generation.tolerance, simulation, &mut reports, control)
        })?;
        if distance.is_some() {
            // A particle is kept with its counts.
            let counts: usize = reports.iter().map(|reports| size_of_val(&*reports.counts)).sum();
            internal::memory::claim(counts as f64, internal::memory::Purpose::Results)?;
        }
        Ok(distance.map(|distance| {
            let counts = reports.into_iter().flat_map(|reports| reports.counts).collect();
            Particle { number, point, distance, counts }
        }))
    }

    /// Steps a run to the end of the data and gives its distance from them, or `None` as soon as that is too great.
    /// One that is near enough goes on to the last gap.
    fn distance_within(
        &self,
        tolerance: f64,
        simulation: &mut Simulation,
        reports: &mut [Reports],
        control: &Control,
    ) -> Result<Option<f64>> {
        let pools = self.series.iter().flat_map(|series| &series.rows).filter(|row| row.ends_pool).count() as f64;
        let mut squares = 0.0;
        let mut distance = 0.0;
        for step in 0..=self.last_step.max(last_step(&self.gaps)) {
            if control.is_cancelled() {
                return Err(internal::cancelled());
            }
            let infections = simulation.infections();
            let has_stepped = step > 0 && simulation.step()?;
            let new_infections = has_stepped.then(|| simulation.infections() - infections);
            for reports in &mut *reports {
                squares += reports.note(step, simulation, new_infections);
            }
            // Later rows can only add to the distance, so to stop here changes no result.
            distance = (squares / pools).sqrt();
            if distance > tolerance {
                return Ok(None);
            }
        }
        Ok(Some(distance))
    }
}
