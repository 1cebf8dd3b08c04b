//! Fits, here or on workers.

use std::sync::Arc;

use epiflux::fit::{self, FittedSeries, Match, Period, Posterior, TimeUnit};
use epiflux_cli::embed;
use epiflux_data::{Column, DateOrder};
use epiflux_experiment::fit::{Batch, Generation, Particle, Sequence, most_steps, reading};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::outcome::{Outcome, Tables};
use crate::scenario::{Scenario, Threads, warnings_of};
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
    /// Its name and bytes.
    data: (String, Vec<u8>),
    matches: Vec<Matched>,
    free: Vec<(String, String)>,
    start_date: Option<String>,
    time: Option<String>,
    time_unit: Option<String>,
    dates: Option<String>,
    dated_by_start: bool,
    particles: usize,
    simulations: u64,
    adjust: bool,
    seed: u64,
    threads: Threads,
}

impl Options {
    fn for_library(&self) -> Result<fit::Options> {
        let matched = |given: &Matched| {
            let mut each = Match::new(&given.output, &given.column);
            [each.reporting, each.delay, each.delay_sd] =
                [&given.reporting, &given.delay, &given.delay_sd].map(Clone::clone);
            each.period = given.period.as_ref().map(|days| days.parse().map_or(Period::SinceLast, Period::Days));
            each
        };
        let date = |text: &String| {
            text.parse().map_err(|_| {
                Failure::bad_input(format!("`start_date` cannot be {text}"), "write a date as in 2020-03-25")
            })
        };
        let mut options = fit::Options::new(self.matches.iter().map(matched).collect(), self.free.clone());
        options.start_date = self.start_date.as_ref().map(date).transpose()?;
        reading(&mut options).time = self.time.clone().map(Column::Name);
        reading(&mut options).dates.how_to_set = Some("dates=\"day-first\" or dates=\"month-first\"".into());
        reading(&mut options).dates.order = self
            .dates
            .as_ref()
            .map(|order| if order == "day-first" { DateOrder::DayFirst } else { DateOrder::MonthFirst });
        options.time_unit = self.time_unit.as_deref().map(|unit| match unit {
            "days" => TimeUnit::Days,
            "weeks" => TimeUnit::Weeks,
            _ => TimeUnit::Steps,
        });
        (options.particles, options.simulations, options.adjust) = (self.particles, self.simulations, self.adjust);
        (options.dated_by_start, options.seed, options.threads) = (self.dated_by_start, self.seed, self.threads);
        Ok(options)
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
        let scenario = scenario.on(options.threads);
        watched(py, None, move |_| {
            let fit = fit::Fit::new(&scenario, &options.data.0, &options.data.1, options.for_library()?)?;
            Ok(Self { fit: fit.into() })
        })
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.fit.model()).into_iter().chain(self.fit.warnings().iter().map(ToString::to_string)).collect()
    }

    fn batch(&self, py: Python<'_>, context: PlainGeneration, start: u64, stop: u64) -> Result<PlainBatch> {
        let (fit, (number, tolerance, parents, weights)) = (Arc::clone(&self.fit), context);
        watched(py, None, move |watch| {
            let batch =
                Generation { number, tolerance, parents, weights }.simulate(&fit, start..stop, &watch.control)?;
            let plain = |Particle { number, point, distance, counts }| (number, point, distance, counts);
            Ok((start, stop, batch.accepted.into_iter().map(plain).collect(), batch.failed))
        })
    }

    fn run(&self, call: &str, workers: Option<&Bound<'_, PyAny>>, show: &Bound<'_, PyAny>) -> Result<Outcome> {
        let fit = Arc::clone(&self.fit);
        let posterior = match workers {
            Some(workers) => self.run_on(workers, show)?,
            None => watched(show.py(), Some(show), move |watch| {
                watch.expect(most_steps(&fit), 1);
                Ok(fit.run(&watch.control)?)
            })?,
        };
        let series = |FittedSeries { column, days, observed, percentiles, .. }: &FittedSeries| json!({ "column": column, "days": days, "observed": observed, "percentiles": percentiles });
        detached(show.py(), || {
            let shown = embed::fit(&self.fit, &posterior, call);
            let facts = json!({ "series": posterior.series.iter().map(series).collect::<Vec<_>>() });
            Ok(Outcome::new(shown, Tables::from([("draws", posterior.draws.csv())]), facts, Vec::new()))
        })
    }
}

impl Fit {
    fn run_on(&self, workers: &Bound<'_, PyAny>, show: &Bound<'_, PyAny>) -> Result<Posterior> {
        let (mut sequence, mut done, py) = (Sequence::new(&self.fit), 0, show.py());
        while let Some((generation, numbers)) = sequence.wanted() {
            let Generation { number, tolerance, parents, weights } = generation.clone();
            farm_out(workers, (number, tolerance, parents, weights), numbers, |batch| {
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
