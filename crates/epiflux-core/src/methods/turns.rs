//! One agent's turn, under the orders in which changes show at once.

use crate::disease::Cause;
use crate::error::Result;
use crate::layers::Turn;
use crate::model::Model;
use crate::random::{Key, Lane};
use crate::run::Run;
use crate::transmission::Exposure;

/// The agent meets its contacts; if none infects it, it may leave its state. [`move_agent`] comes next.
///
/// A sampled turn has a `key` of its own. `exposures` ends up with those of this turn.
#[inline(always)]
pub(super) fn take_turn(
    run: &mut Run,
    model: &Model,
    agent: u32,
    key: Option<Key>,
    exposures: &mut Vec<Exposure>,
) -> Result<()> {
    let state = run.state().disease.state(agent);
    let rules = &model.disease.rules[state];
    exposures.clear();
    if rules.dead {
        return Ok(());
    }
    let is_susceptible = run.layer_bounds().susceptible()[state];
    for (index, layer) in model.layers.iter().enumerate() {
        let transmits = rules.transmits && layer.at_infectious_turn;
        let acquires = is_susceptible && layer.at_susceptible_turn;
        let turn = Turn { agent, state, transmits, acquires, key };
        if run.state().history.is_on() && layer.meetings.is_some() {
            run.remember_turn(model, index, turn);
        }
        if transmits || acquires {
            let context = run.context();
            let (layer, occasion) = run.layer(model, &context, index);
            layer.take_turn(&occasion, turn, exposures)?;
        }
    }
    if !exposures.is_empty() {
        run.infect(model, exposures)?;
    }

    if !rules.spontaneous.is_empty() && run.state().disease.state(agent) == state {
        let context = run.context();
        let key = key.unwrap_or_else(|| context.disease.stay_step_key(agent, context.clock.step()));
        if let Some(transition) = run.progression(&context).transition_taken(agent, state, rules, key)? {
            run.follow(model, agent, &transition.outcome, Cause::Transition, false)?;
        }
    }
    Ok(())
}

/// The layers in which agents move.
pub(super) fn moving_layers(model: &Model) -> Vec<usize> {
    (0..model.layers.len()).filter(|&layer| model.layers[layer].properties.moves).collect()
}

/// Ends an agent's turn: if it is alive, it moves in each of these layers.
#[inline(always)]
pub(super) fn move_agent(run: &mut Run, layers: &[usize], agent: u32, lane: Lane) -> Result<()> {
    for &index in layers {
        if run.state().world.population.is_alive(agent) {
            run.change_layer(index, |layer, around| layer.move_agent(around, agent, lane))?;
        }
    }
    Ok(())
}
