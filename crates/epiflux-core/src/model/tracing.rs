//! What a model can tell of its tracing: how long it needs the past, and where it may mislead.

use super::Model;
use crate::compiler::FormulaId;
use crate::context::Setting;
use crate::disease::InfectionTransition;
use crate::error::Warning;
use crate::formula::{Bounds, Variable};
use crate::layers::{LayerModel, Shape};
use crate::parameter::Shown;
use crate::policies::TracingFault;
use crate::random::{Key, chance_of};
use crate::transmission::Strength;

impl Model {
    /// Each fault comes with the index of its policy.
    pub(crate) fn tracing_warnings(&self, faults: impl Iterator<Item = (usize, TracingFault)>) -> Vec<String> {
        let in_words = |(policy, fault): (usize, TracingFault)| match fault {
            TracingFault::Crowded(layer) => {
                format!("{}: {}", crowded(&self.layers[layer]), crowded_help(&self.layers[layer]))
            }
            TracingFault::Forgotten => format!(
                "the policy `{}` traced days from before it was enabled, whose contacts were not kept: have the run \
                 remember contacts from the start, or switch the policy on by `start`",
                self.policies[policy].name
            ),
        };
        let mut warnings: Vec<String> = faults.map(in_words).collect();
        warnings.sort_unstable();
        warnings.dedup();
        warnings
    }
}

fn crowded(layer: &LayerModel) -> String {
    format!(
        "a case in `{}` can infect more than half as many as it recalls, and tracing then finds those whom it infected \
         no more often than the healthy",
        layer.name
    )
}

fn crowded_help(layer: &LayerModel) -> String {
    match layer.properties.shape {
        Shape::Everyone => "raise the layer's `recalled`, or give it `meetings`".into(),
        _ => {
            format!("raise the layer's `recalled`, or pick all of a case's group with whom.whole = \"{}\"", layer.name)
        }
    }
}

/// For the crowds of which tracing finds a sample.
pub(super) fn warnings(model: &Model) -> Vec<Warning> {
    let is_sampled = |layer: usize| {
        let setting = Setting { layer, place_type: None };
        let enabled = model.policies.iter().filter(|policy| model.is_enabled(policy));
        enabled.filter_map(|policy| policy.target.tracing()).any(|tracing| {
            let finds_any = tracing.chances.at(setting).is_some_and(|id| model.bound(id).constant() != Some(0.0));
            finds_any && !tracing.takes_whole(setting)
        })
    };
    let layers = model.layers.iter().enumerate().filter(|&(index, layer)| layer.is_crowd && is_sampled(index));
    layers.flat_map(|(_, layer)| [surely_crowded(model, layer), recalled_by_step(model, layer)]).flatten().collect()
}

/// A warning if the file shows that those who are recalled cannot hold the infections. A run tells of other such crowds.
fn surely_crowded(model: &Model, layer: &LayerModel) -> Option<Warning> {
    let size = usual_group(model, layer)?;
    let probabilities = model.disease.infections.iter().map(|each| least_probability(model, layer, each, size));
    let holds = layer.recollection().holds_infections(size - 1.0, u32::MAX, probabilities.fold(0.0, f64::max));
    (!holds).then(|| layer.place.error(crowded(layer)).help(crowded_help(layer)).into_warning())
}

/// The default of `recalled` is meant for a day, so with another `dt` tracing would find more or fewer for no reason.
fn recalled_by_step(model: &Model, layer: &LayerModel) -> Option<Warning> {
    let is_large = usual_group(model, layer).is_none_or(|size| size - 1.0 > layer.recalled);
    (model.dt() != 1.0 && !layer.states_recalled && is_large).then(|| {
        let (each, daily) = (Shown(layer.recalled), Shown(layer.recalled / model.dt()));
        let message =
            format!("a case recalls {each} of a crowd in `{}` for each step, which is {daily} a day", layer.name);
        layer.place.error(message).help(format!("for {each} a day, add recalled = \"{each} * dt\"")).into_warning()
    })
}

/// The mean size of a layer's groups, if the file tells it.
fn usual_group(model: &Model, layer: &LayerModel) -> Option<f64> {
    const DRAWS: u64 = 200;
    let agents = f64::from(model.agents());
    match layer.properties.shape {
        Shape::Everyone => Some(agents),
        Shape::Cells => Some(agents / layer.properties.grid?.cells() as f64),
        _ => {
            let size = model.bound(layer.kind.group_size()?);
            let sizes = (0..DRAWS).map(|draw| size.evaluate(&|_| f64::NAN, Key::default().child(draw)).max(0.0));
            Some((sizes.sum::<f64>() / DRAWS as f64).min(agents))
        }
    }
}

/// That of a contact in a group of this size in the first step, before any policy.
fn least_probability(model: &Model, layer: &LayerModel, infection: &InfectionTransition, size: f64) -> f64 {
    let known = |variable| match variable {
        Variable::GroupSize => Bounds::point(size),
        Variable::Step => Bounds::point(1.0),
        Variable::Living => Bounds::point(model.agents().into()),
        _ => Bounds::UNKNOWN,
    };
    let least = |id: FormulaId| model.bound(id).bounds(&known).low.max(0.0);
    let factors = [Some(layer.strength.formula()), infection.susceptibility, infection.infectiousness];
    let product: f64 = factors.into_iter().flatten().map(least).product();
    match layer.strength {
        Strength::Chance(_) => product.min(1.0),
        Strength::Rate(_) => chance_of(product * model.dt()),
    }
}
