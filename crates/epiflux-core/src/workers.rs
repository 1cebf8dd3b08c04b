//! The threads that a run may be lent. The core starts none of its own.

use std::fmt::Debug;

/// Shares out the parts of one large step. It changes no result.
pub trait Workers: Send + Sync + Debug {
    /// Calls `job` once for each of `0..jobs`, in any order and on any threads, and returns when all are done.
    fn run(&self, jobs: usize, job: &(dyn Fn(usize) + Sync));
}

/// Takes the jobs last to first, each on a thread of its own.
#[cfg(test)]
#[derive(Debug)]
pub(crate) struct ThreadEach;

#[cfg(test)]
impl Workers for ThreadEach {
    fn run(&self, jobs: usize, job: &(dyn Fn(usize) + Sync)) {
        std::thread::scope(|scope| (0..jobs).rev().for_each(|index| drop(scope.spawn(move || job(index)))));
    }
}
