//! How the disease gets from one agent to the next: by contact, or by a rate that follows the counts.

use std::collections::BTreeSet;

use super::Model;
use super::probe::{Probe, StandIn};
use crate::compiler::FormulaId;
use crate::disease::{SpontaneousTransition, reached};
use crate::formula::{Expr, Variable};

pub(super) const STAND_INS: u64 = 200;

/// The roles of the states, with the infections that need no contact taken into account.
pub(crate) struct Spread<'a> {
    pub(super) model: &'a Model,
    /// Infections whose chance or rate rises with the number of cases, each with the states of those cases.
    pub driven: Vec<(&'a SpontaneousTransition, Vec<u8>)>,
    /// For each state, whether an agent in it causes infections.
    pub is_source: Vec<bool>,
    pub is_infected: Vec<bool>,
    /// For each state, whether it is not infected, and an agent in it can be.
    pub is_open: Vec<bool>,
    /// The moves that an agent makes by itself, from a state in which it cannot be infected by contact.
    progressions: Vec<(u8, u8)>,
}

/// Whether raising a variable from 0 can make a transition likelier, where the others are as `given`.
pub(super) fn rises_with(
    model: &Model,
    agents: &[StandIn],
    transition: &SpontaneousTransition,
    (variable, high): (Variable, f64),
    given: impl Fn(Variable) -> Option<f64>,
) -> bool {
    let SpontaneousTransition { from, when, amount, .. } = *transition;
    let at = |probe: Probe<'_>, value| {
        probe.value_when(when, amount, &|read| if read == variable { Some(value) } else { given(read) })
    };
    reads(model, [when, amount], |read| read == variable)
        && Probe::pairs(model, agents, from, from).any(|probe| at(probe, high) > at(probe, 0.0))
}

pub(super) fn reads(
    model: &Model,
    formulas: impl IntoIterator<Item = Option<FormulaId>>,
    wanted: impl Fn(Variable) -> bool,
) -> bool {
    formulas.into_iter().flatten().any(|id| model.bound(id).reads(&wanted))
}

impl<'a> Spread<'a> {
    pub fn of(model: &'a Model) -> Self {
        let disease = &model.disease;
        let moves = |each: &'a SpontaneousTransition| each.outcome.targets().map(|to| (each.from, to));
        let progresses = |each: &&SpontaneousTransition| !disease.states[usize::from(each.from)].susceptible;
        let mut spread = Self {
            model,
            driven: Vec::new(),
            is_source: disease.rules.iter().map(|rules| rules.transmits).collect(),
            is_infected: disease.rules.iter().map(|rules| rules.infected).collect(),
            is_open: disease.states.iter().map(|state| state.susceptible && !state.infected).collect(),
            progressions: disease.spontaneous_transitions().filter(progresses).flat_map(moves).collect(),
        };
        spread.find_driven();
        spread.find_latent();
        spread
    }

