//! What an action keeps in a run. It is plain data, so that a run can be cloned whatever its actions.

use std::collections::BTreeMap;

use crate::columns::Column;

/// An action names its parts by constants of its own.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    /// Each has a number for each agent, which starts at 0.
    pub columns: Vec<Column>,
    /// While any holds an agent, the policy goes on acting even if it is off.
    pub schedules: Vec<Schedule>,
    pub numbers: Vec<f64>,
}

impl Record {
    /// With this many of each.
    pub fn new(agents: u32, columns: usize, schedules: usize, numbers: usize) -> Self {
        Self {
            columns: (0..columns).map(|_| Column::new(true, agents, 0)).collect(),
            schedules: vec![Schedule::default(); schedules],
            numbers: vec![0.0; numbers],
        }
    }
}

/// Agents, by the step in which something is due for them.
#[derive(Clone, Debug, Default)]
pub(super) struct Schedule(BTreeMap<u32, Vec<u32>>);

impl Schedule {
    pub fn add(&mut self, step: u32, agent: u32) {
        self.0.entry(step).or_default().push(agent);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those who have waited longest, if any are due, and the step for which they were added.
    pub fn take_first(&mut self, now: u32) -> Option<(u32, Vec<u32>)> {
        self.0.first_entry().filter(|entry| *entry.key() <= now).map(|entry| entry.remove_entry())
    }

    /// All who are due, once each and in rising order.
    pub fn take_due(&mut self, now: u32) -> Vec<u32> {
        let mut due: Vec<u32> = std::iter::from_fn(|| self.take_first(now)).flat_map(|(_, agents)| agents).collect();
        due.sort_unstable();
        due.dedup();
        due
    }
}
