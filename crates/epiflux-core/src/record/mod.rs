//! What a run leaves behind.

pub mod csv;
mod parts;

use serde::{Deserialize, Serialize};

use crate::control::Control;
use crate::disease::StateInfo;
use crate::error::{Error, Result};
use crate::memory::{self, Purpose};
use crate::model::{Counter, Model};
use crate::recorder::Event;
use crate::simulation::{GroupCounts, Simulation};

/// The numbers that a record has room for at its start.
const MOST_RESERVED: usize = 1 << 14;

/// The summary figures of one run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figures {
    /// New infections: reinfections and imported cases count, and first cases do not.
    pub infections: u64,
    /// The share of all who ever lived that was ever infected, first cases included.
    pub attack_rate: f64,
    /// The greatest number in the infectious states.
    pub peak: u32,
    /// The first step that shows it.
    pub peak_step: u32,
    /// The number in the dead states at the end.
    pub deaths: u32,
}

/// The record of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replicate {
    /// Its number, from 0.
    pub number: u64,
    /// The step of the first row: 0, unless the run was under way before it was recorded.
    pub first_step: u32,
    /// One row for each step, with one column for each state: the number of agents in it.
    pub counts: Vec<u32>,
    /// In the same layout: the entries to each state in that step.
    pub entries: Vec<u32>,
    /// One row for each step, with one column for each of [`Model::counters`].
    pub counters: Vec<u32>,
    /// The counts of each step for each group, if they were split.
    pub by_group: Vec<GroupCounts>,
    /// Its summary.
    pub figures: Figures,
    /// Every change of state, if they were logged.
    pub events: Vec<Event>,
    /// Those who were infected in the first row, each with its state, if the changes were logged.
    pub first_cases: Vec<(u32, u8)>,
    /// For each policy, whether it ever acted on a layer or picked an agent.
    pub policies_fired: Vec<bool>,
    /// Reasons to doubt it that showed as it ran.
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl Replicate {
    fn empty(number: u64, first_step: u32) -> Self {
        Self {
            number,
            first_step,
            counts: Vec::new(),
            entries: Vec::new(),
            counters: Vec::new(),
            by_group: Vec::new(),
            figures: Figures { peak_step: first_step, ..Figures::default() },
            events: Vec::new(),
            first_cases: Vec::new(),
            policies_fired: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// One of [`Model::counters`], step by step.
    pub fn counter(&self, model: &Model, index: usize) -> impl Iterator<Item = u32> {
        self.counters.iter().skip(index).step_by(model.counters().len().max(1)).copied()
    }

    /// Whether the steps ran out with a tenth or more of the most who were ever infected at once still infected. An
    /// outbreak that has come round to the same agents again is taken to be endemic, and to have no end.
    pub fn is_cut_short(&self, model: &Model) -> bool {
        let rows = || self.counts.chunks(model.states().len());
        let infected = |row: &[u32]| -> u64 {
            row.iter().zip(model.states()).filter(|(_, state)| state.infected).map(|(&count, _)| u64::from(count)).sum()
        };
        let Some(last) = rows().next_back() else { return false };
        let ever_infected = self.figures.attack_rate * last.iter().copied().map(f64::from).sum::<f64>();
        let is_first_wave = self.figures.infections > 0 && (self.figures.infections as f64) < ever_infected + 0.5;
        is_first_wave && infected(last) > 0 && rows().all(|row| infected(row) <= 10 * infected(last))
    }

    /// Each counter over the whole run. For one that counts who or what is in some condition, it is the days so spent.
    pub fn totals(&self, model: &Model) -> Vec<f64> {
        let total = |(index, counter): (usize, &Counter)| {
            self.counter(model, index).map(f64::from).sum::<f64>()
                * if counter.kind.is_lasting { model.dt() } else { 1.0 }
        };
        model.counters().iter().enumerate().map(total).collect()
    }
}

impl Simulation {
    /// Runs to the end and gives the record, from the present step on. Cancelled, it stops between two steps.
    pub fn run(&mut self, control: &Control) -> Result<Replicate> {
        self.model().check_room_for_counts()?;
        let mut record = self.begin_record()?;
        self.reserve_rows(&mut record);
        self.run_on(record, control, |_, _| Ok(()))
    }

    /// Saves a short run the growing of its lists.
    fn reserve_rows(&self, record: &mut Replicate) {
        let cells = (self.model().steps() - self.current_step()) as usize * self.model().states().len();
        record.counts.reserve_exact(cells.min(MOST_RESERVED));
        record.entries.reserve_exact(cells.min(MOST_RESERVED));
    }

    /// Adds the remaining steps to a record, and calls `after_step` with each.
    fn run_on(
        &mut self,
        mut record: Replicate,
        control: &Control,
        mut after_step: impl FnMut(&mut Self, &mut Replicate) -> Result<()>,
    ) -> Result<Replicate> {
        let steps = self.model().steps();
        let mut room = (self.world().agents(), self.working_room());
        // Small runs report once: threads would spend their time passing the counter back and forth.
        let reports_each_step = self.world().agents() > 20_000;
        let mut reported = record.first_step;
        loop {
            if control.is_cancelled() && !self.is_over() {
                return Err(Error::cancelled());
            }
            if !self.step_in_room()? {
                break;
            }
            if self.world().agents() > room.0 {
                room = (self.world().agents(), self.working_room());
            }
            self.add_row(&mut record)?;
            after_step(self, &mut record)?;
            if reports_each_step || self.current_step() - reported >= 1000 {
                control.add_steps(self.current_step() - std::mem::replace(&mut reported, self.current_step()));
            }
        }
        control.add_steps(steps - reported);
        self.sum_up(&mut record)?;
        Ok(record)
    }

    /// A record that holds the present row, for [`Simulation::step_on_record`].
    pub fn begin_record(&mut self) -> Result<Replicate> {
        let mut record = Replicate::empty(self.replicate(), self.current_step());
        if self.logs_events() {
            record.first_cases = self.cases()?;
        }
        self.add_row(&mut record)?;
        self.sum_up(&mut record)?;
        Ok(record)
    }

    /// As [`Simulation::step`], and brings this run's record up to date. So a run can be edited and still recorded.
    pub fn step_on_record(&mut self, record: &mut Replicate) -> Result<bool> {
        let _room = self.working_room();
        let has_stepped = self.step_in_room()?;
        if has_stepped {
            self.add_row(record)?;
            self.sum_up(record)?;
        }
        Ok(has_stepped)
    }

    fn add_row(&self, record: &mut Replicate) -> Result<()> {
        let groups = self.group_counts()?;
        memory::reserve(&mut record.by_group, groups.len(), Purpose::GroupCounts)?;
        memory::reserve(&mut record.counts, self.counts().len(), Purpose::Steps)?;
        memory::reserve(&mut record.entries, self.counts().len(), Purpose::Steps)?;
        memory::reserve(&mut record.counters, self.model().counters().len(), Purpose::Steps)?;
        record.counts.extend_from_slice(self.counts());
        record.entries.extend_from_slice(self.entries());
        record.counters.extend(self.counters());
        record.by_group.extend(groups);
        let infectious = self.number_who(|state| state.infectious);
        if infectious > record.figures.peak {
            record.figures.peak = infectious;
            record.figures.peak_step = self.current_step();
        }
        Ok(())
    }

    fn sum_up(&mut self, record: &mut Replicate) -> Result<()> {
        record.figures.infections = self.infections();
        record.figures.attack_rate = self.attack_rate();
        record.figures.deaths = self.number_who(|state| state.dead);
        record.policies_fired = self.policies_fired().collect();
        record.warnings = self.warnings();
        match self.take_events() {
            // A long log is moved, not copied.
            events if record.events.is_empty() => record.events = events,
            events => {
                memory::reserve(&mut record.events, events.len(), Purpose::Events)?;
                record.events.extend(events);
            }
        }
        Ok(())
    }

    fn number_who(&self, role: impl Fn(&StateInfo) -> bool) -> u32 {
        self.counts().iter().zip(self.model().states()).filter(|(_, state)| role(state)).map(|(count, _)| count).sum()
    }

    fn cases(&self) -> Result<Vec<(u32, u8)>> {
        let mut cases = Vec::new();
        memory::reserve(&mut cases, self.number_who(|state| state.infected) as usize, Purpose::Events)?;
        let is_infected = |&(_, state): &(u32, u8)| self.model().states()[usize::from(state)].infected;
        cases.extend((0..).zip(self.states().iter().copied()).filter(is_infected));
        Ok(cases)
    }
}
