//! The model in which R0 is measured, and how a case is started in it.

mod calendar;
mod disease_free;
mod routes;

use std::sync::Arc;

use calendar::Calendar;
use disease_free::DiseaseFree;
pub use routes::Route;

use crate::disease::{StateRules, Timing};
use crate::error::{Error, Result};
use crate::formula::{Field, Party, Variable};
use crate::model::{Model, Spread};
use crate::scenario::Scenario;

/// A case may outlast the scenario's own steps.
const FEWEST_STEPS: u32 = 20_000;

/// A sentence on how to read an R0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// With no full stop.
    pub text: String,
    /// Whether the figure misleads without it.
    pub is_caveat: bool,
}

impl Remark {
    /// One that only explains.
    pub fn plain(text: String) -> Self {
        Self { text, is_caveat: false }
    }

    fn caveat(text: String) -> Self {
        Self { text, is_caveat: true }
    }
}

/// A scenario with no policies and no imported cases, in which nobody is infected or immune.
#[derive(Debug)]
pub struct Bare {
    /// Its model.
    pub model: Arc<Model>,
    /// The ways to become a case.
    pub routes: Vec<Route>,
    /// The state in which all start, if they start alike.
    pub only_state: Option<u8>,
    /// For each state, whether an agent in it is a case.
    pub is_infected: Vec<bool>,
    /// For each state, whether a case in it causes infections, or may yet.
    pub spreads: Vec<bool>,
    /// The traits in which those who are infected may differ from those who could be.
    pub telling_traits: Vec<String>,
    /// The steps over which contacts repeat themselves. 1 if they do not.
    pub cycle: u32,
    /// Whether cases in one run would disturb each other.
    pub cases_interact: bool,
    /// What was assumed.
    pub remarks: Vec<Remark>,
}

impl Bare {
    /// It fails where R0 would leave out infections that cases cause.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let mut model = Model::compile(scenario)?;
        let spread = Spread::of(&model);
        check(&spread)?;
        let (routes, left_out) = routes::routes(&model, &spread);
        let calendar = Calendar::of(&model, &spread);
        let free = DiseaseFree::of(&model, &spread);
        let may_infect = |leads_to: &[bool]| leads_to.iter().zip(&spread.is_source).any(|(&leads, &is)| leads && is);
        let spreads = |(state, rules): (usize, &StateRules)| {
            spread.is_source[state] || (spread.is_infected[state] && may_infect(&rules.leads_to))
        };
        let spreads = model.disease.rules.iter().enumerate().map(spreads).collect();
        let telling_traits = telling_traits(&model, &spread);
        let cases_interact = !spread.driven.is_empty() || cases_interact(&model);
        let remarks = [left_out, free.remark(&model)].into_iter().flatten().chain(calendar.remarks(&model)).collect();
        let is_infected = spread.is_infected;

        let bare = Arc::get_mut(&mut model).ok_or_else(shared)?;
        free.apply(bare)?;
        bare.stop_when_clear = false;
        bare.timeline.steps = bare.steps().max(FEWEST_STEPS).saturating_add(calendar.cycle - 1);
        let (only_state, cycle) = (free.only_state(), calendar.cycle);
        Ok(Self { model, routes, only_state, is_infected, spreads, telling_traits, cycle, cases_interact, remarks })
    }
}

fn shared() -> Error {
    Error::failure("a new model is already shared")
}

fn check(spread: &Spread<'_>) -> Result<()> {
    if let Some(way) = spread.go_between() {
        let message =
            format!("R0 cannot be measured: cases infect others by way of {way}, which R0's runs cannot follow");
        return Err(
            Error::bad_input(message).help("a reservoir can be agents with states of their own, which R0 counts")
        );
    }
    if spread.driven.iter().any(|(transition, _)| transition.timing == Timing::After) {
        return Err(Error::bad_input(
            "R0 cannot be measured: the `after` of an infection depends on the number of cases",
        )
        .help("give that transition a `rate`"));
    }
    if spread.infections().next().is_none() {
        return Err(Error::bad_input(
            "this scenario has no R0: none of its transitions has `caught_from`, or a rate that rises with the cases",
        ));
    }
    Ok(())
}

/// A trait that bears only on how many a case infects is as common among cases as among all, so it is none of these.
fn telling_traits(model: &Model, spread: &Spread<'_>) -> Vec<String> {
    let infections = &model.disease.infections;
    let of_infections = infections.iter().flat_map(|each| [each.when, each.susceptibility]);
    let driven = spread.driven.iter().flat_map(|(each, _)| [each.when, each.amount]);
    let of_layers = model.layers.iter().flat_map(|layer| {
        let meetings = layer.meetings.filter(|_| layer.at_susceptible_turn);
        layer.formulas.iter().copied().chain(meetings).chain([layer.strength.formula()])
    });
    let formulas: Vec<_> = of_infections.chain(driven).flatten().chain(of_layers).collect();
    let tells = |index: usize| {
        let own = Variable::Agent(Party::Own, Field::Trait(index as u16));
        let is_inherited = infections.iter().flat_map(|each| &each.outcome.assignments).any(|set| {
            set.index == index
                && model.bound(set.formula).reads(|read| matches!(read, Variable::Agent(Party::Source, _)))
        });
        is_inherited || formulas.iter().any(|&id| model.bound(id).reads(|read| read == own))
    };
    model.trait_names().enumerate().filter(|&(index, _)| tells(index)).map(|(_, name)| name.to_owned()).collect()
}

/// Whether cases in one run would disturb each other: through the counts, or through what an undone infection leaves.
fn cases_interact(model: &Model) -> bool {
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
