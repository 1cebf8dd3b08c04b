//! Cases that no figure would count, because they are infected by a rate and the roles follow from contacts alone.

use super::Model;
use super::spread::{Spread, reads};
use crate::disease::DiseaseSpec;
use crate::error::Error;
use crate::formula::Variable;

/// A role that the file lists is taken to be meant.
pub(super) fn finding(model: &Model, spec: &DiseaseSpec) -> Option<Error> {
    let formulas = model.disease.spontaneous_transitions().flat_map(|each| [each.when, each.amount]);
    if !reads(model, formulas, |read| matches!(read, Variable::Count(_))) {
        return None;
    }
    let spread = Spread::of(model);
    let (transition, _) = spread.driven.first()?;
    let states = model.states();
    let mut infected: Vec<bool> =
        states.iter().zip(&spread.is_source).map(|(state, &is)| state.infected || is).collect();
    // Those that an infection leads to, and that are on the way to a source.
    for (transition, _) in &spread.driven {
        transition.outcome.targets().map(usize::from).for_each(|to| infected[to] |= spread.is_infected[to]);
    }
    let mut figures = Vec::new();
    let mut lines = Vec::new();
    let mut ask = |key: &str, flags: &[bool], figure| {
        let names: Vec<&str> = states.iter().zip(flags).filter(|(_, is)| **is).map(|(state, _)| &*state.name).collect();
        lines.push(format!("{key} = {names:?}"));
        figures.push(figure);
    };
    if spec.infected.is_none() && states.iter().zip(&infected).any(|(state, &is)| is && !state.infected) {
        ask("infected", &spread.is_infected, "the attack rate");
    }
    if spec.infectious.is_none() && states.iter().all(|state| !state.infectious) {
        ask("infectious", &spread.is_source, "the peak");
    }
    let message = format!("this infects with no contact, so its cases are missing from {}", figures.join(" and "));
    let help = format!("add {} under [disease]", lines.join(" and "));
    (!lines.is_empty()).then(|| transition.outcome.place.error(message).help(help))
}
