//! The scenarios to start from.

use epiflux::{Result, Scenario};
use epiflux_report::Ink;
use serde::de::IgnoredAny;
use serde_json::json;

use crate::studio::limits;
use crate::studio::reply::Reply;
use crate::studio::setup::Backend;
use crate::studio::sources::Source;

const HEAT_COLOURS: u8 = 64;

pub fn answer(backend: &Backend, _: IgnoredAny, reply: &dyn Reply) -> Result<()> {
    let entry = |Source { name, kind, text, .. }: &Source| {
        let scenario = Scenario::from_text(name, text)?;
        Ok(json!({ "name": name, "kind": kind, "title": scenario.title(), "about": scenario.about(), "text": text }))
    };
    let heat = (0..HEAT_COLOURS).map(|level| Ink::of_heat(f64::from(level) / f64::from(HEAT_COLOURS - 1)).light);
    reply.send(json!({
        "version": epiflux::VERSION,
        "first": backend.sources.first,
        "entries": backend.sources.all.iter().map(entry).collect::<Result<Vec<_>>>()?,
        "heat": heat.collect::<Vec<_>>(),
        "mostFileBytes": limits::FILE_BYTES,
    }))
}
