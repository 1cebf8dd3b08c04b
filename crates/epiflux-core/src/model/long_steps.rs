//! Warns where a step is so long beside a rate that a run is far from the model in continuous time.
//!
//! A stay ends, and a new case starts to transmit, only at the end of a step: on average half a step late. The limits
//! come from the trials under "The length of a step" in `docs/validation.md`.

use super::Model;
use super::probe::{Probe, StandIn};
use crate::clock::Order;
use crate::compiler::FormulaId;
use crate::disease::{Competing, InfectionTransition, SpontaneousTransition};
use crate::error::Error;
use crate::formula::Variable;
use crate::layers::{LayerModel, Shape};
use crate::parameter::Shown;
use crate::transmission::Strength;

/// The most that rate × dt may be for the way out of a state that transmits, whose length R0 follows.
const MOST_FOR_SOURCES: f64 = 0.15;
/// The same for all other rates, which only set the pace.
const MOST: f64 = 0.5;
/// What the advice brings it down to.
const ADVISED: f64 = 0.05;
const STAND_INS: u64 = 32;

/// A rate for each day, and the formula that has the greatest part in it.
struct Pace {
    rate: f64,
    formula: FormulaId,
    /// The state that it ends. With none, it is the rate at which a case infects.
    ends: Option<u8>,
    most: f64,
}

/// Only for the worst, since the advice holds for all.
pub(super) fn finding(model: &Model) -> Option<Error> {
    let has_rates = |group: &Competing| matches!(group, Competing::Rates(_));
    let rates = || model.disease.rules.iter().flat_map(|rules| &rules.spontaneous).filter(|group| has_rates(group));
    let is_rate = |layer: &LayerModel| matches!(layer.strength, Strength::Rate(_));
    // Sampled turns come in continuous time.
    if model.timeline.order == Order::Sampled || !(rates().next().is_some() || model.layers.iter().any(is_rate)) {
        return None;
    }
    // Contacts that are written for each step have no counterpart in continuous time, and would change with `dt`.
    let follows_dt = |layer: &LayerModel| {
        let texts = layer.meetings.into_iter().chain([layer.strength.formula()]).map(|id| &model.formula(id).text);
        let mut words = texts.flat_map(|text| text.split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
        layer.properties.rounds == 0 && (is_rate(layer) || words.any(|word| word == "dt"))
    };
    let is_continuous = model.layers.iter().all(follows_dt);
    let agents = StandIn::some(model, STAND_INS);
    let mut paces: Vec<Pace> = rates().filter_map(|group| leaving(model, &agents, group, is_continuous)).collect();
    if is_continuous {
        paces.extend(model.disease.infections.iter().filter_map(|each| by_contact(model, &agents, each)));
        paces.extend(rates().flat_map(Competing::transitions).filter_map(|each| by_count(model, &agents, each)));
    }
    let excess = |pace: &Pace| pace.rate * model.dt() / pace.most;
    let worst = paces.iter().max_by(|one, other| excess(one).total_cmp(&excess(other)))?;
    let fastest = paces.iter().map(|pace| pace.rate).fold(0.0, f64::max);
    (excess(worst) > 1.0 + 1e-9).then(|| {
        let help = if is_continuous { shorter_step(model, fastest) } else { other_timing(model, worst) };
        model.formula(worst.formula).place.error(worst.in_words(model)).help(help)
    })
}

/// The mean over the stand-ins for whom it has a value.
fn mean<'a>(probes: impl Iterator<Item = Probe<'a>>, value: impl Fn(Probe<'a>) -> f64) -> f64 {
    let values: Vec<f64> = probes.map(value).filter(|value| value.is_finite()).collect();
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The sum of some rates, and the formula of the greatest.
fn total(parts: impl Iterator<Item = (f64, FormulaId)> + Clone) -> Option<(f64, FormulaId)> {
    let (_, formula) = parts.clone().max_by(|one, other| one.0.total_cmp(&other.0))?;
    Some((parts.map(|(rate, _)| rate).sum(), formula))
}

fn leaving(model: &Model, agents: &[StandIn], group: &Competing, is_continuous: bool) -> Option<Pace> {
    let from = group.transitions()[0].from;
    let rate = |each: &SpontaneousTransition| {
        let of_agent = |probe: Probe<'_>| probe.value_when(each.when, each.amount, &|_| None);
        Some((mean(Probe::pairs(model, agents, from, from), of_agent), each.amount?))
    };
    let (rate, formula) = total(group.transitions().iter().filter_map(rate))?;
    let is_counted = |id| model.bound(id).reads(|read| read == Variable::Count(from));
    let of_others = model.disease.spontaneous_transitions().filter(|each| each.from != from);
    let is_source =
        model.disease.rules[usize::from(from)].transmits || of_others.filter_map(|each| each.amount).any(is_counted);
    Some(Pace {
        rate,
        formula,
        ends: Some(from),
        most: if is_source && is_continuous { MOST_FOR_SOURCES } else { MOST },
    })
}

/// Only where new cases transmit at once. A latent stage sets the pace itself.
fn by_contact(model: &Model, agents: &[StandIn], infection: &InfectionTransition) -> Option<Pace> {
    let through = |layer: &LayerModel| {
        let Strength::Rate(formula) = layer.strength else { return None };
        let everyone = f64::from(model.agents());
        let others = match (layer.properties.shape, layer.properties.grid) {
            (Shape::Everyone, _) => everyone,
            (Shape::Cells, Some(grid)) => everyone / (f64::from(grid.width) * f64::from(grid.height)),
            _ => layer.kind.mean_degree(model.agents()).unwrap_or(1.0),
        };
        let given = |variable| (variable == Variable::GroupSize).then_some(others + 1.0);
        let turns = f64::from(u8::from(layer.at_infectious_turn) + u8::from(layer.at_susceptible_turn));
        let of_pair = |probe: Probe<'_>| {
            let met = layer.meetings.map_or(others, |_| probe.reversed().value(layer.meetings));
            let factors = probe.value(infection.susceptibility) * probe.value(infection.infectiousness);
            turns * met * factors * probe.value_when(infection.when, Some(formula), &given)
        };
        Some((mean(Probe::pairs(model, agents, infection.from, infection.source), of_pair), formula))
    };
    infection.outcome.targets().find(|&to| to == infection.source)?;
    let (rate, formula) = total(model.layers.iter().filter_map(through))?;
    Some(Pace { rate, formula, ends: None, most: MOST })
}

/// A rate such as `beta * I / N`, into the state that it counts.
fn by_count(model: &Model, agents: &[StandIn], transition: &SpontaneousTransition) -> Option<Pace> {
    let formula = transition.amount?;
    let count =
        transition.outcome.targets().map(Variable::Count).find(|&count| model.bound(formula).reads(|v| v == count))?;
    let of_one_case = |probe: Probe<'_>| {
        let at = |cases| probe.value_when(transition.when, Some(formula), &|read| (read == count).then_some(cases));
        (at(1.0) - at(0.0)) * f64::from(model.agents())
    };
    let rate = mean(Probe::pairs(model, agents, transition.from, transition.from), of_one_case);
    Some(Pace { rate, formula, ends: None, most: MOST })
}

