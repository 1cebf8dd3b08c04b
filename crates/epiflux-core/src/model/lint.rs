//! Finds what is valid piece by piece, yet cannot be what the user meant.

use super::{Model, long_steps, lost_infections, still_met};
use crate::clock::Order;
use crate::compiler::{Compiler, FormulaId, Need};
use crate::disease::{Competing, DiseaseModel, StateInfo, branch_fault, rates_too_fast};
use crate::error::{Error, Place, Result};
use crate::formula::{Bounds, Field, Variable, share_of};
use crate::layers::Grids;
use crate::layers::LayerModel;
use crate::parameter::Shown;
use crate::policies::Policy;
use crate::population::{Amount, TraitSource};
use crate::population::{People, Population};
use crate::random::Key;
use crate::random::Vectors;
use crate::spec::Item;

pub(super) fn check_file(
    scenario: &Place,
    compiler: &mut Compiler<'_>,
    disease: &DiseaseModel,
    layers: &[LayerModel],
    policies: &[Policy],
) -> Result<()> {
    match (disease.infections.first(), layers.first()) {
        (Some(_), None) => {
            let help =
                "add a layer, such as [contacts.friends] with network = \"watts_strogatz(10, 0.1)\" and chance = 0.05";
            return Err(scenario.error("the disease is caught by contact, but there are no contacts").help(help));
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
    model.policies.check_uses(&model.formulas)?;
    let mut findings = unreachable_states(model, state_names);
    findings.extend(lost_infections::findings(model));
    findings.extend(negative_draws(model));
    findings.extend(brief_stays(model));
    findings.extend(long_steps::finding(model));
    findings.extend(still_met::findings(model));
    Ok(findings)
}

/// What only a population can show. The traits of the first agents of one world stand for all.
pub(super) fn check_population(model: &Model) -> Result<Vec<Error>> {
    const ENOUGH: u32 = 20_000;
    if !model.layers.iter().any(|layer| layer.properties.reads_traits) {
        return Ok(Vec::new());
    }
    // A file's rows are no random sample, and a grid's cells come with the whole world.
    let is_drawn = model.grid().is_none()
        && model.population.traits.iter().all(|each| matches!(each.source, TraitSource::Formula(_)));
    let size = model.agents().min(if is_drawn { ENOUGH } else { u32::MAX });
    let mut population = Population::new(&model.population, size, Key::of_run(1, 0));
    let grids = Grids::settle(&model.layers, &mut population, model.wording(), Vectors::OFF)?;
    let sample = People { population: &population, wording: model.wording(), layers: &grids.cells() };
    model.layers.iter().filter_map(|layer| layer.kind.doubt(sample).transpose()).collect()
}

/// All infections of a synchronous step come at once, so none can read a source that is itself being infected.
fn check_sources(model: &Model) -> Result<()> {
    for infection in model.disease.infections.iter().filter(|_| model.timeline.order == Order::Synchronous) {
        let source = &model.disease.states[usize::from(infection.source)];
        if let Some(formula) = infection.outcome.reads_source(&model.formulas).filter(|_| source.susceptible) {
            let message =
                format!("this reads the source, but an agent in {} can be infected in the same step", source.name);
            let help = "give each variant states of its own, or use order = \"shuffled\"";
            return Err(formula.place.error(message).help(help));
        }
    }
    Ok(())
}

fn check_start(model: &Model) -> Result<()> {
    let mut left =
        f64::from(model.agents()) - model.disease.start.iter().map(|group| group.named.len() as f64).sum::<f64>();
    for group in &model.disease.start {
        let wanted = match group.selection.map(|selection| (selection.amount, selection.condition)) {
            Some((Amount::Count(count), _)) => model.bound(count).constant(),
            Some((Amount::Share(share), None)) => {
                model.bound(share).constant().map(|share| share_of(share, model.agents().into()))
            }
            _ => None,
        };
        let wanted = wanted.unwrap_or(0.0);
        if wanted > left {
            return Err(group.too_few(&model.labels, model.agents(), wanted as u64, left as u64));
        }
        left -= wanted;
    }
    Ok(())
}

fn check_branches(model: &Model) -> Result<()> {
    let spontaneous = model.disease.spontaneous_transitions().map(|transition| &transition.outcome);
    for outcome in spontaneous.chain(model.disease.infections.iter().map(|infection| &infection.outcome)) {
        let total: Option<f64> =
            outcome.branches.iter().filter_map(|branch| branch.1).map(|chance| model.bound(chance).constant()).sum();
        if let Some(fault) = total.and_then(|total| branch_fault(outcome, total)) {
            return Err(fault);
        }
    }
    for group in model
        .disease
        .rules
        .iter()
        .flat_map(|rules| &rules.spontaneous)
        .filter(|_| model.timeline.order == Order::Sampled)
    {
        let Competing::Rates(spontaneous) = group else { continue };
        let rates = spontaneous
            .iter()
            .filter(|transition| transition.when.is_none())
            .filter_map(|transition| model.bound(transition.amount?).constant());
        let total = rates.sum::<f64>();
        if total * model.dt() > 1.0 {
            return Err(rates_too_fast(&spontaneous[0], total, model.wording()));
        }
    }
    Ok(())
}

fn unreachable_states(model: &Model, names: &[Item]) -> Vec<Error> {
    let mut reached = vec![false; model.disease.states.len()];
    model
        .disease
        .start
        .iter()
        .map(|group| group.state)
        .chain([0])
        .chain(model.population.demography.deaths.map(|(_, state)| state))
        .for_each(|state| reached[usize::from(state)] = true);
    for _ in 0..model.disease.states.len() {
        let is = |state: u8| reached[usize::from(state)];
        let spontaneous = model
            .disease
            .spontaneous_transitions()
            .filter(|transition| is(transition.from))
            .map(|transition| &transition.outcome);
        let infections = model
            .disease
            .infections
            .iter()
            .filter(|infection| is(infection.from) && is(infection.source))
            .map(|infection| &infection.outcome);
        let policies = model
            .policies
            .iter()
            .filter(|policy| policy.target.states.is_empty() || policy.target.states.iter().copied().any(is));
        let by_policy = policies.flat_map(Policy::destinations);
        let next: Vec<u8> =
            spontaneous.chain(infections).flat_map(|outcome| outcome.targets()).chain(by_policy).collect();
        next.into_iter().for_each(|state| reached[usize::from(state)] = true);
    }
    let finding = |(name, state): (&Item, &StateInfo)| {
        let help = if state.infected { "give first cases under `start`, or" } else { "remove it, or" };
        name.place
            .error(format!("no agent can ever be in `{}`", state.name))
            .help(format!("{help} add a transition to it"))
    };
    names
        .iter()
        .zip(&model.disease.states)
        .zip(reached)
        .filter(|(_, reached)| !reached)
        .map(|(state, _)| finding(state))
        .collect()
}

/// A stay of 0 days is left alone: it plainly asks for the shortest that there is.
fn brief_stays(model: &Model) -> Vec<Error> {
    let mut seen = std::collections::BTreeSet::new();
    let finding = |id: FormulaId| {
        let days = model.bound(id).constant()?;
        let place = &model.formula(id).place;
        (days > 0.0 && days < model.dt() * (1.0 - 1e-9) && seen.insert(place.start())).then(|| {
            let message = format!("a stay lasts at least one step, so this one takes longer than {} days", Shown(days));
            place.error(message).help(format!("make `dt` at most {}", Shown(days)))
        })
    };
    model
        .disease
        .rules
        .iter()
        .flat_map(|rules| rules.timers())
        .filter_map(|timer| timer.amount)
        .filter_map(finding)
        .collect()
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
    let mut traits = Vec::new();
    let steps = (1, model.steps().max(1));
    for each in &model.population.traits {
        traits.push(match &each.source {
            TraitSource::Formula(formula) => usual_bounds(model, *formula, &traits, steps),
            TraitSource::Given { values, .. } => Bounds::around(values.iter().copied()),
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
