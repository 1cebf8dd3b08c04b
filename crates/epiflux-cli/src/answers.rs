//! The outputs that `sweep`, `merge` and `compare` share: a table, a chart, a report, or else a summary.

use std::path::{Path, PathBuf};

use clap::Args;
use epiflux::table::{self, Column, Value};
use epiflux::{Error, Result};
use epiflux_app::files::formats::{check_picture, check_report, check_table};
use epiflux_app::files::{Claims, Output, has_extension};
use epiflux_app::text::{self, counted, grouped};
use epiflux_app::{Answer, ExperimentAnswer, Provenance};

use crate::output::{self, Parquet, Table};
use crate::terminal;

#[derive(Args)]
#[command(next_help_heading = "Results")]
pub struct Outputs {
    /// Write the table, as .csv or .parquet; `-` is standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the main chart, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write one page to hand on: the finding, the charts, the model and the command
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Outputs {
    pub fn check_formats(&self) -> Result<()> {
        check_table("--out", self.out.as_deref())?;
        check_picture("--plot", self.plot.as_deref())?;
        check_report("--report", self.report.as_deref())
    }

    pub fn any_lies_in(&self, folder: &Path) -> bool {
        [&self.out, &self.plot, &self.report].into_iter().flatten().any(|path| path.parent() == Some(folder))
    }

    /// Opens every output, so that one that cannot be written is found before the runs.
    pub fn create(&self, inputs: Vec<PathBuf>, columns: &[Column]) -> Result<Files> {
        let claims = &mut Claims::of_inputs(inputs);
        let is_parquet = self.out.as_ref().is_some_and(|path| has_extension(path, &["parquet"]));
        let files = Files {
            table: output::table(claims, "--out", self.out.as_deref())?,
            parquet: is_parquet.then(|| Parquet::new(columns)).transpose().map_err(fault)?,
            header: table::csv_header(columns),
            rows: 0,
            plot: output::single(claims, "--plot", self.plot.as_deref())?,
            report: output::single(claims, "--report", self.report.as_deref())?,
        };
        files.table.iter().try_for_each(|table| table.claim_partial(claims, "--out"))?;
        Ok(files)
    }
}

pub struct Files {
    table: Option<Table>,
    parquet: Option<Parquet>,
    /// The header of the CSV. It goes out with the first row, so that a refusal prints nothing.
    header: Vec<u8>,
    rows: u64,
    plot: Option<Output>,
    report: Option<Output>,
}

impl Files {
    fn named(&self) -> impl Iterator<Item = &Output> {
        self.table.iter().map(|table| &table.rows).chain(&self.plot).chain(&self.report)
    }

    pub fn use_standard_output(&self) -> bool {
        self.named().any(Output::is_standard)
    }

    /// Whether there are only pipes that nobody reads any more.
    pub fn are_unwanted(&self) -> bool {
        self.table.is_some() && self.named().all(Output::is_closed)
    }

    pub fn push(&mut self, cells: Vec<Value>) -> Result<()> {
        self.rows += 1;
        match (&mut self.table, &mut self.parquet) {
            (None, _) => Ok(()),
            (Some(table), Some(parquet)) => table.rows.put(&parquet.push(cells).map_err(fault)?),
            (Some(table), None) => {
                table.rows.put(&std::mem::take(&mut self.header))?;
                table.rows.put(&table::csv_row(&cells))
            }
        }
    }

    fn complete_table(&mut self) -> Result<Option<Table>> {
        if let Some(table) = &mut self.table
            && let Some(parquet) = self.parquet.take()
        {
            table.rows.put(&parquet.finish().map_err(fault)?)?;
        }
        Ok(self.table.take())
    }

    /// Shows the answer and replaces the earlier files.
    pub fn commit(mut self, answer: &ExperimentAnswer, command: &str) -> Result<()> {
        answer.warnings().iter().for_each(terminal::warn);
        output::put_answer(answer, self.plot.as_mut(), self.report.as_mut(), command)?;
        if self.table.is_none() && !self.use_standard_output() {
            terminal::print(&answer.text(terminal::width()))?;
        } else {
            terminal::note(&text::wrapped(answer.finding(), terminal::width()));
        }
        let table = self.complete_table()?.map(|table| table.with_provenance(&answer.provenance())).transpose()?;
        let outputs = table.into_iter().flatten().chain(self.plot).chain(self.report);
        terminal::note_written(&output::commit(outputs.collect())?);
        Ok(())
    }

    /// After Ctrl-C: keeps the rows so far under a name of their own, and drops the rest. `unit` is what a row is of.
    pub fn keep_finished(mut self, provenance: Provenance, asked: u64, unit: &str) -> Result<()> {
        let provenance = provenance.interrupted(self.rows, unit);
        let kept = match self.complete_table()?.filter(|_| self.rows > 0) {
            Some(table) => output::commit(table.into_partial()?.with_provenance(&provenance)?.collect())?,
            None => Vec::new(),
        };
        terminal::note_interrupted(&part_of(self.rows, asked, unit), &kept);
        Ok(())
    }
}

/// Such as "3 of 1,000 runs".
pub fn part_of(some: u64, all: u64, unit: &str) -> String {
    format!("{} of {}", grouped(some), counted(all, unit))
}

fn fault(cause: parquet::errors::ParquetError) -> Error {
    Error::failure(format!("cannot write Parquet: {cause}"))
}
