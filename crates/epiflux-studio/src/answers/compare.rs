//! What the present setup averts, against the pinned one.

use epiflux::compare::{Comparison, Findings};
use epiflux::{Models, Result};
use epiflux_experiment::compare::courses;
use serde::Deserialize;
use serde_json::json;

use super::Beat;
use crate::http::Reply;
use crate::limits;
use crate::setup::{Setup, Workshop};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    pinned: Setup,
    setup: Setup,
}

pub fn answer(workshop: &Workshop, Question { pinned, setup }: Question, reply: &Reply) -> Result<()> {
    let (base, alternative) = (workshop.prepare(&pinned)?, workshop.prepare(&setup)?);
    // Pairs share their draws, so both take the present seed.
    let (ensemble, total) = (&alternative.ensemble, alternative.ensemble.replicates);
    limits::check_work(&base.model, total)?;
    let comparison = Comparison::new(Models::fixed(&base.model), Models::fixed(&alternative.model));
    let (mut findings, mut beat) = (Findings::new(&comparison), Beat::new());
    comparison.stream(ensemble, reply.control(), |pair| {
        findings.add(&pair);
        let is_last = findings.pairs() == total;
        beat.send(is_last, || {
            let warnings = if is_last { findings.warnings() } else { Vec::new() };
            reply.send(json!({
                "done": findings.pairs(),
                "total": total,
                "effects": findings.effects(),
                "courses": courses(&findings),
                "warnings": warnings,
            }))
        })
    })
}
