//! The agents' traits and contacts: all of a run that does not depend on the disease.

mod links;

use std::sync::Arc;

pub use links::Links;

use crate::compiler::{FormulaTable, Wording};
use crate::error::{Error, Result, find};
use crate::layers::town::TownLayer;
use crate::layers::{Layer, LayerModel, Layers};
use crate::limits;
use crate::memory::{self, Claim, Purpose};
use crate::model::{Model, Needs};
use crate::parameter::Parameter;
use crate::population::{Assignment, People, Population};
use crate::random::{Key, Vectors};

/// A population and its contacts. Several runs can share one: a run that changes a part of it copies that part.
#[derive(Clone, Debug)]
pub struct World {
    model: Arc<Model>,
    /// The model's, with the parameters now in force.
    formulas: Arc<FormulaTable>,
    pub(crate) population: Population,
    pub(crate) layers: Layers,
}

impl World {
    /// The caller must know that it fits in memory.
    pub(crate) fn generate(model: &Arc<Model>, seed: u64, replicate: u64, vectors: Vectors) -> Result<Self> {
        let mut population = Population::new(&model.population, model.agents(), Key::of_run(seed, replicate));
        let layers = Layers::generate(&model.layers, &mut population, model.wording(), vectors)?;
        Ok(Self { model: Arc::clone(model), formulas: Arc::clone(&model.formulas), population, layers })
    }

    /// The same world for a model that differs only in parameters which [`Model::world_ignores`].
    pub(crate) fn for_model(self, model: &Arc<Model>) -> Self {
        Self { model: Arc::clone(model), formulas: Arc::clone(&model.formulas), ..self }
    }

    pub(crate) fn people(&self) -> People<'_> {
        People { population: &self.population, wording: wording(&self.formulas, &self.model), layers: &self.layers }
    }

    pub(crate) fn formulas(&self) -> &Arc<FormulaTable> {
        &self.formulas
    }

    /// Puts these values in force, or fails and changes nothing.
    pub(crate) fn set_parameters(&mut self, parameters: &[Parameter]) -> Result<()> {
        self.formulas = self.model.formulas_with(parameters)?;
        Ok(())
    }

    /// As [`Layers::renew`].
    #[inline]
    pub(crate) fn renew_layers(
        &mut self,
        step: u32,
        vectors: Vectors,
        redrawn: impl FnMut(&mut dyn Layer, &LayerModel),
    ) -> Result<()> {
        self.layers.renew(&self.population, wording(&self.formulas, &self.model), step, vectors, redrawn)
    }

    /// Holds room for more agents, or refuses them.
    pub(crate) fn check_room(&self, more: u32) -> Result<Claim> {
        let agents = f64::from(self.agents()) + f64::from(more);
        if agents > limits::AGENTS {
            return Err(Error::bad_input(format!("there can be at most {} agents", limits::AGENTS)));
        }
        self.model.layers.iter().try_for_each(|layer| layer.kind.check_room(agents as u32))?;
        let first = self.model.agents().max(1);
        let each = Needs::of(&self.model, first, false).bytes_for_each_agent();
        // The columns double when they are full. The half that is not written to yet counts only under some limits.
        let room = |agents: u32| f64::from(first) * u64::from(agents.div_ceil(first)).next_power_of_two() as f64;
        let doubled = room(agents as u32) - room(self.agents());
        let added = if doubled > 0.0 && memory::counts_untouched() { doubled } else { more.into() };
        memory::claim(each * added, Purpose::Newcomers)
    }

    /// As [`Population::add_agent`], with a place in each layer.
    pub(crate) fn add_agent(&mut self, own: &[Assignment]) -> Result<u32> {
        self.layers.add_agent(&self.population)?;
        self.population.add_agent(own, wording(&self.formulas, &self.model), &self.layers)
    }

    pub(crate) fn find_layer(&self, name: &str) -> Result<usize> {
        find("layer", name, self.model.layer_names())
    }

    /// The model that it was made for.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The number of agents, living or dead. They are numbered from 0.
    pub fn agents(&self) -> u32 {
        self.population.size()
    }

    /// Each agent's value of a trait. A word is given by its index in [`Model::words`].
    pub fn trait_values(&self, name: &str) -> Result<&[f64]> {
        Ok(self.population.trait_values(find("trait", name, self.model.trait_names())?))
    }

    /// Each agent's cell as `y * width + x`, on the grid of [`Model::grid_size`].
    pub fn cells(&self) -> Option<Vec<u32>> {
        let (layer, grid) = self.model.grid()?;
        Some(self.layers.get(layer).spots()?.iter().map(|&spot| grid.cell(spot)).collect())
    }

    /// Each agent's home, as an index into the town's places.
    pub fn homes(&self) -> Option<&[u32]> {
        self.layers.find().map(TownLayer::homes)
    }

    /// Each agent's group in a layer of groups or households, or `u32::MAX` if it is in none. Other layers give no list.
    pub fn groups(&self, layer: &str) -> Result<Option<&[u32]>> {
        Ok(self.layers.get(self.find_layer(layer)?).groups())
    }

    /// An agent's neighbours in a layer: in rising order, or in a group from the agent on round. A layer without links gives none.
    pub fn neighbours(&self, layer: &str, agent: u32) -> Result<&[u32]> {
        let layer = self.layers.get(self.find_layer(layer)?);
        self.population.check_agent(agent)?;
        Ok(layer.links().map_or(&[], |links| links.neighbours_of(agent)))
    }
}

fn wording<'a>(formulas: &'a FormulaTable, model: &'a Model) -> Wording<'a> {
    Wording { formulas, labels: &model.labels }
}
