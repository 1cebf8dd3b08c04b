//! Comparisons, here or on workers.

use std::ops::Range;
use std::sync::Arc;

use epiflux::compare::{Findings, Pair};
use epiflux::table::{csv_header, csv_row};
use epiflux::{Control, Ensemble, Replicate};
use epiflux_cli::embed;
use epiflux_experiment::compare::courses;
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::Result;
use crate::outcome::{Outcome, Tables};
use crate::run::{DrawsFile, models_of};
use crate::scenario::{Scenario, Threads};
use crate::work::{detached, farm_out, watched};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    replicates: u64,
    seed: u64,
    same_world: bool,
    draws: Option<DrawsFile>,
    /// The parameters that the alternative sets.
    changed: Vec<String>,
    threads: Threads,
}

struct Arms {
    scenarios: [epiflux::Scenario; 2],
    comparison: epiflux::compare::Comparison,
    ensemble: Ensemble,
    warnings: Vec<String>,
}

impl Arms {
    fn stream(
        &self,
        pairs: Range<u64>,
        control: &Control,
        deliver: impl FnMut(Pair) -> epiflux::Result<()> + Send,
    ) -> Result<()> {
        let mut ensemble = self.ensemble.clone();
        (ensemble.first_replicate, ensemble.replicates) = (pairs.start, pairs.end - pairs.start);
        Ok(self.comparison.stream(&ensemble, control, deliver)?)
    }
}

#[pyclass(frozen)]
pub struct Comparison(Arc<Arms>);

#[pymethods]
impl Comparison {
    #[new]
    fn new(py: Python<'_>, base: &Scenario, alternative: &Scenario, options: Options) -> Result<Self> {
        let (scenarios, mut ensemble) =
            ([base, alternative].map(|each| each.on(options.threads)), Ensemble::new(options.replicates));
        (ensemble.seed, ensemble.same_world, ensemble.threads) = (options.seed, options.same_world, options.threads);
        watched(py, None, move |_| {
            let (base, _) = models_of(&scenarios[0], options.draws.as_ref(), &[], &ensemble)?;
            let (alternative, warnings) =
                models_of(&scenarios[1], options.draws.as_ref(), &options.changed, &ensemble)?;
            let comparison = epiflux::compare::Comparison::new(base, alternative);
            Ok(Self(Arms { scenarios, comparison, ensemble, warnings }.into()))
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    /// Some pairs, as JSON.
    fn batch(&self, context: &Bound<'_, PyAny>, start: u64, stop: u64) -> Result<String> {
        let (arms, mut pairs) = (Arc::clone(&self.0), Vec::new());
        let lighten = |run: &mut Replicate| (run.entries, run.counters) = Default::default();
        watched(context.py(), None, move |watch| {
            arms.stream(start..stop, &watch.control, |mut pair| {
                [&mut pair.base, &mut pair.alternative].into_iter().for_each(lighten);
                pairs.push(pair);
                Ok(())
            })?;
            Ok(serde_json::to_string(&pairs)?)
        })
    }

    fn run(&self, call: &str, workers: Option<&Bound<'_, PyAny>>, show: &Bound<'_, PyAny>) -> Result<Outcome> {
        let (arms, py, count) = (Arc::clone(&self.0), show.py(), self.0.ensemble.replicates);
        let mut pairs = Pairs { findings: Findings::new(&arms.comparison), table: csv_header(&Pair::columns()) };
        if let Some(workers) = workers {
            farm_out(workers, py.None(), 0..count, |batch| {
                serde_json::from_str::<Vec<Pair>>(&batch.extract::<String>()?)?.iter().for_each(|pair| pairs.add(pair));
                Ok(show.call1((pairs.findings.pairs() as f64 / count as f64,)).map(drop)?)
            })?;
        } else {
            pairs = watched(py, Some(show), move |watch| {
                watch.expect(count, arms.comparison.base.first().steps() + arms.comparison.alternative.first().steps());
                arms.stream(0..count, &watch.control, |pair| {
                    pairs.add(&pair);
                    Ok(())
                })?;
                Ok(pairs)
            })?;
        }
        detached(py, || {
            let Arms { scenarios, comparison, ensemble, .. } = &*self.0;
            let shown = embed::comparison(scenarios, comparison, ensemble, &pairs.findings, call);
            let facts = json!({ "courses": courses(&pairs.findings) });
            Ok(Outcome::new(shown, Tables::from([("pairs", pairs.table)]), facts, Vec::new()))
        })
    }
}

struct Pairs {
    findings: Findings,
    table: Vec<u8>,
}

impl Pairs {
    fn add(&mut self, pair: &Pair) {
        self.findings.add(pair);
        self.table.extend(csv_row(&pair.cells()));
    }
}
