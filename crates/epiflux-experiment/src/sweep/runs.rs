//! Computes a sweep's runs.

use std::num::NonZero;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use epiflux_core::internal::{self, FIGURES, Key, Measures, Memo};
use epiflux_core::{Control, Error, ErrorKind, Model, Result, Scenario, World};

use super::{Layout, Log, Row, prepare};
use crate::crew::Crew;
use crate::queue::in_order_leading;
use crate::table::Value;

/// Rows are small, and near a threshold one run can outlast hundreds.
const LEAD_PER_THREAD: u64 = 256;
/// It leaves out how much memory was free, which would make two tables of one sweep differ.
const NO_MEMORY: &str = "this run needs more memory than the machine has";

/// A checked sweep, ready to run.
#[derive(Debug)]
pub struct Sweep {
    pub(super) layout: Layout,
    pub(super) scenario: Scenario,
    pub(super) first: Arc<Model>,
    pub(super) measures: Measures,
    pub(super) threads: Option<NonZero<usize>>,
    /// Of one of the larger runs.
    pub(super) agent_steps: f64,
}

struct Point {
    values: Vec<Value>,
    model: Result<Arc<Model>>,
    /// Where its runs share one, the first of them makes it.
    world: OnceLock<Result<World>>,
}

impl Point {
    fn shared_world(&self, model: &Arc<Model>, seed: u64) -> Result<World> {
        self.world.get_or_init(|| internal::generate_world(model, seed, 0)).clone()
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
        let (crew, started) = (Crew::new(self.threads, runs), Instant::now());
        let (mut tried, mut seconds) = (0, 0.0);
        while tried < (runs / 100).clamp(1, 32) && (tried == 0 || started.elapsed().as_secs() < 1) {
            let (run, before) = (Key::default().below(tried, self.layout.runs()), Instant::now());
            let point = self.point(run / self.layout.replicates);
            if let Some(model) = point.model.as_ref().ok().filter(|_| self.layout.same_world) {
                // It is made once for all replicates, so it is timed with the compiling.
                _ = crew.admit(model, false).and_then(|_room| point.shared_world(model, self.layout.seed));
            }
            let compiled = Instant::now();
            self.row(run, &point, &crew, control)?;
            seconds +=
                (compiled - before).as_secs_f64() / self.layout.replicates as f64 + compiled.elapsed().as_secs_f64();
            tried += 1;
        }
        Ok(Duration::try_from_secs_f64(seconds / tried as f64 * runs as f64 / crew.lanes as f64)
            .unwrap_or(Duration::MAX))
    }

    fn run_each(
        &self,
        jobs: u64,
        run_of: impl Fn(u64) -> u64 + Sync,
        control: &Control,
        mut deliver: impl FnMut(Row) -> Result<()> + Send,
    ) -> Result<()> {
        let crew = Crew::new(self.threads, jobs);
        let recent = if self.layout.replicates > 1 { Memo::keeping() } else { Memo::default() };
        let work = |job| {
            if control.is_cancelled() {
                return Err(internal::cancelled());
            }
            let number = run_of(job) / self.layout.replicates;
            let row = self.row(run_of(job), &recent.get(number, 2, || self.point(number)), &crew, control)?;
            internal::add_run(control);
            Ok((job, row))
        };
        let mut next = 0;
        let unless_after_a_gap = |(job, row)| {
            next += u64::from(job == next);
            if job < next { deliver(row) } else { Ok(()) }
        };
        in_order_leading(jobs, crew.lanes, LEAD_PER_THREAD, work, unless_after_a_gap)
    }

    fn point(&self, number: u64) -> Arc<Point> {
        let Layout { design, factors, seed, .. } = &self.layout;
        let values = design.values(factors, *seed, number);
        let model = prepare::compile(&self.scenario, factors, &values);
        Arc::new(Point { values, model, world: OnceLock::new() })
    }

    fn row(&self, run: u64, point: &Point, crew: &Crew, control: &Control) -> Result<Row> {
        let Layout { design, factors, replicates, seed, same_world, columns, account, .. } = &self.layout;
        let Point { values, model, .. } = point;
        let replicate = design.draws(factors.len(), run / replicates) * replicates + run % replicates;
        for input in model.iter().flat_map(|model| model.inputs()) {
            if account.inputs.iter().any(|known| known.name == input.name && known.sha256 != input.sha256) {
                return Err(Error::bad_input(format!("{} changed while the sweep ran", input.name)));
            }
        }
        let (mut cells, mut fired) = (Vec::with_capacity(columns.len()), Vec::new());
        cells.extend(values.iter().cloned().chain([Value::Whole(replicate as i64)]));
        let outcome = model.as_ref().map_err(Error::clone).and_then(|model| {
            let _room = crew.admit(model, false).map_err(|_| Error::bad_input(NO_MEMORY))?;
            let world = match same_world {
                true => point.shared_world(model, *seed)?,
                false => internal::generate_world(model, *seed, replicate)?,
            };
            let record = crew.finish(&mut internal::simulation_in(world, *seed, replicate)?, control)?;
            cells.extend(FIGURES.iter().map(|&(_, is_whole, read)| match is_whole {
                true => Value::Whole(read(&record.figures) as i64),
                false => Value::real(read(&record.figures)),
            }));
            cells.extend(self.measures.values(model, &record).into_iter().map(Value::real));
            let policies = record.policies_fired.iter().zip(internal::policies_expected(model));
            fired.extend(policies.map(|(&has_fired, is_expected)| (has_fired || is_expected).then_some(has_fired)));
            Ok(())
        });
        cells.resize(columns.len() - 1, Value::Missing);
        cells.push(match outcome {
            Ok(()) => Value::Missing,
            Err(error) if error.kind() == ErrorKind::BadInput => Value::Text(internal::printable(error.message())),
            Err(error) => return Err(error),
        });
        Ok(Row { run, cells, fired })
    }
}

impl Log {
    /// Computes the runs that it still lacks, and appends them. `watch` sees each. However it ends, what was
    /// finished is on the disk.
    pub fn complete(&mut self, sweep: &Sweep, control: &Control, mut watch: impl FnMut(&Row) + Send) -> Result<()> {
        self.check_is_of(&sweep.layout)?;
        let (shard, done, runs) = (self.shard(), self.done(), sweep.layout.runs());
        let keep = |row: Row| self.append(&row).map(|()| watch(&row));
        let outcome = sweep.run_each(shard.len(runs) - done, |job| shard.run_at(done + job, runs), control, keep);
        self.save().and(outcome)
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
