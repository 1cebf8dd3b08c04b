//! Many replicates of one model, on all cores.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use epiflux_core::internal::memory::{self, Purpose};
use epiflux_core::internal::{self, Vectors};
use epiflux_core::{Control, Error, Grouping, Model, Replicate, Result, Simulation, World};

use crate::epidemiology::R0;
use crate::executor::Executor;
use crate::models::Models;
use crate::stopwatch::Stopwatch;

/// How to run the replicates of a model. Only `seed`, the replicates' numbers and `same_world` bear on the results.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ensemble {
    /// How many. 1 by default.
    pub replicates: u64,
    /// The number of the first, so that any can be rerun alone. 0 by default.
    pub first_replicate: u64,
    /// 1 by default.
    pub seed: u64,
    /// Whether all run in the world of replicate 0, and not each in its own.
    pub same_world: bool,
    /// Whether to log every change of state.
    pub events: bool,
    /// How to split the counts, if at all.
    pub by: Option<Grouping>,
    /// All cores by default.
    pub threads: Option<NonZero<usize>>,
    /// The fastest by default.
    vectors: Vectors,
}

impl Default for Ensemble {
    fn default() -> Self {
        Self {
            replicates: 1,
            first_replicate: 0,
            seed: 1,
            same_world: false,
            events: false,
            by: None,
            threads: None,
            vectors: Vectors::default(),
        }
    }
}

/// Time by the clock. Where replicates run side by side, it is the mean over their threads.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Timing {
    /// Generating worlds.
    pub setup: Duration,
    /// All else up to the counts, from picking the first cases on.
    pub simulate: Duration,
}

impl Ensemble {
    /// The defaults, with this many replicates.
    pub fn new(replicates: u64) -> Self {
        Self { replicates, ..Self::default() }
    }

    /// Runs all replicates and keeps their records.
    pub fn run(&self, model: &Arc<Model>) -> Result<Vec<Replicate>> {
        let mut records = Vec::new();
        let keep = |record| {
            memory::reserve(&mut records, 1, Purpose::Results)?;
            // Those of a short run are too small to have been counted.
            memory::claim(memory::bytes_of(&record).min(1e6), Purpose::Results)?;
            records.push(record);
            Ok(())
        };
        self.stream(model, &Control::default(), |record| record, keep)?;
        Ok(records)
    }

