//! Keeps a dropped file, and says what it can be read as. Where that is several things, the user chooses.

use bytes::Bytes;
use epiflux::{Error, Result};
use epiflux_data::town::is_town;
use epiflux_data::{NetworkOptions, Series, SeriesOptions, When, decode_text, read_network, read_series};
use serde_json::{Value, json};

use crate::studio::limits;
use crate::studio::reply::Reply;
use crate::studio::setup::Backend;

/// The question is the file's name, a zero byte, and the file.
pub const NAME_BYTES: usize = 1024;
/// The page is sent all of a table of cases.
const MOST_CASE_CELLS: usize = 200_000;

pub fn answer(backend: &Backend, question: Bytes, reply: &dyn Reply) -> Result<()> {
    let end = question.iter().take(NAME_BYTES).position(|&byte| byte == 0);
    let end = end.ok_or_else(|| Error::bad_input("a file must come with its name"))?;
    let name = &*String::from_utf8_lossy(&question[..end]);
    let bytes = question.slice(end + 1..);
    if bytes.is_empty() {
        return Err(Error::bad_input(format!("{name} is empty")));
    }
    if name.to_lowercase().ends_with(".toml") {
        limits::check("bytes in a scenario", bytes.len() as u64, limits::QUESTION_BYTES as u64 / 4)?;
        let text = decode_text(name, &bytes)?.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        return reply.send(json!({ "name": name, "sha256": "", "scenario": text, "faults": [] }));
    }
    let mut answer = json!({ "name": name, "sha256": backend.dropped.keep(bytes.clone()), "isTown": is_town(&bytes) });
    let mut faults = Vec::new();
    if answer["isTown"] == false {
        match read_network(name, &bytes, &NetworkOptions::default()) {
            Ok(file) => answer["network"] = json!({ "agents": file.ids.len(), "links": file.links.len() }),
            Err(fault) => faults.push(format!("As a network: {}", Error::from(fault))),
        }
        match read_series(name, &bytes, &SeriesOptions::default()).map_err(Error::from).and_then(cases) {
            Ok(cases) => answer["cases"] = cases,
            Err(fault) => faults.push(format!("As case counts: {fault}")),
        }
    }
    answer["faults"] = faults.into();
    reply.send(answer)
}

fn cases(Series { when, time_column, columns, lines, warnings, .. }: Series) -> Result<Value> {
    limits::check("counts in a table of cases", (lines.len() * columns.len()) as u64, MOST_CASE_CELLS as u64)?;
    let (steps, dates) = match when {
        When::Steps(steps) => (Some(steps), None),
        When::Dates(dates) => (None, Some(dates.iter().map(ToString::to_string).collect::<Vec<_>>())),
    };
    Ok(json!({ "steps": steps, "dates": dates, "timeColumn": time_column, "columns": columns, "warnings": warnings }))
}
