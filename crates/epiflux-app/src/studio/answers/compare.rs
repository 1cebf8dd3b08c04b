//! What the present setup averts, against the pinned one.

use epiflux::compare::{Comparison, Findings};
use epiflux::{Models, Result};
use serde::Deserialize;
use serde_json::json;

use crate::studio::limits;
use crate::studio::reply::{Reply, Throttle};
use crate::studio::setup::{Backend, Setup};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    pinned: Setup,
    setup: Setup,
}

pub fn answer(backend: &Backend, Question { pinned, setup }: Question, reply: &dyn Reply) -> Result<()> {
    let base = backend.prepare(&pinned)?;
    let alternative = backend.prepare(&setup)?;
    // Pairs share their draws, so both take the present seed.
    let ensemble = &alternative.ensemble;
    let total = alternative.ensemble.replicates;
    limits::check_work(&base.model, total)?;
    let comparison = Comparison::new(Models::fixed(&base.model), Models::fixed(&alternative.model));
    let mut findings = Findings::new(&comparison);
    let mut throttle = Throttle::new(reply);
    comparison.stream(ensemble, reply.control(), |pair| {
        findings.add(&pair);
        let is_last = findings.pairs() == total;
        throttle.send(is_last, || {
            let warnings = if is_last { findings.warnings() } else { Vec::new() };
            reply.send(json!({
                "done": findings.pairs(),
                "total": total,
                "effects": findings.effects(),
                "courses": epiflux_experiment::compare::courses(&findings),
                "warnings": warnings,
            }))
        })
    })
}
