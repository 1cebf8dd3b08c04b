//! The threads among which one large run splits its steps.

use std::sync::Arc;

use epiflux_core::internal::Workers;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

#[derive(Debug)]
pub(super) struct Pool(ThreadPool);

impl Pool {
    /// `None` if the threads cannot start.
    pub fn start(threads: usize) -> Option<Arc<Self>> {
        ThreadPoolBuilder::new().num_threads(threads).build().ok().map(Self).map(Arc::new)
    }

    /// Does `work` on one of the pool's own threads, which can then hand out a step's parts without going to sleep.
    pub fn enter<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.0.install(work)
    }
}

impl Workers for Pool {
    fn run(&self, jobs: usize, job: &(dyn Fn(usize) + Sync)) {
        self.enter(|| (0..jobs).into_par_iter().for_each(job));
    }
}
