//! Computes a sweep's runs.

use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use epiflux_core::internal::{self, FIGURES, Key, Measures, Memo, Vectors};
use epiflux_core::{Control, Error, ErrorKind, Model, Replicate, Result, Scenario, World};

use super::{Layout, Row, prepare};
use crate::executor::{Executor, Jobs};
use crate::stopwatch::Stopwatch;
use crate::table::Value;

/// Rows are small, and near a threshold one run can outlast hundreds.
const LEAD_PER_THREAD: u64 = 256;

/// A checked sweep, ready to run.
#[derive(Debug)]
pub struct Sweep {
    pub(super) layout: Layout,
    pub(super) scenario: Scenario,
    pub(super) first: Arc<Model>,
    pub(super) measures: Measures,
    pub(super) threads: Option<NonZero<usize>>,
    /// The agents times the steps, of one of the larger runs.
    pub(super) agent_steps: f64,
}

struct Point {
    values: Vec<Value>,
    model: Result<Arc<Model>>,
    /// The world that its runs share, if they do. The first of them makes it.
    world: OnceLock<Result<World>>,
}

impl Point {
    fn shared_world(&self, model: &Arc<Model>, seed: u64) -> Result<&World> {
        self.world
            .get_or_init(|| internal::generate_world(model, seed, 0, Vectors::default()))
            .as_ref()
            .map_err(Error::clone)
    }
}

impl Sweep {
    /// Its runs and its columns.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Computes these runs on all cores, in level memory, and delivers their rows in order. A run that fails gives a
    /// row with its reason. Cancelled, it delivers the rows up to the first unfinished one, then gives an error.
    pub fn run(
        &self,
        runs: Range<u64>,
        control: &Control,
        deliver: impl FnMut(Row) -> Result<()> + Send,
    ) -> Result<()> {
        if runs.end > self.layout.runs() {
            return Err(Error::bad_input(format!("this sweep has {} runs, not {}", self.layout.runs(), runs.end)));
        }
        self.run_each(runs.end.saturating_sub(runs.start), |job| runs.start + job, control, deliver)
    }

    /// About how long this many runs take here. It times a few, for about a second or for one run if that is longer.
    pub fn estimate_time(&self, runs: u64, control: &Control) -> Result<Duration> {
        let executor = Executor::new(self.threads);
        let jobs = executor.jobs(runs);
        let overall = Stopwatch::start();
        let mut tried = 0;
        let mut seconds = 0.0;
        while tried < (runs / 100).clamp(1, 32) && (tried == 0 || overall.elapsed().as_secs() < 1) {
            let run = Key::default().below(tried, self.layout.runs());
            let compiling = Stopwatch::start();
            let point = self.point(run / self.layout.replicates);
            if let Some(model) = point.model.as_ref().ok().filter(|_| self.layout.same_world) {
                // A shared world is made once for all replicates, so it is timed with the compiling.
                _ = jobs.admit(model, false).and_then(|_room| point.shared_world(model, self.layout.seed));
            }
            seconds += compiling.elapsed().as_secs_f64() / self.layout.replicates as f64;
            let running = Stopwatch::start();
            self.row(run, &point, &jobs, control)?;
            seconds += running.elapsed().as_secs_f64();
            tried += 1;
        }
        let in_all = seconds / tried as f64 * runs as f64 / jobs.at_once() as f64;
        Ok(Duration::try_from_secs_f64(in_all).unwrap_or(Duration::MAX))
    }

    /// Computes the runs `run_of(0)` to `run_of(count - 1)`.
    pub(super) fn run_each(
        &self,
        count: u64,
        run_of: impl Fn(u64) -> u64 + Sync,
        control: &Control,
        mut deliver: impl FnMut(Row) -> Result<()> + Send,
    ) -> Result<()> {
        let executor = Executor::new(self.threads);
        let jobs = executor.jobs(count).with_lead(LEAD_PER_THREAD);
        let recent_points = if self.layout.replicates > 1 { Memo::keeping() } else { Memo::default() };
        let work = |job| {
            let number = run_of(job) / self.layout.replicates;
            let point = recent_points.get(number, 2, || self.point(number));
            let row = self.row(run_of(job), &point, &jobs, control)?;
            internal::add_run(control);
            Ok((job, row))
        };
        // A cancelled run leaves a gap, and a log can take no row after one.
        let mut next = 0;
        let unless_after_a_gap = |(job, row)| {
            next += u64::from(job == next);
            if job < next { deliver(row) } else { Ok(()) }
        };
        jobs.run(control, work, unless_after_a_gap)
    }

    fn point(&self, number: u64) -> Arc<Point> {
        let Layout { design, factors, seed, .. } = &self.layout;
        let values = design.values(factors, *seed, number);
        let model = prepare::compile(&self.scenario, factors, &values);
        Arc::new(Point { values, model, world: OnceLock::new() })
    }

    fn row(&self, run: u64, point: &Point, jobs: &Jobs, control: &Control) -> Result<Row> {
        let Layout { columns, account, .. } = &self.layout;
        let Point { values, model, .. } = point;
        let replicate = self.layout.replicate_of(run);
        for input in model.iter().flat_map(|model| model.inputs()) {
            if account.inputs.iter().any(|known| known.name == input.name && known.sha256 != input.sha256) {
                return Err(Error::bad_input(format!("{} changed while the sweep ran", input.name)));
            }
        }
        let mut cells = Vec::with_capacity(columns.len());
        cells.extend(values.iter().cloned().chain([Value::Whole(replicate as i64)]));
        let mut fired = Vec::new();
        let mut warnings = Vec::new();
        let outcome = model.as_ref().map_err(Error::clone).and_then(|model| {
            let record = jobs.alone_if_short(|| self.simulate(point, model, replicate, jobs, control))?;
            cells.extend(FIGURES.iter().map(|&(_, is_whole, read)| match is_whole {
                true => Value::Whole(read(&record.figures) as i64),
                false => Value::real(read(&record.figures)),
            }));
            cells.extend(self.measures.values(model, &record).into_iter().map(Value::real));
            let policies = record.policies_fired.iter().zip(internal::policies_expected(model));
            fired.extend(policies.map(|(&has_fired, is_expected)| (has_fired || is_expected).then_some(has_fired)));
            warnings = record.warnings;
            Ok(())
        });
        cells.resize(columns.len() - 1, Value::Missing);
        cells.push(match outcome {
            Ok(()) => Value::Missing,
            Err(error) if error.kind() == ErrorKind::BadInput => Value::Text(internal::printable(error.message())),
            Err(error) => return Err(error),
        });
        Ok(Row { run, cells, fired, warnings })
    }

    fn simulate(
        &self,
        point: &Point,
        model: &Arc<Model>,
        replicate: u64,
        jobs: &Jobs,
        control: &Control,
    ) -> Result<Replicate> {
        let Layout { seed, same_world, .. } = self.layout;
        let admitted = jobs.admit(model, false)?;
        let shared = same_world.then(|| point.shared_world(model, seed)).transpose()?;
        let world = admitted.world(shared, seed, replicate, Vectors::default())?;
        let mut simulation = internal::simulation_in(world, seed, replicate)?;
        admitted.drive(&mut simulation, |simulation| simulation.run(control))
    }
}

/// The model at the first point that has one.
pub fn first_model(sweep: &Sweep) -> &Arc<Model> {
    &sweep.first
}

/// Whether this many runs may take more than some seconds.
pub fn may_be_long(sweep: &Sweep, runs: u64) -> bool {
    runs as f64 * (sweep.agent_steps + 1e3) >= 1e9
}
