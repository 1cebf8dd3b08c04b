//! What a caller's own rules need beside edits: random numbers that stay paired, and a say in a town's outings.

use std::sync::Arc;

use super::Simulation;
use crate::error::{Error, Result};
use crate::layers::OutingWeights;
use crate::random::Salt;

impl Simulation {
    /// The random numbers of one decision of your own: for each agent or other subject, one between 0 and 1.
    ///
    /// Each follows from the seed, the replicate, `name`, `occasion` and the subject, and from nothing else. So a rule
    /// that uses them moves no other draw, and stays paired between scenarios. `occasion` is usually the step.
    ///
    /// ```
    /// # use epiflux_core as epiflux;
    /// use epiflux::{Model, Scenario, Simulation};
    ///
    /// let mut simulation = Simulation::new(&Model::compile(&Scenario::open("sir")?)?, 1, 0)?;
    /// let luck = simulation.random("vaccine", simulation.current_step().into());
    /// for agent in (0..1000).filter(|&agent| luck(agent.into()) < 0.3) {
    ///     simulation.set_state(agent, "R")?;
    /// }
    /// assert!((250..350).contains(&simulation.counts()[2]));
    /// # Ok::<(), epiflux::Error>(())
    /// ```
    pub fn random(&self, name: &str, occasion: u64) -> impl Fn(u64) -> f64 + Copy + use<> {
        let key = self.key.salted(Salt::of("own rule").and(name)).child(occasion);
        move |subject| key.unit(subject)
    }

    /// From the next step on, agents choose that outing's places by these weights, in place of the scenario's
    /// `weight`. Its `range` still holds. The weights must have been made for this model.
    pub fn weigh_outing(&mut self, weights: &OutingWeights) -> Result<()> {
        let outing = self.model().day().and_then(|(_, day)| day.outings.get(weights.outing));
        let Some(outing) = outing.filter(|outing| Arc::ptr_eq(&outing.destinations, &weights.destinations)) else {
            return Err(Error::bad_input("these weights were made for another model"));
        };
        if outing.fixed && !self.day.fixed[weights.outing].is_empty() {
            return Err(Error::bad_input(format!("the places of `{}` are fixed, and already chosen", outing.name))
                .help("weigh it before the first step"));
        }
        self.day.given[weights.outing] = Some(weights.clone());
        Ok(())
    }
}
