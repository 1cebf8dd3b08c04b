//! Counts and logs what happens in a run. Nothing that happens depends on it.

use serde::{Deserialize, Serialize};

use crate::disease::{Cause, Change};
use crate::error::{Error, Result};
use crate::memory::{self, Purpose};

/// One change of state. First cases have none: they start as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// The step whose row of counts first shows it.
    pub step: u32,
    /// Who changed.
    pub agent: u32,
    /// The state that it left, as an index into [`Model::states`](crate::Model::states).
    pub from: u8,
    /// The state that it entered.
    pub to: u8,
    /// Why.
    pub cause: Cause,
    /// Where, as an index into the town's places, if it happened at an outing.
    pub place: Option<u32>,
}

/// What has happened since the last step ended, and what happened in that step and the edits before it.
#[derive(Clone, Debug, Default)]
struct ByStep<T> {
    open: Vec<T>,
    last: Vec<T>,
}

#[derive(Clone, Debug)]
pub(crate) struct Recorder {
    /// For each state.
    entries: ByStep<u32>,
    /// Each agent with the state that it entered, if counts are split by group.
    entrants: Option<ByStep<(u32, u8)>>,
    infections: u64,
    /// In this step.
    infections_by_layer: Vec<u32>,
    events: Option<Vec<Event>>,
    /// Why the log has stopped. A change of state cannot fail, so this waits for the end of the step.
    overflow: Option<Error>,
}

impl Recorder {
    pub fn new(states: usize, layers: usize) -> Self {
        Self {
            entries: ByStep { open: vec![0; states], last: vec![0; states] },
            entrants: None,
            infections: 0,
            infections_by_layer: vec![0; layers],
            events: None,
            overflow: None,
        }
    }

    pub fn begin_step(&mut self) {
        self.infections_by_layer.fill(0);
    }

    pub fn end_step(&mut self) {
        std::mem::swap(&mut self.entries.last, &mut self.entries.open);
        self.entries.open.fill(0);
        if let Some(entrants) = &mut self.entrants {
            entrants.last = std::mem::take(&mut entrants.open);
        }
    }

    #[inline(always)]
    pub fn note_entries(&mut self, agents: &[u32], state: u8) {
        self.entries.open[usize::from(state)] += agents.len() as u32;
        if let Some(entrants) = &mut self.entrants {
            entrants.open.extend(agents.iter().map(|&agent| (agent, state)));
        }
    }

    /// One for each cause.
    #[inline(always)]
    pub fn note_infections(&mut self, causes: impl ExactSizeIterator<Item = Cause>) {
        self.infections += causes.len() as u64;
        for cause in causes {
            if let Cause::Contact { layer, .. } = cause {
                self.infections_by_layer[usize::from(layer)] += 1;
            }
        }
    }

    /// `places` has each agent's, if a round is under way.
    #[inline(always)]
    pub fn log(&mut self, change: Change<'_>, causes: impl Iterator<Item = Cause>, step: u32, places: Option<&[u32]>) {
        let Change { agents, from, to, .. } = change;
        let event = |(&agent, cause): (&u32, Cause)| {
            let step = step + u32::from(cause == Cause::Edit);
            Event { step, agent, from, to, cause, place: places.map(|places| places[agent as usize]) }
        };
        if let Some(events) = &mut self.events {
            if events.capacity() - events.len() < agents.len() && self.overflow.is_none() {
                self.overflow = memory::reserve(events, agents.len(), Purpose::Events).err();
            }
            if self.overflow.is_none() {
                events.extend(agents.iter().zip(causes).map(event));
            }
        }
    }

    /// Fails if there was no room for an event.
    #[inline]
    pub fn check_log(&self) -> Result<()> {
        self.overflow.clone().map_or(Ok(()), Err)
    }

    /// Puts the events from this one on in the order of their agents.
    pub fn sort_events_from(&mut self, first: usize) {
        if let Some(events) = &mut self.events {
            events[first..].sort_unstable_by_key(|event| event.agent);
        }
    }

    pub fn log_events(&mut self) {
        self.events.get_or_insert_default();
    }

    #[inline(always)]
    pub fn logs_events(&self) -> bool {
        self.events.is_some()
    }

    pub fn events_held(&self) -> usize {
        self.events().len()
    }

    pub fn events(&self) -> &[Event] {
        self.events.as_deref().unwrap_or_default()
    }

    /// Keeps their room for the next.
    pub fn clear_events(&mut self) {
        self.events.iter_mut().for_each(Vec::clear);
    }

    pub fn take_events(&mut self) -> Vec<Event> {
        self.events.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// From here on, keeps [`Recorder::entrants`].
    pub fn keep_entrants(&mut self) {
        self.entrants = Some(ByStep::default());
    }

    /// Each agent with the state that it entered in the last step.
    pub fn entrants(&self) -> &[(u32, u8)] {
        self.entrants.as_ref().map_or(&[], |entrants| &entrants.last)
    }

    /// The entries to each state in the last step.
    pub fn entries(&self) -> &[u32] {
        &self.entries.last
    }

    pub fn infections(&self) -> u64 {
        self.infections
    }

    /// In the last step.
    pub fn infections_by_layer(&self) -> &[u32] {
        &self.infections_by_layer
    }
}
