//! Measures R0, and finds the value of a parameter that gives a stated R0.

use std::cell::Cell;
use std::num::NonZero;

use epiflux_core::internal::{self, Remark, Shown, Vectors, find_parameter};
use epiflux_core::{Control, Error, Parameter, ParameterKind, ParameterValue, Result, Scenario};

use super::findings::Measured;
use super::search::{Point, Search};
use super::trial::{Assessment, Trial};
use crate::executor::Executor;

/// A search that ends further than this share from its goal has failed.
const NEAR_ENOUGH: f64 = 0.02;

/// How to measure R0: the mean number of agents that a typical case infects over its whole infection, if nobody else is
/// infected or immune, those whom it infects pass nothing on, and no policy acts. Where cases differ in their states or
/// traits, that is the dominant eigenvalue of the next-generation matrix, for one generation.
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

impl R0 {
    /// The R0 of a scenario. It is an error if cases infect in a way that R0 cannot count.
    pub fn measure(&self, scenario: &Scenario, control: &Control) -> Result<Measured> {
        assess_r0(self, scenario, control).map(|found| found.r0)
    }

    /// The value of `parameter` at which the scenario has this R0. R0 must only rise with it, or only fall.
    pub fn solve(&self, scenario: &Scenario, parameter: &str, r0: f64, control: &Control) -> Result<Calibration> {
        solve_r0(self, scenario, parameter, r0, control).map(|(found, _)| found)
    }

    fn check_precision(&self) -> Result<()> {
        if !(self.precision > 0.0 && self.precision < 1.0) {
            return Err(Error::bad_input("the precision of R0 must be between 0 and 1"));
        }
        Ok(())
    }
}

/// [`R0::measure`], with how to read the figure.
pub fn assess_r0(how: &R0, scenario: &Scenario, control: &Control) -> Result<Assessment> {
    how.check_precision()?;
    let executor = Executor::new(how.threads);
    let trial = Trial::new(how, &executor, scenario, control, None)?;
    Ok(trial.assess(&trial.run(&trial.plans_after(&trial.pilot()?))?))
}

/// [`R0::solve`], with how to read the R0.
pub fn solve_r0(
    how: &R0,
    scenario: &Scenario,
    parameter: &str,
    r0: f64,
    control: &Control,
) -> Result<(Calibration, Vec<Remark>)> {
    how.check_precision()?;
    let index = find_parameter(scenario.parameters(), parameter)?;
    let tuned = &scenario.parameters()[index];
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
    let executor = Executor::new(how.threads);
    let last = Cell::new(None);
    let trial_at = |value: f64| {
        let earlier = last.take().map(|trial| (trial, index));
        Trial::new(how, &executor, base.clone().set(parameter, value)?, control, earlier)
    };
    let search = |share: f64| Search { goal: r0, tolerance: share * r0, least, most };

    let mut plans = Vec::new();
    let rough_r0 = |value| {
        let trial = trial_at(value)?;
        let pilot = trial.pilot()?;
        plans.push((value, trial.plans_after(&pilot)));
        last.set(Some(trial));
        Ok(pilot.matrix.r0())
    };
    let in_proportion = |first: Point| match first.at * (r0 / first.value).clamp(0.25, 4.0) {
        next if next.clamp(least, most) == first.at => {
            (first.at + (first.at * first.at / next).clamp(least, most)) / 2.0
        }
        next => next,
    };
    let rough = search(NEAR_ENOUGH).run(start, in_proportion, rough_r0)?;
    let Some(plans) = found_at(plans, rough[0].at).filter(|_| (rough[0].value - r0).abs() <= 0.2 * r0) else {
        return Err(out_of_reach(tuned, r0, &rough));
    };

    let mut assessments = Vec::new();
    let fine_r0 = |value| {
        let trial = trial_at(value)?;
        let outcome = trial.run(&plans)?;
        assessments.push((value, trial.assess(&outcome)));
        last.set(Some(trial));
        Ok(outcome.matrix.r0())
    };
    let along_the_slope =
        |first: Point| match rough.iter().find(|point| (point.value - rough[0].value).abs() > 0.05 * r0) {
            Some(other) => first.at + (r0 - first.value) * (other.at - rough[0].at) / (other.value - rough[0].value),
            None => in_proportion(first),
        };
    let fine = search(how.precision / 2.0).run(rough[0].at, along_the_slope, fine_r0)?;
    let value = fine[0].at;
    match found_at(assessments, value) {
        Some(found) if (found.r0.value - r0).abs() <= NEAR_ENOUGH.max(how.precision) * r0 => {
            Ok((Calibration { parameter: parameter.to_owned(), value, r0: found.r0 }, found.remarks))
        }
        _ => Err(out_of_reach(tuned, r0, &fine)),
    }
}

fn real_value(parameter: &Parameter) -> Option<f64> {
    match parameter.value {
        ParameterValue::Number(value) if parameter.kind == ParameterKind::Real => Some(value),
        _ => None,
    }
}

fn found_at<T>(tries: Vec<(f64, T)>, wanted: f64) -> Option<T> {
    tries.into_iter().find(|(value, _)| *value == wanted).map(|(_, found)| found)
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
    .help(match value < r0 {
        true => "a case cannot infect more agents than it meets; change the contacts, or how long a case lasts",
        false => "cases infect that many whatever it is; widen its range, or name a parameter that scales all contacts",
    })
}
