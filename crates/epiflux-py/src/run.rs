//! Replicates of one scenario.

use std::time::Instant;

use epiflux::Ensemble;
use epiflux_app::pictures;
use epiflux_app::run::tables::{Tables, Tabulated, Tabulator, r_over_time};
use epiflux_app::run::{Digest, Logged, Request, Run};
use epiflux_app::scenario::Setting;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::failure::Result;
use crate::files::GivenDraws;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, Threads};
use crate::work::watched;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    replicates: u64,
    seed: u64,
    first_replicate: u64,
    same_world: bool,
    events: bool,
    epidemiology: bool,
    by: Option<String>,
    set: Vec<String>,
    /// Each with its step, its parameter and its value.
    set_after: Vec<(u32, String, String)>,
    draws: Option<GivenDraws>,
    threads: Threads,
    call: String,
}

impl Options {
    fn request(self) -> Request {
        let mut ensemble = Ensemble::new(self.replicates);
        ensemble.first_replicate = self.first_replicate;
        ensemble.seed = self.seed;
        ensemble.same_world = self.same_world;
        ensemble.threads = self.threads;
        Request {
            ensemble,
            set: self.set,
            set_after: self.set_after.into_iter().map(|(step, name, value)| (step, Setting { name, value })).collect(),
            r0: None,
            draws: self.draws.map(Into::into),
            by: self.by,
            logged: Logged { epidemiology: self.epidemiology, ..logged(self.events) },
        }
    }
}

/// In Python, `events=True` gives the transmission trees too.
pub fn logged(events: bool) -> Logged {
    Logged { events, trees: events, ..Logged::default() }
}

#[pyfunction]
pub fn run(scenario: &Scenario, options: Options, show: &Bound<'_, PyAny>) -> Result<Outcome> {
    let scenario = scenario.copy();
    let call = options.call.clone();
    watched(show.py(), Some(show), move |watch| {
        let started = Instant::now();
        let run = options.request().prepare(scenario)?;
        let reading = started.elapsed();
        watch.expect(run.steps());

        let tabulator = Tabulator::new(&run);
        let mut tables = Tables::default();
        let mut digest = Digest::new(&run)?;
        let keep = |rows: Tabulated| tables.append(rows.into_tables());
        let timing = run.stream(&watch.control, &mut digest, |number| tabulator.begin(number), keep)?;
        let answer = digest.finish(run.measure_r0(&watch.control));
        tables.0.extend(answer.transmission().map(|found| ("rt", r_over_time(&found.periods))));
        tables.0.extend(answer.epidemiology().map(|figures| ("epidemiology", figures.table())));

        let mut facts = facts(&run, tabulator.has_text_ids());
        facts["timing"] = json!({
            "setup_seconds": (reading + timing.setup).as_secs_f64(),
            "simulate_seconds": timing.simulate.as_secs_f64(),
        });
        let mut outcome = Outcome::new(&answer, &call, tables.0, facts)?.with_notes(run.note());
        outcome.warnings.extend(answer.epidemiology().iter().flat_map(|figures| figures.caveats()));
        outcome.warnings.splice(..0, run.warnings().iter().cloned());
        Ok(outcome)
    })
}

/// What a `Result` needs to know beside its tables.
pub fn facts(run: &Run, has_text_ids: bool) -> Value {
    let model = run.model();
    let states = model.states().iter().zip(pictures::inks(model));
    json!({
        "states": states.map(|(state, ink)| json!({ "name": state.name, "colour": ink.light })).collect::<Vec<_>>(),
        "has_text_ids": has_text_ids,
        "has_dates": model.start_date().is_some(),
        "timing": {},
    })
}
