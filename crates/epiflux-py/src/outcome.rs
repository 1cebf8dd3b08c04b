//! A result on its way to Python.

use std::collections::BTreeMap;
use std::fmt::Display;

use epiflux_app::Answer;
use epiflux_app::table::Table;
use epiflux_app::text::wrapped;
use pyo3::prelude::*;
use serde_json::Value;

use crate::columns::Columns;
use crate::failure::Result;

/// The width of a paragraph in a terminal or a notebook.
const WIDTH: usize = 100;

#[derive(IntoPyObject)]
pub struct Outcome {
    tables: BTreeMap<&'static str, Columns>,
    /// JSON with the provenance, and with what the plots need.
    facts: String,
    text: String,
    chart: String,
    page: String,
    pub warnings: Vec<String>,
}

impl Outcome {
    /// `call` is the line of Python that repeats the work.
    pub fn new(
        answer: &impl Answer,
        call: &str,
        tables: impl IntoIterator<Item = (&'static str, Table)>,
        mut facts: Value,
    ) -> Result<Self> {
        facts["provenance"] = answer.provenance().to_value();
        Ok(Self {
            tables: tables.into_iter().map(|(name, table)| (name, Columns(table))).collect(),
            facts: facts.to_string(),
            text: answer.text(WIDTH),
            chart: answer.chart_below_text()?.svg().into(),
            page: answer.report(call)?,
            warnings: answer.warnings(),
        })
    }

    /// Ends the text with what was assumed.
    pub fn with_notes(mut self, notes: impl IntoIterator<Item = impl Display>) -> Self {
        self.text.extend(notes.into_iter().map(|note| wrapped(&format!("Note: {note}"), WIDTH)));
        self
    }
}
