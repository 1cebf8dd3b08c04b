//! The runs that measure the R0 of one scenario: how many there are, and what they show.

use std::sync::Arc;

use epiflux_core::internal::{self, Bare, Needs, Remark};
use epiflux_core::{Control, Result, Scenario, Simulation, World};
use epiflux_data::spelling::all_of;

use super::R0;
use super::findings::Measured;
use super::lone_cases::{Sample, Task, follow};
use super::next_generation::NextGeneration;
use super::strata::Strata;
use crate::executor::{Admitted, Executor};

const PILOT_CASES: f64 = 2000.0;
const MOST_CASES: f64 = 1e6;
/// The agents of all runs of one route, added up.
const MOST_AGENTS: f64 = 2e8;
/// The greatest share of the agents at risk that are cases in one run.
const CASE_SHARE: f64 = 0.02;
/// The share of infections that may go uncounted because cases share a run.
const MOST_LOSS: f64 = 0.002;
/// R0 is worth setting beside the mean of a random case once they are this far apart.
const NOTABLE: f64 = 0.03;

/// An R0, and how to read it.
#[derive(Clone, Debug)]
pub struct Assessment {
    /// The figure.
    pub r0: Measured,
    /// What it assumes.
    pub remarks: Vec<Remark>,
    /// Whether types of case take turns, as hosts and vectors do.
    pub alternates: bool,
}

/// The runs of one route.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    cases_in_run: u32,
    runs: u64,
}

pub(super) struct Trial<'a> {
    how: &'a R0,
    executor: &'a Executor,
    control: &'a Control,
    bare: Bare,
    /// That of all runs if they share one, and else that of the first. A large population needs no second run, and
    /// generating it takes one thread longer than all the rest.
    world: Option<World>,
    strata: Strata,
    /// The number in each state at the start.
    counts: Vec<u32>,
}

/// What some runs showed.
pub(super) struct Outcome {
    /// For each route.
    samples: Vec<Sample>,
    pub matrix: NextGeneration,
}

/// Runs are numbered from the top, where no ensemble's replicates are.
fn replicate(number: u64) -> u64 {
    u64::MAX - number
}

impl<'a> Trial<'a> {
    /// `earlier` is the trial of another value of the parameter at this index.
    pub fn new(
        how: &'a R0,
        executor: &'a Executor,
        scenario: &Scenario,
        control: &'a Control,
        earlier: Option<(Self, usize)>,
    ) -> Result<Self> {
        let bare = Bare::new(scenario)?;
        let model = Arc::clone(&bare.model);
        let reused = earlier.and_then(|(trial, parameter)| internal::reuse_world(trial.world?, &model, parameter));
        let mut jobs = executor.jobs(1);
        jobs.limit_to_memory(&model, false, how.world_seed.is_some())?;
        jobs.note_that_all_fit();
        let has_room = || Needs::of(&model, model.agents(), false).runs_at_once(3, false).is_ok_and(|runs| runs == 3);
        let generate = |seed, replicate| internal::generate_world(&model, seed, replicate, how.vectors);
        let world = match (reused, how.world_seed) {
            (Some(world), _) => Some(world),
            (None, Some(seed)) => Some(generate(seed, 0)?),
            (None, None) => has_room().then(|| generate(how.seed, replicate(0))).transpose()?,
        };
        let all_in = |state: usize| u32::from(bare.only_state == Some(state as u8)) * model.agents();
        let counts = (0..model.states().len()).map(all_in).collect();
        let mut trial = Self { how, executor, control, counts, bare, world, strata: Strata::new(&[]) };
        if trial.bare.only_state.is_none() || !trial.bare.telling_traits.is_empty() {
            let first = trial.simulation(&jobs.admit(&model, false)?, 0)?;
            let columns = trial.bare.telling_traits.iter().map(|name| first.world().trait_values(name));
            trial.strata = Strata::new(&columns.collect::<Result<Vec<_>>>()?);
            trial.counts = first.counts().to_vec();
        }
        Ok(trial)
    }

    fn simulation(&self, admitted: &Admitted<'_>, number: u64) -> Result<Simulation> {
        let R0 { seed, world_seed, vectors, .. } = *self.how;
        let kept = self.world.as_ref().filter(|_| world_seed.is_some() || number == 0);
        let world = admitted.world(kept, seed, replicate(number), vectors)?;
        let mut simulation = internal::simulation_in(world, seed, replicate(number))?;
        internal::use_vectors(&mut simulation, vectors);
        Ok(simulation)
    }

    fn at_risk(&self, route: usize) -> f64 {
        self.counts[usize::from(self.bare.routes[route].from)].into()
    }

    /// For about this many cases, with at most this share of the agents at risk as cases in one run.
    fn plan(&self, route: usize, share: f64, cases: f64) -> Plan {
        let at_risk = self.at_risk(route);
        let cases_in_run = if self.bare.cases_interact { 1.0 } else { (share * at_risk).floor().clamp(1.0, cases) };
        let runs = (cases / cases_in_run).ceil().min((MOST_AGENTS / f64::from(self.bare.model.agents())).max(20.0));
        Plan { cases_in_run: cases_in_run as u32, runs: if at_risk > 0.0 { runs as u64 } else { 0 } }
    }

