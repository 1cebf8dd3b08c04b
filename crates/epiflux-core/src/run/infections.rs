//! Turns exposures into infections.

use super::{FEWEST_IN_COLUMNS, Run};
use crate::disease::Change;
use crate::error::Result;
use crate::memory::{self, Purpose};
use crate::model::Model;
use crate::rows::LANES;
use crate::transmission::{Exposure, Infectors};

impl Run {
    /// Lends an empty list of exposures.
    #[inline(always)]
    pub fn with_exposures<T>(&mut self, work: impl FnOnce(&mut Self, &mut Vec<Exposure>) -> T) -> T {
        let mut exposures = std::mem::take(&mut self.scratch.exposures);
        let outcome = work(self, &mut exposures);
        exposures.clear();
        self.scratch.exposures = exposures;
        outcome
    }

    /// Infects each target of these exposures once.
    #[inline]
    pub fn infect(&mut self, model: &Model, exposures: &mut Vec<Exposure>) -> Result<()> {
        if exposures.len() > 1 {
            self.choose_infectors(model, exposures)?;
        }
        if exposures.len() < FEWEST_IN_COLUMNS {
            return exposures.iter().try_for_each(|exposure| self.infect_one(model, exposure));
        }
        self.infect_many(model, exposures)
    }

    /// Where nothing depends on who the infector is, whoever is listed first will do.
    fn choose_infectors(&mut self, model: &Model, exposures: &mut Vec<Exposure>) -> Result<()> {
        let step_key = self.state.clock.step_key();
        let layer_key = |layer: usize| step_key.salted(model.layers[layer].salts.infection);
        if model.infects_in_order {
            Infectors::keep_first_in_order(exposures, layer_key);
        } else if model.infector_matters || self.state.recorder.logs_events() || self.state.history.is_on() {
            // Those that compete are copied, and it is sure that so many do.
            let competing = exposures.len().saturating_sub(self.state.world.agents() as usize);
            let _room = memory::claim((competing * 2 * (size_of::<Exposure>() + 4)) as f64, Purpose::Exposures)?;
            self.scratch.infectors.keep_first(exposures, self.state.world.agents(), layer_key);
        }
        Ok(())
    }

    #[inline]
    fn infect_one(&mut self, model: &Model, exposure: &Exposure) -> Result<()> {
        let transition = &model.disease.infections[usize::from(exposure.transition)];
        if self.state.disease.states()[exposure.target as usize] == transition.from {
            self.follow(model, exposure.target, &transition.outcome, exposure.cause(), false)?;
            self.remember_infection(model, exposure)?;
        }
        Ok(())
    }

    fn infect_many(&mut self, model: &Model, exposures: &[Exposure]) -> Result<()> {
        // The two states of a transition that does nothing but lead from one to the other.
        let ends = |exposure: &Exposure| {
            let transition = &model.disease.infections[usize::from(exposure.transition)];
            transition.outcome.is_plain().then(|| (transition.from, transition.outcome.branches[0].0))
        };
        let are_alike = |one: &Exposure, next: &Exposure| one.transition == next.transition || ends(one) == ends(next);
        for exposures in exposures.chunk_by(are_alike).flat_map(|alike| alike.chunks(LANES)) {
            match ends(&exposures[0]) {
                Some((from, to)) if exposures.len() >= FEWEST_IN_COLUMNS => {
                    self.infect_column(model, exposures, from, to)?;
                }
                _ => exposures.iter().try_for_each(|exposure| self.infect_one(model, exposure))?,
            }
        }
        Ok(())
    }

    fn infect_column(&mut self, model: &Model, exposures: &[Exposure], from: u8, to: u8) -> Result<()> {
        let mut targets = [0; LANES];
        let mut room = [0; LANES];
        let (rows, agents) =
            self.state.disease.distinct_in(from, exposures.iter().map(|each| each.target), &mut room, &mut targets);
        if agents.is_empty() {
            return Ok(());
        }
        let exposure = |row: usize| &exposures[usize::from(rows[row])];
        if self.state.history.is_on() {
            (0..rows.len()).try_for_each(|row| self.remember_infection(model, exposure(row)))?;
        }
        self.transition::<LANES>(model, Change { agents, from, to, is_released: false }, |row| exposure(row).cause())
    }
}
