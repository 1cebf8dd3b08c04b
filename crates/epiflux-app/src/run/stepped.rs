//! One replicate that its user steps and edits, with the record of its steps so far.

use std::sync::Arc;

use epiflux::{Replicate, Result, Simulation};
use epiflux_core::internal::memory::{self, Purpose};

use super::reading::Reading;
use super::tables::{self, Tables, Tabulator};
use super::{Digest, Run, RunAnswer};
use crate::table::Table;

/// The first replicate of a run, under way.
pub struct SteppedRun {
    /// It may be read and edited at will. Only [`SteppedRun::step`] should step it, or the record misses a row.
    pub simulation: Simulation,
    run: Run,
    first_states: Arc<[u8]>,
    record: Replicate,
}

impl SteppedRun {
    /// At step 0. It keeps who met whom, and where everyone was, for the last `remembered_steps`.
    pub fn new(run: Run, remembered_steps: usize) -> Result<Self> {
        let mut simulation = run.ensemble.simulation(run.model(), run.ensemble.first_replicate)?;
        if remembered_steps > 0 {
            simulation.remember_contacts(remembered_steps);
            simulation.watch_outings();
        }
        let first_states = simulation.states().into();
        let record = simulation.begin_record()?;
        Ok(Self { simulation, run, first_states, record })
    }

    /// One that goes on by itself.
    pub fn copy(&self) -> Result<Self> {
        let simulation = memory::copy_of(&self.simulation)?;
        let _room = memory::claim(memory::bytes_of(&self.record), Purpose::Copy)?;
        Ok(Self {
            simulation,
            run: self.run.clone(),
            first_states: self.first_states.clone(),
            record: self.record.clone(),
        })
    }

    /// The run that it is a replicate of.
    pub fn run(&self) -> &Run {
        &self.run
    }

    /// Takes one step, or gives false if the run is over.
    pub fn step(&mut self) -> Result<bool> {
        self.simulation.step_on_record(&mut self.record)
    }

    /// The tables and the answer for the steps so far.
    pub fn result(&self) -> Result<(Tables, RunAnswer<'_>)> {
        let tabulator = Tabulator::new(&self.run);
        let mut reading = Reading::new(&self.run, tabulator.begin(self.record.number));
        reading.read(&self.record)?;
        let (rows, cohorts) = reading.finish()?;
        let mut digest = Digest::new(&self.run)?;
        digest.add(&self.record, cohorts.as_ref())?;
        Ok((rows.into_tables(), digest.finish(None)))
    }

    /// Those that have shown in the steps so far.
    pub fn warnings(&self) -> Vec<String> {
        epiflux_core::internal::new_warnings(self.run.model(), &self.record.warnings).cloned().collect()
    }

    /// A row for each agent: its first and its present state, its cell or home, its groups and its traits.
    pub fn agents(&self) -> Result<Table> {
        tables::agents(&self.simulation, &self.first_states)
    }
}
