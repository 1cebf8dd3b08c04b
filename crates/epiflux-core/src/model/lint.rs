//! Finds what is valid piece by piece, yet cannot be what the user meant.

use std::sync::Arc;

use super::transitions::{Transitions, branch_fault};
use super::{Amount, Layer, Model, Order, Policy, TraitOrigin, Way};
use crate::compiler::{Compiler, FormulaId, Need};
use crate::error::{Error, Result};
use crate::formula::{Bounds, Field, Variable, share_of};
use crate::parameter::Shown;
use crate::random::Key;
use crate::spec::{Item, Section};
use crate::world::World;

pub(super) fn check_file(
    top: &Section,
    compiler: &mut Compiler<'_>,
    transitions: &Transitions,
    layers: &[Layer],
    policies: &[Policy],
) -> Result<()> {
    match (transitions.routes.first(), layers.first()) {
        (Some(_), None) => {
            let help =
                "add a layer, such as [contacts.friends] with network = \"watts_strogatz(10, 0.1)\" and chance = 0.05";
            return Err(top.place.error("the disease is caught by contact, but there are no contacts").help(help));
        }
        (None, Some(layer)) => {
            let finding = layer.place.error(format!("nothing is caught through `{}`", layer.name));
            compiler.warn(finding.help("add a transition with `caught_from`"));
        }
        _ => {}
    }
    compiler.warn_of_unused_tables();
    for (index, (parameter, used)) in compiler.parameters().iter().zip(compiler.used.clone()).enumerate() {
        if !used && !policies.iter().any(|policy| policy.parameters[index]) {
            let place = if parameter.is_set { &parameter.place } else { &parameter.declared };
            let finding = place.error(format!("the parameter `{}` is never used", parameter.name));
            compiler.warn(finding.help("use it in a formula, or remove it"));
        }
    }
    Ok(())
}

/// The warnings. What would surely fail in a run is an error here already.
pub(super) fn check_model(model: &Model, state_names: &[Item]) -> Result<Vec<Error>> {
    check_start(model)?;
    check_branches(model)?;
    check_sources(model)?;
    super::policies::check_uses(model)?;
    let mut findings = unreachable_states(model, state_names);
    findings.extend(shadowed_transitions(model));
    findings.extend(negative_draws(model));
    findings.extend(brief_stays(model));
    Ok(findings)
}

/// What only a population can show. The traits of the first agents of one world stand for all.
pub(super) fn check_population(model: &Arc<Model>) -> Result<Vec<Error>> {
    const ENOUGH: u32 = 20_000;
    if !model.layers.iter().any(|layer| layer.kind.reads_traits()) {
        return Ok(Vec::new());
    }
    // A file's rows are no random sample, and a grid's cells come with the whole world.
    let is_drawn =
        model.grid().is_none() && model.traits.iter().all(|each| matches!(each.origin, TraitOrigin::Formula(_)));
    let sample =
        World::with_traits(model, Key::of_run(1, 0), model.agents.min(if is_drawn { ENOUGH } else { u32::MAX }))?;
    model.layers.iter().filter_map(|layer| layer.kind.doubt(&sample).transpose()).collect()
}

/// All infections of a synchronous step come at once, so none can read a source that is itself being infected.
fn check_sources(model: &Model) -> Result<()> {
    let is_exposed = |route: &&super::Route| model.states[usize::from(route.source)].susceptible;
    let mut routes = model.routes.iter().filter(is_exposed).filter(|_| model.order == Order::Synchronous);
    routes.find_map(|route| Some((model.reads_source(&route.outcome)?, route))).map_or(Ok(()), |(formula, route)| {
        let source = &model.states[usize::from(route.source)].name;
        let error = formula
            .place
            .error(format!("this reads the source, but an agent in {source} can be infected in the same step"));
        Err(error.help("give each variant states of its own, or use order = \"shuffled\""))
    })
}

fn check_start(model: &Model) -> Result<()> {
    let mut left = f64::from(model.agents) - model.start.iter().map(|group| group.named.len() as f64).sum::<f64>();
    for group in &model.start {
        let wanted = match group.selection.map(|selection| (selection.amount, selection.condition)) {
            Some((Amount::Count(count), _)) => model.bound(count).constant(),
            Some((Amount::Share(share), None)) => {
                model.bound(share).constant().map(|share| share_of(share, model.agents.into()))
            }
            _ => None,
        };
        let wanted = wanted.unwrap_or(0.0);
        if wanted > left {
            return Err(model.too_few_to_start(group, wanted as u64, left as u64));
        }
        left -= wanted;
    }
    Ok(())
}

impl Model {
    pub(crate) fn too_few_to_start(&self, group: &super::StartGroup, wanted: u64, left: u64) -> Error {
        let state = &self.states[usize::from(group.state)].name;
        let among = if left == u64::from(self.agents) {
            "there are only".to_owned()
        } else {
            format!("of the {} agents the choice is among only", self.agents)
        };
        let error = group.place.error(format!("{wanted} agents are to start in {state}, but {among} {left}"));
        error.help(format!("pick at most {left}, or add agents"))
    }
}

fn check_branches(model: &Model) -> Result<()> {
    let of_exits = model.rules.iter().flat_map(|rules| rules.exits()).map(|exit| &exit.outcome);
    for outcome in of_exits.chain(model.routes.iter().map(|route| &route.outcome)) {
        let total: Option<f64> =
            outcome.branches.iter().filter_map(|branch| branch.1).map(|chance| model.bound(chance).constant()).sum();
        if let Some(fault) = total.and_then(|total| branch_fault(outcome, total)) {
            return Err(fault);
        }
    }
    for way in model.rules.iter().flat_map(|rules| &rules.ways).filter(|_| model.order == Order::Sampled) {
        let Way::Rates(exits) = way else { continue };
        let rates =
            exits.iter().filter(|exit| exit.when.is_none()).filter_map(|exit| model.bound(exit.amount?).constant());
        let total = rates.sum::<f64>();
        if total * model.dt > 1.0 {
            return Err(model.rates_too_fast(&exits[0], total));
        }
    }
    Ok(())
}

