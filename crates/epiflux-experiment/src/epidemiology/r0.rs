//! Measures R0, and finds the value of a parameter that gives a stated R0.

use std::num::NonZero;
use std::sync::Arc;

use epiflux_core::internal::{self, Shown, Vectors, bare_model, cases_interact, find_parameter};
use epiflux_core::{Control, Error, Model, Parameter, ParameterKind, ParameterValue, Result, Scenario};

use super::findings::Measured;
use super::lone_cases::{Sample, follow};
use super::search::{Point, Search};
use crate::executor::Executor;

const PILOT_CASES: f64 = 2000.0;
const MOST_CASES: f64 = 1e6;
/// The agents of all runs of one measurement, added up.
const MOST_AGENTS: f64 = 2e8;
/// The greatest share of the agents that are cases in one run.
const CASE_SHARE: f64 = 0.02;
/// The share of infections that may go uncounted because cases share a run.
const MOST_LOSS: f64 = 0.002;
/// A search that ends further than this share from its goal has failed.
const NEAR_ENOUGH: f64 = 0.02;

/// How to measure R0: the mean number of agents that one case infects over its whole infection, if it is picked at
/// random, nobody else is infected or immune, those whom it infects pass nothing on, and no policy acts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct R0 {
    /// The standard error to aim for, as a share of R0. 0.005 by default.
    pub precision: f64,
    /// The seed of the measurement's own runs. They share no draw with an ensemble's.
    pub seed: u64,
    /// With a seed, R0 is that of the one world which an ensemble with this seed and `same_world` uses.
    pub world_seed: Option<u64>,
    /// All cores by default. It changes no result.
    pub threads: Option<NonZero<usize>>,
    pub(crate) vectors: Vectors,
}

impl Default for R0 {
    fn default() -> Self {
        Self { precision: 0.005, seed: 0, world_seed: None, threads: None, vectors: Vectors::default() }
    }
}

/// The value of a parameter that gives a stated R0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Calibration {
    /// The parameter's name.
    pub parameter: String,
    /// Its value, to five figures.
    pub value: f64,
    /// R0 at that value.
    pub r0: Measured,
}

#[derive(Clone, Copy)]
struct Plan {
    cases_in_run: u32,
    runs: u64,
}

impl Plan {
    /// A small first sample.
    fn pilot(model: &Model) -> Self {
        Self::new(model, CASE_SHARE, PILOT_CASES)
    }

    /// For about this many cases, with at most this share of the agents as cases in one run.
    fn new(model: &Model, share: f64, cases: f64) -> Self {
        let agents = f64::from(model.agents());
        let cases_in_run = if cases_interact(model) { 1.0 } else { (share * agents).floor().clamp(1.0, cases) };
        let runs = (cases / cases_in_run).ceil().min((MOST_AGENTS / agents).max(20.0));
        Self { cases_in_run: cases_in_run as u32, runs: runs as u64 }
    }
}

impl R0 {
    /// The R0 of a scenario.
    pub fn measure(&self, scenario: &Scenario, control: &Control) -> Result<Measured> {
        let model = bare_model(scenario)?;
        self.check_precision()?;
        let executor = Executor::new(self.threads);
        let pilot = self.sample(&executor, &model, Plan::pilot(&model), control)?;
        self.sample(&executor, &model, self.plan(&model, &pilot), control).map(measured)
    }

