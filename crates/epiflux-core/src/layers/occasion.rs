//! What a layer can read of a run.

use super::fields::View;
use super::{LayerModel, Structure};
use crate::context::{Context, Parts, Restriction};
use crate::formula::Bounds;
use crate::random::Tally;
use crate::transmission::{ContactBounds, Rule, Transmission};

/// A cache of all that bounds the contacts in each layer.
#[derive(Clone, Debug)]
pub(crate) struct LayerBounds {
    contacts: Vec<ContactBounds>,
    /// A fast way to draw the number of meetings, where it is alike for all.
    tallies: Vec<Option<Tally>>,
    susceptible: Vec<bool>,
}

impl LayerBounds {
    /// For the time before any contact.
    pub fn none(layers: usize) -> Self {
        Self { contacts: vec![ContactBounds::default(); layers], tallies: vec![None; layers], susceptible: Vec::new() }
    }

    /// `measures` has the range of each layer's weights or sizes of group.
    pub(super) fn new(context: &Context<'_>, models: &[LayerModel], measures: impl Iterator<Item = Bounds>) -> Self {
        let of_layer = |(index, (model, measure))| ContactBounds::new(context, rule(model, index), measure);
        let contacts: Vec<ContactBounds> = models.iter().zip(measures).enumerate().map(of_layer).collect();
        let is_susceptible = |state| contacts.iter().any(|bounds| bounds.acquiring(state).is_possible());
        Self {
            tallies: models.iter().map(|model| context.formulas.tally(model.meetings?)).collect(),
            susceptible: (0..context.disease.counts().len()).map(is_susceptible).collect(),
            contacts,
        }
    }

    #[inline(always)]
    pub fn of(&self, layer: usize) -> &ContactBounds {
        &self.contacts[layer]
    }

    /// For each state, whether any layer can infect an agent in it.
    #[inline(always)]
    pub fn susceptible(&self) -> &[bool] {
        &self.susceptible
    }
}

#[inline(always)]
fn rule(model: &LayerModel, layer: usize) -> Rule {
    Rule { layer, strength: model.strength, is_pooled: model.pooled }
}

/// One layer's view of a run, as things stand.
#[derive(Clone, Copy)]
pub(crate) struct Occasion<'a> {
    pub model: &'a LayerModel,
    pub transmission: Transmission<'a>,
    /// A fast way to draw the number of meetings, where it is alike for all.
    pub tally: Option<&'a Tally>,
}

impl<'a> Occasion<'a> {
    #[inline(always)]
    pub fn new(context: &'a Context<'a>, model: &'a LayerModel, layer: usize, bounds: &'a LayerBounds) -> Self {
        let transmission = Transmission {
            context,
            rule: rule(model, layer),
            bounds: bounds.of(layer),
            susceptible: bounds.susceptible(),
            place_type: None,
        };
        Self { model, transmission, tally: bounds.tallies[layer].as_ref() }
    }

    #[inline(always)]
    pub fn context(&self) -> &'a Context<'a> {
        self.transmission.context
    }

    /// The layer's index.
    #[inline(always)]
    pub fn layer(&self) -> usize {
        self.transmission.rule.layer
    }

    /// What the policies now do to the whole layer.
    #[inline(always)]
    pub fn restriction(&self) -> Restriction {
        self.context().restrictions.on_layer(self.layer())
    }
}

/// The rest of a run, for a layer that is changing itself.
pub(crate) struct Surroundings<'a> {
    pub parts: Parts<'a>,
    pub model: &'a LayerModel,
    pub(super) others: View<'a>,
    pub(super) bounds: &'a LayerBounds,
}

impl Surroundings<'_> {
    /// Lends the whole occasion. Formulas can read the layer too, so it passes itself as `own`.
    #[inline(always)]
    pub fn read<T>(&self, own: &dyn Structure, work: impl FnOnce(&Occasion<'_>) -> T) -> T {
        let layers = self.others.with(own);
        let context = Context { parts: self.parts, layers: &layers };
        work(&Occasion::new(&context, self.model, layers.own_index(), self.bounds))
    }
}
