//! Works through a list in blocks that stay in the cache, on several threads if it is long.

use std::cell::Cell;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;
use crate::formula::Subject;
use crate::memory::{self, Purpose};
use crate::random::{Key, Successes, Vectors};
use crate::workers::Workers;

pub(crate) const BLOCK: usize = 1024;
/// The rows that a thread takes at a time. Below two of these, handing them out costs more than it saves.
const SHARE: usize = 8 * BLOCK;

/// What a run is lent to work with. None of it changes a result.
#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    pub vectors: Vectors,
    pub workers: Option<Arc<dyn Workers>>,
}

impl Machine {
    /// Appends what `work` finds in each block of `0..rows`. The order, and the first error, do not depend on threads.
    pub fn gather<T: Send>(
        &self,
        rows: usize,
        found: &mut Vec<T>,
        work: impl Fn(Range<usize>, &mut Scratch, &mut Vec<T>) -> Result<()> + Sync,
    ) -> Result<()> {
        let serial = |rows, found: &mut Vec<T>| {
            Scratch::with(|scratch| ranges(rows, BLOCK).try_for_each(|block| work(block, scratch, found)))
        };
        let Some(workers) = self.workers.as_ref().filter(|_| rows >= 2 * SHARE) else {
            return serial(0..rows, found);
        };
        let shares: Vec<Range<usize>> = ranges(0..rows, SHARE).collect();
        let parts: Vec<Mutex<Result<Vec<T>>>> = shares.iter().map(|_| Mutex::new(Ok(Vec::new()))).collect();
        workers.run(shares.len(), &|share| {
            let mut part = Vec::new();
            let outcome = serial(shares[share].clone(), &mut part).map(|()| part);
            *parts[share].lock().unwrap_or_else(PoisonError::into_inner) = outcome;
        });
        for part in parts {
            let part = part.into_inner().unwrap_or_else(PoisonError::into_inner)?;
            memory::reserve(found, part.len(), Purpose::Exposures)?;
            found.extend(part);
        }
        Ok(())
    }
}

/// A contact, and the draw that decides whether it infects.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub pair: Subject,
    pub draw: u32,
}

/// Working columns for one block. Nothing in them lasts from one use to the next.
pub(crate) struct Scratch {
    pub keys: [Key; BLOCK],
    pub flags: [u32; BLOCK],
    pub counts: [u32; BLOCK],
    pub thresholds: [u32; BLOCK],
    pub factors: Vec<f64>,
    pub trials: Vec<Trial>,
    pub successes: Successes,
    pub links: Vec<u32>,
    pub targets: Vec<u32>,
    pub marks: Vec<u32>,
    pub kept: Vec<u32>,
}

impl Scratch {
    #[cold]
    fn new() -> Box<Self> {
        Box::new(Self {
            keys: [Key::default(); BLOCK],
            flags: [0; BLOCK],
            counts: [0; BLOCK],
            thresholds: [0; BLOCK],
            factors: Vec::new(),
            trials: Vec::new(),
            successes: Successes::default(),
            links: Vec::new(),
            targets: Vec::new(),
            marks: Vec::new(),
            kept: Vec::new(),
        })
    }

    /// Lends this thread's own, or a new one if that is already lent.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local! {
            static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
        }
        let mut scratch = SCRATCH.take().unwrap_or_else(Self::new);
        let outcome = work(&mut scratch);
        SCRATCH.set(Some(scratch));
        outcome
    }
}

pub(crate) fn ranges(all: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(size).map(move |start| start..all.end.min(start + size))
}
