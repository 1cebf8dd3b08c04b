//! Births and natural deaths.

use super::Reference;
use crate::Cause;
use crate::population::Assignment;
use crate::random::{Salt, round_fairly, threshold};

impl Reference<'_> {
    pub(super) fn die_and_give_birth(&mut self) {
        let alive: Vec<u32> = self.living().collect();
        if let Some((chance, state)) = self.model.population.demography.deaths {
            for &agent in &alive {
                let draw = self.step_key().salted(const { Salt::of("deaths") }).child(agent.into()).draw(0);
                if draw < threshold(self.of_agent(Some(chance), agent)) {
                    self.enter(agent, state, Cause::NaturalDeath);
                }
            }
        }
        if let births @ Some(_) = self.model.population.demography.births {
            let expected = self.of_step(births) * alive.len() as f64;
            for _ in 0..round_fairly(expected, self.step_key().salted(const { Salt::of("births") })) {
                self.add_agent(0, &self.model.population.demography.newborn);
            }
        }
    }

    /// Tells the world who has died and who is back, since its layers are built for the living.
    pub(super) fn report_deaths(&mut self) {
        for agent in self.everyone() {
            match (self.world.population.is_alive(agent), self.rules(agent).dead) {
                (true, true) => {
                    self.world.population.note_deaths(&[agent]);
                    self.world.layers.drop_dead(&[agent]);
                }
                (false, false) => self.world.population.note_revivals(&[agent]),
                _ => {}
            }
        }
    }

    pub(super) fn add_agent(&mut self, state: u8, traits: &[Assignment]) {
        self.world.add_agent(traits).unwrap();
        for (spots, layer) in self.spots.iter_mut().zip(self.world.layers.iter()) {
            spots.extend(layer.spots().and_then(<[_]>::last));
        }
        self.welcome(state);
    }
}
