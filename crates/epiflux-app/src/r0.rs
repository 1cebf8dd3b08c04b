//! Measures R0, and tunes a parameter to a stated R0.

use std::num::NonZero;

use epiflux::epidemiology::{Calibration, R0};
use epiflux::{Control, Error, Result, Scenario};
use epiflux_core::internal::Remark;
use epiflux_data::spelling::option;
pub use epiflux_experiment::epidemiology::{assess_r0, solve_r0};

/// An R0 that the user states, and the parameter that is to give it.
#[derive(Clone, Debug)]
pub struct Target {
    /// The mean number that a lone case should infect.
    pub r0: f64,
    /// The parameter to tune.
    pub parameter: String,
}

/// The value that was found for a [`Target`].
#[derive(Clone, Debug)]
pub struct Tuned {
    r0: f64,
    found: Calibration,
    remarks: Vec<Remark>,
}

/// How R0 is measured. `world_seed` is the seed of work whose replicates share one world.
pub fn measurement(world_seed: Option<u64>, threads: Option<NonZero<usize>>) -> R0 {
    let mut measurement = R0::default();
    measurement.world_seed = world_seed;
    measurement.threads = threads;
    measurement
}

/// The remarks without which an R0 misleads, for a front end that shows only the figure.
pub fn caveats(remarks: &[Remark]) -> Vec<String> {
    remarks.iter().filter(|remark| remark.is_caveat).map(|remark| remark.text.clone()).collect()
}

impl Target {
    /// Refuses to tune a parameter that is among the `names` to which the option `other` gives values.
    pub(crate) fn check_against<'a>(
        &self,
        other: &'static str,
        names: impl IntoIterator<Item = &'a String>,
    ) -> Result<()> {
        if names.into_iter().all(|name| *name != self.parameter) {
            return Ok(());
        }
        let message = format!("`{}` would be set both by {} and by {}", self.parameter, option(other), option("r0"));
        Err(Error::bad_input(message).help("keep one of them"))
    }

    /// Finds the parameter's value, and sets it. `set` names the parameters that the user gave a value.
    pub(crate) fn tune(&self, scenario: &mut Scenario, set: &[String], measurement: &R0) -> Result<Tuned> {
        self.check_against("set", set)?;
        let (found, remarks) = solve_r0(measurement, scenario, &self.parameter, self.r0, &Control::default())?;
        scenario.set(&self.parameter, found.value)?;
        Ok(Tuned { r0: self.r0, found, remarks })
    }
}

impl Tuned {
    pub(crate) fn parameter(&self) -> &String {
        &self.found.parameter
    }

    pub(crate) fn value(&self) -> f64 {
        self.found.value
    }

    /// One line that says what was found.
    pub fn note(&self) -> String {
        let interval = self.found.r0.interval.map(|(low, high)| format!(" (90% interval {low:.3} to {high:.3})"));
        let remarks: String = self.remarks.iter().map(|remark| format!(". {}", remark.text)).collect();
        format!("{}={} gives R0 {}{}{remarks}", self.parameter(), self.value(), self.r0, interval.unwrap_or_default())
    }

    /// The parameter's name, and its entry in a report's table of parameters.
    pub(crate) fn in_report(&self) -> (String, String) {
        (self.parameter().clone(), format!("{}, for R0 {}", self.value(), self.r0))
    }
}
