//! The JSON beside a table: all that decides its rows.

use epiflux::{Ensemble, Model, Parameter};
use epiflux_core::internal::{self, LaterSetting};
use epiflux_experiment::table::parameter_cell;
use serde_json::{Map, Value, json};

use crate::text;

/// All that decided a result. Its keys keep the order in which they were added.
#[derive(Clone, Debug)]
pub struct Provenance {
    keys: Map<String, Value>,
    /// The way of drawing. Its key comes after all others, which keep the places that they had before it.
    draws_version: u32,
}

impl Provenance {
    /// With only the version of epiflux that gave the result, and its way of drawing.
    pub(crate) fn new(version: &str, draws_version: u32) -> Self {
        Self { keys: Map::new(), draws_version }.with("version", version)
    }

    /// As [`Provenance::new`], for a result of this very version.
    pub(crate) fn of_this_version() -> Self {
        Self::new(epiflux::VERSION, epiflux::DRAWS_VERSION)
    }

    /// For all replicates of an ensemble.
    pub(crate) fn of_ensemble(model: &Model, ensemble: &Ensemble) -> Self {
        let parameters: Map<String, Value> =
            model.parameters().iter().map(|parameter| (parameter.name.clone(), value_of(parameter))).collect();
        let provenance = Self::of_this_version()
            .with("title", model.title())
            .with("seed", ensemble.seed)
            .with("replicates", ensemble.replicates)
            .with("first_replicate", ensemble.first_replicate)
            .with("same_world", ensemble.same_world)
            .with("agents", model.agents())
            .with("steps", model.steps())
            .with("dt", model.dt())
            .with("stop_when_clear", model.stops_when_clear())
            .with("parameters", parameters)
            .with("inputs", json!(model.inputs()))
            .with("complete", true);
        match internal::later_settings(model) {
            [] => provenance,
            later => provenance.with("set_after", later.iter().map(later_setting).collect::<Value>()),
        }
    }

    /// Adds a key at the end, or changes the value of one in its place.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.keys.insert(key.to_owned(), value.into());
        self
    }

    pub(crate) fn without(mut self, key: &str) -> Self {
        self.keys.shift_remove(key);
        self
    }

    /// For work that was stopped with `finished` rows done. `unit` is what each was, such as "replicate".
    #[must_use]
    pub fn interrupted(self, finished: u64, unit: &str) -> Self {
        self.with("complete", false).with(&format!("finished_{unit}s"), finished)
    }

    /// As a part of another provenance.
    pub(crate) fn into_part(self) -> Map<String, Value> {
        self.keys
    }

    /// As a JSON object.
    pub fn to_value(&self) -> Value {
        self.clone().with("draws_version", self.draws_version).keys.into()
    }

    /// As the text of a file.
    pub fn json(&self) -> String {
        text::json(&self.to_value())
    }
}

fn later_setting(LaterSetting { step, parameter, .. }: &LaterSetting) -> Value {
    json!({ "step": step, "name": parameter.name, "value": value_of(parameter) })
}

/// A parameter's value, or the table that its values were drawn from.
pub(crate) fn value_of(parameter: &Parameter) -> Value {
    match internal::drawn_from(parameter) {
        Some(draws) => json!({ "draws": draws.name, "sha256": draws.sha256 }),
        None => json!(parameter_cell(&parameter.kind, &parameter.value)),
    }
}
