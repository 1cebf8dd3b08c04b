//! One step of a run, as one view shows it.

use epiflux::{Cause, Event, Result, Simulation};
use serde::Deserialize;
use serde_json::json;

use super::Run;
use super::playback::Checkpoint;
use super::sample::{Sample, View};
use crate::studio::lru::locked;
use crate::studio::reply::{Message, Reply};
use crate::studio::setup::{Backend, Setup};

/// What a cell with no agent holds in place of a state.
const EMPTY_CELL: u8 = u8::MAX;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    setup: Setup,
    view: String,
    step: u32,
}

pub fn answer(backend: &Backend, Question { setup, view, step }: Question, reply: &dyn Reply) -> Result<()> {
    let run = Run::of(backend, &setup)?;
    let sample = run.sample(&view)?;
    let message = draw(locked(&run.playback).seek(step, reply)?, &sample)?;
    reply.send(message)
}

fn draw(Checkpoint { simulation, events }: &Checkpoint, sample: &Sample) -> Result<Message> {
    let world = simulation.world();
    let outings = if sample.view == View::Town { simulation.whereabouts() } else { &[] };
    let message = Message::new(json!({
        "step": simulation.current_step(),
        "isOver": simulation.is_over(),
        "agents": world.agents(),
        "counts": simulation.counts(),
        "outings": outings.iter().map(|outing| &outing.outing).collect::<Vec<_>>(),
    }));
    let states = || sample.pick(simulation.states());
    Ok(match sample.view {
        View::Lattice => message.bytes("states", cells(simulation, sample.stride)),
        View::Walkers => {
            message.bytes("states", states()).wholes("spots", sample.pick(&world.cells().unwrap_or_default()))
        }
        // The arrays hold each outing, and then the night. Those born that night are shown at home all day.
        View::Town => {
            let states = states();
            let homes = sample.pick(world.homes().unwrap_or_default());
            let states_by_day = outings.iter().flat_map(|outing| filled(sample.pick(&outing.states), &states));
            let spots_by_day = outings.iter().flat_map(|outing| filled(sample.pick(&outing.places), &homes));
            message
                .bytes("states", states_by_day.chain(states.iter().copied()))
                .wholes("spots", spots_by_day.chain(homes.iter().copied()))
        }
        View::Network(_) | View::Crowd => {
            let between_dots = |event: &Event| match event.cause {
                Cause::Contact { source, .. } => Some([sample.dot_of(source)?, sample.dot_of(event.agent)?]),
                _ => None,
            };
            let message =
                message.bytes("states", states()).wholes("caught", events.iter().filter_map(between_dots).flatten());
            match sample.links_in(world)? {
                links if links == sample.links => message,
                changed => message.wholes("links", changed.pairs.into_iter().flatten()),
            }
        }
    })
}

fn filled<T: Copy>(mut values: Vec<T>, from: &[T]) -> Vec<T> {
    values.extend(from.iter().skip(values.len()));
    values
}

/// Row by row, the state in every `stride`th cell of every `stride`th row.
fn cells(simulation: &Simulation, stride: u32) -> Vec<u8> {
    let (width, height) = simulation.model().grid_size().unwrap_or_default();
    let columns = width.div_ceil(stride);
    let mut picture = vec![EMPTY_CELL; columns as usize * height.div_ceil(stride) as usize];
    for (cell, &state) in simulation.world().cells().unwrap_or_default().into_iter().zip(simulation.states()) {
        if stride == 1 {
            picture[cell as usize] = state;
            continue;
        }
        let x = cell % width;
        let y = cell / width;
        if x.is_multiple_of(stride) && y.is_multiple_of(stride) {
            picture[(y / stride * columns + x / stride) as usize] = state;
        }
    }
    picture
}
