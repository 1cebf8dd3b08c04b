//! The answer of a sweep or a comparison: a finding, a table and charts.

use epiflux::Result;
use epiflux_experiment::Account;
use epiflux_report::{Chart, Plot};

use crate::report::Outline;
use crate::text::{self, printable};
use crate::{Answer, Provenance};

/// What a sweep or a comparison found.
#[derive(Clone, Debug)]
pub struct ExperimentAnswer {
    /// One line on what was run.
    pub(crate) extent: String,
    pub(crate) finding: String,
    pub(crate) warnings: Vec<String>,
    /// The main figures, with the header first. Empty if there are too many to read.
    pub(crate) table: Vec<Vec<String>>,
    /// How to read the table.
    pub(crate) note: String,
    /// The first is the main chart.
    pub(crate) figures: Vec<Figure>,
    /// The model, then any alternative.
    pub(crate) accounts: Vec<Account>,
    /// Each parameter that had no one value, and what became of it in words.
    pub(crate) varied: Vec<(String, String)>,
    pub(crate) provenance: Provenance,
}

/// A chart that has yet to get its subtitle.
#[derive(Clone, Debug)]
pub(crate) struct Figure {
    pub title: String,
    pub plots: Vec<Plot>,
    pub columns: usize,
}

impl Figure {
    fn chart(&self, subtitle: &str) -> Chart {
        Chart::of(&self.title, subtitle, &self.plots, self.columns)
    }
}

impl ExperimentAnswer {
    /// The answer in a few sentences.
    pub fn finding(&self) -> &str {
        &self.finding
    }

    fn title(&self) -> &str {
        &self.accounts[0].title
    }
}

impl Answer for ExperimentAnswer {
    fn text(&self, width: usize) -> String {
        let table = if self.table.is_empty() { String::new() } else { format!("\n{}", text::table(&self.table)) };
        format!("{}\n{}\n\n{}{table}", printable(self.title()), self.extent, text::wrapped(&self.finding, width))
    }

    fn chart(&self) -> Result<Chart> {
        Ok(self.figures[0].chart(&format!("{}. {}", self.title(), self.extent)))
    }

    fn report(&self, command: &str) -> Result<String> {
        let outline = Outline {
            extent: &self.extent,
            finding: &self.finding,
            warnings: &self.warnings,
            accounts: &self.accounts,
            varied: &self.varied,
            command,
        };
        Ok(outline.html(|page| {
            for figure in &self.figures {
                page.chart(&figure.chart(""));
            }
            if let Some((header, rows)) = self.table.split_first() {
                page.table(&header.iter().map(String::as_str).collect::<Vec<_>>(), rows);
            }
            page.note(&self.note);
        }))
    }

    fn provenance(&self) -> Provenance {
        self.provenance.clone()
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}
