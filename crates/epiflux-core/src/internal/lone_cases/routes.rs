//! The ways in which an agent who has never been ill can become a case.

use epiflux_data::spelling::all_of;

use super::Remark;
use crate::compiler::FormulaId;
use crate::disease::Outcome;
use crate::error::Result;
use crate::formula::{Party, Variable};
use crate::model::{Model, Spread};
use crate::simulation::Simulation;

/// One infection, from one state.
#[derive(Clone, Debug)]
pub struct Route {
    /// The state at risk.
    pub from: u8,
    /// Its condition, if that asks about the agent alone.
    when: Option<FormulaId>,
    outcome: Outcome,
}

impl Route {
    /// Whether it can infect this agent.
    pub fn is_open_to(&self, simulation: &Simulation, agent: u32) -> Result<bool> {
        Ok(simulation.states()[agent as usize] == self.from && simulation.holds(self.when, agent)?)
    }

    /// Infects an agent who is in its state.
    pub fn infect(&self, simulation: &mut Simulation, agent: u32) -> Result<()> {
        simulation.infect(agent, &self.outcome)
    }

    /// One for each branch where the infector chooses among them, since these cases have none.
    fn all(model: &Model, from: u8, when: Option<FormulaId>, outcome: &Outcome) -> Vec<Self> {
        let when = when.filter(|&id| !model.bound(id).reads(|read| !matches!(read, Variable::Agent(Party::Own, _))));
        let reads_source = |id| model.bound(id).reads(|read| matches!(read, Variable::Agent(Party::Source, _)));
        if !outcome.branches.iter().filter_map(|branch| branch.1).any(reads_source) {
            return vec![Self { from, when, outcome: outcome.clone() }];
        }
        let only = |to| Self { from, when, outcome: Outcome { branches: vec![(to, None)], ..outcome.clone() } };
        outcome.targets().map(only).collect()
    }

    fn does_the_same(&self, other: &Self, model: &Model) -> bool {
        let formulas = |route: &Self| -> Vec<_> {
            route.when.into_iter().chain(route.outcome.formulas()).map(|id| model.bound(id)).collect()
        };
        self.from == other.from
            && self.outcome.targets().eq(other.outcome.targets())
            && formulas(self) == formulas(other)
    }
}

/// The routes of what the first cases have, and a remark on any others, such as those of a variant that comes later.
pub(super) fn routes(model: &Model, spread: &Spread<'_>) -> (Vec<Route>, Option<Remark>) {
    let arises = states_that_arise(model, spread);
    let by_contact = model.disease.infections.iter().map(|each| (each.from, each.source, each.when, &each.outcome));
    let driven = spread
        .driven
        .iter()
        .flat_map(|(each, drivers)| drivers.iter().map(|&source| (each.from, source, each.when, &each.outcome)));
    let mut routes: Vec<Route> = Vec::new();
    for (from, source, when, outcome) in by_contact.chain(driven) {
        if spread.is_open[usize::from(from)] && arises[usize::from(source)] {
            for route in Route::all(model, from, when, outcome) {
                if !routes.iter().any(|known| known.does_the_same(&route, model)) {
                    routes.push(route);
                }
            }
        }
    }
    let is_left_out = |&state: &u8| {
        !arises[usize::from(state)]
            && spread.is_source[usize::from(state)]
            && spread.after(spread.infections().flat_map(|(.., targets)| targets))[usize::from(state)]
    };
    let left_out: Vec<&str> = spread.states().filter(is_left_out).map(|state| model.labels.state(state)).collect();
    let remark = || Remark::plain(format!("R0 leaves out {}, to which no first case leads", all_of(&left_out)));
    (routes, (!left_out.is_empty()).then(remark))
}

/// For each state, whether the first cases can lead to an agent in it. All can, where these infect nobody.
fn states_that_arise(model: &Model, spread: &Spread<'_>) -> Vec<bool> {
    let started = [0].into_iter().chain(model.disease.start.iter().map(|group| group.state));
    let mut states: Vec<u8> = started.filter(|&state| !spread.is_open[usize::from(state)]).collect();
    loop {
        let mut arises = spread.after(states.iter().copied());
        let caught = spread.infections().filter(|(_, source, _)| arises[usize::from(*source)]);
        let caught: Vec<u8> = caught.flat_map(|(.., targets)| targets).collect();
        if caught.is_empty() {
            arises.fill(true);
        }
        if caught.iter().all(|&state| arises[usize::from(state)]) {
            return arises;
        }
        states.extend(caught);
    }
}
