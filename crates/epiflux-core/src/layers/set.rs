//! All the layers of one world.

use std::any::Any;
use std::sync::Arc;

use super::fields::{Cells, View};
use super::{Draft, Layer, LayerBounds, LayerModel, Surroundings};
use crate::compiler::Wording;
use crate::context::{Context, Parts};
use crate::disease::{Disease, LinkIndex, StateRules};
use crate::error::Result;
use crate::formula::{Bounds, Field};
use crate::links::Network;
use crate::population::{LayerFields, People, Population, Venue};
use crate::random::{Key, Vectors};

#[derive(Clone, Debug)]
pub(crate) struct Layers {
    models: Arc<[LayerModel]>,
    layers: Vec<Box<dyn Layer>>,
    link_versions: Vec<u64>,
    /// Those that must hear of each change of state.
    listeners: Vec<usize>,
}

/// The layers that have a grid, which are built before the traits are drawn.
pub(crate) struct Grids(Vec<Option<Box<dyn Layer>>>);

impl Grids {
    /// Gives everyone a cell, and then draws their traits.
    pub fn settle(
        models: &[LayerModel],
        population: &mut Population,
        wording: Wording<'_>,
        vectors: Vectors,
    ) -> Result<Self> {
        let people = People { population, wording, layers: &Cells(None) };
        let with_grid = |model: &LayerModel| model.properties.grid.map(|_| build(model, people, vectors)).transpose();
        let grids = Self(models.iter().map(with_grid).collect::<Result<_>>()?);
        population.draw_traits(wording, &grids.cells())?;
        Ok(grids)
    }

    pub fn cells(&self) -> impl LayerFields {
        Cells(self.0.iter().flatten().find_map(|layer| layer.spots()))
    }
}

fn first_key(model: &LayerModel, population: &Population) -> Key {
    population.key().salted(model.salts.world)
}

fn build(model: &LayerModel, people: People<'_>, vectors: Vectors) -> Result<Box<dyn Layer>> {
    Arc::clone(&model.kind).build(&Draft { people, model, key: first_key(model, people.population), vectors })
}

impl Layers {
    /// Builds all layers, and draws the population's traits on the way.
    pub fn generate(
        models: &Arc<[LayerModel]>,
        population: &mut Population,
        wording: Wording<'_>,
        vectors: Vectors,
    ) -> Result<Self> {
        let grids = Grids::settle(models, population, wording, vectors)?;
        let others: Vec<_> = {
            let people = People { population, wording, layers: &grids.cells() };
            let without_grid = models.iter().filter(|model| model.properties.grid.is_none());
            without_grid.map(|model| build(model, people, vectors)).collect::<Result<_>>()?
        };
        let mut others = others.into_iter();
        let layers: Vec<_> = grids.0.into_iter().filter_map(|grid| grid.or_else(|| others.next())).collect();
        Ok(Self {
            models: Arc::clone(models),
            link_versions: vec![0; layers.len()],
            listeners: (0..layers.len()).filter(|&index| !layers[index].ignores_changes()).collect(),
            layers,
        })
    }

    /// Brings the layers that change up to the start of this step, and calls `redrawn` with each that is built anew.
    #[inline]
    pub fn renew(
        &mut self,
        population: &Population,
        wording: Wording<'_>,
        step: u32,
        vectors: Vectors,
        mut redrawn: impl FnMut(&mut dyn Layer, &LayerModel),
    ) -> Result<()> {
        for (index, model) in self.models.iter().enumerate().filter(|(_, model)| model.changes()) {
            let (layer, others) = View::split(&self.models, &mut self.layers, index);
            let key = population.key().salted(model.salts.change).child(step.into());
            let draft = Draft { people: People { population, wording, layers: &others }, model, key, vectors };
            let is_redrawn = model.redraw_every.is_some_and(|steps| step > 1 && (step - 1).is_multiple_of(steps));
            if is_redrawn {
                *layer = Arc::clone(&model.kind).build(&draft)?;
                redrawn(&mut **layer, model);
            }
            if is_redrawn || layer.renew(&draft, step)? {
                self.link_versions[index] += 1;
            }
        }
        Ok(())
    }

