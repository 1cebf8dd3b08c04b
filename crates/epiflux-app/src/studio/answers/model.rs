//! What the controls, the legends and the diagram are made from.

use epiflux::{Model, Parameter, ParameterKind, Result, StateInfo, Warning};
use epiflux_core::internal::{self, Arrow};
use epiflux_report::Ink;
use serde_json::{Value, json};

use crate::pictures;
use crate::scenario::kind_name;
use crate::studio::commands;
use crate::studio::reply::Reply;
use crate::studio::setup::{Backend, Setup};

pub fn answer(backend: &Backend, setup: Setup, reply: &dyn Reply) -> Result<()> {
    // The names go first, so that the page can drop the settings of parameters that an edit took away.
    let written = backend.written(&setup)?.1;
    reply.send(json!({ "names": written.parameters().iter().map(|each| &each.name).collect::<Vec<_>>() }))?;

    let prepared = backend.prepare(&setup)?;
    let model = &prepared.model;
    let inks = pictures::inks(model);
    let dates: Option<Vec<_>> = (0..=model.steps()).map(|step| Some(model.date_of(step)?.to_string())).collect();
    reply.send(json!({
        "title": model.title(),
        "about": prepared.scenario.about(),
        "agents": model.agents(),
        "steps": model.steps(),
        "dt": model.dt(),
        "dates": dates,
        "seed": prepared.ensemble.seed.to_string(),
        "replicates": prepared.ensemble.replicates,
        "states": model.states().iter().zip(inks).map(state).collect::<Vec<_>>(),
        "parameters": model.parameters().iter().map(|each| parameter(model, each)).collect::<Vec<_>>(),
        "arrows": internal::arrows(model).into_iter().map(arrow).collect::<Vec<_>>(),
        "description": model.describe(),
        "warnings": model.warnings().iter().map(warning).collect::<Vec<_>>(),
        "inputs": model.inputs().iter().skip(1).map(|input| &input.name).collect::<Vec<_>>(),
        "stem": prepared.source.stem(),
        "scenarioFile": commands::scenario_file(&setup, &prepared),
        "command": commands::run(&setup, &prepared, "out", "csv"),
    }))
}

fn warning(warning: &Warning) -> Value {
    json!({ "message": warning.message(), "line": warning.line(), "text": warning.to_string() })
}

fn arrow(Arrow { from, to, trigger, label, words, .. }: Arrow) -> Value {
    json!({ "from": from, "to": to, "trigger": format!("{trigger:?}"), "label": label, "words": words })
}

fn state((state, ink): (&StateInfo, Ink)) -> Value {
    let StateInfo { name, susceptible, infected, infectious, dead, .. } = state;
    json!({
        "name": name,
        "susceptible": susceptible,
        "infected": infected,
        "infectious": infectious,
        "dead": dead,
        "light": ink.light,
        "dark": ink.dark,
    })
}

fn parameter(model: &Model, parameter: &Parameter) -> Value {
    let Parameter { name, about, min, max, step, default, value, .. } = parameter;
    let choices = if let ParameterKind::Choice(words) = &parameter.kind { Some(words) } else { None };
    json!({
        "name": name,
        "about": about,
        "kind": kind_name(&parameter.kind),
        "choices": choices,
        "min": min,
        "max": max,
        "step": step,
        "default": default.to_string(),
        "value": value.to_string(),
        "allowed": internal::allowed(parameter),
        "canBranch": internal::can_change(model, name),
    })
}
