//! The model in which R0 is measured.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::formula::{Field, Party, Variable};
use crate::model::Model;
use crate::scenario::Scenario;

/// A case may outlast the scenario's own steps.
const FEWEST_STEPS: u32 = 20_000;

/// The scenario with no policies, and nobody who starts infected or immune.
pub fn bare_model(scenario: &Scenario) -> Result<Arc<Model>> {
    let mut model = Model::compile(scenario)?;
    let shared = || Error::failure("a new model is already shared");
    let bare = Arc::get_mut(&mut model).ok_or_else(shared)?;
    let is_open: Vec<bool> = bare.states().iter().map(|state| state.susceptible && !state.infected).collect();
    Arc::make_mut(&mut bare.disease).start.retain(|group| is_open[usize::from(group.state)]);
    // Formulas can ask about policies, so these stay, and are switched off.
    if let Some(never) = Arc::make_mut(&mut bare.formulas).add_never() {
        Arc::get_mut(&mut bare.policies).ok_or_else(shared)?.disable(never);
    }
    bare.stop_when_clear = false;
    bare.timeline.steps = bare.steps().max(FEWEST_STEPS);
    if bare.disease.infections.is_empty() {
        return Err(Error::bad_input("this scenario has no R0: none of its transitions has `caught_from`"));
    }
    Ok(model)
}

/// Whether cases in one run would disturb each other: through the counts, or through what an undone infection leaves.
pub fn cases_interact(model: &Model) -> bool {
    let assignments = || model.disease.infections.iter().flat_map(|each| &each.outcome.assignments);
    let is_left_behind = |read| match read {
        Variable::Agent(Party::Own, Field::Trait(index)) => assignments().any(|set| set.index == usize::from(index)),
        Variable::Agent(Party::Own, field) => matches!(field, Field::DaysSinceInfection | Field::DaysInState),
        _ => false,
    };
    let strengths = model.layers.iter().map(|layer| Some(layer.strength.formula()));
    let infections =
        model.disease.infections.iter().flat_map(|each| [each.when, each.susceptibility, each.infectiousness]);
    let of_contact = strengths.chain(infections).flatten();
    let spontaneous =
        model.disease.rules.iter().filter(|rules| rules.infected).flat_map(|rules| rules.spontaneous_transitions());
    let meetings = model.layers.iter().map(|layer| layer.meetings).chain([model.day().and_then(|(_, day)| day.energy)]);
    let others = spontaneous.flat_map(|each| [each.when, each.amount]).chain(meetings).flatten();
    of_contact.clone().any(|id| model.bound(id).reads(is_left_behind))
        || of_contact.chain(others).any(|id| model.bound(id).reads(|read| matches!(read, Variable::Count(_))))
}
