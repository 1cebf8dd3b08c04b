//! Natural deaths, ageing and births, at the end of a step.

use crate::compiler::FormulaId;
use crate::context::Context;
use crate::disease::Cause;
use crate::error::Result;
use crate::formula::Subject;
use crate::model::Model;
use crate::random::{Salt, round_fairly, threshold};
use crate::run::Run;

const DAYS_A_YEAR: f64 = 365.25;

/// Births and deaths both follow from those who are alive before either.
pub(super) fn step(run: &mut Run, model: &Model) -> Result<()> {
    let demography = &model.population.demography;
    let births = demography.births.map_or(Ok(0), |births| count_births(&run.context(), births))?;
    if let Some((chance, state)) = demography.deaths {
        for agent in natural_deaths(&run.context(), chance)? {
            run.move_to(model, agent, state, Cause::NaturalDeath)?;
        }
    }
    if let Some(age) = demography.ageing {
        run.age(age, model.dt() / DAYS_A_YEAR);
    }
    let _room = (births > 0).then(|| run.state().world.check_room(births)).transpose()?;
    (0..births).try_for_each(|_| run.admit(model, 0, &demography.newborn).map(drop))
}

fn the_living(context: &Context<'_>) -> Vec<u32> {
    context.disease.agents_in(&context.disease.states_where(|rules| !rules.dead))
}

/// `births` is the number for each living agent.
fn count_births(context: &Context<'_>, births: FormulaId) -> Result<u32> {
    let expected = match context.formulas.get(births).constant() {
        Some(_) => context.value(births, Subject::NOBODY)? * f64::from(context.population.living()),
        None => context.values(births, &the_living(context))?.iter().sum(),
    };
    Ok(round_fairly(expected, context.clock.step_key().salted(const { Salt::of("births") })))
}

fn natural_deaths(context: &Context<'_>, chance: FormulaId) -> Result<Vec<u32>> {
    let ceiling = context.ceiling(chance);
    let key = context.clock.step_key().salted(const { Salt::of("deaths") });
    let mut dying = Vec::new();
    for agent in if ceiling > 0 { the_living(context) } else { Vec::new() } {
        let draw = key.child(agent.into()).draw(0);
        if draw < ceiling && draw < threshold(context.value(chance, Subject::agent(agent))?) {
            dying.push(agent);
        }
    }
    Ok(dying)
}
