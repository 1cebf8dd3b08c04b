//! Shares out the threads and the memory among the runs of any experiment.
//!
//! An experiment numbers its jobs, so that each result follows from its number alone, and gets the results in that
//! order. That is why the threads change no bit. Runs go side by side, and if there are fewer runs than threads, the
//! spare threads share the large steps of each.
//!
//! With one thread, as always without the feature `host`, all is done on the caller's.

mod budget;
mod pool;
mod queue;

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use budget::{Budget, Seat};
use epiflux_core::internal::memory::{self, Claim, Purpose};
use epiflux_core::internal::{self, Needs, Vectors};
use epiflux_core::{Control, Model, Result, Simulation, World};
use pool::Pool;

/// A smaller run has no step that is worth splitting.
const FEWEST_AGENTS_TO_SPLIT: u32 = 50_000;
const MOST_THREADS: usize = 1024;
/// How many results of each thread may wait for their turn, unless an experiment asks for more.
const USUAL_LEAD: u64 = 8;

/// The threads of one experiment. It can run any number of rounds of [`Jobs`], as a fit or a search does.
#[derive(Debug)]
pub(crate) struct Executor {
    threads: usize,
    /// Started when a step is first split. `None` if the threads could not start.
    pool: OnceLock<Option<Arc<Pool>>>,
}

impl Executor {
    /// On all cores by default.
    pub fn new(threads: Option<NonZero<usize>>) -> Self {
        let threads = threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let most = memory::make_ready().min(if cfg!(feature = "host") { MOST_THREADS } else { 1 });
        Self { threads: threads.min(most), pool: OnceLock::new() }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The jobs numbered `0..count`.
    pub fn jobs(&self, count: u64) -> Jobs<'_> {
        let at_once = count.clamp(1, self.threads as u64) as usize;
        Jobs {
            executor: self,
            count,
            at_once,
            lead: USUAL_LEAD,
            budget: Budget::default(),
            same_world: false,
            all_fit: false,
            has_delivered: false.into(),
        }
    }
}

/// One round of numbered jobs.
pub(crate) struct Jobs<'a> {
    executor: &'a Executor,
    count: u64,
    at_once: usize,
    lead: u64,
    budget: Budget,
    same_world: bool,
    /// Whether it is known that each run had room at the start.
    all_fit: bool,
    has_delivered: AtomicBool,
}

impl Jobs<'_> {
    /// How many go side by side.
    pub fn at_once(&self) -> usize {
        self.at_once
    }

    /// Lets this many results of each thread wait for a slow job before them.
    pub fn with_lead(self, lead: u64) -> Self {
        Self { lead, ..self }
    }

    /// Runs no more side by side than fit in memory, if they are of this model. It is an error if none does.
    pub fn limit_to_memory(&mut self, model: &Model, logs_events: bool, same_world: bool) -> Result<()> {
        self.at_once = Needs::of(model, model.agents(), logs_events).runs_at_once(self.at_once, same_world)?;
        self.same_world = same_world;
        Ok(())
    }

    /// Says that every run is of a model given to [`Jobs::limit_to_memory`], so that one with no room is not to blame.
    pub fn note_that_all_fit(&mut self) {
        self.all_fit = true;
    }

    /// Does the jobs, and delivers their results in order. The error is that of the first job that fails. Cancelled,
    /// it still delivers the jobs that had finished.
    pub fn run<T: Send>(
        &self,
        control: &Control,
        work: impl Fn(u64) -> Result<T> + Sync,
        mut deliver: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let deliver = |result| deliver(result).inspect(|()| self.has_delivered.store(true, Relaxed));
        let unless_cancelled = |job| if control.is_cancelled() { Err(internal::cancelled()) } else { work(job) };
        queue::in_order(self.count, self.at_once, self.lead, unless_cancelled, deliver)
    }

    /// Waits until a run of this model fits beside those under way. It is an error if it does not fit even alone.
    pub fn admit<'a>(&'a self, model: &'a Arc<Model>, logs_events: bool) -> Result<Admitted<'a>> {
        let needs = Needs::of(model, model.agents(), logs_events);
        let blamed =
            |error| if self.all_fit && self.has_delivered.load(Relaxed) { Purpose::Results.blame() } else { error };
        let (seat, room) = self.budget.admit(|| needs.claim(self.same_world)).map_err(blamed)?;
        let Executor { threads, pool } = self.executor;
        let splits_steps = self.at_once < *threads && model.agents() >= FEWEST_AGENTS_TO_SPLIT;
        let pool = if splits_steps { pool.get_or_init(|| Pool::start(*threads)).as_ref() } else { None };
        Ok(Admitted { model, pool, room: room.into(), _seat: seat })
    }

    /// Does a run, and if it was short of memory beside others, does it again alone. So the threads decide no outcome.
    pub fn alone_if_short<T>(&self, mut run: impl FnMut() -> Result<T>) -> Result<T> {
        if self.at_once == 1 { run() } else { self.budget.alone_if_short(run) }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The room for one run, which is given back when this is dropped.
pub(crate) struct Admitted<'a> {
    model: &'a Arc<Model>,
    pool: Option<&'a Arc<Pool>>,
    /// Held until the run has taken what it starts with.
    room: Mutex<Claim>,
    _seat: Seat<'a>,
}

impl Admitted<'_> {
    /// The world that is shared if there is one, and else the replicate's own.
    pub fn world(&self, shared: Option<&World>, seed: u64, replicate: u64, vectors: Vectors) -> Result<World> {
        match shared {
            Some(world) => Ok(world.clone()),
            None => internal::generate_world(self.model, seed, replicate, vectors),
        }
    }

    /// Lends the spare threads to the simulation, for `work` to step it.
    pub fn drive<T: Send>(&self, simulation: &mut Simulation, work: impl FnOnce(&mut Simulation) -> T + Send) -> T {
        *lock(&self.room) = Claim::default();
        let Some(pool) = self.pool else { return work(simulation) };
        internal::use_workers(simulation, pool.clone());
        pool.enter(|| work(simulation))
    }
}

#[cfg(all(test, feature = "host"))]
mod tests {
    use std::sync::atomic::AtomicUsize;
    use std::thread;
    use std::time::{Duration, Instant};

    use epiflux_core::Scenario;

    use super::*;

    #[test]
    fn every_thread_takes_a_job_at_once() {
        let begun = AtomicUsize::new(0);
        let deadline = Instant::now() + Duration::from_secs(60);
        let meet = |_| {
            begun.fetch_add(1, Relaxed);
            while begun.load(Relaxed) < 5 {
                assert!(Instant::now() < deadline, "a job had no thread");
                thread::yield_now();
            }
            Ok(())
        };
        Executor::new(NonZero::new(5)).jobs(5).run(&Control::default(), meet, Ok).unwrap();
    }

    #[test]
    fn one_thread_is_the_caller_s() {
        let caller = thread::current().id();
        let work = |_| Ok(thread::current().id());
        let check = |worker| {
            assert_eq!(worker, caller);
            Ok(())
        };
        Executor::new(NonZero::new(1)).jobs(20).run(&Control::default(), work, check).unwrap();
    }

    #[test]
    fn only_large_runs_with_threads_to_spare_split_their_steps() {
        let executor = Executor::new(NonZero::new(3));
        for (agents, runs, splits) in [(50_000, 2, true), (50_000, 3, false), (49_999, 1, false)] {
            let model = Model::compile(Scenario::open("sir").unwrap().set("num_agents", agents).unwrap()).unwrap();
            assert_eq!(executor.jobs(runs).admit(&model, false).unwrap().pool.is_some(), splits);
        }
    }
}
