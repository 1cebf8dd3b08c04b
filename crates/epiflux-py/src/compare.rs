//! Comparisons, here or on workers.

use std::sync::Arc;

use epiflux::Ensemble;
use epiflux::compare::{Findings, Pair};
use epiflux_app::compare::{self, Request};
use epiflux_app::table::Table;
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::Result;
use crate::files::NamedBytes;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, Threads};
use crate::work::{detached, farm_out, watched};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    replicates: u64,
    seed: u64,
    same_world: bool,
    draws: Option<NamedBytes>,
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
            Ok(serde_json::to_string(&pairs)?)
        })
    }

    fn run(&self, call: &str, workers: Option<&Bound<'_, PyAny>>, show: &Bound<'_, PyAny>) -> Result<Outcome> {
        let py = show.py();
        let count = self.0.pairs();
        let mut pairs = Pairs { findings: self.0.findings(), table: Table::with_header(&Pair::columns()) };
        if let Some(workers) = workers {
            farm_out(workers, py.None(), 0..count, |batch| {
                serde_json::from_str::<Vec<Pair>>(&batch.extract::<String>()?)?.iter().for_each(|pair| pairs.add(pair));
                Ok(show.call1((pairs.findings.pairs() as f64 / count as f64,)).map(drop)?)
            })?;
        } else {
            let comparison = Arc::clone(&self.0);
            pairs = watched(py, Some(show), move |watch| {
                watch.expect(comparison.steps());
                comparison.stream(0..count, &watch.control, |pair| {
                    pairs.add(&pair);
                    Ok(())
                })?;
                Ok(pairs)
            })?;
        }
        detached(py, || {
            let facts = json!({ "courses": epiflux_experiment::compare::courses(&pairs.findings) });
            Outcome::new(&self.0.answer(&pairs.findings), call, [("pairs", pairs.table)], facts)
        })
    }
}

struct Pairs {
    findings: Findings,
    table: Table,
}

impl Pairs {
    fn add(&mut self, pair: &Pair) {
        self.findings.add(pair);
        self.table.push_row(&pair.cells());
    }
}
