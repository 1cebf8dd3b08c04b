//! The files to take away.

use epiflux::{Replicate, Result, csv};
use serde::Deserialize;
use serde_json::json;

use super::rewrite;
use crate::Answer;
use crate::pictures::fault;
use crate::run::Run;
use crate::studio::commands;
use crate::studio::reply::{Message, Reply};
use crate::studio::setup::{Backend, Prepared, Setup};

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Csv,
    Svg,
    Png,
    Html,
    Toml,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    setup: Setup,
    format: Format,
}

/// The file comes in pieces, each with its name.
pub fn answer(backend: &Backend, Question { setup, format }: Question, reply: &dyn Reply) -> Result<()> {
    let prepared = backend.prepare(&setup)?;
    let Prepared { source, scenario, model, ensemble } = &*prepared;
    let put = |name: String, bytes: Vec<u8>| reply.send(Message::new(json!({ "name": name })).bytes("bytes", bytes));
    let run = Run::of_model(scenario, model, ensemble);
    let summarise = || run.summarise(reply.control());
    match format {
        Format::Toml => {
            let text = rewrite::with_settings(setup.text.as_ref().unwrap_or(&source.text), model, &setup)?;
            put(commands::saved_name(&prepared), text.into())
        }
        Format::Csv => {
            put(source.file_name("csv"), csv::counts_header(model).into())?;
            let rows = |replicate: Replicate| csv::counts(model, &replicate);
            ensemble.stream(model, reply.control(), rows, |rows| put(source.file_name("csv"), rows)).map(drop)
        }
        Format::Svg => put(source.file_name("svg"), summarise()?.chart()?.svg().into()),
        Format::Png => put(source.file_name("png"), summarise()?.chart()?.png().map_err(fault)?),
        Format::Html => {
            let command = commands::run(&setup, &prepared, "report", "html");
            put(source.file_name("html"), summarise()?.report(&command)?.into())
        }
    }
}
