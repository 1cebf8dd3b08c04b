//! Warns of infections that are lost because a contact takes only the first transition whose condition holds.

use std::collections::BTreeSet;

use super::Model;
use super::probe::{Probe, StandIn};
use crate::compiler::FormulaId;
use crate::disease::InfectionTransition;
use crate::error::Error;
use crate::formula::{Party, Variable};
use crate::transmission::Strength;

const STAND_INS: u64 = 200;

/// Two transitions between the same states.
#[derive(Clone, Copy)]
struct Rivals<'a> {
    model: &'a Model,
    first: &'a InfectionTransition,
    second: &'a InfectionTransition,
}

pub(super) fn findings(model: &Model) -> Vec<Error> {
    let infections = &model.disease.infections;
    let finding = |(index, second): (usize, &InfectionTransition)| {
        let is_rival = |first: &&InfectionTransition| (first.from, first.source) == (second.from, second.source);
        let earlier: Vec<_> = infections[..index].iter().filter(is_rival).collect();
        let rivals = |first| Rivals { model, first, second };
        let loses = |&at: &usize| rivals(earlier[at]).are_two_diseases() && rivals(earlier[at]).clash(&earlier[..at]);
        if let Some(at) = (0..earlier.len()).find(loses) {
            return Some(rivals(earlier[at]).warning());
        }
        earlier.iter().any(|first| first.when.is_none()).then(|| {
            let message = "this infection never happens: an earlier one between the same states is always taken";
            let help = "give the earlier one a `when`, or branch: to = { A = 0.3, I = \"rest\" }";
            second.outcome.place.error(message).help(help)
        })
    };
    let mut seen = BTreeSet::new();
    let found = infections.iter().enumerate().filter_map(|each| Some((each.1.outcome.place.start(), finding(each)?)));
    found.filter(|(place, _)| seen.insert(*place)).map(|(_, finding)| finding).collect()
}

impl Rivals<'_> {
    /// Whether the second is another infection, and not the same one in those for whom the first does not hold.
    fn are_two_diseases(self) -> bool {
        let Self { model, first, second } = self;
        let sources = |of: &InfectionTransition| -> BTreeSet<u8> {
            let written_as_one = |each: &&InfectionTransition| each.outcome.place.start() == of.outcome.place.start();
            model.disease.infections.iter().filter(written_as_one).map(|each| each.source).collect()
        };
        let reads =
            |of: &InfectionTransition, variable| of.when.is_some_and(|id| model.bound(id).reads(|v| v == variable));
        let is_news = |variable| matches!(variable, Variable::Agent(Party::Source, _)) && !reads(first, variable);
        let asks_more_of_source = second.when.is_some_and(|id| model.bound(id).reads(is_news));
        let leads_elsewhere = second.outcome.targets().any(|to| first.outcome.targets().all(|other| other != to));
        leads_elsewhere && (!sources(first).is_subset(&sources(second)) || asks_more_of_source || self.both().is_some())
    }

    /// The state in which an agent has caught both, one after the other, from such a source.
    fn both(self) -> Option<u8> {
        let follows = |each: &&InfectionTransition| {
            each.source == self.first.source && self.first.outcome.targets().any(|to| to == each.from)
        };
        self.model.disease.infections.iter().find(follows)?.outcome.targets().next()
    }

    /// Whether both can hold for a contact that none of those `before` takes.
    fn clash(self, before: &[&InfectionTransition]) -> bool {
        let agents = StandIn::some(self.model, STAND_INS);
        Probe::pairs(self.model, &agents, self.first.from, self.first.source).any(|probe| {
            let holds = |each: &InfectionTransition| probe.value(each.when) != 0.0;
            holds(self.first) && holds(self.second) && !before.iter().copied().any(holds)
        })
    }

    fn warning(self) -> Error {
        let name = |state| self.model.labels.state(state);
        let (from, source) = (name(self.first.from), name(self.first.source));
        let [one, other] = [self.first, self.second].map(|each| name(each.outcome.branches[0].0));
        let message = format!(
            "this infection is lost where {from} meets {source}: a contact takes only the first transition that applies, \
             and that is the one to {one}"
        );
        let asks_source = |id| self.model.bound(id).reads(|read| matches!(read, Variable::Agent(Party::Source, _)));
        let conditions = [self.first.when, self.second.when].into_iter().flatten().filter(|&id| asks_source(id));
        let conditions: Vec<_> = conditions.map(|id| format!("({})", self.model.formula(id).text)).collect();
        let (action, when) = match &conditions[..] {
            [] => (format!("take {source} out of the `caught_from` of both, and add"), String::new()),
            _ => ("above both, add".to_owned(), format!(", when = \"{}\"", conditions.join(" and "))),
        };
        let (branches, infectiousness) = self.joint(one, other);
        let has_formulas = self.weights().is_none() || [self.first, self.second].iter().any(|each| each.when.is_some());
        let caveat = if has_formulas { "; where the two differ, weigh each branch by its own risk" } else { "" };
        self.second.outcome.place.error(message).help(format!(
            "{action} {{ from = \"{from}\", to = {{ {branches} }}, caught_from = \"{source}\", \
             infectiousness = {}{when} }}{caveat}",
            figures(infectiousness)
        ))
    }

    /// The factor of each on the layers' chance or rate, if it is one number.
    fn weights(self) -> Option<[f64; 2]> {
        let factor = |id: Option<FormulaId>| id.map_or(Some(1.0), |id| self.model.bound(id).constant());
        let weight = |each: &InfectionTransition| Some(factor(each.susceptibility)? * factor(each.infectiousness)?);
        Some([weight(self.first)?, weight(self.second)?]).filter(|[one, other]| one + other > 0.0)
    }

    /// The branches and the infectiousness of one transition that does the work of the two.
    fn joint(self, to_one: &str, to_other: &str) -> (String, f64) {
        let [one, other] = self.weights().unwrap_or([1.0; 2]);
        let mut chances = self.model.layers.iter().map(|layer| match layer.strength {
            Strength::Chance(chance) => self.model.bound(chance).constant(),
            Strength::Rate(_) => None,
        });
        let chance = chances.next().flatten().filter(|&first| first > 0.0 && chances.all(|other| other == Some(first)));
        let Some((chance, both)) = chance.zip(self.both()) else {
            return (format!("{to_one} = {}, {to_other} = \"rest\"", figures(one / (one + other))), one + other);
        };
        // A contact with a chance is one event, which can pass on both.
        let [one, other] = [one, other].map(|weight| (weight * chance).min(1.0));
        let either = one + other - one * other;
        let [one, other] = [one * (1.0 - other), other * (1.0 - one)].map(|alone| figures(alone / either));
        let both = self.model.labels.state(both);
        (format!("{to_one} = {one}, {to_other} = {other}, {both} = \"rest\""), either / chance)
    }
}

/// Rounded down, so that branches never add up to more than 1.
fn figures(number: f64) -> f64 {
    (number * 1e4 + 1e-6).floor() / 1e4
}
