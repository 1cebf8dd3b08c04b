//! What formulas read of the layers: positions, degrees, and the fields that a layer offers.

use super::{Layer, LayerModel, Spot, Structure};
use crate::formula::{Bounds, Field};
use crate::links::Network;
use crate::population::{LayerFields, Venue};

/// All layers, of which one may be lent out to be changed.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    models: &'a [LayerModel],
    before: &'a [Box<dyn Layer>],
    own: Option<&'a dyn Structure>,
    after: &'a [Box<dyn Layer>],
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn of_all(models: &'a [LayerModel], layers: &'a [Box<dyn Layer>]) -> Self {
        Self { models, before: layers, own: None, after: &[] }
    }

    /// One layer to change, and a view of the others.
    #[inline(always)]
    pub fn split(
        models: &'a [LayerModel],
        layers: &'a mut [Box<dyn Layer>],
        index: usize,
    ) -> (&'a mut Box<dyn Layer>, Self) {
        let (before, rest) = layers.split_at_mut(index);
        let (own, after) = rest.split_at_mut(1);
        (&mut own[0], Self { models, before, own: None, after })
    }

    #[inline(always)]
    pub fn with(self, own: &'a dyn Structure) -> Self {
        Self { own: Some(own), ..self }
    }

    #[inline(always)]
    pub fn own_index(&self) -> usize {
        self.before.len()
    }

    #[inline]
    fn get(&self, index: usize) -> Option<&'a dyn Structure> {
        match index.checked_sub(self.before.len()) {
            None => Some(&*self.before[index]),
            Some(0) => self.own,
            Some(past) => Some(&*self.after[past - 1]),
        }
    }

    /// Those of one layer, or of all.
    fn networks(&self, only: Option<u16>) -> impl Iterator<Item = &'a Network> {
        let layers = only.map_or(0..self.models.len(), |layer| layer.into()..usize::from(layer) + 1);
        layers.filter_map(|layer| self.get(layer)?.links()).map(|links| &**links)
    }

    /// The layer that `x` and `y` refer to.
    fn grid_layer(&self) -> Option<usize> {
        self.models.iter().position(|model| model.properties.grid.is_some())
    }

    pub fn place_of_round(self) -> Option<Venue<'a>> {
        let mut with_rounds = (0..self.models.len()).filter(|&layer| self.models[layer].properties.rounds > 0);
        with_rounds.find_map(|layer| self.get(layer)?.venue())
    }
}

impl LayerFields for View<'_> {
    #[inline]
    fn value(&self, agent: u32, field: Field) -> f64 {
        match field {
            Field::Degree(only) => self.networks(only).map(|links| links.span(agent).len() as u32).sum::<u32>().into(),
            Field::OfLayer(layer, field) => self.get(layer.into()).map_or(f64::NAN, |layer| layer.field(field, agent)),
            _ => Cells(self.grid_layer().and_then(|layer| self.get(layer)?.spots())).value(agent, field),
        }
    }

    fn bounds(&self, field: Field, place: Option<u32>) -> Bounds {
        let grid = self.grid_layer().and_then(|layer| self.models[layer].properties.grid);
        match field {
            Field::X => Bounds::new(0.0, grid.map_or(0, |grid| grid.width - 1).into()),
            Field::Y => Bounds::new(0.0, grid.map_or(0, |grid| grid.height - 1).into()),
            Field::Degree(only) => {
                Bounds::new(0.0, self.networks(only).map(|links| f64::from(links.greatest_degree())).sum())
            }
            Field::OfLayer(layer, field) => {
                self.get(layer.into()).map_or(Bounds::UNKNOWN, |layer| layer.field_bounds(field, place))
            }
            _ => Bounds::UNKNOWN,
        }
    }

    fn venue(&self) -> Option<Venue<'_>> {
        self.place_of_round()
    }
}

/// All that can be read of the layers while they are being built: each agent's position, if it has one yet.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a>(pub Option<&'a [Spot]>);

impl LayerFields for Cells<'_> {
    #[inline]
    fn value(&self, agent: u32, field: Field) -> f64 {
        match (self.0, field) {
            (Some(spots), Field::X) => spots[agent as usize].x.into(),
            (Some(spots), Field::Y) => spots[agent as usize].y.into(),
            _ => f64::NAN,
        }
    }

    fn bounds(&self, _field: Field, _place: Option<u32>) -> Bounds {
        Bounds::UNKNOWN
    }

    fn venue(&self) -> Option<Venue<'_>> {
        None
    }
}
