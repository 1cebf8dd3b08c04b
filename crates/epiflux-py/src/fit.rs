//! Fits, here or on workers.

use std::sync::Arc;

use epiflux::fit::{self, FittedSeries, Match, Posterior};
use epiflux_app::fit::{DATE_ORDERS, FitAnswer, Request, TIME_UNITS, draws_table, period, warnings};
use epiflux_data::Column;
use epiflux_experiment::fit::{Batch, Generation, Particle, Sequence, band, most_steps};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::batch::alone_if_short;
use crate::failure::{Failure, Result, choose};
use crate::files::NamedBytes;
use crate::outcome::Outcome;
use crate::scenario::{Scenario, Threads};
use crate::work::{detached, farm_out, watched};

/// A [`Generation`], and the accepted and the failed of a [`Batch`], as Python can pickle them.
type PlainGeneration = (u32, f64, Vec<Vec<f64>>, Vec<f64>);
type PlainBatch = (u64, u64, Vec<(u64, Vec<f64>, f64, Vec<f64>)>, Vec<(u64, String)>);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Matched {
    output: String,
    column: String,
    reporting: Option<String>,
    delay: Option<String>,
    delay_sd: Option<String>,
    /// Days, or else `since-last`.
    period: Option<String>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    data: NamedBytes,
    set: Vec<String>,
    matches: Vec<Matched>,
    free: Vec<(String, String)>,
    start_date: Option<String>,
    time: Option<String>,
    time_unit: Option<String>,
    dates: Option<String>,
    dated_by_start: bool,
    particles: usize,
    simulations: Option<u64>,
    adjust: bool,
    seed: u64,
    threads: Threads,
}

impl Matched {
    fn checked(self) -> Result<Match> {
        let mut checked = Match::new(&self.output, &self.column);
        checked.reporting = self.reporting;
        checked.delay = self.delay;
        checked.delay_sd = self.delay_sd;
        checked.period = self.period.as_deref().map(period).transpose()?;
        Ok(checked)
    }
}

impl Options {
    fn request(self) -> Result<Request> {
        let date = |text: String| {
            let refusal = Failure::bad_input(format!("`start_date` cannot be {text}"), "write a date as in 2020-03-25");
            text.parse().map_err(|_| refusal)
        };
        Ok(Request {
            set: self.set,
            free: self.free,
            data: self.data.into(),
            matches: self.matches.into_iter().map(Matched::checked).collect::<Result<_>>()?,
            start_date: self.start_date.map(date).transpose()?,
            time: self.time.map(Column::Name),
            time_unit: self.time_unit.map(|name| choose("time_unit", &name, &TIME_UNITS)).transpose()?,
            dates: self.dates.map(|name| choose("dates", &name, &DATE_ORDERS)).transpose()?,
            dated_by_start: self.dated_by_start,
            particles: Some(self.particles),
            simulations: self.simulations,
            adjust: self.adjust,
            seed: self.seed,
            threads: self.threads,
        })
    }
}

#[pyclass(frozen)]
pub struct Fit {
    fit: Arc<fit::Fit>,
}

#[pymethods]
impl Fit {
    #[new]
    fn new(py: Python<'_>, scenario: &Scenario, options: Options) -> Result<Self> {
        let scenario = scenario.copy();
        watched(py, None, move |_| Ok(Self { fit: options.request()?.prepare(scenario)?.into() }))
    }

    fn warnings(&self) -> Vec<String> {
        warnings(&self.fit)
    }

    fn batch(&self, py: Python<'_>, context: PlainGeneration, start: u64, stop: u64) -> Result<PlainBatch> {
        let fit = Arc::clone(&self.fit);
        let (number, tolerance, parents, weights) = context;
        watched(py, None, move |watch| {
            let generation = Generation { number, tolerance, parents, weights };
            let batch = alone_if_short(|| generation.simulate(&fit, start..stop, &watch.control), |_| false)?;
            let plain = |Particle { number, point, distance, counts }| (number, point, distance, counts);
            Ok((start, stop, batch.accepted.into_iter().map(plain).collect(), batch.failed))
        })
    }

    fn run(&self, call: &str, workers: Option<&Bound<'_, PyAny>>, show: &Bound<'_, PyAny>) -> Result<Outcome> {
        let fit = Arc::clone(&self.fit);
        let posterior = match workers {
            Some(workers) => self.run_on(workers, show)?,
            None => watched(show.py(), Some(show), move |watch| {
                watch.expect(most_steps(&fit));
                Ok(fit.run(&watch.control)?)
            })?,
        };
        detached(show.py(), || {
            let facts = json!({ "series": posterior.series.iter().map(series).collect::<Vec<_>>() });
            let tables = [("draws", draws_table(&posterior.draws))];
            Ok(Outcome::new(&FitAnswer::new(&self.fit, &posterior), call, tables, facts)?.with_notes(self.fit.notes()))
        })
    }
}

fn series(series: &FittedSeries) -> Value {
    json!({ "column": series.column, "days": series.days, "observed": series.observed, "band": band(series) })
}

impl Fit {
    fn run_on(&self, workers: &Bound<'_, PyAny>, show: &Bound<'_, PyAny>) -> Result<Posterior> {
        let mut sequence = Sequence::new(&self.fit);
        let mut done = 0;
        let py = show.py();
        while let Some((generation, numbers)) = sequence.wanted() {
            let Generation { number, tolerance, parents, weights } = generation.clone();
            farm_out(workers, (number, tolerance, parents, weights), [numbers], |batch| {
                let (start, stop, accepted, failed): PlainBatch = batch.extract()?;
                let particle = |(number, point, distance, counts)| Particle { number, point, distance, counts };
                let accepted = accepted.into_iter().map(particle).collect();
                py.detach(|| sequence.add(Batch { generation: number, numbers: start..stop, accepted, failed }))?;
                done += stop - start;
                Ok(show.call1((done as f64 / self.fit.options().simulations as f64,)).map(drop)?)
            })?;
        }
        let unfinished = || epiflux::Error::failure("the fit ended before its first generation");
        detached(py, || Ok(sequence.posterior().ok_or_else(unfinished)?))
    }
}
