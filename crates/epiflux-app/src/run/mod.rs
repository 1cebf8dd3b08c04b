//! Replicates of one scenario.

mod answer;
mod digest;
mod epidemiology;
mod figures;
mod places;
mod reading;
mod stepped;
pub mod tables;
mod totals;

use std::sync::Arc;

use epiflux::{Control, Ensemble, Grouping, Model, Models, Result, Scenario, Simulation, Timing};
use epiflux_core::internal::{self, TreeLimits};
use epiflux_experiment::epidemiology::{Assessment, assess_r0};

use crate::Provenance;
use crate::draws::{self, DrawsFile, ParameterDraws};
use crate::r0::{Target, Tuned};
use crate::scenario::{self, Setting, limit_threads};
pub use answer::RunAnswer;
pub use digest::Digest;
pub use epidemiology::Epidemiology;
pub use places::write_places;
use reading::Reading;
pub use reading::Rows;
pub use stepped::SteppedRun;

/// A run, as a user asks for it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The replicates, with their seed and threads. Its `events` and `by` follow from the fields below.
    pub ensemble: Ensemble,
    /// The parameters that the user gave a value, which therefore cannot be drawn or tuned.
    pub set: Vec<String>,
    /// Settings that take effect once the step with that number is done.
    pub set_after: Vec<(u32, Setting)>,
    /// An R0 to tune a parameter to.
    pub r0: Option<Target>,
    /// Posterior draws, of which each replicate takes a row.
    pub draws: Option<DrawsFile>,
    /// A trait to split the counts by, or bands of one such as `age:0,18,65`.
    pub by: Option<String>,
    /// The results that need a log of events.
    pub logged: Logged,
}

/// The results that come from a log of events, which costs time and memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Logged {
    /// Every change of state.
    pub events: bool,
    /// The transmission trees.
    pub trees: bool,
    /// R over time.
    pub r_over_time: bool,
    /// R0, the generation interval and the rest of [`Epidemiology`], with R over time.
    pub epidemiology: bool,
}

impl Logged {
    fn needs_cohorts(self) -> bool {
        self.r_over_time || self.epidemiology
    }

    fn needs_trees(self) -> bool {
        self.trees || self.needs_cohorts()
    }
}

/// A run that has been checked and compiled.
#[derive(Clone, Debug)]
pub struct Run {
    scenario: Scenario,
    models: Models,
    ensemble: Ensemble,
    logged: Logged,
    tuned: Option<Tuned>,
    draws: ParameterDraws,
    warnings: Vec<String>,
}

impl Request {
    /// These replicates of the scenario as it is.
    pub fn new(ensemble: Ensemble) -> Self {
        Self { ensemble, ..Self::default() }
    }

    /// Checks the request and compiles the scenario, which has its settings already.
    pub fn prepare(self, mut scenario: Scenario) -> Result<Run> {
        let Self { mut ensemble, set, set_after, r0, draws, by, logged } = self;
        limit_threads(&mut scenario, ensemble.threads);
        let mut draws = ParameterDraws::read(draws.as_ref(), &mut scenario, &set)?;
        let measurement = epiflux_experiment::r0_for(&ensemble);
        let tuned = r0.map(|target| target.tune(&mut scenario, &set, &measurement)).transpose()?;
        for (step, Setting { name, value }) in &set_after {
            scenario.set_after(*step, name, value)?;
        }
        let models = draws.models(&scenario, &ensemble, &[])?;
        draws.check(models.first(), &set);
        ensemble.events = logged.events || logged.needs_trees();
        ensemble.by = by.map(|by| Grouping::parse(models.first(), &by)).transpose()?;
        let no_r = logged.r_over_time.then(|| TreeLimits::of(models.first()).why_no_r()).flatten();
        let warnings =
            [draws.warnings.clone(), scenario::warnings(models.first()), Vec::from_iter(no_r.map(String::from))]
                .concat();
        Ok(Run { scenario, models, ensemble, logged, tuned, draws, warnings })
    }
}

