//! Brings the layers and the contact history together.

use super::Run;
use crate::error::Result;
use crate::history::{ContactHistory, Meeting, Query};
use crate::layers::Turn;
use crate::model::Model;
use crate::transmission::Exposure;

impl Run {
    /// From here on, keeps at least this many recent steps.
    pub fn remember_steps(&mut self, steps: usize) {
        self.state.history.ask_for(steps);
        self.state.history.keep(self.state.policies.steps_to_trace());
    }

    pub(super) fn remember_step(&mut self, model: &Model) {
        self.state.history.keep(self.state.policies.steps_to_trace());
        if self.state.history.is_on() {
            let links = self.state.world.layers.iter().map(|layer| layer.links().cloned());
            let snapshot = ContactHistory::snapshot(&self.context(), links);
            self.state.history.begin_step(snapshot);
            (0..model.layers.len()).for_each(|layer| self.remember_gathering(layer));
        }
    }

    /// Notes who is now together in a layer, if the history is on.
    pub fn remember_gathering(&mut self, layer: usize) {
        if self.state.history.is_on()
            && let Some(groups) = self.state.world.layers.get(layer).gathering(&self.context())
        {
            self.state.history.note_gathering(layer, groups);
        }
    }

    /// Notes the meetings of these turns in a layer.
    pub fn remember_meetings(&mut self, model: &Model, index: usize, turns: &[Turn]) -> Result<()> {
        let mut pairs = std::mem::take(&mut self.scratch.pairs);
        let context = self.context();
        let (layer, occasion) = self.layer(model, &context, index);
        turns.iter().try_for_each(|&turn| layer.list_meetings(&occasion, turn, &mut pairs))?;
        self.state.history.note_pairs(index, &pairs);
        pairs.clear();
        self.scratch.pairs = pairs;
        Ok(())
    }

    /// An agent in a crowd recalls only a sample of it, which must hold those whom it infected or was infected by.
    #[inline(always)]
    pub(super) fn remember_infection(&mut self, model: &Model, exposure: &Exposure) {
        let layer = usize::from(exposure.layer);
        if self.state.history.is_on() && model.layers[layer].is_crowd {
            self.state.history.note_pairs(layer, &[[exposure.source, exposure.target]]);
        }
    }

    /// Appends an agent's recent meetings in one layer, some perhaps twice.
    pub fn recall(&self, model: &Model, query: Query, met: &mut Vec<Meeting>) -> Result<()> {
        let context = self.context();
        let (layer, occasion) = self.layer(model, &context, query.layer);
        self.state.history.recall(&self.state.disease, query, met, |recall| layer.recall(&occasion, recall))
    }
}