    /// A transition that follows the counts may be a change of behaviour. It is an infection if it leads to a case.
    fn find_driven(&mut self) {
        let model = self.model;
        let agents = StandIn::some(model, STAND_INS);
        let with_drivers = |transition: &'a SpontaneousTransition| {
            let drives = |&state: &u8| {
                let count = (Variable::Count(state), model.agents().into());
                state != transition.from
                    && !self.is_open[usize::from(state)]
                    && rises_with(model, &agents, transition, count, |_| None)
            };
            Some((transition, self.states().filter(drives).collect::<Vec<u8>>())).filter(|(_, all)| !all.is_empty())
        };
        let of_healthy =
            model.disease.spontaneous_transitions().filter(|each| !self.is_infected[usize::from(each.from)]);
        let mut waiting: Vec<_> = of_healthy.filter_map(with_drivers).collect();
        self.progressions.retain(|&(from, _)| waiting.iter().all(|(each, _)| each.from != from));
        if !self.is_infected.contains(&true) {
            waiting.iter().flat_map(|(_, all)| all).for_each(|&state| self.is_infected[usize::from(state)] = true);
        }
        while let Some(index) = waiting.iter().position(|(each, _)| self.lead_to_a_case(each.outcome.targets())) {
            let (transition, drivers) = waiting.remove(index);
            self.is_open[usize::from(transition.from)] = true;
            for &state in &drivers {
                self.is_source[usize::from(state)] = true;
                self.is_infected[usize::from(state)] = true;
            }
            self.driven.push((transition, drivers));
        }
    }

    /// Marks the states from which an infection goes on, or comes back, by itself. A way to become a case is an import,
    /// and no relapse, if it is no likelier than one that is open to the healthy.
    fn find_latent(&mut self) {
        let model = self.model;
        let caught: Vec<u8> = self.infections().flat_map(|(.., targets)| targets).collect();
        let follows_infection = self.after(caught.iter().copied());
        let is_driven =
            |each: &SpontaneousTransition| self.driven.iter().any(|(driven, _)| std::ptr::eq(*driven, each));
        let falls_ill = |each: &&SpontaneousTransition| !is_driven(each) && self.lead_to_a_case(each.outcome.targets());
        let may_be_latent = |each: &&SpontaneousTransition| {
            let from = usize::from(each.from);
            caught.contains(&each.from) || (follows_infection[from] && !self.is_open[from])
        };
        let (own, imports): (Vec<_>, Vec<_>) =
            model.disease.spontaneous_transitions().filter(falls_ill).partition(may_be_latent);
        let is_within = |own: &SpontaneousTransition, import: &SpontaneousTransition| {
            let [ours, theirs] = [own, import].map(|each| each.amount.map(|id| model.bound(id)));
            let numbers = ours.and_then(Expr::constant).zip(theirs.and_then(Expr::constant));
            own.timing == import.timing && (ours == theirs || numbers.is_some_and(|(ours, theirs)| ours < theirs))
        };
        for transition in own.into_iter().filter(|each| !imports.iter().any(|import| is_within(each, import))) {
            self.is_infected[usize::from(transition.from)] = true;
        }
        self.is_open.iter_mut().zip(&self.is_infected).for_each(|(is_open, is_infected)| *is_open &= !is_infected);
    }

    pub fn states(&self) -> impl Iterator<Item = u8> + Clone + use<> {
        (0..self.is_open.len()).map(|state| state as u8)
    }

    /// Each way to be infected: the state at risk, the source's, and those to which it leads.
    pub fn infections(&self) -> impl Iterator<Item = (u8, u8, Vec<u8>)> {
        let by_contact = self.model.disease.infections.iter().map(|each| (each.from, each.source, &each.outcome));
        let driven = self
            .driven
            .iter()
            .flat_map(|(each, drivers)| drivers.iter().map(|&source| (each.from, source, &each.outcome)));
        by_contact.chain(driven).map(|(from, source, outcome)| (from, source, outcome.targets().collect()))
    }

    /// For each state, whether it is one of these, or an agent in one of these can get there by itself.
    pub fn after(&self, states: impl IntoIterator<Item = u8>) -> Vec<bool> {
        let states: Vec<u8> = states.into_iter().collect();
        let mut later = reached(self.is_open.len(), states.iter().copied(), &self.progressions);
        states.into_iter().for_each(|state| later[usize::from(state)] = true);
        later
    }

    pub fn lead_to_a_case(&self, states: impl IntoIterator<Item = u8>) -> bool {
        self.after(states).iter().zip(&self.is_infected).any(|(&is_reached, &is_infected)| is_reached && is_infected)
    }

    /// For each state, the susceptible one in which its agents would be had there been no disease and no immunity. It
    /// keeps each agent to its own kind of host.
    pub fn homes(&self) -> Vec<u8> {
        let disease = &self.model.disease;
        let outcomes = disease.outcomes();
        let moves: Vec<_> = outcomes.flat_map(|(from, outcome)| outcome.targets().map(move |to| (from, to))).collect();
        let onward: Vec<_> = self.states().map(|state| reached(self.is_open.len(), [state], &moves)).collect();
        let leads = |from: u8, to: u8| onward[usize::from(from)][usize::from(to)];
        let open = self.states().filter(|&state| self.is_open[usize::from(state)]);
        // One that lies past another, with no way back, is a state of partial immunity.
        let naive =
            open.clone().filter(|&state| !open.clone().any(|other| leads(other, state) && !leads(state, other)));
        let home = |state: u8| {
            if self.is_open[usize::from(state)] || disease.states[usize::from(state)].dead {
                return state;
            }
            let before = naive.clone().find(|&open| leads(open, state));
            before.or_else(|| open.clone().find(|&open| leads(state, open))).or(naive.clone().next()).unwrap_or(state)
        };
        self.states().map(home).collect()
    }

    /// Whether there are hosts that catch the disease from different sources, as people and mosquitoes do.
    pub fn hosts_differ(&self) -> bool {
        let homes = self.homes();
        let infections: Vec<_> = self.infections().collect();
        let sources_of = |host: u8| -> BTreeSet<u8> {
            let own = infections.iter().filter(|(from, ..)| *from == host);
            own.map(|(_, source, _)| homes[usize::from(*source)]).collect()
        };
        let mut hosts = infections.iter().map(|(_, source, _)| sources_of(homes[usize::from(*source)]));
        hosts.next().is_some_and(|first| hosts.any(|other| other != first))
    }
}