impl Run {
    /// Replicates of a model that has been compiled from `scenario` already.
    pub(crate) fn of_model(scenario: &Scenario, model: &Arc<Model>, ensemble: &Ensemble) -> Self {
        Self {
            scenario: scenario.clone(),
            models: Models::fixed(model),
            ensemble: ensemble.clone(),
            logged: Logged::default(),
            tuned: None,
            draws: ParameterDraws::default(),
            warnings: scenario::warnings(model),
        }
    }

    /// The model of the first replicate. With draws, the others differ from it in their parameters.
    pub fn model(&self) -> &Arc<Model> {
        self.models.first()
    }

    /// How the replicates are run.
    pub fn ensemble(&self) -> &Ensemble {
        &self.ensemble
    }

    /// The steps of all replicates together, for a progress bar.
    pub fn steps(&self) -> u64 {
        self.ensemble.replicates.saturating_mul(self.model().steps().into())
    }

    /// The value that was found for a stated R0.
    pub fn tuned(&self) -> Option<&Tuned> {
        self.tuned.as_ref()
    }

    /// What was taken from the fit that made the draws.
    pub fn note(&self) -> Option<&str> {
        self.draws.note.as_deref()
    }

    /// The row of the draws that a replicate takes, if there are any.
    pub fn draw(&self, replicate: u64) -> Option<u32> {
        self.draws.draw(&self.ensemble, replicate)
    }

    /// What is doubtful in the draws and in the model.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All that decides the rows.
    pub fn provenance(&self) -> Provenance {
        Provenance::of_ensemble(self.model(), &self.ensemble)
    }

    /// All that decides the outputs of the first replicate alone.
    pub fn provenance_of_first(&self) -> Provenance {
        self.provenance().with("replicates", 1)
    }

    /// If the epidemiology was asked for: the scenario's R0, or the reason why it has none.
    pub fn measure_r0(&self, control: &Control) -> Option<Result<Assessment, String>> {
        if !self.logged.epidemiology {
            return None;
        }
        if draws::file_of(self.model()).is_some() {
            return Some(Err("Each draw has an R0 of its own, so none is given".to_owned()));
        }
        let mut measurement = epiflux_experiment::r0_for(&self.ensemble);
        // A stated R0 is tuned with the seed 0. Any other seed makes this measurement a check on that.
        measurement.seed = self.ensemble.seed.max(1);
        Some(assess_r0(&measurement, &self.scenario, control).map_err(|error| error.message().to_owned()))
    }

    /// Runs the replicates in memory that grows with neither their number nor their events, and adds each to `digest`.
    /// `begin` gives what makes the rows of the replicate with that number, on the thread that runs it, and `deliver`
    /// gets those in order. A replicate that was short of memory may be begun again.
    pub fn stream<R: Rows>(
        &self,
        control: &Control,
        digest: &mut Digest<'_>,
        begin: impl Fn(u64) -> R + Sync,
        mut deliver: impl FnMut(R) -> Result<()> + Send,
    ) -> Result<Timing> {
        let needs_counts = digest.needs_counts();
        let play = |simulation: &mut Simulation| {
            let mut reading = Reading::new(self, begin(simulation.replicate()));
            let mut earlier = None;
            let last = internal::run_in_parts(simulation, control, |part| {
                reading.read(&part)?;
                earlier = needs_counts.then(|| reading::join(earlier.take(), part)).transpose()?;
                Ok(())
            })?;
            Ok((reading, earlier, last))
        };
        let finish = |(mut reading, earlier, last): (Reading<'_, R>, _, _)| {
            reading.read(&last)?;
            Ok((reading.finish()?, reading::join(earlier, last)?))
        };
        epiflux_experiment::play(&self.ensemble, &self.models, control, play, finish, |((rows, cohorts), record)| {
            deliver(rows)?;
            digest.add(&record, cohorts.as_ref())
        })
    }

    /// Runs the replicates for their answer alone.
    pub fn summarise(&self, control: &Control) -> Result<RunAnswer<'_>> {
        let mut digest = Digest::new(self)?;
        self.stream(control, &mut digest, |_| (), Ok)?;
        Ok(digest.finish(self.measure_r0(control)))
    }
}
