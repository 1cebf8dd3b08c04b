//! Comparisons, here or on workers.

use std::iter::once;
use std::sync::Arc;

use epiflux::Ensemble;
use epiflux::compare::{Findings, Pair};
use epiflux_app::compare::{self, Request};
use epiflux_app::table::Table;
use pyo3::prelude::*;
use serde_json::json;

use crate::batch::alone_if_short;
use crate::failure::Result;
use crate::files::GivenDraws;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, Threads};
use crate::work::{detached, farm_out, watched};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    replicates: u64,
    seed: u64,
    same_world: bool,
    draws: Option<GivenDraws>,
    set: Vec<String>,
    changed: Vec<String>,
    threads: Threads,
}

impl Options {
    fn request(self) -> Request {
        let mut ensemble = Ensemble::new(self.replicates);
        ensemble.seed = self.seed;
        ensemble.same_world = self.same_world;
        ensemble.threads = self.threads;
        Request { ensemble, set: self.set, changed: self.changed, r0: None, draws: self.draws.map(Into::into) }
    }
}

#[pyclass(frozen)]
pub struct Comparison(Arc<compare::Comparison>);

#[pymethods]
impl Comparison {
    #[new]
    fn new(py: Python<'_>, base: &Scenario, alternative: &Scenario, options: Options) -> Result<Self> {
        let base = base.copy();
        let alternative = alternative.copy();
        watched(py, None, move |_| Ok(Self(options.request().prepare(base, alternative)?.into())))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    /// Some pairs, as JSON.
    fn batch(&self, context: &Bound<'_, PyAny>, start: u64, stop: u64) -> Result<String> {
        let comparison = Arc::clone(&self.0);
        watched(context.py(), None, move |watch| {
            let batch = || {
                let mut pairs = Vec::new();
                comparison.stream(start..stop, &watch.control, |mut pair| {
                    // The findings need neither, and they would make the batch much larger.
                    for replicate in [&mut pair.base, &mut pair.alternative] {
                        replicate.entries = Vec::new();
                        replicate.counters = Vec::new();
                    }
                    pairs.push(pair);
                    Ok(())
                })?;
                Ok(pairs)
            };
            Ok(serde_json::to_string(&alone_if_short(batch, |_| false)?)?)
        })
    }

    fn run(&self, call: &str, workers: Option<&Bound<'_, PyAny>>, show: &Bound<'_, PyAny>) -> Result<Outcome> {
        let py = show.py();
        let count = self.0.pairs();
        let mut pairs = Pairs::new(&self.0);
        if let Some(workers) = workers {
            farm_out(workers, py.None(), once(0..count), |batch| {
                serde_json::from_str::<Vec<Pair>>(&batch.extract::<String>()?)?
                    .iter()
                    .try_for_each(|pair| pairs.add(pair))?;
                Ok(show.call1((pairs.findings.pairs() as f64 / count as f64,)).map(drop)?)
            })?;
        } else {
            let comparison = Arc::clone(&self.0);
            pairs = watched(py, Some(show), move |watch| {
                watch.expect(comparison.steps());
                comparison.stream(0..count, &watch.control, |pair| pairs.add(&pair))?;
                Ok(pairs)
            })?;
        }
        detached(py, || {
            let facts = json!({ "courses": epiflux_experiment::compare::courses(&pairs.findings) });
            let outcome = Outcome::new(&self.0.answer(&pairs.findings), call, [("pairs", pairs.table)], facts)?;
            Ok(outcome.with_notes(self.0.note()))
        })
    }
}

struct Pairs {
    comparison: Arc<compare::Comparison>,
    findings: Findings,
    table: Table,
}

impl Pairs {
    fn new(comparison: &Arc<compare::Comparison>) -> Self {
        let table = Table::with_header(&comparison.columns());
        Self { comparison: Arc::clone(comparison), findings: comparison.findings(), table }
    }

    fn add(&mut self, pair: &Pair) -> epiflux::Result<()> {
        self.findings.add(pair);
        self.table.push_row(&self.comparison.cells(pair))
    }
}
