//! The command's words, charts, pages and pictures, for the Python package, so that both give the same.
//! It is internal to the project, and may change in any release.

mod digest;
mod pictures;

use std::path::{Path, PathBuf};

use epiflux::fit::{Fit, Posterior};
use epiflux::{Ensemble, Result, Scenario, compare, sweep};
use epiflux_experiment::Account;
use epiflux_report::{Answer, FitAnswer};
use serde_json::{Value, json};

pub use digest::{Digest, Figure, colours};
pub use pictures::{animate, snapshot};

use crate::fit::{record, summary};
use crate::formats::check_format;
use crate::output::Output;
use crate::text;

/// For a sentence in a terminal or a notebook.
const WIDTH: usize = 100;

/// A result, in each form that the command gives it.
pub struct Shown {
    /// Its summary.
    pub text: String,
    /// As SVG.
    pub chart: String,
    /// The report.
    pub page: String,
    /// What goes beside its table.
    pub record: Value,
    /// The warnings that the runs gave.
    pub doubts: Vec<String>,
}

impl Shown {
    fn of(answer: Answer, mut record: Value, call: &str) -> Self {
        record["complete"] = true.into();
        let (chart, page) = (answer.chart().svg().into(), answer.html(call));
        Self { text: crate::answers::summary(&answer, WIDTH), chart, page, record, doubts: answer.warnings }
    }
}

/// Of a sweep. Here and below, `call` is what repeats it.
pub fn sweep(findings: &sweep::Findings, call: &str) -> Result<Shown> {
    let record = crate::sweep::results::finished_record(findings)?;
    Ok(Shown::of(Answer::of_sweep(findings), record, call))
}

/// Of a comparison between these two scenarios.
pub fn comparison(
    [base, alternative]: &[Scenario; 2],
    comparison: &compare::Comparison,
    ensemble: &Ensemble,
    findings: &compare::Findings,
    call: &str,
) -> Shown {
    let mut record = crate::compare::record(comparison, ensemble);
    record["effects"] = json!(findings.effects());
    let base = Account::new(base, comparison.base.first());
    let alternative = Account::new(alternative, comparison.alternative.first());
    Shown::of(Answer::of_comparison(findings, &base, &alternative, ensemble.seed), record, call)
}

/// Of a fit.
pub fn fit(fit: &Fit, posterior: &Posterior, call: &str) -> Shown {
    let answer = FitAnswer::new(fit, posterior);
    let notes = fit.notes().iter().map(|note| text::wrapped(&format!("Note: {note}"), WIDTH));
    Shown {
        text: summary(fit, &answer) + &notes.collect::<String>(),
        chart: answer.chart().svg().into(),
        page: answer.html(call),
        record: serde_json::from_str(&record::json(fit, posterior, true)).unwrap_or_default(),
        doubts: posterior.warnings.iter().map(ToString::to_string).collect(),
    }
}

/// Replaces the file only once the page is whole.
pub fn write_report(path: &Path, page: &str) -> Result<()> {
    check_format("report", Some(path), "HTML", &["html", "htm"])?;
    write(path, |out| out.put(page.as_bytes()))
}

/// Replaces the files only once all are whole.
pub fn write_files(files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
    let fill = |(path, bytes): &(PathBuf, Vec<u8>)| {
        let mut out = Output::create(path)?;
        out.put(bytes).map(|()| out)
    };
    Output::commit(files.iter().map(fill).collect::<Result<_>>()?)
}

fn write<T, E: From<epiflux::Error>>(path: &Path, fill: impl FnOnce(&mut Output) -> Result<T, E>) -> Result<T, E> {
    let mut out = Output::create(path)?;
    let outcome = fill(&mut out)?;
    Output::commit(vec![out])?;
    Ok(outcome)
}
