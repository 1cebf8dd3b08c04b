//! Sweeps, here or on workers.

use std::path::PathBuf;
use std::sync::Arc;

use epiflux::sweep::{Design, Findings, Layout, Plan, Row};
use epiflux::table::{csv_header, csv_row};
use epiflux_cli::embed;
use epiflux_experiment::sweep::{Breakdown, Definition, Folder, Merge, Shard, design_name, first_model};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::outcome::{Outcome, Tables};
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
    vary: Vec<(String, Values)>,
    measures: Vec<(String, String)>,
    design: String,
    samples: u64,
    replicates: u64,
    seed: u64,
    same_world: bool,
    threads: Threads,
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
        let (scenario, mut plan) = (scenario.on(options.threads), Plan::new(options.replicates));
        let designs =
            [Design::LatinHypercube, Design::Sobol, Design::Sensitivity].map(|design| design(options.samples));
        plan.design = designs.into_iter().find(|&design| design_name(design) == options.design).unwrap_or(Design::Grid);
        (plan.seed, plan.same_world, plan.threads) = (options.seed, options.same_world, options.threads);
        for (name, values) in &options.vary {
            match values {
                Values::Written(text) => plan.vary(name, text),
                Values::Listed(values) => plan.vary_over(name, values),
            };
        }
        options.measures.iter().for_each(|(name, formula)| _ = plan.measure(name, formula));
        watched(py, None, move |_| Ok(Self(epiflux::sweep::Sweep::new(&scenario, &plan)?.into())))
    }

    fn warnings(&self) -> Vec<String> {
        Definition::of(self.0.layout()).account.warnings.clone()
    }

    /// The rows of some runs, as JSON.
    fn batch(&self, context: &Bound<'_, PyAny>, start: u64, stop: u64) -> Result<String> {
        let (sweep, mut rows) = (Arc::clone(&self.0), Vec::new());
        watched(context.py(), None, move |watch| {
            let keep = |row| {
                rows.push(row);
                Ok(())
            };
            sweep.run(start..stop, &watch.control, keep)?;
            Ok(serde_json::to_string(&rows)?)
        })
    }

    fn run(
        &self,
        question: Question,
        folder: Option<PathBuf>,
        workers: Option<&Bound<'_, PyAny>>,
        show: &Bound<'_, PyAny>,
    ) -> Result<Outcome> {
        let (sweep, py, runs) = (Arc::clone(&self.0), show.py(), self.0.layout().runs());
        let mut rows = Rows::new(sweep.layout(), question)?;
        let folder = folder.map(|path| Folder::create(path, sweep.layout())).transpose()?;
        let mut log = folder.as_ref().map(|folder| folder.log(Shard::ALL)).transpose()?;
        let done = log.as_ref().map_or(0, |log| log.done());
        if let Some(workers) = workers {
            let outcome = farm_out(workers, py.None(), done..runs, |batch| {
                let batch: Vec<Row> = serde_json::from_str(&batch.extract::<String>()?)?;
                batch.iter().try_for_each(|row| log.as_mut().map_or_else(|| rows.add(row), |log| log.append(row)))?;
                let taken = batch.last().map_or(0, |row| row.run + 1);
                Ok(show.call1(((taken - done) as f64 / (runs - done) as f64,)).map(drop)?)
            });
            detached(py, || Ok(log.take().map_or(Ok(()), |mut log| log.save())?)).and(outcome)?;
            return watched(py, None, move |watch| rows.finish(folder.as_slice(), watch));
        }
        watched(py, Some(show), move |watch| {
            watch.expect(runs - done, first_model(&sweep).steps());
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
    table: Vec<u8>,
    call: String,
}

impl Rows {
    fn new(layout: &Layout, Question { focus, level, call }: Question) -> Result<Self> {
        Ok(Self { findings: Findings::new(layout, focus.as_deref(), level)?, table: csv_header(&layout.columns), call })
    }

    fn add(&mut self, row: &Row) -> epiflux::Result<()> {
        self.table.extend(csv_row(&row.cells));
        self.findings.add(row)
    }

    /// If there are folders, all rows come from them.
    fn finish(mut self, folders: &[Folder], watch: &Watch) -> Result<Outcome> {
        if !folders.is_empty() {
            Merge::new(folders)?.read(&watch.control, |row| self.add(&row))?;
        }
        let profile = |profile: &epiflux_experiment::sweep::Profile<'_>| {
            let (scale, percentiles) = (profile.scale, profile.slices.iter().map(|slice| slice.percentiles));
            json!({
                "name": scale.name, "places": scale.places, "words": scale.words, "is_log": scale.is_log,
                "percentiles": percentiles.collect::<Vec<_>>(),
            })
        };
        let facts = json!({
            "columns": self.findings.layout().columns,
            "profiles": Breakdown::of(&self.findings).profiles().iter().map(profile).collect::<Vec<_>>(),
            "surface": Breakdown::of(&self.findings).surface().map(|surface| {
                let scales = surface.scales.each_ref().map(|scale| {
                    json!({ "name": scale.name, "places": scale.places, "words": scale.words, "is_log": scale.is_log })
                });
                json!({ "scales": scales, "means": surface.means })
            }),
        });
        let shown = embed::sweep(&self.findings, &self.call)?;
        Ok(Outcome::new(shown, Tables::from([("runs", self.table)]), facts, Vec::new()))
    }
}
