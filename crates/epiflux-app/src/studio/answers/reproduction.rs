//! R over time: how many the cases of each day went on to infect.

use epiflux::epidemiology::{Cohorts, Period};
use epiflux::{Models, Result, Simulation};
use epiflux_core::internal::{self, TreeLimits};
use epiflux_experiment::epidemiology::{CaseReader, RunCohorts};
use serde_json::{Value, json};

use crate::studio::reply::{Reply, Throttle};
use crate::studio::setup::{Backend, Setup};

pub fn answer(backend: &Backend, setup: Setup, reply: &dyn Reply) -> Result<()> {
    let prepared = backend.prepare(&setup)?;
    let model = &prepared.model;
    if let Some(reason) = TreeLimits::of(model).why_no_r() {
        return reply
            .send(json!({ "done": 1, "total": 1, "run": [], "pooled": [], "isCutShort": false, "whyNone": reason }));
    }
    let mut ensemble = prepared.ensemble.clone();
    ensemble.events = true;
    let mut all = Cohorts::new(model);
    let mut first = Vec::new();
    let mut throttle = Throttle::new(reply);
    let mut done = 0;
    let total = ensemble.replicates;
    let play = |simulation: &mut Simulation| {
        let mut cases = CaseReader::new(model, RunCohorts::new(model));
        let last = internal::run_in_parts(simulation, reply.control(), |part| cases.read(&part))?;
        cases.read(&last)?;
        Ok(cases.finish().ended_at(simulation.current_step()))
    };
    let deliver = |own: RunCohorts| {
        own.add_to(&mut all)?;
        done += 1;
        if done == 1 {
            first = points(&all.findings().periods);
        }
        throttle.send(done == total, || {
            let pooled = all.findings();
            let is_cut_short = pooled.is_cut_short;
            let pooled = points(&pooled.periods);
            reply.send(
                json!({ "done": done, "total": total, "run": first, "pooled": pooled, "isCutShort": is_cut_short }),
            )
        })
    };
    epiflux_experiment::play(&ensemble, &Models::fixed(model), reply.control(), play, Ok, deliver).map(drop)
}

fn points(periods: &[Period]) -> Vec<Value> {
    let point = |period: &Period| {
        let r = period.r.as_ref()?;
        Some(json!({ "step": period.step, "cases": period.cases, "value": r.value, "interval": r.interval }))
    };
    periods.iter().filter_map(point).collect()
}
