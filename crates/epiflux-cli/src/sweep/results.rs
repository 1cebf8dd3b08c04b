//! Turns a sweep's rows into its outputs, whether they come from runs or from a folder.

use std::path::PathBuf;

use epiflux::sweep::{Findings, Layout, Row};
use epiflux::{Control, ErrorKind, Result};
use epiflux_app::sweep::{self, Question};
use epiflux_experiment::sweep::Merge;

use super::options::QuestionOptions;
use crate::answers::{Files, Outputs};
use crate::terminal;

pub struct Results {
    pub files: Files,
    findings: Findings,
    question: Question,
}

impl Results {
    pub fn new(layout: &Layout, question: &QuestionOptions, outputs: &Outputs, inputs: Vec<PathBuf>) -> Result<Self> {
        let question = question.question();
        let findings = question.findings(layout)?;
        Ok(Self { files: outputs.create(inputs, &layout.columns)?, findings, question })
    }

    /// Takes a row. It cancels the sweep once nobody is left to read it.
    pub fn add(&mut self, row: Row, control: &Control) -> Result<()> {
        self.findings.add(&row)?;
        self.files.push(row.cells)?;
        if self.files.are_unwanted() {
            control.cancel();
        }
        Ok(())
    }

    pub fn gather_from(mut self, merge: &Merge, control: &Control) -> Result<()> {
        merge.advice().iter().for_each(terminal::warn);
        match merge.read(control, |row| self.add(row, control)) {
            // The folder still holds every row.
            Err(error) if !self.files.are_unwanted() => Err(error),
            outcome => self.end(outcome),
        }
    }

    pub fn end(self, outcome: Result<()>) -> Result<()> {
        let Self { files, findings, question } = self;
        let layout = findings.layout();
        match outcome {
            Err(error) if error.kind() != ErrorKind::Cancelled => Err(error),
            _ if files.are_unwanted() => Ok(()),
            Err(error) => files.keep_finished(sweep::provenance(layout), layout.runs(), "run").and(Err(error)),
            Ok(()) => files.commit(&sweep::answer(&findings)?, &question.command(layout).to_string()),
        }
    }
}
