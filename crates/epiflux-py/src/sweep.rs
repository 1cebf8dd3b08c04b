//! Sweeps, here or on workers.

use std::iter::once;
use std::path::PathBuf;
use std::sync::Arc;

use epiflux::sweep::{Findings, Layout, Row};
use epiflux_app::scenario::Setting;
use epiflux_app::sweep::{self, DESIGNS, Request};
use epiflux_app::table::Table;
use epiflux_experiment::sweep::{
    Breakdown, Definition, Folder, Merge, Profile, Scale, Shard, first_model, is_mishap, lost_row,
};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::batch::alone_if_short;
use crate::failure::{Failure, Result, choose};
use crate::outcome::Outcome;
use crate::scenario::{Scenario, Threads};
use crate::work::{Watch, detached, farm_out, watched};

#[derive(FromPyObject)]
enum Values {
    Written(String),
    Listed(Vec<String>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    set: Vec<String>,
    vary: Vec<(String, Values)>,
    measures: Vec<(String, String)>,
    design: String,
    samples: Option<u64>,
    replicates: Option<u64>,
    seed: u64,
    same_world: bool,
    threads: Threads,
}

impl Options {
    fn request(self) -> Result<Request> {
        let varied = |(name, values)| match values {
            Values::Written(text) => (name, sweep::Values::Written(text)),
            Values::Listed(texts) => (name, sweep::Values::Listed(texts)),
        };
        Ok(Request {
            set: self.set,
            vary: self.vary.into_iter().map(varied).collect(),
            measures: self.measures.into_iter().map(|(name, value)| Setting { name, value }).collect(),
            design: choose("design", &self.design, &DESIGNS)?,
            samples: self.samples,
            replicates: self.replicates,
            seed: self.seed,
            same_world: self.same_world,
            threads: self.threads,
            r0: None,
        })
    }
}

/// What the findings are about.
#[derive(Clone, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Question {
    focus: Option<String>,
    level: Option<f64>,
    call: String,
}

#[pyclass(frozen)]
pub struct Sweep(Arc<epiflux::sweep::Sweep>);

#[pymethods]
impl Sweep {
    #[new]
    fn new(py: Python<'_>, scenario: &Scenario, options: Options) -> Result<Self> {
        let scenario = scenario.copy();
        watched(py, None, move |_| Ok(Self(options.request()?.prepare(scenario)?.0.into())))
    }

    fn warnings(&self) -> Vec<String> {
        Definition::of(self.0.layout()).account.warnings.clone()
    }

    /// The rows of some runs, as JSON.
    fn batch(&self, context: &Bound<'_, PyAny>, start: u64, stop: u64) -> Result<String> {
        let sweep = Arc::clone(&self.0);
        watched(context.py(), None, move |watch| {
            let batch = || {
                let mut rows = Vec::new();
                let keep = |row| {
                    rows.push(row);
                    Ok(())
                };
                sweep.run(start..stop, &watch.control, keep).map(|()| rows)
            };
            Ok(serde_json::to_string(&alone_if_short(batch, |rows| rows.iter().any(is_mishap))?)?)
        })
    }

    /// In place of the batch of one run that killed its workers.
    fn lost(&self, run: u64) -> Result<String> {
        Ok(serde_json::to_string(&[lost_row(self.0.layout(), run)])?)
    }

    fn run(
        &self,
        question: Question,
        folder: Option<PathBuf>,
        workers: Option<&Bound<'_, PyAny>>,
        show: &Bound<'_, PyAny>,
    ) -> Result<Outcome> {
        let sweep = Arc::clone(&self.0);
        let py = show.py();
        let runs = self.0.layout().runs();
        let mut rows = Rows::new(sweep.layout(), question)?;
        let folder = folder.map(|path| Folder::create(path, sweep.layout())).transpose()?;
        let mut log = folder.as_ref().map(|folder| folder.log(Shard::ALL)).transpose()?;
        let done = log.as_ref().map_or(0, |log| log.done());
        let left = log.as_ref().map_or(runs, |log| log.left());
        if let Some(workers) = workers {
            let retries: Vec<u64> = log.iter().flat_map(|log| log.retries()).collect();
            let retries = retries.chunk_by(|one, next| one + 1 == *next).map(|all| all[0]..all[0] + all.len() as u64);
            let mut taken = 0;
            let outcome = farm_out(workers, py.None(), once(done..runs).chain(retries), |batch| {
                let batch: Vec<Row> = serde_json::from_str(&batch.extract::<String>()?)?;
                batch.iter().try_for_each(|row| log.as_mut().map_or_else(|| rows.add(row), |log| log.append(row)))?;
                taken += batch.len();
                Ok(show.call1((taken as f64 / left as f64,)).map(drop)?)
            });
            detached(py, || Ok(log.take().map_or(Ok(()), |mut log| log.save())?)).and(outcome)?;
            return watched(py, None, move |watch| rows.finish(folder.as_slice(), watch));
        }
        watched(py, Some(show), move |watch| {
            watch.expect(left.saturating_mul(first_model(&sweep).steps().into()));
            match log {
                Some(mut log) => log.complete(&sweep, &watch.control, |_| {})?,
                None => sweep.run(0..runs, &watch.control, |row| rows.add(&row))?,
            }
            rows.finish(folder.as_slice(), watch)
        })
    }
}

/// The sweep that some folders hold between them.
#[pyfunction]
pub fn merge(py: Python<'_>, paths: Vec<PathBuf>, question: Question) -> Result<Outcome> {
    watched(py, None, move |watch| {
        let folders: Vec<Folder> = paths.iter().map(Folder::open).collect::<epiflux::Result<_>>()?;
        let first = folders.first().ok_or_else(|| Failure::bad_input("there is nothing to merge", "name a folder"))?;
        Rows::new(first.layout(), question)?.finish(&folders, watch)
    })
}

struct Rows {
    findings: Findings,
    table: Table,
    call: String,
}

impl Rows {
    fn new(layout: &Layout, Question { focus, level, call }: Question) -> Result<Self> {
        let findings = sweep::Question { focus, level }.findings(layout)?;
        Ok(Self { findings, table: Table::with_header(&layout.columns), call })
    }

    fn add(&mut self, row: &Row) -> epiflux::Result<()> {
        self.table.push_row(&row.cells)?;
        self.findings.add(row)
    }

    /// If there are folders, all rows come from them.
    fn finish(mut self, folders: &[Folder], watch: &Watch) -> Result<Outcome> {
        let merge = (!folders.is_empty()).then(|| Merge::new(folders)).transpose()?;
        if let Some(merge) = &merge {
            merge.read(&watch.control, |row| self.add(&row))?;
        }
        let surface = Breakdown::of(&self.findings).surface();
        let facts = json!({
            "profiles": Breakdown::of(&self.findings).profiles().iter().map(profile).collect::<Vec<_>>(),
            "surface": surface.map(|all| json!({ "scales": all.scales.each_ref().map(scale), "means": all.means })),
        });
        let mut outcome = Outcome::new(&sweep::answer(&self.findings)?, &self.call, [("runs", self.table)], facts)?;
        outcome.warnings.extend(merge.and_then(|merge| merge.advice()));
        Ok(outcome)
    }
}

fn scale(Scale { name, places, words, is_log, .. }: &Scale) -> Value {
    json!({ "name": name, "places": places, "words": words, "is_log": is_log })
}

fn profile(profile: &Profile<'_>) -> Value {
    let mut facts = scale(profile.scale);
    facts["percentiles"] = profile.slices.iter().map(|slice| json!(slice.percentiles)).collect();
    facts
}
