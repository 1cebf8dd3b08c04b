//! Brings the layers and the contact history together.

use super::Run;
use crate::disease::StateRules;
use crate::error::Result;
use crate::history::{Circle, ContactHistory, Meeting, PastFormula, Query};
use crate::layers::{Layer, Turn};
use crate::model::Model;
use crate::transmission::Exposure;

impl Run {
    /// From here on, keeps at least this many recent steps.
    pub fn remember_steps(&mut self, steps: usize) {
        self.state.history.ask_for(steps);
        self.state.history.keep(self.steps_to_trace(self.state.world.model()));
    }

    /// A policy that a later setting enables looks back to the steps before that.
    fn steps_to_trace(&self, model: &Model) -> usize {
        self.state.policies.steps_to_trace(|policy| model.may_enable_later(policy))
    }

    pub(super) fn remember_step(&mut self, model: &Model) -> Result<()> {
        self.state.history.keep(self.steps_to_trace(model));
        if !self.state.history.is_on() {
            return Ok(());
        }
        let circle = |layer: &dyn Layer| Circle { links: layer.links().cloned(), mixing: layer.mixing().cloned() };
        let snapshot = ContactHistory::snapshot(&self.context(), self.state.world.layers.iter().map(circle))?;
        self.state.history.begin_step(snapshot)?;
        for (index, layer) in model.layers.iter().enumerate() {
            self.remember_gathering(model, index)?;
            if layer.meetings.is_some() {
                let is_listed = |rules: &StateRules| rules.transmits || !model.contacts_come_first();
                self.state.history.expect_turns(index, self.state.disease.count_where(is_listed) as usize)?;
            }
        }
        Ok(())
    }

    /// Notes who is now together in a layer, if the history is on.
    pub fn remember_gathering(&mut self, model: &Model, index: usize) -> Result<()> {
        if !self.state.history.is_on() {
            return Ok(());
        }
        let layer = self.state.world.layers.get(index);
        let lasting = || layer.groups().filter(|_| model.policies.take_whole(index)).map(<[u32]>::to_vec);
        let groups = layer.gathering(&self.context()).or_else(lasting);
        groups.map_or(Ok(()), |groups| self.state.history.note_gathering(index, groups))
    }

    /// Notes a turn that is about to be taken in a layer that has `meetings`.
    #[inline]
    pub fn remember_turn(&mut self, model: &Model, index: usize, turn: Turn) {
        let past = self.layer(model, &self.context(), index).1.past_turn(turn);
        if let Some(turns) = self.state.history.turns_mut(index) {
            turns.list(past, model.layers[index].turn_could_infect(&model.disease.rules[turn.state]));
        }
    }

    /// Notes everyone's turn under the synchronous order. As a rule only the sources need to be listed.
    pub fn remember_all_turns(&mut self, model: &Model) -> Result<()> {
        for (index, layer) in model.layers.iter().enumerate() {
            let Some(meetings) = layer.meetings else { continue };
            for (state, rules) in model.disease.rules.iter().enumerate().filter(|(_, rules)| !rules.dead) {
                let turn = |agent, key| Turn { agent, state, transmits: false, acquires: false, key };
                if rules.transmits {
                    for row in 0..self.state.disease.roster(state).agents().len() {
                        let roster = self.state.disease.roster(state);
                        let key = roster.keys()[row].aged(self.state.clock.step());
                        self.remember_turn(model, index, turn(roster.agents()[row], Some(key)));
                    }
                } else if !model.contacts_come_first() {
                    let wanted: Vec<bool> = (0..model.disease.rules.len()).map(|other| other == state).collect();
                    let agents = self.state.disease.agents_in(&wanted);
                    agents.into_iter().for_each(|agent| self.remember_turn(model, index, turn(agent, None)));
                }
            }
            if model.contacts_come_first() {
                let formula = PastFormula::new(&self.context(), meetings, layer.salts.meetings)?;
                if let Some(turns) = self.state.history.turns_mut(index) {
                    turns.leave_unlisted(formula);
                }
            }
        }
        Ok(())
    }

    /// An agent in a crowd recalls only a sample of it, which may hold those whom it infected or was infected by.
    #[inline(always)]
    pub(super) fn remember_infection(&mut self, model: &Model, exposure: &Exposure) -> Result<()> {
        let layer = usize::from(exposure.layer);
        if self.state.history.is_on() && model.layers[layer].is_crowd {
            self.state.history.note_infection(layer, [exposure.source, exposure.target], exposure.probability())?;
        }
        Ok(())
    }

    /// Appends an agent's recent meetings in one layer, some perhaps twice.
    pub fn recall(&self, model: &Model, query: Query<'_>, met: &mut Vec<Meeting>) -> Result<()> {
        let context = self.context();
        let (layer, occasion) = self.layer(model, &context, query.layer);
        self.state.history.recall(&self.state.disease, query, met, |recall| layer.recall(&occasion, recall))
    }
}
