//! The threads and the memory that a batch of runs shares.

use std::num::NonZero;
use std::sync::{Arc, OnceLock};

use epiflux_core::internal::{self, Budget, Needs, Reservation};
use epiflux_core::{Control, Model, Replicate, Result, Simulation};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A smaller run has no step that is worth splitting.
const FEWEST_AGENTS_TO_SPLIT: u32 = 50_000;
const MOST_THREADS: usize = 1024;

#[derive(Debug)]
struct Pool(ThreadPool);

impl internal::Workers for Pool {
    fn run(&self, jobs: usize, job: &(dyn Fn(usize) + Sync)) {
        self.0.install(|| (0..jobs).into_par_iter().for_each(job));
    }
}

pub(crate) struct Crew {
    threads: usize,
    /// How many runs go side by side.
    pub lanes: usize,
    pool: OnceLock<Option<Arc<Pool>>>,
    budget: Budget,
}

impl Crew {
    pub fn new(threads: Option<NonZero<usize>>, runs: u64) -> Self {
        let threads =
            threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get).min(MOST_THREADS);
        Self {
            threads,
            lanes: runs.clamp(1, threads as u64) as usize,
            pool: OnceLock::new(),
            budget: Budget::default(),
        }
    }

    /// For runs that differ in size: waits until this one fits beside those under way.
    pub fn admit(&self, model: &Model, events: bool) -> Result<Option<Reservation<'_>>> {
        self.budget.reserve(&Needs::of(model, model.agents(), events), self.lanes)
    }

    /// Runs it to the end, with the help of any threads that have no run of their own.
    pub fn finish(&self, simulation: &mut Simulation, control: &Control) -> Result<Replicate> {
        let splits_steps = self.lanes < self.threads && simulation.model().agents() >= FEWEST_AGENTS_TO_SPLIT;
        let build = || ThreadPoolBuilder::new().num_threads(self.threads).build().ok().map(Pool).map(Arc::new);
        let pool = splits_steps.then(|| self.pool.get_or_init(build).as_ref()).flatten();
        match pool {
            Some(pool) => {
                internal::use_workers(simulation, pool.clone());
                pool.0.install(|| simulation.run(control))
            }
            None => simulation.run(control),
        }
    }
}
