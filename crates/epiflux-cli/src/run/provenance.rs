//! The JSON beside a table: all that decides its rows, and nothing else.

use epiflux::{Ensemble, Model, Parameter};
use epiflux_core::internal::{self, LaterSetting};
use epiflux_experiment::table::parameter_cell;
use serde_json::{Map, Value, json};

use crate::text;

pub struct Provenance<'a> {
    pub model: &'a Model,
    pub ensemble: &'a Ensemble,
}

impl Provenance<'_> {
    pub fn of_all(&self, times: Option<&Value>) -> String {
        let mut record = self.record(self.ensemble.replicates, true);
        for (key, value) in times.and_then(Value::as_object).into_iter().flatten() {
            record[key] = value.clone();
        }
        text::json(&record)
    }

    pub fn of_first(&self) -> Value {
        self.record(1, true)
    }

    pub fn of_interrupted(&self, finished: u64) -> String {
        let mut record = self.record(self.ensemble.replicates, false);
        record["finished_replicates"] = finished.into();
        text::json(&record)
    }

    pub fn record(&self, replicates: u64, complete: bool) -> Value {
        let Self { model, ensemble } = self;
        let parameters: Map<String, Value> =
            model.parameters().iter().map(|parameter| (parameter.name.clone(), value_of(parameter))).collect();
        let inputs: Vec<Value> =
            model.inputs().iter().map(|input| json!({ "name": input.name, "sha256": input.sha256 })).collect();
        let mut record = json!({
            "version": epiflux::VERSION,
            "title": model.title(),
            "seed": ensemble.seed,
            "replicates": replicates,
            "first_replicate": ensemble.first_replicate,
            "same_world": ensemble.same_world,
            "agents": model.agents(),
            "steps": model.steps(),
            "dt": model.dt(),
            "stop_when_clear": model.stops_when_clear(),
            "parameters": parameters,
            "inputs": inputs,
            "complete": complete,
        });
        if !internal::later_settings(model).is_empty() {
            let later = |LaterSetting { step, parameter, .. }: &LaterSetting| json!({ "step": step, "name": parameter.name, "value": value_of(parameter) });
            record["set_after"] = internal::later_settings(model).iter().map(later).collect();
        }
        record
    }
}

fn value_of(parameter: &Parameter) -> Value {
    if let Some(draws) = internal::drawn_from(parameter) {
        return json!({ "draws": draws.name, "sha256": draws.sha256 });
    }
    json!(parameter_cell(&parameter.kind, &parameter.value))
}
