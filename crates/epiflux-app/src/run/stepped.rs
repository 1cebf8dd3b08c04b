//! One replicate that its user steps and edits, with the record of its steps so far.

use std::sync::Arc;

use epiflux::{Replicate, Result, Simulation};

use super::tables::{self, Tables, Tabulator};
use super::{Digest, Run, RunAnswer};
use crate::table::Table;

/// The first replicate of a run, under way. A clone goes on by itself.
#[derive(Clone)]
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
        let tree = self.run.tree_of(&self.record)?;
        let mut digest = Digest::new(&self.run)?;
        digest.add(&self.record, tree.as_ref())?;
        Ok((Tabulator::new(&self.run).tables(&self.record, tree.as_ref()), digest.finish(None)))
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
