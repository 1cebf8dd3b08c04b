//! What the controls, the legends and the diagram are made from.

use epiflux::{Model, Parameter, ParameterKind, Result, StateInfo};
use epiflux_core::internal::{self, Arrow};
use epiflux_report::Ink;
use serde_json::{Value, json};

use super::export;
use crate::http::Reply;
use crate::setup::{Setup, Workshop};

pub fn answer(workshop: &Workshop, setup: Setup, reply: &Reply) -> Result<()> {
    // First, so that the page can drop the settings of parameters that an edit took away.
    let written = workshop.written(&setup)?.1;
    reply.send(json!({ "names": written.parameters().iter().map(|each| &each.name).collect::<Vec<_>>() }))?;

    let prepared = workshop.prepare(&setup)?;
    let model = &prepared.model;
    let inks = Ink::of_states(&workshop.command_line.states(model));
    let warning = |warning: &epiflux::Warning| json!({ "message": warning.message(), "line": warning.line(), "text": warning.to_string() });
    let arrow = |Arrow { from, to, trigger, label, words, .. }| json!({ "from": from, "to": to, "trigger": format!("{trigger:?}"), "label": label, "words": words });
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
        "scenarioFile": export::scenario_file(&setup, &prepared),
        "command": workshop.command_line.command(&export::run_arguments(&setup, &prepared, "--out", "csv")),
    }))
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
    let (kind, choices) = match &parameter.kind {
        ParameterKind::Real => ("real", None),
        ParameterKind::Whole => ("whole", None),
        ParameterKind::Boolean => ("boolean", None),
        ParameterKind::Choice(words) => ("choice", Some(words)),
        ParameterKind::Network => ("network", None),
        ParameterKind::Town => ("town", None),
        _ => ("table", None),
    };
    json!({
        "name": name,
        "about": about,
        "kind": kind,
        "choices": choices,
        "min": min,
        "max": max,
        "step": step,
        "default": default.to_string(),
        "value": value.to_string(),
        "allowed": internal::allowed(parameter),
        "canBranch": internal::reads_while_running(model, name),
    })
}
