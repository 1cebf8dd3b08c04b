//! What a run can be asked to keep: its events, its contacts and its outings. None of it changes a result.

use super::Simulation;
use crate::error::Result;
use crate::history::Query;
use crate::layers::Whereabouts;
use crate::layers::town::TownLayer;
use crate::recorder::Event;

/// Someone whom an agent met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Contact {
    /// When.
    pub step: u32,
    /// Whom.
    pub agent: u32,
}

impl Simulation {
    /// Logs every change of state from here on. It changes no result.
    pub fn log_events(&mut self) {
        self.run.recorder_mut().log_events();
    }

    pub(crate) fn logs_events(&self) -> bool {
        self.state().recorder.logs_events()
    }

    /// Those logged since they were last taken or cleared.
    pub(crate) fn events(&self) -> &[Event] {
        self.state().recorder.events()
    }

    /// About the memory of its events, and of the contacts that it was asked to remember.
    pub(crate) fn watched_bytes(&self) -> f64 {
        let history = &self.state().history;
        // A state, and a turn in each layer that has `meetings`.
        let each = 1 + 17 * self.model().layers.iter().filter(|layer| layer.meetings.is_some()).count();
        let remembered = (history.steps_asked().min(history.steps_held()) * each) as f64;
        size_of_val(self.events()) as f64 + remembered * f64::from(self.world().agents())
    }

    pub(crate) fn clear_events(&mut self) {
        self.run.recorder_mut().clear_events();
    }

    /// Hands over the events logged since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.run.recorder_mut().take_events()
    }

    /// From here on, remembers the contacts of this many recent steps. Each takes time and memory for every agent.
    pub fn remember_contacts(&mut self, steps: usize) {
        self.run.remember_steps(steps);
    }

    /// Whom an agent met in one layer in the remembered steps, by step and then by agent.
    ///
    /// Where all who are present meet, it is a keyed sample of them, whose mean size is the layer's `recalled` (in a town, at each outing).
    /// The sample holds whoever infected the agent there or was infected by it, unless such contacts would infect more
    /// than half as many as are recalled.
    pub fn contacts_of(&self, agent: u32, layer: &str) -> Result<Vec<Contact>> {
        let layer = self.world().find_layer(layer)?;
        self.world().population.check_agent(agent)?;
        let query =
            Query { agent, layer, steps: self.state().history.steps_asked(), every_step: true, is_whole: &|_| false };
        let mut met = Vec::new();
        self.run.recall(self.model(), query, &mut met)?;
        met.retain(|met| !met.is_lost);
        let mut contacts: Vec<Contact> = met.iter().map(|met| Contact { step: met.step, agent: met.agent }).collect();
        contacts.sort_unstable();
        contacts.dedup();
        Ok(contacts)
    }

    /// From the next step on, keeps the [`Whereabouts`] of each step's outings. It changes no result.
    pub fn watch_outings(&mut self) {
        if let Some(town) = self.run.layers_mut().find_mut::<TownLayer>() {
            town.watch();
        }
    }

    /// The outings of the last step, if they are watched.
    pub fn whereabouts(&self) -> &[Whereabouts] {
        self.world().layers.find().map_or(&[], TownLayer::whereabouts)
    }

    /// For each of the town's places, the infections that have happened there.
    pub(crate) fn infections_by_place(&self) -> &[u32] {
        self.world().layers.find().map_or(&[], TownLayer::infections)
    }
}