    /// Makes room for the agent who is about to be added to this population.
    pub fn add_agent(&mut self, population: &Population) -> Result<()> {
        for ((layer, model), version) in self.layers.iter_mut().zip(&*self.models).zip(&mut self.link_versions) {
            layer.add_agent(population.size(), first_key(model, population))?;
            *version += u64::from(model.properties.grid.is_some() && layer.links().is_some());
        }
        Ok(())
    }

    /// Takes these agents, who have died, out of the layers whose links come and go.
    pub fn drop_dead(&mut self, dead: &[u32]) {
        for (index, _) in self.models.iter().enumerate().filter(|(_, model)| model.drops_dead) {
            self.layers[index].drop_dead(dead);
            self.link_versions[index] += 1;
        }
    }

    /// Does nothing to a layer that has no links.
    pub fn replace_links(&mut self, index: usize, new: Network) {
        if let Some(links) = self.layers[index].links_mut() {
            *links = Arc::new(new);
            self.link_versions[index] += 1;
        }
    }

    pub fn start(&mut self, disease: &Disease) {
        self.layers.iter_mut().zip(&*self.models).for_each(|(layer, model)| layer.start(model, disease));
    }

    #[inline(always)]
    pub fn note_change(&mut self, agents: &[u32], old: Option<&StateRules>, new: &StateRules) {
        self.listeners.iter().for_each(|&index| self.layers[index].note_change(agents, old, new));
    }

    /// Lets one layer change itself, with the rest of the run in sight.
    #[inline(always)]
    pub fn change<T>(
        &mut self,
        index: usize,
        parts: Parts<'_>,
        bounds: &LayerBounds,
        work: impl FnOnce(&mut dyn Layer, &Surroundings<'_>) -> T,
    ) -> T {
        let (layer, others) = View::split(&self.models, &mut self.layers, index);
        work(&mut **layer, &Surroundings { parts, model: &self.models[index], others, bounds })
    }

    pub fn transmission_bounds(&self, context: &Context<'_>) -> LayerBounds {
        let any_group = Bounds::new(2.0, context.population.size().into());
        let measures = self.iter().map(|layer| layer.links().map_or(any_group, |links| links.measure_bounds()));
        LayerBounds::new(context, &self.models, measures)
    }

    /// It grows whenever anything changes that [`Layers::transmission_bounds`] reads of the layers.
    #[inline]
    pub fn version(&self) -> u64 {
        self.iter().zip(&self.link_versions).map(|(layer, links)| layer.bounds_version() + links).sum()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &dyn Layer {
        &*self.layers[index]
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &dyn Layer> {
        self.layers.iter().map(|layer| &**layer)
    }

    /// The first layer of this type, for the public methods that belong to one kind.
    pub fn find<T: Layer>(&self) -> Option<&T> {
        self.iter().find_map(|layer| (layer as &dyn Any).downcast_ref())
    }

    pub fn find_mut<T: Layer>(&mut self) -> Option<&mut T> {
        self.layers.iter_mut().find_map(|layer| (&mut **layer as &mut dyn Any).downcast_mut())
    }

    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::of_all(&self.models, &self.layers)
    }
}

impl LayerFields for Layers {
    fn value(&self, agent: u32, field: Field) -> f64 {
        self.view().value(agent, field)
    }

    fn bounds(&self, field: Field, place: Option<u32>) -> Bounds {
        self.view().bounds(field, place)
    }

    fn venue(&self) -> Option<Venue<'_>> {
        self.view().place_of_round()
    }
}

impl LinkIndex for Layers {
    #[inline(always)]
    fn network(&self, layer: usize) -> Option<&Network> {
        self.layers[layer].links().map(|links| &**links)
    }

    #[inline(always)]
    fn link_version(&self, layer: usize) -> u64 {
        self.link_versions[layer]
    }
}