    /// A small first sample.
    pub fn pilot(&self) -> Result<Outcome> {
        let plans = (0..self.bare.routes.len()).map(|route| self.plan(route, CASE_SHARE, PILOT_CASES));
        self.run(&plans.collect::<Vec<_>>())
    }

    /// The pilot shows how many cases each route needs, and how many can share a run. Routes get cases in proportion to
    /// the spread that one adds to R0, which is Neyman's allocation.
    pub fn plans_after(&self, pilot: &Outcome) -> Vec<Plan> {
        let error = self.how.precision * pilot.matrix.r0();
        let spread = |sample: &Sample| {
            if error > 0.0 { (pilot.matrix.variance_from(sample) * sample.tries).sqrt() / error } else { 0.0 }
        };
        let total: f64 = pilot.samples.iter().map(spread).sum();
        let plan = |(route, sample): (usize, &Sample)| {
            let tried_share = f64::from(self.plan(route, CASE_SHARE, PILOT_CASES).cases_in_run) / self.at_risk(route);
            let share = (tried_share * MOST_LOSS / sample.loss(&self.strata)).min(CASE_SHARE);
            self.plan(route, share, (spread(sample) * total).clamp(PILOT_CASES, MOST_CASES))
        };
        pilot.samples.iter().enumerate().map(plan).collect()
    }

    pub fn run(&self, plans: &[Plan]) -> Result<Outcome> {
        let Self { bare, strata, control, .. } = self;
        let plans = &plans[..plans.len().min(bare.routes.len())];
        let mut jobs = self.executor.jobs(plans.iter().map(|plan| plan.runs).sum());
        jobs.limit_to_memory(&bare.model, false, self.how.world_seed.is_some())?;
        jobs.note_that_all_fit();
        let run = |job: u64| {
            let (mut route, mut number) = (0, job);
            while number >= plans[route].runs {
                number -= plans[route].runs;
                route += 1;
            }
            let cases = plans[route].cases_in_run;
            let task = Task { bare, strata, route: &bare.routes[route], seed: self.how.seed, number, cases };
            let admitted = jobs.admit(&bare.model, false)?;
            // Each route has numbers of its own, so that more runs of one leave those of the others as they are.
            let mut simulation = self.simulation(&admitted, (route as u64) << 32 | number)?;
            Ok((route, admitted.drive(&mut simulation, |simulation| follow(simulation, task, control))?))
        };
        let mut samples = vec![Sample::default(); plans.len()];
        let add = |(route, sample): (usize, Sample)| {
            samples[route].absorb(&sample);
            Ok(())
        };
        jobs.run(control, |job| jobs.alone_if_short(|| run(job)), add)?;
        Ok(Outcome { matrix: NextGeneration::new(&samples, bare)?, samples })
    }

    pub fn assess(&self, outcome: &Outcome) -> Assessment {
        let matrix = &outcome.matrix;
        let (r0, period) = (matrix.r0(), matrix.period());
        let mut remarks = self.bare.remarks.clone();
        if period > 1 {
            remarks.push(Remark::plain(format!(
                "R0 is for one generation: it takes {period} to get back to the same kind of host, and those multiply \
                 the cases by {:.2}",
                libm::pow(r0, period.into())
            )));
        }
        remarks.extend(self.random_cases(outcome).map(Remark::plain));
        let r0 = Measured::new(r0, Some(matrix.standard_error())).within(0.0, f64::MAX);
        Assessment { r0, remarks, alternates: period > 1 }
    }

    /// What a case infects that is picked at random, where that is not R0.
    fn random_cases(&self, outcome: &Outcome) -> Option<String> {
        let r0 = outcome.matrix.r0();
        let name = |state: u8| self.bare.model.states()[usize::from(state)].name.as_str();
        let sampled = || outcome.samples.iter().zip(&self.bare.routes).filter(|(sample, _)| !sample.broods.is_empty());
        let is_notable = sampled().any(|(sample, _)| (sample.pooled().mean() - r0).abs() > NOTABLE * r0);
        let means = sampled().map(|(sample, route)| {
            let mut entered: Vec<&str> = sample.broods.keys().map(|kind| name(kind.to)).collect();
            entered.dedup();
            format!("{:.2} after {} → {}", sample.pooled().mean(), name(route.from), entered.join(" or "))
        });
        let means = all_of(&means.collect::<Vec<_>>());
        let traits: Vec<String> = self.bare.telling_traits.iter().map(|name| format!("`{name}`")).collect();
        let by = if self.strata.shares.len() > 1 { format!(", by {}", all_of(&traits)) } else { String::new() };
        (outcome.matrix.types_differ && is_notable)
            .then(|| format!("R0 allows for who infects whom{by}: a case picked at random infects {means}"))
    }
}
