//! The sizes past which the studio refuses. `docs/studio.md` lists them.

use epiflux::{Error, Model, Result};
use epiflux_core::internal;

use crate::text::grouped;

pub const QUESTION_BYTES: usize = 10 << 20;
pub const FILE_BYTES: usize = 256 << 20;
/// Past this, the dropped files that were least recently used are forgotten.
pub const ALL_FILE_BYTES: usize = 512 << 20;
pub const AGENTS: u32 = 5_000_000;
pub const STEPS: u32 = 10_000;
pub const REPLICATES: u64 = 1000;
pub const SWEEP_POINTS: u64 = 2500;
/// For one run, by the library's estimate.
const RUN_BYTES: f64 = 2e9;
/// States × rows, in one replicate and in all.
const COUNTS: u64 = 200_000;
const ALL_COUNTS: u64 = 20_000_000;
/// Agents × steps × runs, for one question.
const WORK: f64 = 1e11;
/// Unless the user says how many, there are as many replicates as take about a second.
const USUAL_WORK: f64 = 2e8;
const USUAL_REPLICATES: f64 = 50.0;

const NO_LIMIT: &str = "take less, or use the command line, which has no such limit";

pub fn check(what: &str, asked: impl Into<u64>, most: impl Into<u64>) -> Result<()> {
    let asked = asked.into();
    let most = most.into();
    if asked <= most {
        return Ok(());
    }
    let asked = grouped(asked);
    let most = grouped(most);
    Err(Error::bad_input(format!("the studio takes at most {most} {what}, and this asks for {asked}")).help(NO_LIMIT))
}

pub fn check_model(model: &Model) -> Result<()> {
    check("agents", model.agents(), AGENTS)?;
    check("steps", model.steps(), STEPS)?;
    check("counts in a run (states × steps)", counts(model), COUNTS)?;
    check("MB of memory for a run", (internal::memory_needed(model) / 1e6) as u64, (RUN_BYTES / 1e6) as u64)
}

pub fn check_replicates(model: &Model, replicates: u64) -> Result<()> {
    if replicates == 0 {
        return Err(Error::bad_input("there must be at least 1 replicate"));
    }
    check("replicates", replicates, REPLICATES)?;
    check("counts (states × steps × replicates)", counts(model) * replicates, ALL_COUNTS)?;
    check_work(model, replicates)
}

pub fn check_work(model: &Model, runs: u64) -> Result<()> {
    check("agent-steps (agents × steps × runs)", (work(model) * runs as f64) as u64, WORK as u64)
}

pub fn usual_replicates(model: &Model) -> u64 {
    (USUAL_WORK / work(model)).clamp(1.0, USUAL_REPLICATES) as u64
}

fn counts(model: &Model) -> u64 {
    (u64::from(model.steps()) + 1) * model.states().len() as u64
}

fn work(model: &Model) -> f64 {
    f64::from(model.agents()) * f64::from(model.steps().max(1))
}
