//! The settings of the fit that made some draws. Its estimates hold only under them.

use epiflux::{Input, Model, Parameter, ParameterKind, Scenario};
use epiflux_core::internal;
use epiflux_data::spelling::option;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::scenario::{Overrides, Setting};

/// What a projection needs of the JSON beside the draws.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Fitted {
    parameters: Map<String, Value>,
    /// The scenario comes first.
    inputs: Vec<Input>,
    free: Map<String, Value>,
    data: Dated,
    fit: Given,
}

#[derive(Clone, Debug, Deserialize)]
struct Dated {
    start_date: Option<String>,
}

/// What the user gave the fit, as against what its scenario said. Version 0.1.0 recorded neither.
#[derive(Clone, Debug, Deserialize)]
struct Given {
    set: Option<Vec<String>>,
    start_date: Option<String>,
}

impl Fitted {
    /// None unless this is the record of a fit with one of these `columns` among its unknowns.
    pub fn read(json: &[u8], columns: &[String]) -> Option<Self> {
        serde_json::from_slice(json).ok().filter(|fit: &Self| columns.iter().any(|name| fit.free.contains_key(name)))
    }

    /// The settings that the fit was given and the scenario lacks. The parameters in `kept` stay as they are.
    pub fn settings_for(&self, scenario: &Scenario, kept: &[String]) -> Vec<Setting> {
        let is_same_scenario = self.is_of(internal::scenario_input(scenario));
        let was_set = |name: &String| self.fit.set.as_ref().map_or(is_same_scenario, |set| set.contains(name));
        let is_lacking = |Setting { name, value }: &Setting| {
            find(scenario.parameters(), name).is_some_and(|own| has_value(own, value) == Some(false))
        };
        self.settings().filter(|each| was_set(&each.name) && !kept.contains(&each.name) && is_lacking(each)).collect()
    }

    /// Gives the scenario the start date that the fit was given, which it returns, if there was one.
    pub fn set_start_date(&self, scenario: &mut Scenario) -> Option<&str> {
        let date = self.fit.start_date.as_deref()?;
        internal::set_start_date(scenario, Some(date.parse().ok()?));
        Some(date)
    }

    /// Each way in which a model is not the one that was fitted. The user gave values to the parameters in `set`.
    pub fn differences(&self, model: &Model, set: &[String]) -> Vec<String> {
        let mut all = Vec::new();
        if let Some(own) = model.inputs().first().filter(|own| !self.is_of(own)) {
            all.push(format!("a scenario whose text is not that of {}", own.name));
        }
        for Setting { name, value } in self.settings() {
            match find(model.parameters(), &name) {
                Some(own) if has_value(own, &value) == Some(true) || internal::drawn_from(own).is_some() => {}
                Some(own) if set.contains(&name) => {
                    all.push(format!("{name} = {value}, which {} overrides with {}", option("set"), own.value));
                }
                Some(own) => all.push(format!("{name} = {value}, not {}", own.value)),
                None => all.push(format!("{name} = {value}, which is no parameter here")),
            }
        }
        let undrawn = model.parameters().iter().filter(|own| self.free.contains_key(&own.name));
        let undrawn = undrawn.filter(|own| internal::drawn_from(own).is_none() && !set.contains(&own.name));
        all.extend(undrawn.map(|own| format!("{} as an unknown, which is {} here", own.name, own.value)));
        let is_changed = |own: &&Input| {
            self.inputs.iter().any(|its| its.name == own.name) && self.inputs.iter().all(|its| its.sha256 != own.sha256)
        };
        let files = model.inputs().iter().skip(1).filter(is_changed);
        all.extend(files.map(|file| format!("other contents in {}", file.name)));
        if let Some((own, its)) = model.start_date().zip(self.data.start_date.as_ref())
            && own.to_string() != *its
        {
            all.push(format!("step 0 on {its}, not {own}"));
        }
        all
    }

    fn is_of(&self, scenario: &Input) -> bool {
        self.inputs.first().is_some_and(|its| its.sha256 == scenario.sha256)
    }

    fn settings(&self) -> impl Iterator<Item = Setting> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        self.parameters.iter().map(move |(name, value)| Setting { name: name.clone(), value: text(value) })
    }
}

/// Makes the settings that the scenario can take, and gives them. A file may be gone, or have been a Python object.
pub(super) fn adopt(mut settings: Vec<Setting>, scenario: &mut Scenario) -> Vec<Setting> {
    settings
        .retain(|each| find(scenario.parameters(), &each.name).and_then(|own| has_value(own, &each.value)).is_some());
    let may_be_file = |each: &Setting| {
        use ParameterKind::{Network, Table, Town};
        find(scenario.parameters(), &each.name).is_some_and(|own| matches!(own.kind, Network | Table | Town))
    };
    let plain: Vec<Setting> = settings.iter().filter(|each| !may_be_file(each)).cloned().collect();
    if plain.len() < settings.len() {
        let mut trial = scenario.keep_inputs().clone();
        let all = Overrides { settings: settings.clone(), ..Overrides::default() };
        if all.apply(&mut trial).and_then(|()| Model::compile(&trial)).is_err() {
            settings = plain;
        }
    }
    settings.retain(|each| scenario.set(&each.name, &each.value).is_ok());
    settings
}

fn find<'a>(parameters: &'a [Parameter], name: &str) -> Option<&'a Parameter> {
    parameters.iter().find(|parameter| parameter.name == name)
}

/// None if it could not have that value.
fn has_value(parameter: &Parameter, text: &str) -> Option<bool> {
    internal::parse_value(parameter, text).ok().map(|value| value == parameter.value)
}