impl Model {
    pub(crate) fn rates_too_fast(&self, exit: &super::Exit, total: f64) -> Error {
        let state = &self.states[usize::from(exit.from)].name;
        let message = format!(
            "the rates out of {state} add up to {total} a day, more than one change for each of an agent's turns"
        );
        let place = exit.amount.map_or(&exit.outcome.place, |rate| &self.formula(rate).place);
        place.error(message).help(format!("under the sampled order, make `dt` at most {}", 1.0 / total))
    }
}

fn unreachable_states(model: &Model, names: &[Item]) -> Vec<Error> {
    let mut reached = vec![false; model.states.len()];
    model
        .start
        .iter()
        .map(|group| group.state)
        .chain([0])
        .chain(model.turnover.deaths.map(|(_, state)| state))
        .for_each(|state| reached[usize::from(state)] = true);
    for _ in 0..model.states.len() {
        let is = |state: u8| reached[usize::from(state)];
        let exits =
            model.rules.iter().flat_map(|rules| rules.exits()).filter(|exit| is(exit.from)).map(|exit| &exit.outcome);
        let routes = model.routes.iter().filter(|route| is(route.from) && is(route.source)).map(|route| &route.outcome);
        let policies =
            model.policies.iter().filter(|policy| policy.states.is_empty() || policy.states.iter().copied().any(is));
        let by_policy = policies.flat_map(|policy| policy.becomes.iter().map(|(state, _)| *state));
        let next: Vec<u8> = exits.chain(routes).flat_map(|outcome| outcome.targets()).chain(by_policy).collect();
        next.into_iter().for_each(|state| reached[usize::from(state)] = true);
    }
    let finding = |(name, state): (&Item, &super::StateInfo)| {
        let help = if state.infected { "give first cases under `start`, or" } else { "remove it, or" };
        name.place
            .error(format!("no agent can ever be in `{}`", state.name))
            .help(format!("{help} add a transition to it"))
    };
    names
        .iter()
        .zip(&model.states)
        .zip(reached)
        .filter(|(_, reached)| !reached)
        .map(|(state, _)| finding(state))
        .collect()
}

/// Of the transitions that could infect through one contact, the first whose condition holds is taken.
fn shadowed_transitions(model: &Model) -> impl Iterator<Item = Error> {
    model.routes.iter().enumerate().filter_map(|(index, route)| {
        let shadows =
            |earlier: &super::Route| (earlier.from, earlier.source, earlier.when) == (route.from, route.source, None);
        model.routes[..index].iter().any(shadows).then(|| {
            let finding = route
                .outcome
                .place
                .error("this infection never happens: an earlier one between the same states is always taken");
            finding.help("give the earlier one a `when`, or branch: to = { A = 0.3, I = \"rest\" }")
        })
    })
}

/// A stay of 0 days is left alone: it plainly asks for the shortest that there is.
fn brief_stays(model: &Model) -> Vec<Error> {
    let mut seen = std::collections::BTreeSet::new();
    let finding = |id: FormulaId| {
        let (days, place) = (model.bound(id).constant()?, &model.formula(id).place);
        (days > 0.0 && days < model.dt * (1.0 - 1e-9) && seen.insert(place.start())).then(|| {
            let message = format!("a stay lasts at least one step, so this one takes longer than {} days", Shown(days));
            place.error(message).help(format!("make `dt` at most {}", Shown(days)))
        })
    };
    model.rules.iter().flat_map(|rules| rules.timers()).filter_map(|timer| timer.amount).filter_map(finding).collect()
}

/// `steps` are the first and the last in which the formula is read.
pub(super) fn usual_bounds(model: &Model, id: FormulaId, traits: &[Bounds], steps: (u32, u32)) -> Bounds {
    model.bound(id).bounds(&|variable| match variable {
        Variable::Agent(_, Field::Trait(index)) => traits[usize::from(index)],
        Variable::Step => Bounds::new(steps.0.into(), steps.1.into()),
        Variable::Count(_) | Variable::Living => Bounds::new(0.0, f64::MAX),
        _ => Bounds::UNKNOWN,
    })
}

fn negative_draws(model: &Model) -> Vec<Error> {
    let (mut traits, steps) = (Vec::new(), (1, model.steps.max(1)));
    for each in &model.traits {
        traits.push(match &each.origin {
            TraitOrigin::Formula(formula) => usual_bounds(model, *formula, &traits, steps),
            TraitOrigin::Given { values, .. } => Bounds::around(values.iter().copied()),
        });
    }
    let mut findings: Vec<Error> = Vec::new();
    let mut seen = std::collections::BTreeSet::new();
    for (formula, id) in model.formulas.iter().zip(0..).filter(|(formula, _)| formula.need == Need::Amount) {
        if usual_bounds(model, FormulaId(id), &traits, steps).low < 0.0 && seen.insert(formula.place.start()) {
            let message = format!(
                "{} can come out negative, which counts as 0, or as 1 step in a state, and raises the mean",
                formula.what
            );
            findings.push(
                formula
                    .place
                    .error(message)
                    .help("gamma(mean = …, sd = …) and lognormal(mean = …, sd = …) are never negative"),
            );
        }
    }
    findings
}
