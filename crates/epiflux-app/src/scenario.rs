//! What a user changes in a scenario, and what can be said of one without running it.

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use epiflux::{Error, Input, Model, ParameterKind, Preset, Result, Scenario};
use epiflux_data::spelling::option;

/// A name and a value, as the user wrote them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// Usually that of a parameter.
    pub name: String,
    /// Not yet checked.
    pub value: String,
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}={}", self.name, self.value)
    }
}

/// What takes the place of a scenario's own values.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Values for parameters, each named once.
    pub settings: Vec<Setting>,
    /// The number of steps.
    pub steps: Option<u32>,
    /// Whether a run ends as soon as no one is infected.
    pub stop_when_clear: Option<bool>,
}

impl Overrides {
    /// Makes them in one scenario.
    pub fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        for Setting { name, value } in &self.settings {
            scenario.set(name, value)?;
        }
        if let Some(steps) = self.steps {
            scenario.set_steps(steps);
        }
        if let Some(stop) = self.stop_when_clear {
            scenario.set_stop_when_clear(stop);
        }
        Ok(())
    }

    /// Makes them in two scenarios. A setting goes to each that has its parameter, and is an error if neither does.
    pub fn apply_to_both(&self, one: &mut Scenario, other: &mut Scenario) -> Result<()> {
        self.meant_for(one, other).apply(one)?;
        self.meant_for(other, one).apply(other)
    }

    fn meant_for(&self, own: &Scenario, other: &Scenario) -> Self {
        let has = |scenario: &Scenario, name: &str| scenario.parameters().iter().any(|known| known.name == name);
        let mut meant = self.clone();
        meant.settings.retain(|setting| has(own, &setting.name) || !has(other, &setting.name));
        meant
    }
}

/// Compiles a scenario, and makes sure that a run of it fits in memory.
pub fn check(scenario: &Scenario) -> Result<Arc<Model>> {
    let model = Model::compile(scenario)?;
    model.check_memory()?;
    Ok(model)
}

/// A model's warnings, each with its place and its advice.
pub fn warnings(model: &Model) -> Vec<String> {
    model.warnings().iter().map(ToString::to_string).collect()
}

/// The word by which Python and the studio's page know a kind of parameter.
pub fn kind_name(kind: &ParameterKind) -> &'static str {
    match kind {
        ParameterKind::Real => "real",
        ParameterKind::Whole => "whole",
        ParameterKind::Boolean => "boolean",
        ParameterKind::Choice(_) => "choice",
        ParameterKind::Network => "network",
        ParameterKind::Town => "town",
        _ => "table",
    }
}

/// The paths of the inputs that are files. The first input is the scenario itself, which may be a preset.
pub fn files_among(inputs: &[Input]) -> Vec<PathBuf> {
    let is_preset = inputs.first().is_some_and(|scenario| Preset::named(&scenario.name).is_ok());
    inputs.iter().skip(is_preset.into()).map(|input| PathBuf::from(&input.name)).collect()
}

/// The paths of the files that a model was made from, its table of draws and their record included.
pub fn files_of(model: &Model) -> Vec<PathBuf> {
    let draws = crate::draws::file_of(model).map(|input| PathBuf::from(&input.name));
    let record = draws.as_deref().and_then(crate::draws::record_of);
    files_among(model.inputs()).into_iter().chain(draws).chain(record).collect()
}

/// Refuses a parameter that has a value of its own, and is also `how` ("varied", "free") by the option `other`.
pub(crate) fn check_not_set(name: &String, set: &[String], how: &str, other: &'static str) -> Result<()> {
    if !set.contains(name) {
        return Ok(());
    }
    let help = format!("it is given both by {} and by {}: keep one of them", option("set"), option(other));
    Err(Error::bad_input(format!("`{name}` is both set and {how}")).help(help))
}

/// Building a town uses threads too, so the scenario must know of a request's limit.
pub(crate) fn limit_threads(scenario: &mut Scenario, threads: Option<NonZero<usize>>) {
    if let Some(threads) = threads {
        scenario.set_threads(threads);
    }
}