impl Pace {
    fn in_words(&self, model: &Model) -> String {
        let (dt, rate) = (Shown(model.dt()), rounded(self.rate));
        let in_step = self.rate * model.dt();
        let Some(state) = self.ends else {
            return format!(
                "`dt` = {dt} is too long a step for this rate: a case infects about {rate} a day, but new cases wait for \
                 the next step, so an outbreak grows more slowly than in continuous time"
            );
        };
        let longer = in_step / -libm::expm1(-in_step);
        format!(
            "`dt` = {dt} is too long a step for a rate of {rate} a day: a stay in {} lasts {} days on average, {:.0}% \
             more than in continuous time",
            model.labels.state(state),
            rounded(longer / self.rate),
            (longer - 1.0) * 100.0,
        )
    }
}

fn shorter_step(model: &Model, fastest: f64) -> String {
    let tens = (0..12).map(|power| 10_u64.pow(power) as f64);
    let mut factors = tens.flat_map(|ten| [2.0, 5.0, 10.0].map(|digit| digit * ten));
    let factor = factors.find(|factor| fastest * model.dt() / factor <= ADVISED * (1.0 + 1e-9)).unwrap_or(1e12);
    let by_step = |group: &Competing| matches!(group, Competing::Chance(each) if each.amount.is_some());
    let has_chances = model.disease.rules.iter().flat_map(|rules| &rules.spontaneous).any(by_step);
    let caveat = match (has_chances, model.policies.is_empty()) {
        (false, true) => "",
        (true, true) => ", and scale each `chance` of a transition, which is for one step",
        (_, false) => ", and scale whatever a policy or a transition's `chance` does in each step",
    };
    format!("write dt = {} and steps = {}{caveat}", rounded(model.dt() / factor), f64::from(model.steps()) * factor)
}

fn other_timing(model: &Model, pace: &Pace) -> String {
    match pace.rate * model.dt() {
        chance @ ..=1.0 => format!("a `chance` of {} in each step, in all, keeps the mean stay", rounded(chance)),
        _ => format!("a stay lasts at least one step, so make `dt` at most {}", rounded(1.0 / pace.rate)),
    }
}

/// To three figures.
fn rounded(number: f64) -> Shown {
    Shown(format!("{number:.2e}").parse().unwrap_or(number))
}
