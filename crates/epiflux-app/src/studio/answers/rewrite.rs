//! Writes settings into a scenario's text, and keeps its comments and its layout.

use std::ops::Range;

use epiflux::{Error, Model, ParameterValue, Result};
use toml::de::{DeTable, DeValue};

use crate::command::flag;
use crate::studio::setup::{Branch, Setup};

pub fn with_settings(text: &str, model: &Model, setup: &Setup) -> Result<String> {
    let top = DeTable::parse(text).map_err(|cause| Error::bad_input(cause.to_string()))?.into_inner();
    let declared = top.get("parameters").and_then(|all| all.get_ref().as_table());
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    for parameter in model.parameters().iter().filter(|parameter| parameter.value != parameter.default) {
        let entry = declared.and_then(|all| all.get(parameter.name.as_str()));
        let value = entry.and_then(|entry| match entry.get_ref() {
            DeValue::Table(long_form) => long_form.get("value"),
            _ => Some(entry),
        });
        let written = match &parameter.value {
            ParameterValue::Text(text) => toml::Value::from(text.as_str()).to_string(),
            other => other.to_string(),
        };
        edits.extend(value.map(|value| (value.span(), written)));
    }
    let mut head = String::new();
    for Branch { step, name, value } in &setup.branches {
        let setting = format!("{step}:{name}={value}").replace(char::is_control, " ");
        head += &format!("# The run branched. To repeat that, add: {} {setting}\n", flag("set-after"));
    }
    if setup.has_steps() {
        match top.get("steps") {
            Some(steps) => edits.push((steps.span(), model.steps().to_string())),
            None => head += &format!("steps = {}\n", model.steps()),
        }
    }
    edits.sort_by_key(|(span, _)| span.start);
    let mut text = text.to_owned();
    edits.into_iter().rev().for_each(|(span, written)| text.replace_range(span, &written));
    Ok(head + &text)
}

#[cfg(test)]
mod tests {
    use epiflux::Scenario;

    use super::*;

    #[test]
    fn each_form_of_a_parameter_takes_its_value_and_the_comments_stay() {
        let text = |[steps, size, chance, shape]: [&str; 4]| {
            format!(
                "steps = {steps} # é\npopulation.size = 'size'\ndisease.states = ['S', 'I']\n\
                 transitions = [{{ from = 'S', to = 'I', caught_from = 'I' }}]\n\
                 contacts.links = {{ network = 'shape', chance = 'chance' }}\n\
                 [parameters]\nsize = {size} # agents\nchance = {{ min = 0, value = {chance} }}\n\
                 [parameters.shape]\ntype = 'network'\nvalue = {shape}\n"
            )
        };
        let before = text(["5", "1_000", "0.5", "'erdos_renyi(0.1)'"]);
        let mut scenario = Scenario::from_text("test", &before).unwrap();
        scenario.set("size", 20).unwrap().set("chance", 1e-7).unwrap().set("shape", "barabasi_albert(2)").unwrap();
        let model = Model::compile(scenario.set_steps(12)).unwrap();
        let after = with_settings(&before, &model, &Setup { steps: "12".into(), ..Setup::default() }).unwrap();
        assert_eq!(after, text(["12", "20", "1e-7", "\"barabasi_albert(2)\""]));
    }
}
