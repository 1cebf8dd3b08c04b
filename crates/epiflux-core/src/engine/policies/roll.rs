//! What one policy knows of the agents. A column that it has no use for stays empty.

use std::collections::BTreeMap;

use crate::engine::agents::Column;
use crate::formula::{Expr, Field};
use crate::model::{Hold, Model};

/// Agents, by the step in which something is due for them.
#[derive(Clone, Debug, Default)]
pub(super) struct Diary(BTreeMap<u32, Vec<u32>>);

impl Diary {
    pub fn file(&mut self, step: u32, agent: u32) {
        self.0.entry(step).or_default().push(agent);
    }

    /// Those who have waited longest, if any are due, and the step for which they were filed.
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

/// All that a standing pick depended on when it was last made: the formulas, and the version of the population.
pub(super) type Grounds = (Vec<Expr>, [u64; 4]);

#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Roll {
    /// Those whom its origins have named since it last acted.
    pub inbox: Vec<u32>,
    /// Leads who are not yet reached, and positive results that have not yet come.
    pub(super) arrivals: Diary,
    pub(super) results: Diary,
    /// The first step in which each can be tested.
    pub(super) testable_from: Column,
    /// The last step in which each is under it, and those who may be.
    pub until: Column,
    pub(super) held: Vec<u32>,
    /// Up to this step no one leaves `held`, unless there are more deaths than these.
    pub(super) all_held_until: u32,
    pub(super) deaths_seen: u64,
    pub(super) grounds: Option<Grounds>,
    /// How often it has acted on each, and the step in which it last did, or 0.
    pub times: Column,
    pub last: Column,
    /// Later shots, and shots that have not yet taken effect.
    pub(super) next_shots: Diary,
    pub(super) onsets: Diary,
    /// The shots of each that have taken effect, the step of the last, and its efficacy as the bits of an `f32`.
    pub(super) shots_in_effect: Column,
    pub(super) protected_in: Column,
    pub(super) efficacy: Column,
    pub(super) half_life: Option<f64>,
    pub(super) protects_anyone: bool,
}

impl Roll {
    pub fn new(model: &Model, index: usize, agents: u32) -> Self {
        let (policy, column) = (&model.policies[index], |wanted| Column::new(wanted, agents, 0));
        let vaccinates = policy.vaccine.is_some();
        Self {
            testable_from: column(policy.test.is_some()),
            until: column(policy.hold != Hold::Never),
            times: column(vaccinates || model.reads_field(Field::Times(index as u16))),
            last: column(model.reads_field(Field::DaysSince(index as u16))),
            shots_in_effect: column(vaccinates),
            protected_in: column(vaccinates),
            efficacy: column(vaccinates),
            ..Self::default()
        }
    }

    pub fn add_agent(&mut self) {
        let Self { testable_from, until, times, last, shots_in_effect, protected_in, efficacy, .. } = self;
        for column in [testable_from, until, times, last, shots_in_effect, protected_in, efficacy] {
            column.add_agent(0);
        }
    }

    pub(super) fn has_work_due(&self) -> bool {
        [&self.results, &self.next_shots, &self.onsets].iter().any(|diary| !diary.0.is_empty())
    }
}
