//! The synchronous order: all exposures and transitions are found from the states at the step's start, and then applied.

use super::turns::moving_layers;
use crate::disease::{Cause, SpontaneousTransition};
use crate::error::Result;
use crate::layers::Sources;
use crate::model::Model;
use crate::progression::Firing;
use crate::random::Lane;
use crate::rows::{LANES, list_wanted};
use crate::run::{FEWEST_IN_COLUMNS, Run};
use crate::transmission::{Exposure, Infectiousness};

pub(super) fn step(run: &mut Run, model: &Model) -> Result<()> {
    run.refresh();
    if run.state().history.is_on() {
        run.remember_all_turns(model)?;
    }
    run.with_exposures(|run, exposures| {
        meet(run, model, exposures)?;
        progress(run, model, exposures)
    })?;
    moving_layers(model).into_iter().try_for_each(|layer| move_everyone(run, model, layer))
}

/// A layer with rounds has had its contacts by now.
fn layers_with_turns(model: &Model) -> impl Iterator<Item = usize> {
    (0..model.layers.len()).filter(|&layer| model.layers[layer].properties.rounds == 0)
}

/// Finds the exposures. No state changes yet.
fn meet(run: &Run, model: &Model, exposures: &mut Vec<Exposure>) -> Result<()> {
    let context = &run.context();
    let disease = context.disease;
    if disease.count_where(|rules| rules.transmits) == 0 || layers_with_turns(model).next().is_none() {
        return Ok(());
    }
    for (state, _) in model.disease.rules.iter().enumerate().filter(|(_, rules)| rules.transmits) {
        let roster = disease.roster(state);
        if roster.agents().is_empty() {
            continue;
        }
        let infectiousness = Infectiousness::of(context, state);
        let transmits = |&layer: &usize| {
            model.layers[layer].at_infectious_turn && run.layer_bounds().of(layer).transmitting(state).ceiling > 0
        };
        context.machine.gather(roster.agents().len(), exposures, |rows, scratch, exposures| {
            infectiousness.fill(context, &roster.agents()[rows.clone()], &mut scratch.factors);
            let sources = Sources { state, roster, rows };
            layers_with_turns(model).filter(transmits).try_for_each(|index| {
                let (layer, occasion) = run.layer(model, context, index);
                layer.transmit(&occasion, &sources, scratch, exposures)
            })
        })?;
    }
    layers_with_turns(model).filter(|&layer| model.layers[layer].at_susceptible_turn).try_for_each(|index| {
        let (layer, occasion) = run.layer(model, context, index);
        layer.acquire(&occasion, exposures)
    })
}

/// An agent changes state at most once, and an infection comes before any other transition.
fn progress(run: &mut Run, model: &Model, exposures: &mut Vec<Exposure>) -> Result<()> {
    run.begin_transitions();
    let mut firings = Vec::with_capacity(LANES / 2);
    for (state, rules) in model.disease.rules.iter().enumerate().filter(|(_, rules)| !rules.spontaneous.is_empty()) {
        let before = firings.len();
        run.progression(&run.context()).find_firings(state, rules, &mut firings)?;
        if firings.len() > before {
            run.release(state, firings[before..].iter().rev().map(|firing| firing.row));
        }
    }
    let logged = run.state().recorder.events_held();
    run.infect(model, exposures)?;
    for firings in firings.chunk_by(|one, next| one.transition.from == next.transition.from) {
        let mut transitions = model.disease.rules[usize::from(firings[0].transition.from)].spontaneous_transitions();
        transitions.try_for_each(|transition| fire(run, model, transition, firings))?;
    }
    run.recorder_mut().sort_events_from(logged);
    Ok(())
}

/// Carries out those of a state's firings that are of this transition, for the agents who have not just been infected.
fn fire(run: &mut Run, model: &Model, transition: &SpontaneousTransition, firings: &[Firing<'_>]) -> Result<()> {
    let SpontaneousTransition { from, outcome, .. } = transition;
    let is_safe = model.disease.rules[usize::from(*from)].infections.is_empty();
    let mut room = [0; LANES];
    for firings in firings.chunks(LANES) {
        let states = run.state().disease.states();
        let takes_it = |firing: &Firing<'_>| {
            let is_there = is_safe || states[firing.agent as usize] == *from;
            (firing.agent, std::ptr::eq(firing.transition, transition) & is_there)
        };
        let agents = list_wanted(&mut room, firings.iter().map(takes_it));
        if agents.len() < FEWEST_IN_COLUMNS {
            agents.iter().try_for_each(|&agent| run.follow(model, agent, outcome, Cause::Transition, true))?;
        } else {
            run.follow_all(model, agents, *from, outcome)?;
        }
    }
    Ok(())
}

fn move_everyone(run: &mut Run, model: &Model, layer: usize) -> Result<()> {
    let all_count = model.layers[layer].reads_group_size;
    run.change_layer(layer, |layer, around| {
        let disease = around.parts.disease;
        let key = around.parts.clock.step_key();
        for agent in disease.agents_in(&disease.states_where(|rules| !rules.dead && (rules.transmits || all_count))) {
            layer.move_agent(around, agent, Lane { key, lane: agent })?;
        }
        let bystanders = disease.states_where(|rules| !rules.dead && !rules.transmits && !all_count);
        layer.move_bystanders(around, &disease.mark_agents(&bystanders))
    })
}