    /// Runs all replicates in level memory. `prepare` works on each record on the thread that made it, and `deliver`
    /// gets the results in order. Cancelled, it delivers all that had finished and then gives an error of that kind.
    pub fn stream<T: Send>(
        &self,
        model: &Arc<Model>,
        control: &Control,
        prepare: impl Fn(Replicate) -> T + Sync,
        deliver: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Timing> {
        self.stream_models(&Models::fixed(model), control, prepare, deliver)
    }

    /// As [`Ensemble::stream`], where each replicate may have a model of its own.
    pub fn stream_models<T: Send>(
        &self,
        models: &Models,
        control: &Control,
        prepare: impl Fn(Replicate) -> T + Sync,
        deliver: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Timing> {
        self.stream_arms(&[models], control, prepare, deliver)
    }

    /// Runs each replicate once in every arm.
    pub(crate) fn stream_arms<T: Send>(
        &self,
        arms: &[&Models],
        control: &Control,
        prepare: impl Fn(Replicate) -> T + Sync,
        deliver: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Timing> {
        self.play_arms(arms, control, |simulation| simulation.run(control), |record| Ok(prepare(record)), deliver)
    }

    /// `play` takes each run to its end, and `prepare` works on what it gives once the run's memory is free.
    fn play_arms<Played: Send, T: Send>(
        &self,
        arms: &[&Models],
        control: &Control,
        play: impl Fn(&mut Simulation) -> Result<Played> + Sync,
        prepare: impl Fn(Played) -> Result<T> + Sync,
        deliver: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<Timing> {
        if self.first_replicate.checked_add(self.replicates).is_none() {
            return Err(Error::bad_input(format!("replicates cannot be numbered past {}", u64::MAX - 1)));
        }
        let sizes_vary = arms.iter().any(|models| models.vary());
        if sizes_vary && self.same_world {
            return Err(Error::bad_input("replicates with parameter values of their own cannot share one world"));
        }
        let executor = Executor::new(self.threads);
        let mut jobs = executor.jobs(self.replicates.saturating_mul(arms.len() as u64));
        for models in arms {
            jobs.limit_to_memory(models.first(), self.events, self.same_world)?;
        }
        if !sizes_vary {
            jobs.note_that_all_fit();
        }

        let stopwatch = Stopwatch::start();
        let share = |models: &&Models| {
            self.same_world.then(|| internal::generate_world(models.first(), self.seed, 0, self.vectors))
        };
        let shared: Vec<World> = arms.iter().filter_map(share).collect::<Result<_>>()?;
        let shared_setup = stopwatch.elapsed();
        let setup = AtomicU64::new(0);
        let simulate = AtomicU64::new(0);
        let replicate = |job: u64| {
            let number = self.first_replicate + job / arms.len() as u64;
            let arm = (job % arms.len() as u64) as usize;
            let stopwatch = Stopwatch::start();
            let model = arms[arm].of(number)?;
            let admitted = jobs.admit(&model, self.events)?;
            let world = admitted.world(shared.get(arm), self.seed, number, self.vectors)?;
            let own_setup = if self.same_world { Duration::ZERO } else { stopwatch.elapsed() };
            let mut simulation = self.simulation_in(world, number)?;
            let played = admitted.drive(&mut simulation, &play)?;
            setup.fetch_add(own_setup.as_nanos() as u64, Relaxed);
            simulate.fetch_add((stopwatch.elapsed() - own_setup).as_nanos() as u64, Relaxed);
            drop(simulation);
            prepare(played)
        };
        jobs.run(control, |job| jobs.alone_if_short(|| replicate(job)), deliver)?;
        let mean = |total: AtomicU64| Duration::from_nanos(total.into_inner() / jobs.at_once() as u64);
        Ok(Timing { setup: shared_setup + mean(setup), simulate: mean(simulate) })
    }

    /// One replicate at its start, exactly as this ensemble would run it.
    pub fn simulation(&self, model: &Arc<Model>, replicate: u64) -> Result<Simulation> {
        model.check_memory()?;
        self.simulation_in(
            internal::generate_world(model, self.seed, if self.same_world { 0 } else { replicate }, self.vectors)?,
            replicate,
        )
    }

    fn simulation_in(&self, world: World, replicate: u64) -> Result<Simulation> {
        let mut simulation = internal::simulation_in(world, self.seed, replicate)?;
        internal::use_vectors(&mut simulation, self.vectors);
        if self.events {
            simulation.log_events();
        }
        self.by.iter().try_for_each(|grouping| internal::count_by(&mut simulation, grouping))?;
        Ok(simulation)
    }
}

/// As [`Ensemble::stream_models`], where `play` takes each run to its end, and so need not keep its whole record. A run
/// that was short of memory may be played again.
pub fn play<Played: Send, T: Send>(
    ensemble: &Ensemble,
    models: &Models,
    control: &Control,
    play: impl Fn(&mut Simulation) -> Result<Played> + Sync,
    prepare: impl Fn(Played) -> Result<T> + Sync,
    deliver: impl FnMut(T) -> Result<()> + Send,
) -> Result<Timing> {
    ensemble.play_arms(&[models], control, play, prepare, deliver)
}

/// The vector instructions that an ensemble's runs use.
pub fn vectors(ensemble: &Ensemble) -> Vectors {
    ensemble.vectors
}

/// Chooses them. It changes no result.
pub fn set_vectors(ensemble: &mut Ensemble, vectors: Vectors) {
    ensemble.vectors = vectors;
}

/// How to measure R0 for an ensemble: in its one world if it has one, and with its threads and vector instructions.
pub fn r0_for(ensemble: &Ensemble) -> R0 {
    let world_seed = ensemble.same_world.then_some(ensemble.seed);
    R0 { world_seed, threads: ensemble.threads, vectors: ensemble.vectors, ..R0::default() }
}
