//! What a `Simulation` holds behind its lock.

use epiflux::{Ensemble, Scenario};
use epiflux_app::run::tables::{Tabulator, has_text_ids};
use epiflux_app::run::{Request, SteppedRun};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::outcome::Outcome;
use crate::run::{facts, logged};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    seed: u64,
    replicate: u64,
    events: bool,
    by: Option<String>,
    remember: usize,
    call: String,
}

pub struct State {
    pub stepped: SteppedRun,
    remembers: bool,
    call: String,
}

impl State {
    pub fn new(scenario: Scenario, options: Options) -> Result<Self> {
        let mut ensemble = Ensemble::new(1);
        ensemble.seed = options.seed;
        ensemble.first_replicate = options.replicate;
        let request = Request { by: options.by, logged: logged(options.events), ..Request::new(ensemble) };
        Ok(Self {
            stepped: SteppedRun::new(request.prepare(scenario)?, options.remember)?,
            remembers: options.remember > 0,
            call: format!("{}  # and the rules that were applied between its steps", options.call),
        })
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { stepped: self.stepped.copy()?, call: self.call.clone(), ..*self })
    }

    /// What never changes, as JSON.
    pub fn about(&self) -> String {
        let model = self.stepped.run().model();
        let about = json!({
            "title": model.title(),
            "states": model.states().iter().map(|state| &state.name).collect::<Vec<_>>(),
            "traits": model.trait_names().collect::<Vec<_>>(),
            "layers": model.layer_names().collect::<Vec<_>>(),
            "has_text_ids": has_text_ids(model),
            "warnings": self.stepped.run().warnings(),
        });
        about.to_string()
    }

    pub fn result(&self) -> Result<Outcome> {
        let run = self.stepped.run();
        let (tables, answer) = self.stepped.result()?;
        let mut outcome = Outcome::new(&answer, &self.call, tables.0, facts(run, Tabulator::new(run).has_text_ids()))?;
        // A policy that has not fired may do so yet.
        outcome.warnings = self.stepped.warnings();
        Ok(outcome)
    }

    pub fn check_remembers(&self) -> Result<()> {
        let refusal = || Failure::bad_input("this simulation keeps no past steps", "start it with remember=STEPS");
        self.remembers.then_some(()).ok_or_else(refusal)
    }
}
