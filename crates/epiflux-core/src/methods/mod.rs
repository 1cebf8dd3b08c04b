//! The ways to take a run through one step.

mod demography;
mod sampled;
mod shuffled;
mod synchronous;
mod turns;

use crate::error::{Error, Result};
use crate::layers::{Rounds, Surroundings};
use crate::model::{Model, Phase};
use crate::policies;
use crate::run::{Intervention, Run};

pub(crate) fn step(run: &mut Run, model: &Model) -> Result<()> {
    run.begin_step()?;
    policies::switch(&model.policies, &mut Intervention { run, model })?;
    model.phases.iter().try_for_each(|&phase| play(run, model, phase))?;
    run.drop_dead();
    run.recorder_mut().end_step();
    Ok(())
}

fn play(run: &mut Run, model: &Model, phase: Phase) -> Result<()> {
    match phase {
        Phase::Policy(index) => {
            policies::apply(&model.policies, index, &model.layers, &mut Intervention { run, model })?
        }
        Phase::BeginContacts => run.begin_contacts(model)?,
        Phase::BeginDay(layer) => {
            let state = run.state();
            let is_observed = state.history.is_on() || state.policies.act_in_rounds();
            in_rounds(run, layer, |rounds, around| rounds.begin_day(around, is_observed))?;
        }
        Phase::BeginRound(layer, round) => in_rounds(run, layer, |rounds, around| rounds.begin_round(around, round))?,
        Phase::MeetInRound(layer) => meet_in_round(run, model, layer)?,
        Phase::EndDay(layer) => in_rounds(run, layer, |rounds, around| {
            rounds.end_day(around);
            Ok(())
        })?,
        Phase::Synchronous => synchronous::step(run, model)?,
        Phase::ShuffledTurns => shuffled::take_turns(run, model)?,
        Phase::SampledTurns => sampled::take_turns(run, model)?,
        Phase::EndContacts => run.end_contacts(),
        Phase::Demography => demography::step(run, model)?,
    }
    Ok(())
}

fn in_rounds(
    run: &mut Run,
    layer: usize,
    work: impl FnOnce(&mut dyn Rounds, &Surroundings<'_>) -> Result<()>,
) -> Result<()> {
    run.change_layer(layer, |layer, around| {
        let none = || Error::failure(format!("the layer `{}` has no rounds", around.model.name));
        work(layer.rounds().ok_or_else(none)?, around)
    })
}

/// A round's infections show at once: later rounds, and the night, see them.
fn meet_in_round(run: &mut Run, model: &Model, layer: usize) -> Result<()> {
    run.refresh();
    run.remember_gathering(model, layer)?;
    run.with_exposures(|run, exposures| {
        in_rounds(run, layer, |rounds, around| rounds.meet(around, exposures))?;
        run.infect(model, exposures)
    })
}