    /// The value of `parameter` at which the scenario has this R0. R0 must only rise with it, or only fall.
    pub fn solve(&self, scenario: &Scenario, parameter: &str, r0: f64, control: &Control) -> Result<Calibration> {
        let tuned = &scenario.parameters()[find_parameter(scenario.parameters(), parameter)?];
        if !(r0 > 0.0 && r0.is_finite()) {
            return Err(Error::bad_input(format!("R0 cannot be {r0}")).help("write a number above 0"));
        }
        let Some(stated) = real_value(tuned) else {
            return Err(Error::bad_input(format!(
                "`{parameter}` cannot be tuned to an R0: it is {}",
                internal::allowed(tuned)
            ))
            .help("name a parameter that can take any value in a range, such as a chance of transmission"));
        };
        let least = tuned.min.unwrap_or(f64::MIN);
        let most = tuned.max.unwrap_or(f64::MAX);
        let start = if stated == 0.0 { (most / 10.0).clamp(least, 0.1_f64.max(least)).min(most) } else { stated };
        let mut base = scenario.clone();
        base.keep_inputs();
        let model_at = |value: f64| bare_model(base.clone().set(parameter, value)?);
        let search = |share: f64| Search { goal: r0, tolerance: share * r0, least, most };

        let executor = Executor::new(self.threads);
        let mut pilots = Vec::new();
        let rough_r0 = |value| {
            let model = model_at(value)?;
            let sample = self.sample(&executor, &model, Plan::pilot(&model), control)?;
            pilots.push((value, sample));
            Ok(sample.mean())
        };
        let in_proportion = |first: Point| match first.at * (r0 / first.value).clamp(0.25, 4.0) {
            next if next.clamp(least, most) == first.at => {
                (first.at + (first.at * first.at / next).clamp(least, most)) / 2.0
            }
            next => next,
        };
        let rough = search(NEAR_ENOUGH).run(start, in_proportion, rough_r0)?;
        let Some(pilot) = sample_at(&pilots, rough[0].at).filter(|pilot| (pilot.mean() - r0).abs() <= 0.2 * r0) else {
            return Err(out_of_reach(tuned, r0, &rough));
        };

        self.check_precision()?;
        let plan = self.plan(&*model_at(rough[0].at)?, &pilot);
        let mut samples = Vec::new();
        let fine_r0 = |value| {
            let sample = self.sample(&executor, &model_at(value)?, plan, control)?;
            samples.push((value, sample));
            Ok(sample.mean())
        };
        let along_the_slope = |first: Point| match rough
            .iter()
            .find(|point| (point.value - rough[0].value).abs() > 0.05 * r0)
        {
            Some(other) => first.at + (r0 - first.value) * (other.at - rough[0].at) / (other.value - rough[0].value),
            None => in_proportion(first),
        };
        let fine = search(self.precision / 2.0).run(rough[0].at, along_the_slope, fine_r0)?;
        let value = fine[0].at;
        match sample_at(&samples, value) {
            Some(sample) if (sample.mean() - r0).abs() <= NEAR_ENOUGH.max(self.precision) * r0 => {
                Ok(Calibration { parameter: parameter.to_owned(), value, r0: measured(sample) })
            }
            _ => Err(out_of_reach(tuned, r0, &fine)),
        }
    }

    fn check_precision(&self) -> Result<()> {
        if !(self.precision > 0.0 && self.precision < 1.0) {
            return Err(Error::bad_input("the precision of R0 must be between 0 and 1"));
        }
        Ok(())
    }

    /// The pilot shows how many cases are needed, and how many can share a run.
    fn plan(&self, model: &Model, pilot: &Sample) -> Plan {
        let tried_share = f64::from(Plan::pilot(model).cases_in_run) / f64::from(model.agents());
        let share = (tried_share * MOST_LOSS / pilot.loss()).min(CASE_SHARE);
        let spread = if pilot.mean() > 0.0 { pilot.sd() / pilot.mean() / self.precision } else { 0.0 };
        Plan::new(model, share, (spread * spread).clamp(PILOT_CASES, MOST_CASES))
    }

    fn sample(&self, executor: &Executor, model: &Arc<Model>, plan: Plan, control: &Control) -> Result<Sample> {
        let mut jobs = executor.jobs(plan.runs);
        jobs.limit_to_memory(model, false, self.world_seed.is_some())?;
        jobs.skip_budget();
        let shared = self.world_seed.map(|seed| internal::generate_world(model, seed, 0, self.vectors)).transpose()?;
        let run = |job: u64| {
            // Numbered from the top, where no ensemble's replicates are.
            let replicate = u64::MAX - job;
            let admitted = jobs.admit(model, false)?;
            let world = admitted.world(shared.as_ref(), self.seed, replicate, self.vectors)?;
            let mut simulation = internal::simulation_in(world, self.seed, replicate)?;
            internal::use_vectors(&mut simulation, self.vectors);
            admitted.drive(&mut simulation, |simulation| follow(simulation, self.seed, plan.cases_in_run, control))
        };
        let mut all = Sample::default();
        let add = |sample| {
            all.absorb(sample);
            Ok(())
        };
        jobs.run(control, run, add).map(|()| all)
    }
}

fn real_value(parameter: &Parameter) -> Option<f64> {
    match parameter.value {
        ParameterValue::Number(value) if parameter.kind == ParameterKind::Real => Some(value),
        _ => None,
    }
}

fn sample_at(samples: &[(f64, Sample)], wanted: f64) -> Option<Sample> {
    samples.iter().find(|(value, _)| *value == wanted).map(|&(_, sample)| sample)
}

fn measured(sample: Sample) -> Measured {
    Measured::new(sample.mean(), Some(sample.sd() / sample.cases.sqrt())).within(0.0, f64::MAX)
}

fn out_of_reach(tuned: &Parameter, r0: f64, tries: &[Point]) -> Error {
    let name = &tuned.name;
    let Point { at, value } = tries[0];
    if tries.len() > 1 && tries.iter().all(|point| point.value == value) {
        return Error::bad_input(format!("`{name}` does not change R0, which stays at about {value:.2}"))
            .help("name the parameter that sets how easily the disease is passed on; R0 leaves out policies");
    }
    Error::bad_input(format!(
        "no value of `{name}` gives an R0 of {r0}: the nearest is about {value:.2}, at {}",
        Shown(at)
    ))
    .help("a case cannot infect more agents than it meets; change the contacts, or how long a case lasts")
}
