//! A model in words and figures, which outlasts the model and its files.

use epiflux_core::{DRAWS_VERSION, Input, Model, Parameter, Scenario, VERSION, internal};

use serde::{Deserialize, Serialize};

use crate::table::{Value, parameter_cell};

/// All that a report says of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Account {
    /// The version of epiflux that ran it.
    pub version: String,
    /// The scenario's title.
    pub title: String,
    /// The scenario's sentence, or nothing.
    pub about: String,
    /// [`Model::describe`], less the title.
    pub description: String,
    /// In the file's order.
    pub parameters: Vec<Setting>,
    /// The scenario, then the files that it reads.
    pub inputs: Vec<Input>,
    /// What may not be as the user meant.
    pub warnings: Vec<String>,
    /// The [`DRAWS_VERSION`] of the epiflux that ran it.
    #[serde(default = "first_draws_version")]
    pub draws_version: u32,
}

/// Version 0.1.0 did not record its number.
fn first_draws_version() -> u32 {
    1
}

/// A parameter and its value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    /// Its name.
    pub name: String,
    /// The value in force.
    pub value: Value,
    /// The value in the file.
    pub default: Value,
    /// Whether the user set it.
    pub is_set: bool,
    /// The table of draws that gives each replicate its value, if there is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drawn_from: Option<String>,
    /// What it means, or nothing.
    pub about: String,
}

impl Account {
    /// Of a model and the scenario that it was compiled from.
    pub fn new(scenario: &Scenario, model: &Model) -> Self {
        let setting = |parameter: &Parameter| Setting {
            name: parameter.name.clone(),
            value: parameter_cell(&parameter.kind, &parameter.value),
            default: parameter_cell(&parameter.kind, &parameter.default),
            is_set: internal::is_set(parameter),
            drawn_from: internal::drawn_from(parameter).map(|file| file.name.clone()),
            about: parameter.about.clone(),
        };
        let draws = model.parameters().iter().find_map(internal::drawn_from);
        Self {
            version: VERSION.into(),
            title: model.title().into(),
            about: scenario.about().into(),
            description: model.describe().split_once('\n').unwrap_or_default().1.into(),
            parameters: model.parameters().iter().map(setting).collect(),
            inputs: model.inputs().iter().chain(draws).cloned().collect(),
            warnings: model.warnings().iter().map(|warning| warning.message().into()).collect(),
            draws_version: DRAWS_VERSION,
        }
    }
}
