//! Works through a list in blocks that stay in the cache, on several threads if it is long.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::Simulation;
use super::values::Subject;
use crate::error::Result;
use crate::random::{Key, Successes};

pub(super) const BLOCK: usize = 1024;
/// How many agents ahead memory is asked for.
pub(super) const AHEAD: usize = 12;
/// The rows that a thread takes at a time. Below two of these, handing them out costs more than it saves.
const SHARE: usize = 8 * BLOCK;

/// Working columns for one block.
pub(super) struct Scratch {
    pub keys: [Key; BLOCK],
    pub flags: [u32; BLOCK],
    pub trials: [u32; BLOCK],
    pub thresholds: [u32; BLOCK],
    pub factors: Vec<f64>,
    /// Each with its draw.
    pub contacts: Vec<(Subject, u32)>,
    pub successes: Successes,
    pub links: Vec<u32>,
    pub targets: Vec<u32>,
    pub marks: Vec<u32>,
    pub kept: Vec<u32>,
}

impl Scratch {
    fn new() -> Box<Self> {
        Box::new(Self {
            keys: [Key::default(); BLOCK],
            flags: [0; BLOCK],
            trials: [0; BLOCK],
            thresholds: [0; BLOCK],
            factors: Vec::new(),
            contacts: Vec::new(),
            successes: Successes::default(),
            links: Vec::new(),
            targets: Vec::new(),
            marks: Vec::new(),
            kept: Vec::new(),
        })
    }

    /// Lends this thread's own.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local! {
            static SCRATCH: RefCell<Box<Scratch>> = RefCell::new(Scratch::new());
        }
        SCRATCH.with_borrow_mut(|scratch| work(scratch))
    }
}

pub(super) fn ranges(all: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(size).map(move |start| start..all.end.min(start + size))
}

impl Simulation {
    /// Appends what `work` finds in each block of `0..rows`. The order, and the first error, do not depend on threads.
    pub(super) fn gather<T: Send>(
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
            found.extend(part.into_inner().unwrap_or_else(PoisonError::into_inner)?);
        }
        Ok(())
    }

    /// The agents whose state is wanted, in rising order.
    pub(super) fn agents_in(&self, wanted: &[bool]) -> Vec<u32> {
        let total: u32 = self.counts.iter().zip(wanted).filter(|(_, wanted)| **wanted).map(|(count, _)| count).sum();
        if total == 0 {
            return Vec::new();
        }
        let (mut agents, mut found) = (vec![0; total as usize + 1], 0);
        for (agent, &state) in self.agents.states.iter().enumerate() {
            agents[found] = agent as u32;
            found += usize::from(wanted[usize::from(state)]);
        }
        agents.truncate(found);
        agents
    }
}
