//! What there is to say of one agent or one place, at one step.

use epiflux::{Cause, Error, Event, Model, Result, Simulation};
use epiflux_core::internal;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Run;
use super::playback::AgentHistory;
use crate::studio::lru::locked;
use crate::studio::reply::Reply;
use crate::studio::setup::{Backend, Setup};

/// Longer lists are counted, and not named in full.
const MOST_LISTED: usize = 200;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Subject {
    Agent(u32),
    /// Whoever is in this cell of the grid.
    Cell(u32),
    Place(u32),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    setup: Setup,
    step: u32,
    /// An index into the step's outings. One past the last stands for the night.
    outing: usize,
    subject: Subject,
}

pub fn answer(backend: &Backend, Question { setup, step, outing, subject }: Question, reply: &dyn Reply) -> Result<()> {
    let run = Run::of(backend, &setup)?;
    let mut playback = locked(&run.playback);
    let simulation = &playback.seek(step, reply)?.simulation;
    let agent = match subject {
        Subject::Place(place) => return reply.send(of_place(simulation, outing, place)?),
        Subject::Agent(agent) => Some(agent).filter(|&agent| agent < simulation.world().agents()),
        Subject::Cell(cell) => (0..)
            .zip(simulation.world().cells().unwrap_or_default())
            .find(|(_, its)| *its == cell)
            .map(|(agent, _)| agent),
    };
    let Some(agent) = agent else { return reply.send(json!({ "kind": "nobody" })) };
    let mut answer = of_agent(simulation, outing, agent)?;
    drop(playback);

    let model = &run.prepared.model;
    let mut history = locked(&run.history);
    history.take_if(|other| other.agent != agent);
    let own = history.take().map_or_else(|| AgentHistory::new(&run.start, agent), Ok)?;
    let events = history.insert(own).until(step, reply)?;
    let (own, caused): (Vec<&Event>, Vec<&Event>) = events.iter().partition(|event| event.agent == agent);
    let last = |events: &[&Event]| -> Value {
        events[events.len().saturating_sub(MOST_LISTED)..].iter().map(|event| of_event(model, event)).collect()
    };
    answer["firstState"] = json!(run.start.states().get(agent as usize));
    answer["changes"] = last(&own);
    answer["changeCount"] = own.len().into();
    answer["infected"] = last(&caused);
    answer["infectedCount"] = caused.len().into();
    reply.send(answer)
}

/// Each agent's place, if there is a town, and its state.
fn at_outing(simulation: &Simulation, outing: usize) -> (&[u32], &[u8]) {
    match simulation.whereabouts().get(outing) {
        Some(outing) => (&outing.places, &outing.states),
        None => (simulation.world().homes().unwrap_or_default(), simulation.states()),
    }
}

fn of_agent(simulation: &Simulation, outing: usize, agent: u32) -> Result<Value> {
    let world = simulation.world();
    let model = simulation.model();
    let index = agent as usize;
    let of_trait = |name: &str| {
        let value = world.trait_values(name)?[index];
        let word = model.words().get(value as usize).filter(|_| model.trait_is_word(name) && !value.is_nan());
        Ok(json!([name, word.map_or(json!(value), |word| json!(word))]))
    };
    let of_layer = |layer: &str| Ok(json!([layer, world.neighbours(layer, agent)?.len()]));
    let (places, states) = at_outing(simulation, outing);
    let place = |places: &[u32]| places.get(index).map(|&place| named_place(model, place));
    Ok(json!({
        "kind": "agent",
        "agent": named_agent(model, agent),
        "state": states.get(index).unwrap_or(&simulation.states()[index]),
        "traits": model.trait_names().map(of_trait).collect::<Result<Vec<_>>>()?,
        "neighbours": model.layer_names().map(of_layer).collect::<Result<Vec<_>>>()?,
        "cell": world.cells().map(|cells| cells[index]),
        "home": place(world.homes().unwrap_or_default()),
        "place": place(places),
    }))
}

fn of_event(model: &Model, event: &Event) -> Value {
    let mut json = json!({ "step": event.step, "agent": named_agent(model, event.agent), "to": event.to });
    json["place"] = json!(event.place.map(|place| named_place(model, place)));
    match event.cause {
        Cause::Contact { source, layer } => {
            json["source"] = named_agent(model, source);
            json["layer"] = json!(model.layer_names().nth(layer.into()));
        }
        Cause::Policy(policy) => json["policy"] = json!(model.policy_names().nth(policy.into())),
        _ => {}
    }
    json
}

fn of_place(simulation: &Simulation, outing: usize, place: u32) -> Result<Value> {
    let model = simulation.model();
    let infections = internal::infections_by_place(simulation).get(place as usize);
    let infections = infections.ok_or_else(|| Error::bad_input(format!("there is no place {place}")))?;
    let (places, states) = at_outing(simulation, outing);
    let mut counts = vec![0_u32; model.states().len()];
    let mut present = Vec::new();
    for ((agent, _), &state) in (0..).zip(places).zip(states).filter(|((_, at), _)| **at == place) {
        counts[usize::from(state)] += 1;
        if present.len() < MOST_LISTED {
            present.push(json!([named_agent(model, agent), state]));
        }
    }
    let homes = simulation.world().homes().unwrap_or_default();
    Ok(json!({
        "kind": "place",
        "place": named_place(model, place),
        "residents": homes.iter().filter(|&&home| home == place).count(),
        "infections": infections,
        "counts": counts,
        "present": present,
    }))
}

fn named_agent(model: &Model, agent: u32) -> Value {
    json!({ "number": agent, "id": model.agent_id(agent).map_or_else(|| agent.to_string(), str::to_owned) })
}

fn named_place(model: &Model, number: u32) -> Value {
    json!(internal::town(model).map(|town| {
        let place = &town.plan.places[number as usize];
        let kind = &town.plan.types[usize::from(place.kind)];
        json!({ "number": number, "id": place.id, "name": place.name, "type": kind })
    }))
}
